"""Writing off an asset from its cost to its salvage value."""

import math

from xlmodel import limits
from xlmodel.functions.calendar import whole_day
from xlmodel.functions.day_counts import Basis, basis_of, days_between, days_in_year
from xlmodel.functions.parameters import Integer, Logical, Number, StrictNumber
from xlmodel.functions.registry import excel_function
from xlmodel.functions.rounding import round_half_up
from xlmodel.functions.signals import require

_MOST_PERIODS = 1_000_000


@excel_function("SLN")
def straight_line(cost: Number, salvage: Number, life: Number) -> float:
    return (cost - salvage) / life


@excel_function("SYD")
def sum_of_years_digits(cost: Number, salvage: Number, life: Number, period: Number) -> float:
    require(salvage >= 0 and 0 < period <= life)
    return (cost - salvage) * (life - period + 1) * 2 / (life * (life + 1))


@excel_function("DB", empty_is_default=True)
def fixed_declining(
    cost: Number, salvage: Number, life: Number, period: Number, months: Integer = 12
) -> float:
    require(cost >= 0 and salvage >= 0 and life > 0 and 1 <= months <= 12)
    require(0 < period <= life + (months < 12))
    if cost == 0:
        return 0.0
    rate = round_half_up(1 - math.pow(salvage / cost, 1 / life), 3)
    first = cost * rate * months / 12
    if period < 2:
        return first
    amount = (cost - first) * math.pow(1 - rate, int(period) - 2) * rate
    return amount * (12 - months) / 12 if int(period) > life else amount


@excel_function("DDB", empty_is_default=True)
def double_declining(
    cost: Number, salvage: Number, life: Number, period: Number, factor: Number = 2.0
) -> float:
    require(cost >= 0 and salvage >= 0 and factor > 0 and 0 < period <= life)
    rate = min(factor / life, 1.0)
    value = cost * math.pow(1 - rate, max(period - 1, 0))
    return max(min(value * rate, value - salvage), 0.0)


@excel_function("VDB", empty_is_default=True)
def variable_declining(
    cost: Number,
    salvage: Number,
    life: Number,
    start: Number,
    end: Number,
    factor: Number = 2.0,
    no_switch: Logical = False,
) -> float:
    """Declining balance, which switches to a straight line once that writes off more."""
    require(cost >= 0 and salvage >= 0 and factor >= 0 and 0 <= start <= end <= life)
    limits.check(math.ceil(end), _MOST_PERIODS, "periods in VDB")
    total, value, offset = 0.0, cost, start % 1
    # Periods line up with `start`, so a short one comes first.
    edges = [0.0] * (offset > 0) + [offset + n for n in range(math.ceil(end - offset))]
    for opens, closes in zip(edges, [*edges[1:], end]):
        if opens >= life:
            break
        yearly = value * factor / life
        if not no_switch:
            yearly = max(yearly, (value - salvage) / (life - opens))
        amount = min(yearly * (closes - opens), value - salvage)
        total += amount if opens >= start else 0.0
        value -= amount
    return total


def _first_period_share(cost: float, bought: float, first_end: float, salvage: float, basis: float) -> float:
    """The share of a year from the purchase to the end of the first period, or 1 if they coincide."""
    start, end, convention = whole_day(bought), whole_day(first_end), basis_of(basis)
    require(0 <= salvage <= cost and cost > 0 and start <= end and convention is not Basis.ACTUAL_360)
    return days_between(start, end, convention) / days_in_year(start, start, convention) or 1.0


@excel_function("AMORLINC", empty_is_default=True)
def french_linear(
    cost: StrictNumber,
    bought: StrictNumber,
    first_end: StrictNumber,
    salvage: StrictNumber,
    period: StrictNumber,
    rate: StrictNumber,
    basis: StrictNumber = 0.0,
) -> float:
    require(period >= 0 and rate > 0)
    first = min(cost * rate * _first_period_share(cost, bought, first_end, salvage, basis), cost - salvage)
    if period < 1:
        return first
    return max(min(cost * rate, cost - salvage - first - (int(period) - 1) * cost * rate), 0.0)


@excel_function("AMORDEGRC", empty_is_default=True)
def french_declining(
    cost: StrictNumber,
    bought: StrictNumber,
    first_end: StrictNumber,
    salvage: StrictNumber,
    period: StrictNumber,
    rate: StrictNumber,
    basis: StrictNumber = 0.0,
) -> float:
    """Half of what is left goes in the last period but one, and the rest in the last."""
    require(period >= 0 and 0 < rate <= 1 / 3 and not 4 < 1 / rate < 5)
    share = _first_period_share(cost, bought, first_end, salvage, basis)
    life = math.ceil(1 / rate)
    rate *= 1.5 if life <= 4 else 2.0 if life <= 6 else 2.5
    if period >= life:
        return 0.0
    limits.check(int(period), _MOST_PERIODS, "periods in AMORDEGRC")
    amount = round_half_up(min(cost * rate * share, cost - salvage), 0)
    value = cost - amount
    for left in range(life - 1, life - 1 - int(period), -1):
        amount = 0.0 if value < salvage else value * {2: 0.5, 1: 1.0}.get(left, rate)
        value -= amount
    return round_half_up(amount, 0)
