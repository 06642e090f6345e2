"""A port's tables against the stored values, a whole table at a time."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlmodel.errors import XlmodelError
from xlmodel.harness.sheet_map import MATCHED, MISMATCHED, SKIPPED, UNCHECKED, SheetMap, tile_size
from xlmodel.harness.stored import NO_STORED_VALUE, has_formula
from xlmodel.harness.tolerance import Tolerance
from xlmodel.harness.verification import Check, Difference, Verification
from xlmodel.models.port import Table
from xlmodel.workbook.address import Area, Cell, a1, cell_key, parse_position
from xlmodel.workbook.book import Sheet, Workbook
from xlmodel.workbook.values import ExcelError, Uncomputed, Value

States = NDArray[np.int8]

_AGAINST_NAN: dict[type, int] = {type(None): UNCHECKED, ExcelError: MATCHED}


def compare_tables(book: Workbook, tables: Sequence[Table], tolerance: Tolerance) -> Verification:
    sheets = {name: book[name] for name in {table.sheet for table in tables}}
    by_sheet: dict[Sheet, list[_JudgedTable]] = defaultdict(list)
    with np.errstate(all="ignore"):
        for table in tables:
            by_sheet[sheets[table.sheet]].append(_JudgedTable(table, sheets[table.sheet], tolerance))
    found = Verification(tolerance)
    for sheet, judged in by_sheet.items():
        _tally(book, sheet, [table for table in judged if table.states.size], found)
    return found


def port_values(book: Workbook, tables: Sequence[Table], cell: Cell) -> Iterator[Value | Uncomputed]:
    """What each table that computes the cell gives for it."""
    for table in tables:
        if book[table.sheet] is book[cell.sheet]:
            with np.errstate(all="ignore"):
                judged = _JudgedTable(table, book[table.sheet], Tolerance())
            if cell[1:] in judged.cells(SKIPPED) and table.skip_reason:
                yield Uncomputed(table.skip_reason)
            elif any(cell[1:] in judged.cells(state) for state in (MATCHED, MISMATCHED, SKIPPED)):
                yield judged.ours(cell.row, cell.column)


class _JudgedTable:
    """The state of each cell of one table."""

    def __init__(self, table: Table, sheet: Sheet, tolerance: Tolerance) -> None:
        self.table, self.sheet = table, sheet
        self.values = _laid_out(table)
        top, left = parse_position(table.corner)
        self.area = Area(top, left, top + self.values.shape[0] - 1, left + self.values.shape[1] - 1)
        self.states: States = np.full(self.values.shape, MATCHED, np.int8)
        self.unstored: set[tuple[int, int]] = set()
        self.inputs = None if table.inputs is False else self._spread("inputs", bool)
        if self.values.size:
            self._judge(tolerance)

    def _spread(self, name: str, kind: type) -> NDArray[Any]:
        """One of the table's scalars or arrays, in a shape that broadcasts over its values."""
        array: NDArray[Any] = np.asarray(getattr(self.table, name), kind)
        if array.ndim == 1 and self.values.shape[1] == 1:
            array = array[:, None]
        if array.ndim and array.shape != self.values.shape:
            try:
                return np.broadcast_to(array, self.values.shape)
            except ValueError:
                raise XlmodelError(
                    f"table {self.table.name!r}: `{name}` has the shape {array.shape}, "
                    f"but its values have {self.values.shape}"
                ) from None
        return array

    def _size(self, name: str) -> NDArray[np.float64]:
        """A scale or an uncertainty. One that is not finite would let anything match, so it counts as 0."""
        size = np.abs(self._spread(name, float))
        return np.where(np.isfinite(size), size, 0.0)

    def _judge(self, tolerance: Tolerance) -> None:
        stored, ours = self.sheet.numbers(self.area), _numbers(self.values)
        gap = np.abs(stored - ours)
        # Most tables pass this first test in every cell, and need no other.
        far = ~(gap <= tolerance.rtol * np.abs(stored))
        if far.any():
            allowed = np.maximum(tolerance.rtol * np.maximum(np.abs(stored), np.abs(ours)), tolerance.atol)
            allowed = np.maximum(allowed, tolerance.floor * self._size("scale")) + self._size("uncertainty")
            self.states[~(gap <= allowed) | np.isinf(ours)] = MISMATCHED
            not_numbers = np.isnan(stored) if self.inputs is None else np.isnan(stored) & ~self.inputs
            if not_numbers.any():
                self._judge_others(not_numbers)
        if self.table.skipped is not False:
            self.states[self._spread("skipped", bool) & (self.states != UNCHECKED)] = SKIPPED
        if self.inputs is not None:
            np.copyto(self.states, UNCHECKED, where=self.inputs)

    def _judge_others(self, where: NDArray[np.bool_]) -> None:
        """The cells in which the file holds no number."""
        sheet, (top, left, _, _) = self.sheet, self.area
        held = np.array(sheet.rows(self.area), object)
        if not sheet.formulas and self.values.dtype != object:
            # An export has thousands of blanks and errors where the port has NaN.
            no_number = where & np.isnan(self.values)
            states = [_AGAINST_NAN.get(kind, MISMATCHED) for kind in map(type, held[no_number].tolist())]
            self.states[no_number] = states
            where = where & ~(no_number & (self.states != MISMATCHED))
        rows, columns = np.nonzero(where)
        positions = zip((rows + top).tolist(), (columns + left).tolist())
        self.states[where] = list(
            map(self._state, positions, held[where].tolist(), self.values[where].tolist())
        )

    def _state(self, position: tuple[int, int], stored: Value, ours: Any) -> int:
        if stored is None and cell_key(*position) in self.sheet.formulas:
            self.unstored.add(position)
            return SKIPPED
        if stored is None or (stored == "" and not has_formula(self.sheet, *position)):
            return UNCHECKED if ours is None or ours != ours or ours == "" else MISMATCHED
        return MATCHED if same_non_number(stored, ours) else MISMATCHED

    def cells(self, state: int) -> Iterator[tuple[int, int]]:
        rows, columns = np.nonzero(self.states == state)
        return zip((rows + self.area.top).tolist(), (columns + self.area.left).tolist())

    def ours(self, row: int, column: int) -> Value:
        value = cell_value(self.values[row - self.area.top, column - self.area.left])
        if isinstance(value, float) and not np.isfinite(value):
            return None if np.isnan(value) else ExcelError.NUM
        return value


def _laid_out(table: Table) -> NDArray[Any]:
    values: NDArray[Any] = np.asarray(table.values)
    if values.dtype.kind not in "fiu" or isinstance(table.values, list | tuple):
        # From the original, since numpy turns the numbers of a list that also holds text into text.
        values = np.asarray(table.values, dtype=object)
    if values.ndim > 2:
        raise XlmodelError(f"table {table.name!r} has {values.ndim} dimensions, but a sheet has two")
    return values if values.ndim == 2 else values.reshape(-1, 1)


def cell_value(item: Any) -> Any:
    """A Python or numpy value as a cell would hold it."""
    item = item.item() if isinstance(item, np.generic) else item
    return float(item) if type(item) is int else item


def _numbers(values: NDArray[Any]) -> NDArray[np.float64]:
    if values.dtype != object:
        return values.astype(float, copy=False)
    items = (item if type(item) is float else cell_value(item) for item in values.ravel().tolist())
    return np.array([item if type(item) is float else np.nan for item in items]).reshape(values.shape)


def same_non_number(stored: Value, ours: Any) -> bool:
    """Whether a value from Python agrees with a cell's text, boolean or error."""
    ours = cell_value(ours)
    if ours is None or ours != ours:
        return stored == "" or isinstance(stored, ExcelError)
    if ours in (np.inf, -np.inf):
        return stored in (ExcelError.DIV0, ExcelError.NUM)
    return type(ours) is type(stored) and ours == stored


def _tally(book: Workbook, sheet: Sheet, tables: Sequence[_JudgedTable], found: Verification) -> None:
    """Add a sheet's counts and differences. A cell in two tables counts once, in its worse state."""
    if not tables:
        return
    bottom, right = max(t.area.bottom for t in tables), max(t.area.right for t in tables)
    states = np.zeros((bottom, right), np.int8)
    read = np.zeros((bottom, right), bool)
    skips: dict[tuple[int, int], str] = {}
    differing: dict[tuple[int, int], _JudgedTable] = {}
    for table in tables:
        top, left, bottom, right = table.area
        window = np.s_[top - 1 : bottom, left - 1 : right]
        np.maximum(states[window], table.states, out=states[window])
        if table.inputs is not None:
            read[window] |= table.inputs
        if table.states.max() <= MATCHED:
            continue
        for row, column in table.cells(SKIPPED):
            reason = NO_STORED_VALUE if (row, column) in table.unstored else table.table.skip_reason
            skips.setdefault((row, column), reason or "the port cannot judge it")
        for position in table.cells(MISMATCHED):
            differing.setdefault(position, table)
    states[read & (states != MISMATCHED)] = UNCHECKED
    reasons = Counter(why for (row, column), why in skips.items() if states[row - 1, column - 1] == SKIPPED)
    matched = int(np.count_nonzero(states == MATCHED))
    if not (matched or differing or reasons):
        return
    where = (book.path, "port", book.scenario, sheet.name)
    found.checks.append(Check(*where, matched, len(differing), reasons.total(), dict(reasons), _map(states)))
    found.differences += (
        Difference(*where, a1(*position), sheet.value(*position), table.ours(*position), table.table.name)
        for position, table in sorted(differing.items())
    )


def _map(states: States) -> SheetMap:
    rows, columns = tile_size(*states.shape)
    tiles = np.maximum.reduceat(states, np.arange(0, states.shape[0], rows), axis=0)
    tiles = np.maximum.reduceat(tiles, np.arange(0, states.shape[1], columns), axis=1)
    return SheetMap(rows, columns, tiles.shape[1], tiles.tobytes())
