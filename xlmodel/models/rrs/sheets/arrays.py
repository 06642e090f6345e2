"""What the calculation sheets share: their years, and Excel's habits on arrays.

Every array ends in two axes, regions and years. World-only series have one region, and a single number
has one year as well. Any axis before those is the cases. NaN is "no number": an error or empty text.
"""

import numpy as np
from numpy.typing import NDArray

from xlmodel.models.fields import Array

Mask = NDArray[np.bool_]

ADOPTION_YEARS = np.arange(2014.0, 2061.0)
YEARS = ADOPTION_YEARS[1:]
LIFETIME_YEARS = np.arange(2015.0, 2140.0)
TARGET_YEAR = 2050.0
BILLION = 1e9


def world(table: Array) -> Array:
    return table[..., :1, :]


def from_2015(table: Array) -> Array:
    return table[..., 1:]


def in_year(table: Array, year: Array | float, first: float = 2015.0) -> Array:
    """The column for `year` of a table that starts in `first`. NaN if the table has no such year."""
    position = np.asarray(year - first)
    inside = (position >= 0) & (position < table.shape[-1])
    index = np.where(inside, position, 0).astype(np.intp)
    if index.size == 1:
        return np.where(inside, table[..., index.item(), None], np.nan)
    table = np.broadcast_to(table, (len(index), *table.shape[-2:]))
    return np.where(inside, np.take_along_axis(table, index, axis=-1), np.nan)


def total(table: Array, included: Mask | None = None) -> Array:
    """The sum over the years, or over those that are `included`."""
    return (table if included is None else np.where(included, table, 0.0)).sum(axis=-1, keepdims=True)


def running_total(table: Array) -> Array:
    return np.cumsum(table, axis=-1)


def steps(table: Array) -> Array:
    """The change from year to year, starting with the first year's level itself."""
    return np.diff(table, axis=-1, prepend=0.0)


def extended(table: Array, years: int) -> Array:
    """The table followed by zeros, up to this many years."""
    longer = np.zeros((*table.shape[:-1], years))
    longer[..., : table.shape[-1]] = table
    return longer


def quotient(numerator: Array | float, denominator: Array) -> Array:
    """Division in which a zero denominator gives no number, as #DIV/0! does."""
    return numerator / np.where(denominator == 0, np.nan, denominator)


def whole(number: Array) -> Array:
    """Excel's ROUND: halves go up, and a number that is a half to 15 digits is one."""
    return np.sign(number) * np.floor(np.abs(number) * (1 + 4e-16) + 0.5)


def present_value(cash: Array, rate: Array, years: Array) -> Array:
    """The cash of `years`, discounted to 2014."""
    return cash / (1 + rate) ** (years - 2014)


def pulses(emitted: Array, response: Array) -> Array:
    """What is left in each year (rows) of each year's emissions (columns). NaN before they are emitted."""
    return np.where(_ELAPSED >= 0, emitted * response[np.abs(_ELAPSED)], np.nan)


def airborne(emitted: Array, response: Array) -> Array:
    """The row sums of `pulses`, without that matrix."""
    left = np.where(_ELAPSED >= 0, response[np.abs(_ELAPSED)], 0.0)
    missing = np.isnan(emitted)
    sums = np.einsum("...i,yi->...y", np.where(missing, 0.0, emitted), left)
    return np.where(np.logical_or.accumulate(missing, axis=-1), np.nan, sums)


_ELAPSED = (YEARS[:, None] - YEARS).astype(np.intp)
