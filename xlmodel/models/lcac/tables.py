"""The port's results, placed on the workbook's cells."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from xlmodel.models.lcac.inputs import Inputs
from xlmodel.models.lcac.model import MeasureRows, compute
from xlmodel.models.lcac.reading.factor_reader import find_forecasts
from xlmodel.models.lcac.reading.layout import Layout, MeasureTable, labels, squeezed
from xlmodel.models.lcac.reading.reader import is_typed
from xlmodel.models.lcac.sheets.grid_emission_forecast import lifetime_averages
from xlmodel.models.lcac.sheets.row import Row
from xlmodel.models.lcac.sheets.summarized_recommendations import pillar_totals
from xlmodel.models.port import Table
from xlmodel.workbook.address import a1, cell_key

_COST_FACTORS = ("spwf", "electricity_espwf", "fuel_espwf", "carbon_espwf", "switched_espwf")
_SOURCE_FACTORS = ("primary_factor", "secondary_factor", "switched_factor")
_EMISSIONS = ("electricity_emissions", "fuel_emissions", "switched_emissions")
_PRECEDENTS = {
    "average_factor": ("average forecast", "decline_sum"),
    "marginal_factor": ("marginal forecast",),
    "electricity_factor": ("static_factor", "average_factor", "marginal_factor"),
    **dict.fromkeys((*_SOURCE_FACTORS, *_EMISSIONS), ("electricity_factor",)),
    "avoided_co2e": ("electricity_factor", *_SOURCE_FACTORS, *_EMISSIONS),
    "carbon_saved": ("avoided_co2e",),
    "present_value": ("carbon_saved", *_COST_FACTORS),
    "annualized_cost": ("present_value", "spwf"),
    "lcac": ("annualized_cost", "avoided_co2e"),
    "energy_mwh": ("energy_mmbtu",),
    "lcce_mmbtu": ("annualized_cost", "energy_mmbtu"),
    "lcce_mwh": ("annualized_cost", "energy_mwh"),
}
_DIVISORS = {
    "present_value": (),
    "annualized_cost": ("spwf",),
    "lcac": ("spwf", "avoided_co2e"),
    "lcce_mmbtu": ("spwf", "energy_mmbtu"),
    "lcce_mwh": ("spwf", "energy_mwh"),
}


def _scale(row: Row, column: str) -> float:
    """How large a difference's terms are, which bounds its rounding error."""
    if column in _DIVISORS:
        with np.errstate(all="ignore"):
            scale = row["gross_value"] / np.prod([abs(row[name]) for name in _DIVISORS[column]])
    else:
        scale = row["gross_emissions"] if column == "avoided_co2e" else 0.0
    return float(scale) if np.isfinite(scale) else 0.0


def _copies_text(row: Row, column: str) -> bool:
    entry = getattr(row.entries, column.removeprefix("effective_"), None)
    return entry is not None and bool(np.isnan(entry) and np.isnan(row[column]))


def _columns(table: MeasureTable, rows: dict[int, Row], suffix: str = "") -> Iterator[Table]:
    for _, group in groupby(enumerate(sorted(rows)), lambda pair: pair[1] - pair[0]):
        run = [number for _, number in group]
        for role in table.computed:
            if role in rows[run[0]]:
                yield Table(
                    role + suffix,
                    table.sheet.name,
                    a1(run[0], table.columns[role]),
                    np.array([rows[number][role] for number in run]),
                    scale=np.array([_scale(rows[number], role) for number in run]),
                    inputs=np.array([is_typed(table, number, role) for number in run]),
                    skipped=np.array([_copies_text(rows[number], role) for number in run]),
                    skip_reason="it copies an entry that is not a number",
                    precedents=tuple(name + suffix for name in _PRECEDENTS.get(role, ())),
                )


def _forecasts(inputs: Inputs, layout: Layout) -> Iterator[Table]:
    for kind, table in zip(("average", "marginal"), find_forecasts(layout)):
        yearly = {state.state: getattr(state, kind) for state in inputs.factors.states}
        if table.yearly and all(yearly.get(state) is not None for state in table.states):
            averages = lifetime_averages(np.array([yearly[state] for state in table.states]))
            corner = a1(table.averages.top, table.averages.left)
            yield Table(f"{kind} forecast", table.sheet.name, corner, averages, inputs=table.typed())


def _pillars(computed: list[MeasureRows], layout: Layout) -> Iterator[Table]:
    for sheet in layout.book:
        for row, column, text in labels(sheet) if squeezed(sheet.name).startswith("summar") else ():
            first = sheet.formulas.get(cell_key(row, column + 1))
            if text and first and "SUMIF" in first.text:
                pillar = str(sheet.value(row, column))
                totals = [float(total) for total in pillar_totals((rows.co2 for rows in computed), pillar)]
                # The published sheet shows a sum of zero as the text "0".
                sums = ["0" if total == 0 and '"0"' in first.text else total for total in totals[:2]]
                yield Table(
                    f"total of {pillar}",
                    sheet.name,
                    a1(row, column + 1),
                    np.array([[*sums, totals[2]]], dtype=object),
                    inputs=np.array([[cell_key(row, column + n) not in sheet.formulas for n in (1, 2, 3)]]),
                    precedents=("annualized_cost", "avoided_co2e"),
                )


def tables(inputs: Inputs, layout: Layout) -> list[Table]:
    computed = compute(inputs)
    found = list(_forecasts(inputs, layout))
    static = layout.static_factor
    if computed and static.key in layout.book[static.sheet].formulas:
        found.append(Table("static_factor", static.sheet, static.a1, float(computed[0].co2["static_factor"])))
    if layout.energy:
        rows = {m.formulas.energy_row: energy for m, _, energy in computed if m.formulas.energy_row}
        found += _columns(layout.energy, rows, " (energy sheet)")
    found += _columns(layout.co2, {m.formulas.row: co2 for m, co2, _ in computed if m.formulas.row})
    return found + list(_pillars(computed, layout))
