"""An entry of ScenarioRecord to `RrsInputs`, from the entry and the workbook's source tables alone."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

from xlmodel.errors import XlmodelError
from xlmodel.models.port import FormulaText, Note, Recalculate, Scenario
from xlmodel.models.rrs import layout
from xlmodel.models.rrs.inputs import RrsInputs
from xlmodel.models.rrs.reading import read_inputs
from xlmodel.models.rrs.record_loading import Loading, agrees, loading
from xlmodel.models.rrs.record_reader import entry_of
from xlmodel.models.rrs.rounding import is_rounded
from xlmodel.models.rrs.source_bounds import HALF_STEP
from xlmodel.models.rrs.source_layout import as_name
from xlmodel.workbook.address import Area, Cell, cell_key, parse_area
from xlmodel.workbook.book import Sheet, SheetContent, Workbook
from xlmodel.workbook.values import ExcelError, Value

_TIED_TO_SCENARIO = "the statistics follow the scenario by formulas that the workbook has lost"
_ENOUGH_DIGITS = 1e-4  # the relative error at which a rounded input starts to matter


class _Overlay(Sheet):
    """A sheet with some cells replaced. Its other cells are read only when they are asked for."""

    def __init__(self, base: Sheet, cells: Mapping[Cell, Value]) -> None:
        super().__init__(base.name, self._merged, base.part)
        self._base = base
        own = base.name.casefold()
        self._cells = {
            (cell.row, cell.column): value for cell, value in cells.items() if cell.sheet.casefold() == own
        }

    def _merged(self) -> SheetContent:
        values = self._base.values | {cell_key(*at): value for at, value in self._cells.items()}
        return SheetContent({key: value for key, value in values.items() if value is not None})

    def value(self, row: int, column: int) -> Value:
        return self._cells[row, column] if (row, column) in self._cells else self._base.value(row, column)

    def rows(self, area: Area | str) -> list[list[Value]]:
        area = parse_area(area) if isinstance(area, str) else area
        rows = self._base.rows(area)
        for (row, column), value in self._cells.items():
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
    """With no `recalculate`, every formula field gives its saved value and no other formula follows."""
    plan, rounded = _plan(book, scenario), is_rounded(book)
    if recalculate is None:
        for cell in list(plan.formulas):
            plan.keep(cell, "no engine was at hand")
        loaded, results = _overlaid(book, plan.values), {}
    else:
        loaded, results = _evaluated(book, plan, recalculate, rounded)
    inputs = read_inputs(book, loaded)
    return inputs, _formula_notes(plan, results) + (_rounding_notes(loaded, inputs) if rounded else [])


def _overlaid(book: Workbook, cells: Mapping[Cell, Value]) -> Workbook:
    changed = {cell.sheet.casefold() for cell in cells}
    return replace(
        book, sheets=[_Overlay(one, cells) if one.name.casefold() in changed else one for one in book]
    )


def _evaluated(
    book: Workbook, plan: Loading, recalculate: Recalculate, rounded: bool
) -> tuple[Workbook, dict[Cell, Value]]:
    """The loaded workbook, and what each formula field gives in it."""
    while True:
        loaded = recalculate(book, plan.cells)
        results = {cell: loaded[cell.sheet].value(cell.row, cell.column) for cell in plan.formulas}
        given_up = {
            cell: reason
            for cell, result in results.items()
            if (reason := _why_saved_is_better(plan, cell, result, rounded))
        }
        if _follows_scenario(plan, results, HALF_STEP if rounded else 0.0):
            given_up |= {cell: _TIED_TO_SCENARIO for cell in results if plan.precedents[cell]}
        if not given_up:
            return loaded, results
        # Other fields may follow those, so go round again.
        for cell, reason in given_up.items():
            plan.keep(cell, reason)


def _follows_scenario(plan: Loading, results: Mapping[Cell, Value], rounding: float) -> bool:
    """Whether a formula gives what an older entry saved, and not what this one did.

    New data would not bring an older figure back. So the statistics themselves depended on the
    scenario, by formulas that the workbook has lost.
    """
    return any(
        not _roughly(result, plan.formulas[cell].value, rounding)
        and any(agrees(result, older, rounding) for older in plan.older_values.get(cell, ()))
        for cell, result in results.items()
    )


def _roughly(value: Value, saved: Value, rounding: float) -> bool:
    """As `agrees`, but allowing for arithmetic on rounded cells."""
    return agrees(
        value, saved, rounding + (1e-6 * abs(saved) if rounding and isinstance(saved, float) else 0.0)
    )


def _why_saved_is_better(plan: Loading, cell: Cell, result: Value, rounded: bool) -> str:
    saved, rounding = plan.formulas[cell].value, HALF_STEP if rounded else 0.0
    if result is None or result is ExcelError.NAME:
        return "xlmodel cannot compute the formula"
    if agrees(result, saved, 0.0) or not plan.precedents[cell]:
        return ""
    if _roughly(result, saved, rounding):
        return "it has more digits than the rounded cells give"
    return ""


def _rounding_notes(loaded: Workbook, inputs: RrsInputs) -> list[Note]:
    """That the workbook is rounded, and which inputs that has left too few digits for the results."""
    controls, borrowed, coarse = loaded[layout.CONTROLS], [], []
    for name, control in layout.INPUT_CELLS.items():
        place, used = layout.input_range(name, inputs.edition), getattr(inputs, name)
        printed = controls.value(*place.area[:2]) if control.sheet == layout.CONTROLS else None
        if isinstance(printed, float) and isinstance(used, float) and printed == round(printed, 8):
            if not math.isclose(used, printed, rel_tol=_ENOUGH_DIGITS):
                borrowed.append(f"{name} ({place.area})")
            elif 0 < abs(printed) < HALF_STEP / _ENOUGH_DIGITS:
                coarse.append(f"{name} ({place.area} = {printed:g})")
    notes = [Note("rounding", "8 decimals", "the workbook's numbers are rounded to 8 decimals")]
    if borrowed:
        message = f"rounding destroyed {', '.join(borrowed)}, so the loaded scenario's figure was used"
        notes.append(Note("warning", "input from the loaded scenario", message))
    if coarse:
        message = f"rounding left few digits of {', '.join(coarse)}, so results may be far from Excel's"
        notes.append(Note("warning", "input lost to rounding", message))
    return notes


def _formula_notes(plan: Loading, results: Mapping[Cell, Value]) -> list[Note]:
    same = [cell.a1 for cell, result in results.items() if agrees(result, plan.formulas[cell].value, 0.0)]
    moved = [
        f"{cell.a1} ({as_name(plan.formulas[cell].value)} when saved, now {as_name(result)})"
        for cell, result in results.items()
        if cell.a1 not in same
    ]
    kept = defaultdict(list)
    for cell, reason in plan.kept.items():
        kept[reason].append(cell.a1)
    findings = [
        ("evaluated again", "evaluated again, with the value that was saved", same),
        ("evaluated again", "evaluated again, with another value", moved),
        *(("saved value", f"the saved value was used, as {reason}", cells) for reason, cells in kept.items()),
    ]
    return [
        Note("formula", name, f"{text}: Advanced Controls {', '.join(cells)}")
        for name, text, cells in findings
        if cells
    ]
