"""The temperature of the water mains, as that of the ground (the report's appendix, after Hillel, 1982)."""

import numpy as np

from xlmodel.models.declared.arrays import per_row
from xlmodel.models.fields import Array
from xlmodel.models.solar.inputs import Mains

DAYS_A_YEAR = 365
SECONDS_A_DAY = 86_400
# As the report numbers them, although the dates that it puts beside them are about two weeks later.
SEASON_DAYS = {"spring": 90, "summer": 181, "autumn": 273, "winter": 350}


def soil_diffusivity(mains: Mains) -> Array:
    """The mean of the four soils [m²/day]."""
    soils = mains.damp_heavy_soil + mains.dry_heavy_soil + mains.damp_light_soil + mains.dry_light_soil
    return np.asarray(soils / 4 * SECONDS_A_DAY)


def damping_depth(mains: Mains) -> Array:
    """The depth [m] at which the yearly swing has shrunk by a factor of e."""
    return np.sqrt(2 * soil_diffusivity(mains) / (2 * np.pi / DAYS_A_YEAR))


def mains_temperature(day: float, surface: Array, amplitude: Array, mains: Mains) -> Array:
    """At each site on a day of the year [°C], from its mean surface temperature and that one's swing."""
    depth = per_row(mains.depth / damping_depth(mains))
    phase = 2 * np.pi * (day - per_row(mains.coldest_day)) / DAYS_A_YEAR - depth - np.pi / 2
    return np.maximum(surface + amplitude * np.exp(-depth) * np.sin(phase), per_row(mains.lowest_temperature))
