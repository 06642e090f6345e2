"""GROUPBY and PIVOTBY: summaries of a table by the values of some of its columns."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from xlmodel import limits
from xlmodel.functions.arrays.mapping import one_value
from xlmodel.functions.arrays.selecting import sort_key, sorted_positions
from xlmodel.functions.arrays.shaping import grid_of, whole_grid
from xlmodel.functions.coercion import to_logical, to_number
from xlmodel.functions.grid import Grid, Operand, check_size
from xlmodel.functions.parameters import Array, ArrayValues, Function, Integer, Lambda
from xlmodel.functions.registry import excel_function
from xlmodel.functions.signals import Unsupported, require
from xlmodel.workbook.values import ExcelError, Value

_HAS_HEADERS, _SHOW_HEADERS = 1, 2
_MOST_FIELDS = 100
_MOST_STEPS = 100_000_000


class _Group(NamedTuple):
    labels: list[Value]
    rows: list[int]


@dataclass
class _Table:
    """The columns of values, the rows of them that count, and how to summarise some of those."""

    columns: list[list[Value]]
    rows: list[int]
    function: Function

    def summary(self, column: int, rows: list[int], whole: list[int]) -> Value:
        """A function of two arguments, such as PERCENTOF, also gets the rows that it is relative to."""
        parts = (rows, whole) if self.function.arity == 2 else (rows,)
        return one_value(
            self.function(*(Grid.from_column(self.columns[column][at] for at in p) for p in parts))
        )


def _header_mode(given: int | None, values: Grid, levels: int) -> int:
    if given is not None:
        require(0 <= given <= _HAS_HEADERS | _SHOW_HEADERS, ExcelError.VALUE)
        return given
    found = values.height > 1 and type(values.at(0, 0)) is str and type(values.at(1, 0)) is float
    if found and levels > 1:
        raise Unsupported("whether Excel shows the headers that it finds above several fields")
    return _HAS_HEADERS if found else 0


def _table(values: Grid, fields: list[Grid], function: Function, headers: int, include: Operand) -> _Table:
    require(
        all(grid.height == values.height and grid.width <= _MOST_FIELDS for grid in fields), ExcelError.VALUE
    )
    rows = list(range(headers & _HAS_HEADERS, values.height))
    if include is not None:
        flags = whole_grid(include).cells
        require(len(flags) in (values.height, len(rows)), ExcelError.VALUE)
        rows = [row for row, flag in zip(rows, flags[len(flags) - len(rows) :]) if to_logical(flag)]
    require(rows, ExcelError.VALUE)
    return _Table(whole_grid(values).columns(), rows, function)


def _groups(table: _Table, fields: Grid, depth: int, order: Operand, flat: bool = False) -> list[_Group]:
    """The lines of a summary, totals included. `order` counts the fields, then the columns of values."""
    keys, levels = whole_grid(fields).rows(), fields.width
    sorts = [] if order is None else [int(to_number(value)) for value in whole_grid(order).cells]
    require(all(1 <= abs(by) <= levels + len(table.columns) for by in sorts), ExcelError.VALUE)
    require(abs(depth) <= (1 if flat else levels), ExcelError.VALUE)

    def split(rows: list[int], first: int, last: int) -> list[list[int]]:
        alike: dict[object, list[int]] = {}
        for row in rows:
            alike.setdefault(tuple(map(sort_key, keys[row][first:last])), []).append(row)
        parts = list(alike.values())
        used = [by for by in sorts if first < abs(by) <= last or abs(by) > levels] + [
            *range(first + 1, last + 1)
        ]
        columns = [([sorted_by(abs(by) - 1, part) for part in parts], by < 0) for by in used]
        return [parts[at] for at in sorted_positions(len(parts), columns)]

    def sorted_by(column: int, rows: list[int]) -> Value:
        return keys[rows[0]][column] if column < levels else table.summary(column - levels, rows, table.rows)

    def walk(rows: list[int], level: int) -> Iterator[_Group]:
        labels: list[Value] = keys[rows[0]][:level] or ["Grand Total" if abs(depth) > 1 else "Total"]
        own = _Group(labels + [""] * (levels - len(labels)), rows)
        if level == levels or level < -depth:
            yield own
        if level < levels:
            below = levels if flat else level + 1
            for part in split(rows, level, below):
                yield from walk(part, below)
            if level < depth:
                yield own

    return list(walk(table.rows, 0))


@excel_function("GROUPBY", empty_is_default=True)
def group_by(
    fields: Array,
    values: Array,
    function: Lambda,
    headers: Integer | None = None,
    total_depth: Integer = 1,
    order: ArrayValues = None,
    include: ArrayValues = None,
    relationship: Integer = 0,
) -> Grid:
    require(relationship in (0, 1), ExcelError.VALUE)
    mode = _header_mode(headers, values, fields.width)
    table = _table(values, [fields], function, mode, include)
    lines: list[list[Value]] = []
    if mode == _HAS_HEADERS | _SHOW_HEADERS:
        lines.append([grid.at(0, column) for grid in (fields, values) for column in range(grid.width)])
    elif mode == _SHOW_HEADERS:
        named = ("Row Field", fields), ("Value", values)
        lines.append([f"{name} {column + 1}" for name, grid in named for column in range(grid.width)])
    for labels, rows in _groups(table, fields, total_depth, order, flat=bool(relationship)):
        lines.append(labels + [table.summary(column, rows, table.rows) for column in range(values.width)])
    return grid_of(lines)


@excel_function("PIVOTBY", empty_is_default=True)
def pivot_by(
    row_fields: Array,
    column_fields: Array,
    values: Array,
    function: Lambda,
    headers: Integer | None = None,
    row_depth: Integer = 1,
    row_order: ArrayValues = None,
    column_depth: Integer = 1,
    column_order: ArrayValues = None,
    include: ArrayValues = None,
    relative_to: Integer = 0,
) -> Grid:
    require(0 <= relative_to <= 4, ExcelError.VALUE)
    mode = _header_mode(headers, values, max(row_fields.width, column_fields.width))
    if mode & _SHOW_HEADERS or values.width > 1 or relative_to > 2:
        raise Unsupported("PIVOTBY with headers shown, several columns of values or shares of a parent")
    table = _table(values, [row_fields, column_fields], function, mode, include)
    down = _groups(table, row_fields, row_depth, row_order)
    across = _groups(table, column_fields, column_depth, column_order)
    check_size(len(down), len(across))
    limits.check(sum(len(group.rows) for group in down) * len(across), _MOST_STEPS, "steps in one PIVOTBY")
    corner: list[Value] = [""] * row_fields.width
    lines = [corner + [group.labels[level] for group in across] for level in range(column_fields.width)]
    members = [set(group.rows) for group in across]
    for labels, rows in down:
        lines.append(line := list(labels))
        for group, in_column in zip(across, members):
            shared = [row for row in rows if row in in_column]
            line.append(
                table.summary(0, shared, (group.rows, rows, table.rows)[relative_to]) if shared else ""
            )
    return grid_of(lines)
