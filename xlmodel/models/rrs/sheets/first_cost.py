"""First Cost: what a unit costs to buy as more are made, World only [US$]."""

from dataclasses import dataclass

import numpy as np

from xlmodel.models.fields import Array
from xlmodel.models.rrs.sheets.arrays import quotient


def power(base: Array, exponent: Array) -> Array:
    """Excel's ^, which has no result for 0^0 or for zero to a negative power, and keeps errors."""
    return np.where(((base == 0) & (exponent <= 0)) | np.isnan(base), np.nan, base**exponent)


@dataclass(frozen=True, eq=False)
class LearningCurve:
    """One column of C19:E29.

    cost: the cost of a unit [US$] when `units` are in use (rows 20 and 21).
    efficiency: the share of the cost shed each time that the units grow by `multiple` (rows 23 and 25).
    """

    cost: Array
    units: Array
    efficiency: Array
    multiple: Array

    @property
    def exponent(self) -> Array:
        """Row 26, parameter b."""
        kept = np.where(self.efficiency < 1, 1 - self.efficiency, np.nan)
        return quotient(np.log(kept), np.log(self.multiple))

    @property
    def first_unit_cost(self) -> Array:
        """Row 27."""
        scaled = self.cost * power(quotient(1.0, self.units), self.exponent)
        return np.where((self.units == 0) & (self.exponent == 0), self.cost, scaled)

    def cost_at(self, units: Array) -> Array:
        """Row 29, and columns C, L and O of the annual table before the converting factor."""
        return self.first_unit_cost * power(units, self.exponent)


def not_below(price: Array, conventional_price: Array) -> Array:
    """The solution's price where it may not fall below the conventional one."""
    return np.maximum(price, conventional_price)
