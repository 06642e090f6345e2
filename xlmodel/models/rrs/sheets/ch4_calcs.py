"""CH4 Calcs: the methane that the PDS avoids, World only, 2015 to 2060."""

import numpy as np

from xlmodel.models.fields import Array
from xlmodel.models.rrs.sheets.arrays import YEARS, Mask

TONNES_PER_PPB = 16.04 * 1.8e5

# The share of a pulse that is still in the air, from the end of the year of its emission on.
RESPONSE = np.exp(-np.arange(1.0, len(YEARS) + 1) / 12)


def tonnes_reduced(co2eq: Array, warming_potential: float, reported: Mask) -> Array:
    """B11:B56 [t CH4 a year], in the report's years."""
    return np.where(reported, co2eq / warming_potential, 0.0)
