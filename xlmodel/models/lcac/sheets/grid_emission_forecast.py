"""The sheet 'Grid Emission Forecast': NREL Cambium's yearly rates, averaged over a project's life."""

import numpy as np

from xlmodel.models.fields import Array, Cases


def lifetime_averages(yearly: Array) -> Array:
    """C5:AF52 and C58:AF105: the mean rate of the first 1, 2, ... years [kg CO2e/MWh]."""
    return np.cumsum(yearly, axis=-1) / np.arange(1, yearly.shape[-1] + 1)


def yearly_rates(averages: Array) -> Array:
    """The yearly rates that have these lifetime averages."""
    return np.diff(averages * np.arange(1, len(averages) + 1), prepend=0.0)


def lifetime_average(yearly: Array, lifetime: Cases) -> Cases:
    """The mean rate over `lifetime` years. NaN unless that is a whole number that the forecast covers."""
    covered = (lifetime >= 1) & (lifetime <= len(yearly)) & (lifetime % 1 == 0)
    return np.where(
        covered, lifetime_averages(yearly)[np.where(covered, lifetime, 1).astype(int) - 1], np.nan
    )
