"""CO2 Calcs: the emissions that the PDS avoids, 2015 to 2060 [Mt a year], and their effect on the air."""

import numpy as np

from xlmodel.models.fields import Array
from xlmodel.models.rrs.sheets.arrays import YEARS

_TONNES = 1e6  # in a Mt
_FORCING = 5.35  # W/m² for each e-fold of CO2
MT_PER_PPM = 44.01 * 180

# The share of a pulse of CO2 that is still in the air, from the end of the year of its emission on.
_YEARS_SINCE = np.arange(1.0, len(YEARS) + 1)
RESPONSE = (
    0.217
    + 0.259 * np.exp(-_YEARS_SINCE / 172.9)
    + 0.338 * np.exp(-_YEARS_SINCE / 18.51)
    + 0.186 * np.exp(-_YEARS_SINCE / 1.186)
)


def direct_emissions(co2: Array, ch4: Array, n2o: Array) -> Array:
    """B345:K390, from tonnes of CO2-eq."""
    return (co2 + ch4 + n2o) / _TONNES


def fuel_emissions(
    net_adoption: Array, fuel: Array, share_saved: Array, conventional_factor: Array, solution_factor: Array
) -> Array:
    """Reduced Fuel Emissions. The factors are in t CO2-eq per unit of the conventional `fuel`."""
    return net_adoption * fuel * (conventional_factor - (1 - share_saved) * solution_factor) / _TONNES


def indirect_emissions(
    solution_units: Array, solution_factor: Array, conventional_units: Array, conventional_factor: Array
) -> Array:
    """Net indirect Emissions, which are positive where the PDS emits more."""
    return (solution_units * solution_factor - conventional_units * conventional_factor) / _TONNES


def reduction(grid: tuple[Array, Array, Array], direct: Array, fuel: Array, indirect: Array) -> Array:
    """M65:M110, and B10:K55 and B65:K110 before they are cut to the report's years."""
    reduced, replaced, increased = grid
    return reduced + replaced - increased + direct + fuel - indirect


def co2_forcing(ppm: Array, original: Array) -> Array:
    """E172:E217 [W/m²]."""
    return _FORCING * np.log((original + ppm) / original)


def _overlap(ch4: Array, n2o: Array) -> Array:
    return 0.47 * np.log(1 + 2.01e-5 * (ch4 * n2o) ** 0.75 + 5.31e-15 * ch4 * (ch4 * n2o) ** 1.52)


def ch4_forcing(ppb: Array, ch4: Array, n2o: Array, scalar: Array) -> Array:
    """F172:F217 [W/m²]. Unlike in the guide, the scalar leaves the overlap with N2O alone."""
    direct = 0.036 * (np.sqrt(ch4 + ppb) - np.sqrt(ch4))
    return scalar * direct - _overlap(ch4 + ppb, n2o) + _overlap(ch4, n2o)


def equivalent_ppm(forcing: Array, original: Array) -> Array:
    """B172:B217: the CO2 that would have this forcing [ppm]."""
    return original * np.exp(forcing / _FORCING) - original
