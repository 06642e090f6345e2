"""Concentrating solar power (section 2), as far as the report's words fix it.

A plant gets nothing from the sun on a dull day, and burns backup fuel so that its power is firm.
"""

import numpy as np

from xlmodel.models.declared.arrays import per_row
from xlmodel.models.fields import Array
from xlmodel.models.solar.inputs import Concentrating
from xlmodel.models.solar.mains import DAYS_A_YEAR


def solar_share(dull_days: Array, csp: Concentrating) -> Array:
    """The share of a plant's output that comes from the sun."""
    return (1 - dull_days / DAYS_A_YEAR) * (1 - per_row(csp.auxiliary_share))


def backup_fuel(share_from_sun: Array, csp: Concentrating) -> Array:
    """Fuel burnt for each unit of electricity."""
    return (1 - share_from_sun) / per_row(csp.backup_efficiency)


def solar_yield(direct_irradiance: Array, dull_days: Array, csp: Concentrating) -> Array:
    """Electricity from a square metre of mirror [kWh/yr], from the irradiance of the sunny days alone."""
    on_sunny_days = np.maximum(
        direct_irradiance * DAYS_A_YEAR - per_row(csp.dull_irradiance) * dull_days, 0.0
    )
    return on_sunny_days * (dull_days < DAYS_A_YEAR) * per_row(csp.solar_efficiency * (1 - csp.lost_share))
