"""The sheet 'Inputs for Conserved Energy', whose cost and energy columns the CO2 sheet repeats.

Addresses are those of the version of 2025-11-25.
"""

import numpy as np

from xlmodel.models.fields import Cases
from xlmodel.models.lcac.inputs import COSTS, ELECTRICITY, QUANTITIES, Measure, same_text
from xlmodel.models.lcac.quirks import Defect, Variant
from xlmodel.models.lcac.sheets.present_worth import present_worth, series_worth, series_worth_as_printed
from xlmodel.models.lcac.sheets.row import Row

MMBTU_PER_KWH = 0.00341214
MMBTU_PER_MWH = 3.41214

_ESCALATIONS = {
    "spwf": None,
    "electricity_espwf": "electricity_escalation",
    "fuel_espwf": "fuel_escalation",
    "carbon_espwf": "carbon_escalation",
}


def is_fuel(source: str) -> bool:
    return bool(source) and not same_text(source, ELECTRICITY)


def effective_entries(row: Row) -> None:
    """W:AB: the entries that count, given the energy sources that the row names."""
    sources = row.entries.primary_source, row.entries.secondary_source
    electric = any(same_text(source, ELECTRICITY) for source in sources)
    switched = bool(row.entries.switched_source)
    for entry, is_named, quirk in (
        ("electricity_saved", electric, Defect.NEEDS_SOURCE),
        ("electricity_cost_saved", electric, Defect.NEEDS_SOURCE),
        ("fuel_cost_saved", any(map(is_fuel, sources)), Defect.NEEDS_SOURCE),
        ("switched_cost", switched, Defect.NEEDS_SOURCE),
        ("switched_consumption", switched, Variant.NAMED_FUELS),
    ):
        column = f"effective_{entry}"
        counts = is_named or not (row.has(quirk, column) or row.is_empty(entry))
        row[column] = row[entry] if counts else 0.0
    named_only = row.has(Variant.NAMED_FUELS, "effective_fuel_saved")
    fuels = zip(("primary_fuel_saved", "secondary_fuel_saved"), sources)
    row["effective_fuel_saved"] = sum(row[entry] for entry, name in fuels if is_fuel(name) or not named_only)


def worth_factors(row: Row) -> None:
    """AC:AF: what $1 at the end, $1 a year, and $1 a year of each escalating price are worth today."""
    rate, years = row["discount_rate"], row["lifetime"]

    def no_rate(column: str) -> bool:
        return row.is_empty("discount_rate") and row.has(Defect.BLANK_ERROR, column)

    row.put("pwf", present_worth(rate, years), no_rate("pwf"))
    for column, escalation in _ESCALATIONS.items():
        worth = series_worth_as_printed if row.has(Defect.NO_LIMIT, column) else series_worth
        row.put(column, worth(rate, years, row[escalation] if escalation else 0.0), no_rate(column))

    source = row.entries.switched_source
    slipped = row.has(Defect.SWITCH_ESCALATION, "switched_espwf")
    electric = same_text(source, row.formulas.switch_label if slipped else ELECTRICITY)
    if not source and row.has(Defect.NEEDS_SOURCE, "switched_espwf"):
        row["switched_espwf"] = 0.0
    else:
        row["switched_espwf"] = row["electricity_espwf" if electric else "fuel_espwf"]


def present_value(row: Row, carbon_saved: Cases = 0.0) -> None:
    """AG: the lifetime's costs less its savings, as of today [$]. `carbon_saved` is a present value too."""

    def term(entry: str, factor: str) -> Cases:
        amount = entry if entry == "om_cost" else row.counted("present_value", entry)
        return row.product("present_value", amount, row[factor])

    costs = row["implementation_cost"] + term("om_cost", "spwf") + term("switched_cost", "switched_espwf")
    savings = term("fuel_cost_saved", "fuel_espwf") + term("electricity_cost_saved", "electricity_espwf")
    row["gross_value"] = abs(costs) + abs(savings) + abs(carbon_saved)
    row.put("present_value", costs - (savings + carbon_saved), _has_no_costs(row, "present_value"))


def annualized_cost(row: Row) -> None:
    """V: the even yearly payment with the same present value [$/yr]."""
    row.put("annualized_cost", row["present_value"] / row["spwf"], _has_no_costs(row, "annualized_cost"))


def _has_no_costs(row: Row, column: str) -> bool:
    needed = ("implementation_cost",) if row.has(Defect.BLANK_ERROR, column) else COSTS
    return all(map(row.is_empty, needed))


def energy_saved(row: Row) -> tuple[Cases, Cases]:
    """AH: site energy saved, less that of the new source [MMBtu/yr], and where the cell is empty."""
    electricity = row[row.counted("energy_mmbtu", "electricity_saved")]
    switched = row[row.counted("energy_mmbtu", "switched_consumption")]
    if row.has(Variant.EFFECTIVE, "energy_mmbtu"):
        fuel = row["effective_fuel_saved"]
    else:
        fuel = row["primary_fuel_saved"] + row["secondary_fuel_saved"]
    per_unit = MMBTU_PER_KWH if same_text(row.entries.switched_source, ELECTRICITY) else 1.0
    saved = electricity * MMBTU_PER_KWH + fuel - switched * per_unit
    if row.has(Variant.EMPTY_WHEN_ZERO, "energy_mmbtu"):
        return saved, (electricity == 0) & (fuel == 0) & (switched == 0)
    return saved, all(map(row.is_empty, QUANTITIES))


def levelized(row: Row, column: str, cost: Cases, saved: Cases) -> Cases:
    """A yearly cost over a yearly saving. There is none where nothing is saved."""
    counts = saved != 0 if row.has(Variant.ANY_SIGN, column) else saved > 0
    return np.where(counts, np.divide(cost, saved), np.nan)


def compute(measure: Measure) -> Row:
    """One row of the sheet. AI and AK are the levelized cost of conserved energy [$/MMBtu, $/MWh]."""
    row = Row(measure, on_energy_sheet=True)
    effective_entries(row)
    worth_factors(row)
    present_value(row)
    annualized_cost(row)
    row.put("energy_mmbtu", *energy_saved(row))
    row.put("energy_mwh", row["energy_mmbtu"] / MMBTU_PER_MWH, row.is_empty("energy_mmbtu"))
    for column, saved in (("lcce_mmbtu", "energy_mmbtu"), ("lcce_mwh", "energy_mwh")):
        cost = levelized(row, column, row["annualized_cost"], row[saved])
        row.put(column, cost, row.is_empty(saved) | ((row[saved] <= 0) & np.isnan(cost)))
    return row
