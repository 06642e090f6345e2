"""Unit Adoption Calculations: from adoption to the units that are bought, and to what they save.

Tables run from 2014 to 2060, but those of new units from 2015.
"""

import numpy as np

from xlmodel.models.fields import Array
from xlmodel.models.rrs.sheets.arrays import YEARS, from_2015, quotient, total

# Excel compares numbers at 15 digits.
_SAME = 5e-15


def units_in_use(adoption: Array, annual_use: Array) -> Array:
    """AY136:BH182, AY198:BH244, R252:AA298 and AY252:BH298 [implementation units]."""
    return quotient(adoption, annual_use)


def new_units(in_use: Array, period: Array, adoption: Array | None = None) -> Array:
    """AH137:AQ182, AH199:AQ244 and AH253:AQ298: growth plus replacements [implementation units a year].

    period: whole years from a purchase to its replacement. The stock of 2014 is never replaced.
    adoption: if given, a year's purchases are replaced only if adoption is no lower than it was then.
    """
    growth = np.maximum(np.diff(in_use, axis=-1), 0.0)
    demand = np.zeros(len(YEARS)) if adoption is None else from_2015(adoption)
    growth, demand, period = np.broadcast_arrays(growth, demand, period)
    bought, demand = growth.reshape(-1, len(YEARS)).copy(), demand.reshape(-1, len(YEARS))
    periods = period[..., 0].ravel()
    for years in np.unique(periods[(periods >= 1) & (periods < len(YEARS))]):
        alike = periods == years
        bought[alike] = _with_replacements(bought[alike], demand[alike], int(years))
    return np.where(np.isnan(period), np.nan, bought.reshape(growth.shape))


def _with_replacements(bought: Array, demand: Array, period: int) -> Array:
    for start in range(period, len(YEARS), period):
        end = min(start + period, len(YEARS))
        now, then = np.s_[:, start:end], np.s_[:, start - period : end - period]
        excess = demand[then] - demand[now] - _SAME * np.abs(demand[now])
        bought[now] += np.where(excess > 0, 0.0, bought[then])
    return bought


def repeated_units(in_use: Array) -> Array:
    """The same tables, where every unit in use is paid for again each year."""
    return np.maximum(from_2015(in_use), 0.0)


def electricity_saved(net_adoption: Array, conventional_use: Array, share_saved: Array) -> Array:
    """C308:L354 [TWh]."""
    return np.where(share_saved != 0, net_adoption * conventional_use * share_saved, 0.0)


def electricity_used(net_adoption: Array, extra_use: Array, stated: Array) -> Array:
    """R308:AA354 [TWh]. It is 0 unless the solution's own use is `stated`."""
    return np.where(stated != 0, net_adoption * extra_use, 0.0)


def fuel_avoided(net_adoption: Array, conventional_fuel: Array, share_saved: Array) -> Array:
    """AE308:AN354 [fuel units]."""
    return net_adoption * conventional_fuel * share_saved


def rest_of_world(in_use: Array) -> Array:
    """BO136:BO182: World less China, India, the EU and the USA."""
    return in_use[..., :1, :] - in_use[..., 6:, :].sum(axis=-2, keepdims=True)


def forecast_2014(tam: Array) -> Array:
    """B118:K118: the least-squares line through the TAM of 2015 to 2060, read at 2014."""
    offsets = YEARS - YEARS.mean()
    weights = 1 / len(YEARS) + offsets * (2014 - YEARS.mean()) / (offsets**2).sum()
    return total(from_2015(tam) * weights)
