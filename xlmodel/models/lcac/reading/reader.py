"""An LCAC workbook of any version to its inputs."""

import re
from dataclasses import replace
from typing import Any

from xlmodel import limits
from xlmodel.models.lcac.inputs import (
    COSTS,
    MOST_MEASURES,
    NUMBER_ENTRIES,
    QUANTITIES,
    TEXT_ENTRIES,
    Entries,
    Facility,
    Forecast,
    Inputs,
    Measure,
    TypedValue,
    same_text,
)
from xlmodel.models.lcac.quirks import Defect
from xlmodel.models.lcac.reading.entered import CellValue, EnteredValues, as_number, as_text
from xlmodel.models.lcac.reading.factor_reader import find_static_table, read_factors
from xlmodel.models.lcac.reading.formula_quirks import Wording, row_formulas
from xlmodel.models.lcac.reading.layout import Layout, MeasureTable
from xlmodel.models.lcac.sheets.row import ENERGY_SHEET

_NAMES_A_CELL = re.compile(r"[A-Za-z]")


def forecast_of(text: str) -> Forecast:
    """The forecast that one of the workbook's long choices stands for."""
    text = text.casefold()
    return "static" if text.startswith("static") else "marginal" if "marginal" in text else "average"


def read_facility(layout: Layout, value: CellValue) -> Facility:
    settings = {name: value(cell) for name, cell in layout.settings.items()}
    chosen = as_text(settings.get("forecast"))
    # The formulas take the average forecast for any text that is not one of their choices.
    is_choice = not layout.forecast_choices or any(same_text(chosen, c) for c in layout.forecast_choices)
    return Facility(
        custom_factor=as_number(settings.get("custom_factor")),
        de_escalation=as_number(settings.get("de_escalation")),
        state=as_text(settings.get("state")),
        baseline=as_text(settings.get("baseline")),
        forecast=forecast_of(chosen) if is_choice else "average",
        clean_share=as_number(settings.get("clean_share")) or 0.0,
        carbon_price=as_number(settings.get("carbon_price")) or 0.0,
    )


def is_typed(table: MeasureTable, row: int, role: str) -> bool:
    """Whether a computed column's cell has lost its formula, or holds a mere sum such as `=40+2`."""
    formula = table.sheet.formulas.get(table.key(row, role))
    return formula is None or not _NAMES_A_CELL.search(formula.text)


def _entries(table: MeasureTable, row: int, value: CellValue) -> tuple[dict[str, Any], list[str]]:
    """A row's entries, and the numbers among them that are empty text rather than blank."""
    cells = {role: value(table.cell(row, role)) for role in table.columns if role not in table.computed}
    entries = {role: (as_text if role in TEXT_ENTRIES else as_number)(cell) for role, cell in cells.items()}
    return entries, [role for role in NUMBER_ENTRIES if cells.get(role) == ""]


def _typed(table: MeasureTable, row: int, value: CellValue, prefix: str = "") -> list[TypedValue]:
    numbers = {r: as_number(value(table.cell(row, r))) for r in table.computed if is_typed(table, row, r)}
    return [TypedValue(prefix + role, number) for role, number in numbers.items() if number is not None]


def _is_used(layout: Layout, row: int, value: CellValue) -> bool:
    if as_text(value(layout.co2.cell(row, "name"))).strip():
        return True
    places = [(layout.co2, row)] + ([(layout.energy, layout.energy_row(row))] if layout.energy else [])
    return any(
        as_number(table.sheet.values.get(table.key(at, role)))
        for table, at in places
        for role in (*QUANTITIES, *COSTS, "lcac")
        if at and role in table.columns and not table.has_formula(at, role)
    )


def _measure(layout: Layout, row: int, value: CellValue, state_rows: dict[str, int]) -> Measure:
    entries, empty_text = _entries(layout.co2, row, value)
    formulas = row_formulas(layout, row, value, state_rows)
    typed = _typed(layout.co2, row, value)
    if layout.static_factor.key not in layout.book[layout.static_factor.sheet].formulas:
        typed.append(TypedValue("static_factor", as_number(value(layout.static_factor)) or 0.0))
    energy_entries = None
    if layout.energy and formulas.energy_row:
        own, own_empty_text = _entries(layout.energy, formulas.energy_row, value)
        empty_text += [ENERGY_SHEET + role for role in own_empty_text]
        typed += _typed(layout.energy, formulas.energy_row, value, ENERGY_SHEET)
        energy_entries = None if entries | own == entries else Entries(**entries | own)
    quirks = formulas.quirks + ((f"{Defect.BLANK_ERROR}@entries",) if empty_text else ())
    formulas = replace(formulas, quirks=quirks, empty_text=tuple(empty_text))
    return Measure(**entries, typed=tuple(typed), formulas=formulas, energy_entries=energy_entries)


def read_inputs(layout: Layout, value: CellValue | None = None) -> Inputs:
    """`value` gives the input cells, for a caller that has changed some or can evaluate any formula."""
    value = value or EnteredValues(layout.book)
    static = find_static_table(layout)
    rows = [row for row in layout.co2.rows if _is_used(layout, row, value)]
    limits.check(len(rows), MOST_MEASURES, f"{layout.book}: rows of measures")
    measures = tuple(_measure(layout, row, value, static.rows if static else {}) for row in rows)
    fallbacks = (
        Wording(layout, layout.co2, layout.co2.rows[0]).fallback_cells("average_factor")
        if layout.co2.rows
        else {}
    )
    fallback_column = next((cell.column for cell in fallbacks.values()), 0)
    return Inputs(
        read_facility(layout, value), measures, read_factors(layout, value, static, fallback_column)
    )
