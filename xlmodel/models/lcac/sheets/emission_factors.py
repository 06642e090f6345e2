"""The sheets 'Emission Factors' and 'Grid Emissions': what a unit of each energy source emits today."""

import numpy as np

from xlmodel.models.fields import Cases
from xlmodel.models.lcac.inputs import Facility, Factors, same_text

# From kg/MWh to t/kWh.
TONNES_PER_KWH = 0.000001


def state_index(factors: Factors, state: str) -> int | None:
    return next((i for i, row in enumerate(factors.states) if same_text(row.state, state)), None)


def fuel_factor(factors: Factors, source: str) -> Cases | None:
    """'Emission Factors'!C4:C14 [t CO2e/MMBtu]. None for a name that is not listed."""
    return next((fuel.factor for fuel in factors.fuels if same_text(fuel.name, source)), None)


def grid_share(facility: Facility, divided_twice: bool) -> Cases:
    """The share of the facility's electricity that is not clean [0..1]."""
    return 1 - (facility.clean_share / 100 if divided_twice else facility.clean_share)


def static_factor(
    facility: Facility, factors: Factors, *, divided_twice: bool = False, missing_as_zero: bool = False
) -> Cases:
    """'Emission Factors'!C3: the custom factor, or the state's in the baseline year [t CO2e/kWh]."""
    if facility.custom_factor is not None:
        return facility.custom_factor
    row = state_index(factors, facility.state)
    column = next((i for i, year in enumerate(factors.baselines) if same_text(year, facility.baseline)), None)
    if row is None or column is None:
        return np.nan
    rate = factors.states[row].static[column]
    if rate is None:
        return 0.0 if missing_as_zero else np.nan
    return rate * TONNES_PER_KWH * grid_share(facility, divided_twice)
