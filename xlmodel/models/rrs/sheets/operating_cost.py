"""Operating Cost: what the net adoption costs to run, and what one unit earns back. World only [US$].

Each year's step in net adoption is a cohort. It runs, with replacements, for as many whole lifetimes of
the solution as it takes to pass the report's last year, and cohorts after that year count for nothing.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlmodel.models.fields import Array
from xlmodel.models.rrs.sheets.arrays import (
    LIFETIME_YEARS,
    YEARS,
    Mask,
    extended,
    present_value,
    quotient,
    running_total,
    total,
)

AGES = np.arange(float(len(LIFETIME_YEARS)))
_COHORT_AGES = LIFETIME_YEARS[:, None] - YEARS


def lifetimes_to_end(lifetime: Array, report_end: Array) -> Array:
    """Row 255: how many lifetimes fit between each cohort's year and the report's last."""
    return quotient(np.maximum(report_end - YEARS, 0.0), lifetime)


def cost_at_age(by_age: Array, age: Array, lifetime: Array) -> Array:
    """A cost that changes with age, and starts again with each replacement. It is 0 after its last year."""
    year = np.nan_to_num(np.mod(age, lifetime)).astype(np.intp)
    return np.append(by_age, 0.0)[np.minimum(year, len(by_age))]


@dataclass(frozen=True, eq=False)
class Rate:
    """A cost or a margin per unit and year: a constant, or else one for each year of a unit's life."""

    constant: Array
    factor: Array
    by_age: Array | None = None

    def at(self, age: Array, lifetime: Array) -> Array:
        return (
            self.constant if self.by_age is None else cost_at_age(self.by_age, age, lifetime)
        ) * self.factor


@dataclass(frozen=True, eq=False)
class Cohorts:
    """One of the two breakout tables, C255:AV386 and C392:AV523.

    lifetime: the solution's, unrounded, in both tables [years].
    lifetimes_run: how many lifetimes each cohort runs for.
    charges: each rate, with the cohorts' sizes in the unit that it is charged on.
    """

    lifetime: Array
    lifetimes_run: Array
    report_end: Array
    charges: tuple[tuple[Rate, Array], ...]

    @cached_property
    def years_left(self) -> Array:
        """Row 257: the life that each cohort has left in the report's last year."""
        return self.lifetime * self.lifetimes_run - np.maximum(self.report_end - YEARS, 0.0)

    def _cost(self, age: Array) -> Array:
        return sum((size * rate.at(age, self.lifetime) for rate, size in self.charges), np.zeros(()))

    @cached_property
    def breakout(self) -> Array:
        """The cost in each year from 2015 to 2139 (rows) of each cohort (columns)."""
        share = np.clip(self.years_left + (self.report_end - LIFETIME_YEARS[:, None]), 0.0, 1.0)
        counted = (_COHORT_AGES >= 0) & (self.report_end >= YEARS)
        return np.where((counted & (share != 0)) | np.isnan(share), share * self._cost(_COHORT_AGES), 0.0)

    @cached_property
    def annual(self) -> Array:
        """The row sums of `breakout`, 2015 to 2139. Constant rates need no matrix for them."""
        if any(rate.by_age is not None for rate, _ in self.charges):
            return self.breakout.sum(axis=-1)[..., None, :]
        cost = np.where(self.report_end >= YEARS, self._cost(AGES[0]), 0.0)
        cost = np.where(np.isnan(self.years_left), np.nan, cost)
        growing = extended(running_total(cost), len(AGES))
        ending = _until_end_of_life(cost, self.years_left + (self.report_end - YEARS[0]))
        return np.where(self.report_end > LIFETIME_YEARS, growing, ending)


def _until_end_of_life(cost: Array, end: Array) -> Array:
    """The sum in each year of the costs of cohorts that stop `end` years after 2015, had all begun then."""
    cost, end = np.broadcast_arrays(cost, np.clip(np.nan_to_num(end, nan=len(AGES)), 0, len(AGES)))
    width, rows = len(AGES) + 1, cost.size // len(YEARS)
    last = np.floor(end)
    slots = (last.reshape(rows, -1).astype(np.intp) + np.arange(rows)[:, None] * width).ravel()

    def by_last_year(amounts: Array) -> Array:
        sums = np.bincount(slots, amounts.ravel(), rows * width)
        return np.asarray(sums, float).reshape(*cost.shape[:-1], width)

    full_years = running_total(by_last_year(cost)[..., :0:-1])[..., ::-1]
    return full_years + by_last_year(np.where(end > last, cost * (end - last), 0.0))[..., :-1]


@dataclass(frozen=True, eq=False)
class CashFlow:
    """B126:E250: all units together, 2015 to 2139."""

    investment: Array
    savings: Array
    discount_rate: Array

    @cached_property
    def net(self) -> Array:
        return self.investment + self.savings

    @cached_property
    def discounted(self) -> Array:
        return present_value(self.net, self.discount_rate, LIFETIME_YEARS)

    @property
    def npv(self) -> Array:
        """D123."""
        return total(self.discounted)


def investment(ref_first_cost: Array, pds_first_cost: Array, report_end: Array) -> Array:
    """B126:B250: the first cost that the PDS saves, up to the report's last year."""
    return extended(np.where(report_end >= YEARS, ref_first_cost - pds_first_cost, 0.0), len(AGES))


def rebuy_ages(conventional_lifetime: Array) -> Mask:
    """The ages of the single unit at which a conventional one would have been bought."""
    remainder = np.mod(AGES + 1, conventional_lifetime)
    return (remainder > 0) & (remainder <= 1)


def price_by_age(price: Array, purchase_year: Array) -> Array:
    """The price in each year of the single unit's life. After 2060 it stays as it is."""
    index = np.clip(purchase_year + AGES - YEARS[0], 0, len(YEARS) - 1).astype(np.intp)
    if index.size == len(AGES):
        return price[..., index.ravel()]
    return np.take_along_axis(np.broadcast_to(price, (*index.shape[:-1], len(YEARS))), index, axis=-1)


def purchases_avoided(price: Array, rebought: Mask, lifetime: Array, conventional_lifetime: Array) -> Array:
    """Conventional first costs, of which the last counts only for the part of its life that is needed."""
    return np.where(rebought, price * np.minimum(1.0, quotient(lifetime - AGES, conventional_lifetime)), 0.0)


@dataclass(frozen=True, eq=False)
class SingleUnit:
    """I126:P250: one unit of the solution, by its age.

    saving: what it saves in a year of operation. price: what it costs.
    avoided: the conventional first costs that it makes needless.
    """

    saving: Array
    price: Array
    avoided: Array
    lifetime: Array
    purchase_year: Array
    discount_rate: Array

    def _while_alive(self, cash: Array) -> Array:
        share = np.clip(self.lifetime - AGES, 0.0, 1.0)
        return np.where(share == 0, 0.0, share * cash)

    @cached_property
    def _own_cash(self) -> Array:
        return self.saving - np.where(AGES == 0, self.price, 0.0)

    @cached_property
    def flows(self) -> tuple[Array, Array, Array, Array]:
        """Columns I, J, M and N: relative to the conventional and alone, each as it is and discounted."""
        relative, alone = self._while_alive(self._own_cash + self.avoided), self._while_alive(self._own_cash)
        discount = present_value(np.ones(()), self.discount_rate, self.purchase_year + AGES)
        return relative, relative * discount, alone, alone * discount

    @property
    def npv(self) -> Array:
        """J121."""
        return total(self.flows[1])

    @cached_property
    def paid_back(self) -> tuple[Mask, ...]:
        """Columns K, L, O and P: the years in which each flow's running total is above zero."""
        return tuple(running_total(flow) > 0 for flow in self.flows)

    @property
    def paybacks(self) -> tuple[Array, ...]:
        """K121, L121, O121 and P121: one more than the years not paid back. Infinity is "Never"."""
        counts = (flags.sum(axis=-1, keepdims=True) for flags in self.paid_back)
        return tuple(np.where(count > 0, len(AGES) + 1.0 - count, np.inf) for count in counts)
