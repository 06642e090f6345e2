"""The sheet 'Assessment Recommendations', which later versions call 'Inputs for Avoided CO2'.

Addresses are those of the guide's version.
"""

import numpy as np

from xlmodel.models.fields import Cases
from xlmodel.models.lcac.inputs import ELECTRICITY, QUANTITIES, Facility, Factors, Measure, same_text
from xlmodel.models.lcac.quirks import Defect, Variant
from xlmodel.models.lcac.sheets import conserved_energy as energy
from xlmodel.models.lcac.sheets import emission_factors as emission
from xlmodel.models.lcac.sheets.grid_emission_forecast import lifetime_average
from xlmodel.models.lcac.sheets.present_worth import series_worth, series_worth_as_printed
from xlmodel.models.lcac.sheets.row import Row


def decline_sum(row: Row, facility: Facility) -> Cases:
    """AL: the custom factor's yearly values, summed over the lifetime, as a multiple of the first [yr]."""
    change = 0.0 if facility.de_escalation is None else facility.de_escalation
    rate = row["discount_rate"] if row.has(Defect.DECLINE_DISCOUNTED, "decline_sum") else 0.0
    worth = series_worth_as_printed if row.has(Defect.NO_LIMIT, "decline_sum") else series_worth
    total = worth(rate, row["lifetime"], change)
    if row.has(Defect.LIFETIME_SQUARED, "decline_sum"):
        return np.where(change < 0, total, row["lifetime"] ** 2)
    if row.has(Defect.GROWTH_IGNORED, "decline_sum"):
        return np.where(change < 0, total, row["lifetime"])
    return total


def forecast_factor(row: Row, column: str, facility: Facility, factors: Factors) -> Cases:
    """Z and AA: the grid's average or marginal factor over the lifetime [t CO2e/kWh]."""
    if facility.custom_factor is not None and not row.has(Defect.CUSTOM_IGNORED, column):
        no_rate = facility.de_escalation is None
        if no_rate and row.has(Defect.CUSTOM_DIVIDED, column):
            return facility.custom_factor / row["lifetime"]
        if not (no_rate and row.has(Defect.CUSTOM_NEEDS_RATE, column)):
            years = row["spwf" if row.has(Defect.DECLINE_DISCOUNTED, column) else "lifetime"]
            return facility.custom_factor * row["decline_sum"] / years
    index = emission.state_index(factors, facility.state)
    if index is None:
        return np.nan
    state = factors.states[index]
    yearly = state.average if column == "average_factor" else state.marginal
    if yearly is not None:
        share = emission.grid_share(facility, row.has(Defect.CLEAN_SHARE, column))
        return lifetime_average(yearly, row["lifetime"]) * emission.TONNES_PER_KWH * share

    # NREL has no forecast for AK, DC, HI and PR, so they keep their eGRID factor.
    if row.has(Defect.STATE_SLIPS, column):
        index += row.formulas.state_offset
    listed = 0 <= index < len(factors.states)
    rate = factors.states[index].static[factors.fallback_baseline] if listed else None
    share = 1.0 if row.has(Defect.FALLBACK_SHARE, column) else 1 - facility.clean_share
    return (rate or 0.0) * emission.TONNES_PER_KWH * share


def grid_factors(row: Row, facility: Facility, factors: Factors) -> None:
    """Z:AB: the factor of electricity, by each forecast and by the chosen one [t CO2e/kWh]."""
    row["decline_sum"] = decline_sum(row, facility)
    row["static_factor"] = emission.static_factor(
        facility,
        factors,
        divided_twice=row.has(Defect.CLEAN_SHARE, "static_factor"),
        missing_as_zero=row.has(Defect.MISSING_FACTOR, "static_factor"),
    )
    for column in ("average_factor", "marginal_factor"):
        row[column] = forecast_factor(row, column, facility, factors)
    chosen = facility.forecast
    if facility.custom_factor is not None and not row.has(Defect.DECLINE_IGNORED, "electricity_factor"):
        # Option A overrides Option B's choice of a static factor.
        chosen = "average" if chosen == "static" else chosen
    row["electricity_factor"] = row[f"{chosen}_factor"]


def source_factors(row: Row, factors: Factors) -> None:
    """X, Y and AC: the factor of each energy source that the row names [t CO2e/MMBtu or /kWh]."""
    for place in ("primary", "secondary", "switched"):
        column, source = f"{place}_factor", getattr(row.entries, f"{place}_source")
        factor = emission.fuel_factor(factors, source)
        if factor is not None:
            row[column] = factor
        elif row.has(Variant.FUELS_ONLY, column):
            row.put(column, np.nan, empty=True)
        else:
            row[column] = row["electricity_factor"] if same_text(source, ELECTRICITY) else 0.0


def avoided_co2e(row: Row) -> None:
    """AE: the emissions of the energy saved, less those of the new source [t CO2e/yr]."""
    column, entries = "avoided_co2e", row.entries
    skip_zero = not row.has(Defect.ERROR_SPREADS, column)

    def emitted(amount: str, factor: str) -> Cases:
        return row.product(column, amount, row[factor], skip_zero)

    row["electricity_emissions"] = emitted(row.counted(column, "electricity_saved"), "electricity_factor")
    if row.has(Variant.NAMED_FUELS, "fuel_emissions"):
        row["fuel_emissions"] = sum(
            row[f"{place}_fuel_saved"] * row[f"{place}_factor"]
            for place in ("primary", "secondary")
            if energy.is_fuel(getattr(entries, f"{place}_source"))
        )
    else:
        primary = emitted("primary_fuel_saved", "primary_factor")
        row["fuel_emissions"] = primary + emitted("secondary_fuel_saved", "secondary_factor")
    switches = entries.switched_source and (
        entries.primary_source or not row.has(Defect.NEEDS_SOURCE, column)
    )
    switched = emitted(row.counted(column, "switched_consumption"), "switched_factor")
    row["switched_emissions"] = switched if switches else 0.0

    electricity, fuel, added = (row[f"{part}_emissions"] for part in ("electricity", "fuel", "switched"))
    if row.has(Variant.EMPTY_WHEN_ZERO, column):
        empty = (electricity == 0) & (fuel == 0) & (added == 0)
    else:
        empty = all(map(row.is_empty, QUANTITIES[:2] if row.has(Defect.BLANK_ERROR, column) else QUANTITIES))
    row["gross_emissions"] = abs(electricity) + abs(fuel) + abs(added)
    row.put(column, electricity + fuel + (added if row.has(Defect.SWITCH_SIGN, column) else -added), empty)


def costs(row: Row, facility: Facility, energy_row: Row) -> None:
    """AF, AM and AD: the carbon cost saved [$/yr], the present value [$] and the annualized cost [$/yr]."""
    price = 0.0 if row.has(Defect.CARBON_IGNORED, "carbon_saved") else facility.carbon_price
    skips_zero = not row.has(Defect.ERROR_SPREADS, "carbon_saved")
    unpriced = row.is_empty("avoided_co2e") | (skips_zero & (price == 0))
    row["carbon_saved"] = np.where(unpriced, 0.0, row["avoided_co2e"] * price)
    row["carbon_value"] = row.product("present_value", "carbon_saved", row["carbon_espwf"])
    carbon = -row["carbon_value"] if row.has(Defect.CARBON_SIGN, "present_value") else row["carbon_value"]
    if row.has(Defect.COSTS_ELSEWHERE, "present_value"):
        row["gross_value"] = energy_row["gross_value"] + abs(carbon)
        row.put("present_value", energy_row["present_value"] - carbon, energy_row.is_empty("present_value"))
    else:
        energy.present_value(row, carbon)
    energy.annualized_cost(row)


def energy_columns(row: Row, energy_row: Row, above: Row | None) -> None:
    """The conserved energy and its levelized cost, which later versions show beside the LCAC."""

    def put(column: str, value: Cases, empty: Cases = False) -> None:
        if row.has(Variant.FROM_ENERGY_SHEET, column):
            own = energy_row.is_empty(column) & (not row.has(Variant.ENERGY_SHEET_ONLY, column))
            value = np.where(own, value, energy_row[column])
            empty = np.where(own, empty, energy_row.is_empty(column))
        row.put(column, value, empty)

    put("energy_mmbtu", *energy.energy_saved(row))
    put("energy_mwh", row["energy_mmbtu"] / energy.MMBTU_PER_MWH, row.is_empty("energy_mmbtu"))
    for column, saved in (("lcce_mmbtu", "energy_mmbtu"), ("lcce_mwh", "energy_mwh")):
        cost = row["annualized_cost"]
        if not row.has(Variant.WITH_CARBON, column):
            cost = cost + row["carbon_value"] / row["spwf"]
        if row.has(Defect.ROW_ABOVE, column):
            cost = cost * row[saved] / (above[saved] if above else np.nan)
        put(column, energy.levelized(row, column, cost, row[saved]))


def compute(
    measure: Measure, facility: Facility, factors: Factors, energy_row: Row, above: Row | None = None
) -> Row:
    """One row of the sheet. AN is the levelized cost of avoided CO2e [$/t CO2e]."""
    row = Row(measure)
    energy.effective_entries(row)
    energy.worth_factors(row)
    grid_factors(row, facility, factors)
    source_factors(row, factors)
    avoided_co2e(row)
    costs(row, facility, energy_row)
    row["lcac"] = energy.levelized(row, "lcac", row["annualized_cost"], row["avoided_co2e"])
    energy_columns(row, energy_row, above)
    return row
