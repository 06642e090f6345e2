"""An entry of ScenarioRecord to `RrsInputs`, from the entry and the workbook's source tables alone."""

from collections.abc import Mapping
from dataclasses import replace

from xlmodel.errors import XlmodelError
from xlmodel.models.port import FormulaText, Note, Recalculate, Scenario
from xlmodel.models.rrs import layout
from xlmodel.models.rrs.inputs import RrsInputs
from xlmodel.models.rrs.reader import read_inputs
from xlmodel.models.rrs.record_loading import Loading, agrees, loading
from xlmodel.models.rrs.record_reader import entry_of
from xlmodel.models.rrs.rounding import is_rounded
from xlmodel.models.rrs.source_bounds import HALF_STEP
from xlmodel.workbook.address import Area, Cell, parse_area
from xlmodel.workbook.book import Sheet, SheetContent, Workbook
from xlmodel.workbook.values import ExcelError, Value


class _Overlay(Sheet):
    """A sheet with some cells replaced. Its other cells are read only when they are asked for."""

    def __init__(self, base: Sheet, cells: Mapping[Cell, Value]) -> None:
        super().__init__(base.name, self._merged, base.part)
        self._base = base
        self._cells = {cell: value for cell, value in cells.items() if cell.sheet == base.name}

    def _merged(self) -> SheetContent:
        values = self._base.values | {cell.key: value for cell, value in self._cells.items()}
        return SheetContent({key: value for key, value in values.items() if value is not None})

    def value(self, row: int, column: int) -> Value:
        cell = Cell(self.name, row, column)
        return self._cells[cell] if cell in self._cells else self._base.value(row, column)

    def rows(self, area: Area | str) -> list[list[Value]]:
        area = parse_area(area) if isinstance(area, str) else area
        rows = self._base.rows(area)
        for (_, row, column), value in self._cells.items():
            if area.holds(row, column):
                rows[row - area.top][column - area.left] = value
        return rows


def scenario_cells(book: Workbook, scenario: Scenario) -> dict[Cell, Value | FormulaText]:
    return _plan(book, scenario).cells


def _plan(book: Workbook, scenario: Scenario) -> Loading:
    entry = entry_of(book, scenario)
    try:
        return loading(book, entry)
    except XlmodelError as fault:
        raise XlmodelError(f"{book}: {fault}") from fault


def read_scenario(
    book: Workbook, scenario: Scenario, recalculate: Recalculate | None = None
) -> tuple[RrsInputs, list[Note]]:
    """With no `recalculate`, every formula field gives its saved value."""
    plan = _plan(book, scenario)
    values, kept = dict(plan.values), dict(plan.kept)
    evaluated: dict[Cell, Value] = {}
    if recalculate is None:
        kept |= {cell: (saved, "nothing was given to evaluate it") for cell, saved in plan.formulas.items()}
    elif plan.formulas:
        after = recalculate(book, plan.cells)
        rounding = HALF_STEP if is_rounded(book) else 0.0
        for cell, saved in plan.formulas.items():
            value = after[cell.sheet].value(cell.row, cell.column)
            if value is None or value is ExcelError.NAME:
                kept[cell] = saved, "xlmodel cannot compute it"
            else:
                evaluated[cell] = (
                    saved.value
                    if rounding and plan.precedents[cell] and agrees(value, saved.value, rounding)
                    else value
                )
    values |= evaluated
    changed = {cell.sheet for cell in values} - {layout.CONTROLS}
    loaded = replace(
        book, sheets=[_Overlay(sheet, values) if sheet.name in changed else sheet for sheet in book]
    )
    return read_inputs(loaded, _Overlay(book[layout.CONTROLS], values)), []
