"""An RRS workbook to `RrsInputs`."""

import math
from dataclasses import fields
from typing import Any

import numpy as np

from xlmodel.errors import XlmodelError
from xlmodel.models.fields import Array
from xlmodel.models.rrs import layout
from xlmodel.models.rrs.inputs import YEAR_INPUTS, Atmosphere, Demographics, GridFactors, RrsInputs, Schedules
from xlmodel.models.rrs.sources.reader import as_name, is_yes, read_sources
from xlmodel.workbook.address import Area, Cell
from xlmodel.workbook.book import Sheet, Workbook
from xlmodel.workbook.values import ExcelError

_DEFAULTS = {field.name: field.default for field in fields(RrsInputs)}


def stated_inputs(book: Workbook, *, text_as_error: bool = False) -> RrsInputs:
    """The inputs exactly as the cells have them, and with no quirks."""
    controls = book[layout.CONTROLS]
    factors = book[layout.EMISSIONS_FACTORS]
    return RrsInputs(
        **_controls(book, controls, text_as_error),
        **_fuel_inputs(book, controls),
        sources=read_sources(book),
        grid=GridFactors(**{name: _rows(factors, area) for name, area in layout.GRID_AREAS.items()}),
        carbon_prices=_carbon_prices(book),
        atmosphere=_atmosphere(book[layout.CO2_CALCS]),
        schedules=_schedules(book),
        demographics=_demographics(book[layout.UNIT_ADOPTION]),
    )


def refuse_uncalculated(book: Workbook) -> None:
    """An input that is a formula with no stored result would be read as a blank, and so as 0."""
    edition = layout.edition_of(book[layout.CONTROLS])
    for name in layout.INPUT_CELLS:
        place = layout.input_range(name, edition)
        sheet = book.find(place.sheet)
        for cell in place.cells():
            if sheet and cell.key in sheet.formulas and cell.key not in sheet.values:
                raise XlmodelError(
                    f"{cell} ({name}) is a formula with no stored result. "
                    "Calculate the workbook first, with `xlmodel recalc BOOK -o OUT` or in Excel"
                )


def _controls(book: Workbook, controls: Sheet, text_as_error: bool) -> dict[str, Any]:
    edition = layout.edition_of(controls)
    values: dict[str, Any] = {"edition": edition}
    for name, control in layout.INPUT_CELLS.items():
        sheet = book.find(control.sheet)
        if sheet is not None and (name != "repeated_first_cost" or layout.has_repeat_switch(controls)):
            values[name] = _input(name, sheet, layout.input_range(name, edition).area, text_as_error)

    marks = [
        as_name(row[0]).strip() for row in controls.rows(layout.control_area(layout.ADJUSTMENTS, edition))
    ]
    for name, mark in layout.ADJUSTMENT_MARKS.items():
        values[name] = tuple(year for year, text in enumerate(marks, 2014) if text.upper() == mark)

    for name in layout.TITLED_INPUTS:
        if area := layout.titled_area(controls, name):
            values[name] = _number(name, controls, area.top, area.left, text_as_error=True)
    margins = book.find(layout.NET_PROFIT_MARGIN)
    if margins is None or not as_name(margins["A14"]).casefold().startswith("profit margin"):
        values["solution_margin"] = None
    elif values.get("solution_margin") is None:
        values["solution_margin"] = 0.0
    return values


def _input(name: str, sheet: Sheet, area: Area, text_as_error: bool) -> Any:
    if area.height > 1:
        # Text here spoils one region, and none of the results.
        return np.array(
            [_number(name, sheet, row, column, text_as_error=True) for row, column in area.positions()]
        )
    if layout.INPUT_CELLS[name].choices:
        return _choice(name, sheet, area.top, area.left)
    if isinstance(_DEFAULTS[name], str):
        return as_name(sheet.value(area.top, area.left)).strip()
    return _number(name, sheet, area.top, area.left, text_as_error)


def _number(name: str, sheet: Sheet, row: int, column: int, text_as_error: bool) -> float | None:
    """A blank is 0, or None where the input allows that. An error is NaN."""
    value = sheet.value(row, column)
    if name not in YEAR_INPUTS:
        if value is None or (isinstance(value, str) and not value.strip()):
            return None if _DEFAULTS[name] is None else 0.0
        if isinstance(value, ExcelError):
            return math.nan
    try:
        number = math.nan if value is None or isinstance(value, ExcelError) else float(value)
    except ValueError:
        number = math.nan
    if math.isfinite(number):
        return number
    if name in YEAR_INPUTS or not text_as_error:
        shown = "blank" if value is None else repr(value)
        raise XlmodelError(f"{Cell(sheet.name, row, column)} ({name}) is {shown}, but must be a number")
    return math.nan


def _choice(name: str, sheet: Sheet, row: int, column: int) -> object:
    choices = layout.INPUT_CELLS[name].choices
    text = as_name(sheet.value(row, column)).strip()
    for entry, meaning in choices.items():
        if entry.strip().casefold() == text.casefold():
            return meaning
    if not text and name != "pds_basis":
        return _DEFAULTS[name]
    allowed = ", ".join(repr(entry.strip()) for entry in choices)
    raise XlmodelError(f"{Cell(sheet.name, row, column)} ({name}) is {text!r}, but must be one of {allowed}")


def _fuel_inputs(book: Workbook, controls: Sheet) -> dict[str, Any]:
    """The two conversions that follow from the fuels' names, by the table at Emissions Factors Q21."""
    rows = book[layout.EMISSIONS_FACTORS].rows(layout.FUEL_TABLE)
    table = {as_name(row[0]).casefold(): row for row in reversed(rows)}

    def terajoules(address: str) -> float | None:
        """In one unit of a fuel, if the table says."""
        cell = layout.control_area(address, layout.edition_of(controls))
        name = as_name(controls.value(cell.top, cell.left)).casefold()
        if not name or name not in table:
            return None
        unit, per_litre = table[name][4], table[name][9]
        if unit == "TJ":
            return 1.0
        return per_litre if unit == "Liter" and isinstance(per_litre, float) else None

    conventional, solution = terajoules(layout.CONVENTIONAL_FUEL_NAME), terajoules(layout.SOLUTION_FUEL_NAME)
    if conventional and solution and (conventional == 1) != (solution == 1):
        return {"fuel_energy": conventional, "fuel_conversion": conventional / solution}
    return {"fuel_energy": conventional or 1.0}


def _rows(sheet: Sheet, area: str) -> Array:
    """A table of data, turned so that years are on the last axis. A blank is 0."""
    return np.ascontiguousarray(np.nan_to_num(sheet.numbers(area)).T)


def _carbon_prices(book: Workbook) -> Array:
    sheet = book.find(layout.CARBON_PRICE)
    if sheet is None:
        return np.zeros((3, 46))
    return np.concatenate([_rows(sheet, area) for area in layout.CARBON_PRICE_AREAS])


def _atmosphere(sheet: Sheet) -> Atmosphere:
    cells = {name: sheet[address] for name, address in layout.ATMOSPHERE_CELLS.items()}
    return Atmosphere(**{name: value for name, value in cells.items() if isinstance(value, float)})


def _schedules(book: Workbook) -> Schedules:
    in_use = {}
    for name, (sheet, switch, area) in layout.SCHEDULE_CELLS.items():
        if sheet in book and is_yes(book[sheet][switch]):
            in_use[name] = _rows(book[sheet], area)[0]
    return Schedules(**in_use)


def _demographics(sheet: Sheet) -> Demographics | None:
    tables = {name: _rows(sheet, area) for name, area in layout.DEMOGRAPHIC_AREAS.items()}
    if not any(table.any() for table in tables.values()):
        return None
    tolerance = sheet[layout.TAM_TOLERANCE]
    return Demographics(**tables, tam_tolerance=tolerance if isinstance(tolerance, float) else 0.0)
