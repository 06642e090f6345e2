"""Advanced Controls A4:G19: the results that take more than picking a year or adding years up."""

import numpy as np

from xlmodel.models.fields import Array
from xlmodel.models.rrs.sheets.arrays import BILLION, YEARS, Mask, quotient, total

_EXAJOULES_PER_TWH = 0.0036
_TERAJOULES_PER_EXAJOULE = 1e6


def net_operating_savings(savings: Array, report_start: Array, report_end: Array) -> Array:
    """D4 [billion US$]. Despite its label, it leaves out the report's first year."""
    return total(savings[..., : len(YEARS)], (report_start < YEARS) & (report_end >= YEARS)) / BILLION


def abatement_cost(discounted_cash: Array, reported: Mask, gigatonnes: Array) -> Array:
    """C14 [US$ per t CO2-eq]."""
    return quotient(-total(discounted_cash[..., : len(YEARS)], reported) / BILLION, gigatonnes)


def largest(table: Array, reported: Mask) -> Array:
    """A19: the most in any year of the report, which may be negative."""
    return np.where(reported, table, -np.inf).max(axis=-1, keepdims=True)


def energy_reduction(terawatt_hours: Array, terajoules: Array, reported: Mask) -> Array:
    """G19 [EJ]."""
    return total(terawatt_hours * _EXAJOULES_PER_TWH + terajoules / _TERAJOULES_PER_EXAJOULE, reported)
