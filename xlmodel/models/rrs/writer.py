"""`RrsInputs` to the cells of a workbook: the reverse of the reader.

Quirks are not written, since they are the workbook's formulas. Nor are `fuel_energy` and
`fuel_conversion`, which a workbook looks up by its fuels' names.
"""

import math
from collections.abc import Iterator
from dataclasses import fields
from typing import Any

import numpy as np

from xlmodel.errors import XlmodelError
from xlmodel.models.rrs import layout
from xlmodel.models.rrs.checks import check_one_case
from xlmodel.models.rrs.inputs import RrsInputs
from xlmodel.models.rrs.sources.writer import source_cells
from xlmodel.workbook.address import Area, Cell, parse_area
from xlmodel.workbook.book import Sheet, Workbook
from xlmodel.workbook.values import ExcelError, Value

Cells = Iterator[tuple[Cell, Value]]

_DEFAULTS = {field.name: field.default for field in fields(RrsInputs)}


def input_cells(book: Workbook, inputs: RrsInputs) -> dict[Cell, Value]:
    """Every input cell. One that already means the right thing, such as a blank for 0, keeps its value."""
    check_one_case(inputs)
    own = [
        *_controls(book, inputs),
        *_adjustments(book, inputs),
        *_titled(book, inputs),
        *_data(book, inputs),
    ]
    return source_cells(book, inputs.sources) | dict(own)


def _numbers(sheet: Sheet, area: Area | str, values: Any) -> Cells:
    """`values` has its years, if any, on the last axis, and they go down the rows."""
    area = parse_area(area) if isinstance(area, str) else area
    for (row, column), number in zip(area.positions(), np.ravel(np.transpose(values)).tolist(), strict=True):
        held, value = sheet.value(row, column), number
        if number is not None and math.isnan(number):
            value = held if isinstance(held, ExcelError) else ExcelError.NA
        elif number is not None:
            value = None if number == 0 and held is None else float(number)
        yield Cell(sheet.name, row, column), value


def _controls(book: Workbook, inputs: RrsInputs) -> Cells:
    controls = book[layout.CONTROLS]
    for name, control in layout.INPUT_CELLS.items():
        value, sheet = getattr(inputs, name), book.find(control.sheet)
        area = layout.input_range(name, layout.edition_of(controls)).area
        if name == "repeated_first_cost" and not layout.has_repeat_switch(controls):
            _require_default(name, value)
        elif sheet is None:
            continue
        elif control.choices or isinstance(value, str):
            held = sheet.value(area.top, area.left)
            entries = [entry for entry, meaning in control.choices.items() if meaning == value] or [value]
            if name == "grid_range" and inputs.grid_source == "ipcc":
                entries.reverse()  # whose central estimate is called Median
            kept = [held] if name != "grid_range" and str(held).strip() in map(str.strip, entries) else []
            yield Cell(sheet.name, area.top, area.left), (kept or entries)[0] or None
        else:
            yield from _numbers(sheet, area, value)


def _adjustments(book: Workbook, inputs: RrsInputs) -> Cells:
    controls = book[layout.CONTROLS]
    marks = {year: mark for name, mark in layout.ADJUSTMENT_MARKS.items() for year in getattr(inputs, name)}
    area = layout.control_area(layout.ADJUSTMENTS, layout.edition_of(controls))
    for year, position in enumerate(area.positions(), 2014):
        yield Cell(controls.name, *position), marks.get(year, "N")


def _titled(book: Workbook, inputs: RrsInputs) -> Cells:
    controls = book[layout.CONTROLS]
    for name in layout.TITLED_INPUTS:
        value, area = getattr(inputs, name), layout.titled_area(controls, name)
        if area is None:
            _require_default(name, value)
        elif value is not None:
            yield from _numbers(controls, area, value)


def _data(book: Workbook, inputs: RrsInputs) -> Cells:
    """The inputs that the calculation sheets hold."""
    for name, area in layout.GRID_AREAS.items():
        yield from _numbers(book[layout.EMISSIONS_FACTORS], area, getattr(inputs.grid, name))
    for name, address in layout.ATMOSPHERE_CELLS.items():
        yield from _numbers(book[layout.CO2_CALCS], address, getattr(inputs.atmosphere, name))
    for name, address in layout.LINE_YEAR_CELLS.items():
        yield from _numbers(
            book[layout.HELPER_TABLES], address, getattr(inputs.quirks, name) or inputs.base_year
        )
    yield from _numbers(book[layout.FIRST_COST], "D25:E25", [inputs.learning_multiple] * 2)
    if layout.CARBON_PRICE in book:
        for area, prices in zip(layout.CARBON_PRICE_AREAS, inputs.carbon_prices):
            yield from _numbers(book[layout.CARBON_PRICE], area, prices)
    if inputs.demographics is not None:
        units = book[layout.UNIT_ADOPTION]
        for name, area in layout.DEMOGRAPHIC_AREAS.items():
            yield from _numbers(units, area, getattr(inputs.demographics, name))
        yield from _numbers(units, layout.TAM_TOLERANCE, inputs.demographics.tam_tolerance)
    for name, (sheet_name, switch, area) in layout.SCHEDULE_CELLS.items():
        schedule, sheet = getattr(inputs.schedules, name), book.find(sheet_name)
        if sheet is None or sheet[switch] is None:
            if schedule is not None:
                raise _no_cell(f"schedules.{name}")
            continue
        yield Cell(sheet.name, *parse_area(switch)[:2]), "N" if schedule is None else "Y"
        if schedule is not None:
            yield from _numbers(sheet, area, schedule)


def _require_default(name: str, value: Any) -> None:
    if value is not None and value != _DEFAULTS[name]:
        raise _no_cell(name)


def _no_cell(name: str) -> XlmodelError:
    return XlmodelError(f"{name} is set, but this version of the workbook has no cell for it")
