"""Helper Tables: the adoption in the two scenarios, 2014 to 2060 [functional units a year]."""

from collections.abc import Sequence

import numpy as np

from xlmodel.models.fields import Array
from xlmodel.models.rrs.sheets.arrays import ADOPTION_YEARS, TARGET_YEAR, quotient, world

_MAIN_REGIONS = slice(1, 6)


def line(first_year: Array, first: Array, in_2050: Array) -> Array:
    """The straight line through rows 21 and 22, or 85 and 86, extended both ways."""
    return first + quotient(in_2050 - first, TARGET_YEAR - first_year) * (ADOPTION_YEARS - first_year)


def line_terms(straight: Array) -> Array:
    """The size of the terms that Excel adds for such a line: its value in the year 0, and the rise since."""
    return np.abs(straight[..., :1]) + np.abs(straight[..., 1:2] - straight[..., :1]) * TARGET_YEAR


def capped(series: Array, tam: Array) -> Array:
    """No more than the market. There is no floor at zero, and no cap where the market is text."""
    return np.where(series > tam, tam, series)


def custom_series(series: Array, tam: Array) -> Array:
    """Excel's MIN skips text, so where a custom PDS table has no number the adoption is the whole market."""
    return np.where(np.isnan(series), np.nan_to_num(tam), series)


def with_world(table: Array, new_world: Array) -> Array:
    return np.where(np.arange(table.shape[-2])[:, None] == 0, new_world, table)


def regional_sum(table: Array) -> Array:
    """World as the sum of the five main regions, or of those that have a number."""
    return np.nansum(table[..., _MAIN_REGIONS, :], axis=-2, keepdims=True)


def with_2014(table: Array, world_from: Array, regions_from: Array) -> Array:
    """The table with its first row taken from others. Only their first year is used."""
    first = with_world(regions_from[..., :1], world(world_from)[..., :1])
    return np.where(ADOPTION_YEARS == 2014, first, table)


def with_2059_repeated(table: Array) -> Array:
    """The table with the regions' last year copied from the one before."""
    return with_world(np.where(ADOPTION_YEARS == 2060, table[..., -2:-1], table), world(table))


def adjusted(table: Array, other: Array, years: Sequence[int]) -> Array:
    """The table with its World adoption replaced by the other scenario's in `years`."""
    if not years:
        return table
    return with_world(table, np.where(np.isin(ADOPTION_YEARS, years), world(other), world(table)))
