"""An entry of ScenarioRecord to `RrsInputs`, from the entry and the workbook's source tables alone."""

import math
from collections.abc import Iterator

import numpy as np

from xlmodel.errors import XlmodelError
from xlmodel.models.port import FormulaText, Note, Recalculate, Scenario
from xlmodel.models.rrs import layout
from xlmodel.models.rrs.inputs import RrsInputs
from xlmodel.models.rrs.reading import read_inputs
from xlmodel.models.rrs.record.formulas import evaluated, overlaid
from xlmodel.models.rrs.record.layout import ADOPTION_COLUMNS, LOADED_CELL, RECORD, SERIES_ROW
from xlmodel.models.rrs.record.loading import Loading, agrees, loading
from xlmodel.models.rrs.record.reader import Entry, entry_of
from xlmodel.models.rrs.rounding import is_rounded
from xlmodel.models.rrs.sheets.forecast import BASE
from xlmodel.models.rrs.sources.bounds import HALF_STEP
from xlmodel.models.rrs.sources.chain import YEARS, custom_pds, custom_ref, markets
from xlmodel.models.rrs.sources.layout import CUSTOM_PDS, CUSTOM_REF, as_name
from xlmodel.workbook.address import Area, Cell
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
    is_loaded = scenario.name == as_name(book[RECORD][LOADED_CELL])
    if rounded and is_loaded:
        loaded = overlaid(loaded, _as_printed(book, plan))
    try:
        inputs = read_inputs(book, loaded)
    except XlmodelError as fault:
        if not rounded or " is 0," not in str(fault):
            raise
        raise XlmodelError(f"{fault}. The workbook's rounding to 8 decimals may have destroyed it") from fault
    if rounded:
        notes += _rounding_notes(loaded, inputs)
    if not is_loaded:
        notes += _custom_table_notes(book, entry_of(book, scenario), inputs)
    return inputs, notes


def _custom_table_notes(book: Workbook, entry: Entry, inputs: RrsInputs) -> Iterator[Note]:
    """A warning for a pasted custom table that is not what the entry saved."""
    sources, first = inputs.sources, entry.row + SERIES_ROW + BASE
    for case, sheet, in_use, adjusted in (
        (
            "PDS",
            CUSTOM_PDS,
            inputs.pds_basis == "custom" and not inputs.pds_from_regions,
            inputs.pds_follows_ref,
        ),
        (
            "REF",
            CUSTOM_REF,
            inputs.ref_basis == "custom" and not inputs.ref_from_regions,
            inputs.ref_follows_pds,
        ),
    ):
        if not in_use or book[sheet].formulas:
            continue
        market = markets(sources, strict=False)
        table, cap = (
            (custom_pds(sources, market), market.pds) if case == "PDS" else (custom_ref(sources), market.ref)
        )
        column = ADOPTION_COLUMNS[case]
        saved = entry.sheet.numbers(Area(first, column, first + len(YEARS) - 1, column))[:, 0]
        differs = np.abs(np.minimum(table, cap)[0] - saved) > _ENOUGH_DIGITS * np.abs(saved) + 2 * HALF_STEP
        if differs[~np.isin(YEARS, (YEARS[0], *adjusted))].any():
            message = (
                f"the custom {case} adoption is not what the entry saved. Its table was edited since, or it "
                "followed the inputs by formulas that the workbook has lost, and Excel gives other results"
            )
            yield Note("warning", "custom adoption has changed", message)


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
