"""An entry of ScenarioRecord to `RrsInputs`, from the entry and the workbook's source tables alone."""

import math

from xlmodel.errors import XlmodelError
from xlmodel.models.port import FormulaText, Note, Recalculate, Scenario
from xlmodel.models.rrs import layout
from xlmodel.models.rrs.inputs import RrsInputs
from xlmodel.models.rrs.reading import read_inputs
from xlmodel.models.rrs.record_formulas import evaluated, overlaid
from xlmodel.models.rrs.record_layout import LOADED_CELL, RECORD
from xlmodel.models.rrs.record_loading import Loading, agrees, loading
from xlmodel.models.rrs.record_reader import entry_of
from xlmodel.models.rrs.rounding import is_rounded
from xlmodel.models.rrs.source_bounds import HALF_STEP
from xlmodel.models.rrs.source_layout import as_name
from xlmodel.workbook.address import Cell
from xlmodel.workbook.book import Workbook
from xlmodel.workbook.values import Value

_ENOUGH_DIGITS = 1e-4  # the relative error at which a rounded input starts to matter
_TINY = HALF_STEP / _ENOUGH_DIGITS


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
    loaded, notes = evaluated(book, plan, recalculate, HALF_STEP if rounded else 0.0)
    if not rounded:
        return read_inputs(book, loaded), notes
    if scenario.name == as_name(book[RECORD][LOADED_CELL]):
        loaded = overlaid(loaded, _as_printed(book, plan))
    try:
        inputs = read_inputs(book, loaded)
    except XlmodelError as fault:
        if " is 0," not in str(fault):
            raise
        raise XlmodelError(f"{fault}. The workbook's rounding to 8 decimals may have destroyed it") from fault
    return inputs, notes + _rounding_notes(loaded, inputs)


def _as_printed(book: Workbook, plan: Loading) -> dict[Cell, Value]:
    """The loaded entry's tiny formula fields as the workbook prints them.

    Its tiny inputs are recovered together from its computed cells, which one exact value would upset.
    """
    printed = {cell: book[cell.sheet].value(cell.row, cell.column) for cell in plan.kept}
    return {
        cell: value
        for cell, value in printed.items()
        if isinstance(value, float) and abs(value) < _TINY and agrees(value, plan.values[cell], HALF_STEP)
    }


def _rounding_notes(loaded: Workbook, inputs: RrsInputs) -> list[Note]:
    """That the workbook is rounded, and which inputs that has left too few digits for the results."""
    controls, borrowed, coarse = loaded[layout.CONTROLS], [], []
    for name, control in layout.INPUT_CELLS.items():
        place, used = layout.input_range(name, inputs.edition), getattr(inputs, name)
        printed = controls.value(*place.area[:2]) if control.sheet == layout.CONTROLS else None
        if isinstance(printed, float) and isinstance(used, float) and printed == round(printed, 8):
            if not math.isclose(used, printed, rel_tol=_ENOUGH_DIGITS):
                borrowed.append(f"{name} ({place.area})")
            elif 0 < abs(printed) < _TINY:
                coarse.append(f"{name} ({place.area} = {printed:g})")
    notes = [Note("rounding", "8 decimals", "the workbook's numbers are rounded to 8 decimals")]
    if borrowed:
        message = f"rounding destroyed {', '.join(borrowed)}, so the loaded scenario's figure was used"
        notes.append(Note("warning", "input from the loaded scenario", message))
    if coarse:
        message = f"rounding left few digits of {', '.join(coarse)}, so results may be far from Excel's"
        notes.append(Note("warning", "input lost to rounding", message))
    return notes
