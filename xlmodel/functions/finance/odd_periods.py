"""Bonds whose first or last period is longer or shorter than the others."""

import math
from collections.abc import Callable
from typing import NamedTuple

from xlmodel.functions.calendar import add_months, whole_day
from xlmodel.functions.day_counts import Basis, days_between
from xlmodel.functions.finance.bonds import worth_at_coupon
from xlmodel.functions.finance.coupons import Coupons
from xlmodel.functions.finance.roots import solve_rate
from xlmodel.functions.parameters import StrictInteger, StrictNumber
from xlmodel.functions.registry import excel_function
from xlmodel.functions.signals import require


class _OddPeriod(NamedTuple):
    """In regular periods: its length, the part before settlement, and the part after."""

    length: float
    accrued: float
    left: float


def _days(start: int, end: int, basis: Basis) -> int:
    return max(days_between(start, end, basis), 0)


def _first_period(issue: int, to_first: Coupons) -> _OddPeriod:
    settlement, first, basis = to_first.settlement, to_first.maturity, to_first.basis
    regular = to_first.period_days
    if _days(issue, first, basis) < regular:
        spans = (issue, first), (issue, settlement), (settlement, first)
        return _OddPeriod(*(_days(start, end, basis) / regular for start, end in spans))
    length, accrued, end = 0.0, 0.0, first
    for earlier in reversed(range(Coupons(issue, first, to_first.frequency, basis).remaining)):
        start = add_months(end, -12 // to_first.frequency)
        days = end - start if basis is Basis.ACTUAL else regular
        length += 1 if earlier else _days(issue, end, basis) / days
        accrued += _days(max(issue, start), min(settlement, end), basis) / days
        end = start
    counted_forward = basis in (Basis.ACTUAL_360, Basis.ACTUAL_365)
    to_next = to_first.days_to_next if counted_forward else regular - to_first.days_accrued
    return _OddPeriod(length, accrued, to_first.remaining - 1 + to_next / regular)


def _first_pricing(
    bond: Coupons, issue: float, first: float, rate: float, redemption: float
) -> Callable[[float], float]:
    """The price as a function of the yield."""
    require(
        whole_day(issue) < bond.settlement < whole_day(first) < bond.maturity and rate >= 0 and redemption > 0
    )
    later = Coupons(int(first), bond.maturity, bond.frequency, bond.basis)
    require(later.previous == later.settlement)
    odd = _first_period(int(issue), Coupons(bond.settlement, int(first), bond.frequency, bond.basis))
    coupon = 100 * rate / bond.frequency

    def price(annual_yield: float) -> float:
        period_yield = annual_yield / bond.frequency
        at_first = coupon * odd.length + worth_at_coupon(later.remaining, coupon, redemption, period_yield)
        return at_first * math.pow(1 + period_yield, -odd.left) - coupon * odd.accrued

    return price


@excel_function("ODDFPRICE", empty_is_default=True)
def odd_first_price(
    settlement: StrictNumber,
    maturity: StrictNumber,
    issue: StrictNumber,
    first_coupon: StrictNumber,
    rate: StrictNumber,
    annual_yield: StrictNumber,
    redemption: StrictNumber,
    frequency: StrictInteger,
    basis: StrictNumber = 0.0,
) -> float:
    require(annual_yield >= 0)
    bond = Coupons.checked(settlement, maturity, frequency, basis)
    return _first_pricing(bond, issue, first_coupon, rate, redemption)(annual_yield)


@excel_function("ODDFYIELD", empty_is_default=True)
def odd_first_yield(
    settlement: StrictNumber,
    maturity: StrictNumber,
    issue: StrictNumber,
    first_coupon: StrictNumber,
    rate: StrictNumber,
    price: StrictNumber,
    redemption: StrictNumber,
    frequency: StrictInteger,
    basis: StrictNumber = 0.0,
) -> float:
    require(price > 0)
    bond = Coupons.checked(settlement, maturity, frequency, basis)
    price_at = _first_pricing(bond, issue, first_coupon, rate, redemption)
    return solve_rate(lambda guess: price_at(guess) - price, rate or 0.05)


def _last_period(bond: Coupons, last_interest: float) -> _OddPeriod:
    start, basis = whole_day(last_interest), bond.basis
    require(start < bond.settlement)
    length = accrued = left = 0.0
    for later in reversed(range(Coupons(start, bond.maturity, bond.frequency, basis).remaining)):
        end = add_months(start, 12 // bond.frequency)
        days = days_between(start, end, basis, whole_months=True)
        counted = days if later else max(days_between(start, bond.maturity, basis, whole_months=True), 0)
        length += counted / days
        accrued += (counted if end < bond.settlement else _days(start, bond.settlement, basis)) / days
        left += _days(max(bond.settlement, start), min(bond.maturity, end), basis) / days
        start = end
    return _OddPeriod(length, accrued, left)


@excel_function("ODDLPRICE", empty_is_default=True)
def odd_last_price(
    settlement: StrictNumber,
    maturity: StrictNumber,
    last_interest: StrictNumber,
    rate: StrictNumber,
    annual_yield: StrictNumber,
    redemption: StrictNumber,
    frequency: StrictInteger,
    basis: StrictNumber = 0.0,
) -> float:
    require(rate >= 0 and annual_yield >= 0 and redemption > 0)
    odd = _last_period(Coupons.checked(settlement, maturity, frequency, basis), last_interest)
    coupon = 100 * rate / frequency
    return (redemption + coupon * odd.length) / (
        1 + odd.left * annual_yield / frequency
    ) - coupon * odd.accrued


@excel_function("ODDLYIELD", empty_is_default=True)
def odd_last_yield(
    settlement: StrictNumber,
    maturity: StrictNumber,
    last_interest: StrictNumber,
    rate: StrictNumber,
    price: StrictNumber,
    redemption: StrictNumber,
    frequency: StrictInteger,
    basis: StrictNumber = 0.0,
) -> float:
    require(rate >= 0 and price > 0 and redemption > 0)
    odd = _last_period(Coupons.checked(settlement, maturity, frequency, basis), last_interest)
    coupon = 100 * rate / frequency
    return ((redemption + coupon * odd.length) / (price + coupon * odd.accrued) - 1) * frequency / odd.left
