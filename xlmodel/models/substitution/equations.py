"""The paper's general equations (part I). Technologies are on the last axis, the marker first."""

import numpy as np

from xlmodel.models.declared.arrays import annuity, ratio
from xlmodel.models.fields import Array
from xlmodel.models.substitution.technology import KWH_PER_GJ

HOURS_A_YEAR = 8760


def next_share(share: Array, ceiling: Array | float, step: Array) -> Array:
    """A substitute's share of new investment (equation 6), kept from 0 to 1.

    ceiling: the share that it may aspire to, given its limit and the other substitutes.
    step: its parameter a, times the rise in the marker's price relative to its own.

    As printed, a share that is over its ceiling would grow as it became dearer. Here it always shrinks.
    """
    change = share * (ceiling - share) * np.where(share > ceiling, np.abs(step), step)
    return np.clip(share + change, 0.0, 1.0)


def room_under_limit(limit: Array, surviving: Array, investment: Array) -> Array:
    """The share of new investment that would bring a stock to its limit (equations 10 and 11).

    It is negative for a stock that is over its limit.
    """
    return np.minimum(ratio(limit - surviving, investment, otherwise=1.0), 1.0)


def average_cost(variable: Array, capital: Array, load_factor: Array, lifetime: Array, rate: Array) -> Array:
    """Equation 12 [$/GJ], from a variable cost [$/GJ] and a capital cost [$/kW]."""
    return variable + annuity(rate, lifetime) * capital / (HOURS_A_YEAR * load_factor) * KWH_PER_GJ


def learnt_cost(cost: Array, minimum: Array, b: Array, added: Array, experience: Array) -> Array:
    """The cost once `added` gross investment has brought the total to `experience` (equation 14)."""
    return cost - b * ratio(added, experience) * (cost - minimum)
