"""Carbon Price Analysis: what a price on emissions is worth to the PDS, 2015 to 2060 [billion US$].

The three price paths take the place of the regions.
"""

from dataclasses import dataclass

import numpy as np

from xlmodel.models.fields import Array
from xlmodel.models.rrs.sheets.arrays import YEARS, Mask, present_value


@dataclass(frozen=True, eq=False)
class CarbonValue:
    """Columns E to H of each block. All are 0 outside the report's years."""

    operating: Array
    first_cost: Array
    discounted_operating: Array
    discounted_first_cost: Array


def carbon_value(price: Array, reduction: Array, indirect: Array, reported: Mask, rate: Array) -> CarbonValue:
    """`reduction` is the net reduction, and `indirect` the extra emissions that go to first cost [Mt]."""
    operating = np.where(reported, price * (reduction + indirect) / 1000, 0.0)
    first_cost = np.where(reported, -price * indirect / 1000, 0.0)
    discounted = present_value(operating, rate, YEARS), present_value(first_cost, rate, YEARS)
    return CarbonValue(operating, first_cost, *discounted)
