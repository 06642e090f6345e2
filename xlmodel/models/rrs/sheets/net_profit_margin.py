"""Net Profit Margin: Operating Cost over again, with revenue less costs in place of costs [US$]."""

import numpy as np

from xlmodel.models.fields import Array
from xlmodel.models.rrs.sheets.arrays import quotient


def margin(revenue: Array, variable_cost: Array, fixed_cost: Array, annual_use: Array) -> Array:
    """B14 and C14 [US$ per functional unit]. `fixed_cost` is already in the units of `variable_cost`."""
    return revenue - variable_cost - quotient(fixed_cost, annual_use)


def lifetimes_run(lifetimes_to_end: Array) -> Array:
    """As on Operating Cost, but a count that is a hair above a whole number buys no further lifetime."""
    begun = np.floor(lifetimes_to_end)
    by_a_hair = (lifetimes_to_end > begun) & (lifetimes_to_end - begun < 5e-15 * begun)
    return np.where(by_a_hair, begun, begun + 1)
