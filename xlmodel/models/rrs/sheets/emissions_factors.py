"""Emissions Factors: what the grid emits, 2015 to 2060 [kg per kWh, which is Mt per TWh]."""

import numpy as np

from xlmodel.models.fields import Array

RANGES = ("mean", "high", "low")

# AA22:AC24 [t CO2-eq per t].
CH4_POTENTIAL = {"AR5 with feedback": 34.0, "AR4": 25.0, "SAR": 21.0}
N2O_POTENTIAL = {"AR5 with feedback": 298.0, "AR4": 298.0, "SAR": 310.0}


def grid_co2eq(estimates: Array, chosen_range: str, regional: Array) -> Array:
    """B12:K57. `estimates` is B242:D287, the three ranges of the chosen source for the World."""
    row = RANGES.index(chosen_range)
    return np.concatenate([estimates[..., row : row + 1, :], regional], axis=-2)
