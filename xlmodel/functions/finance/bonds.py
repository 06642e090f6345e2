"""Bonds that pay regular coupons. Prices are for a face value of 100, without accrued interest."""

import math

from xlmodel.functions.calendar import whole_day
from xlmodel.functions.day_counts import Basis, basis_of, days_between
from xlmodel.functions.finance.coupons import Coupons
from xlmodel.functions.finance.roots import solve_rate
from xlmodel.functions.parameters import Logical, StrictInteger, StrictNumber
from xlmodel.functions.registry import excel_function
from xlmodel.functions.signals import require


def worth_at_coupon(count: int, coupon: float, redemption: float, period_yield: float) -> float:
    """The value of `count` coupons and the redemption, one period before the first of them."""
    exponent = -count * math.log1p(period_yield)
    annuity = -math.expm1(exponent) / period_yield if period_yield else count
    return coupon * annuity + redemption * math.exp(exponent)


def _price(coupons: Coupons, rate: float, annual_yield: float, redemption: float) -> float:
    coupon, period_yield = 100 * rate / coupons.frequency, annual_yield / coupons.frequency
    accrued = coupons.share_accrued
    if coupons.remaining == 1:
        return (redemption + coupon) / (1 + (1 - accrued) * period_yield) - coupon * accrued
    at_previous = worth_at_coupon(coupons.remaining, coupon, redemption, period_yield)
    return at_previous * math.pow(1 + period_yield, accrued) - coupon * accrued


@excel_function("PRICE", empty_is_default=True)
def bond_price(
    settlement: StrictNumber,
    maturity: StrictNumber,
    rate: StrictNumber,
    annual_yield: StrictNumber,
    redemption: StrictNumber,
    frequency: StrictInteger,
    basis: StrictNumber = 0.0,
) -> float:
    require(rate >= 0 and annual_yield >= 0 and redemption > 0)
    return _price(Coupons.checked(settlement, maturity, frequency, basis), rate, annual_yield, redemption)


@excel_function("YIELD", empty_is_default=True)
def bond_yield(
    settlement: StrictNumber,
    maturity: StrictNumber,
    rate: StrictNumber,
    price: StrictNumber,
    redemption: StrictNumber,
    frequency: StrictInteger,
    basis: StrictNumber = 0.0,
) -> float:
    require(rate >= 0 and price > 0 and redemption > 0)
    coupons = Coupons.checked(settlement, maturity, frequency, basis)
    if coupons.remaining > 1:
        return solve_rate(lambda guess: _price(coupons, rate, guess, redemption) - price, rate or 0.05)
    coupon, accrued = 100 * rate / frequency, coupons.share_accrued
    return ((redemption + coupon) / (price + coupon * accrued) - 1) * frequency / (1 - accrued)


@excel_function("DURATION", empty_is_default=True)
def duration(
    settlement: StrictNumber,
    maturity: StrictNumber,
    rate: StrictNumber,
    annual_yield: StrictNumber,
    frequency: StrictInteger,
    basis: StrictNumber = 0.0,
) -> float:
    require(rate >= 0 and annual_yield >= 0)
    coupons = Coupons.checked(settlement, maturity, frequency, basis)
    accrued = coupons.share_accrued
    times = [n - accrued for n in range(1, coupons.remaining + 1)]
    flows = [rate / frequency] * (len(times) - 1) + [1 + rate / frequency]
    worths = [flow * math.pow(1 + annual_yield / frequency, -time) for flow, time in zip(flows, times)]
    return sum(time * worth for time, worth in zip(times, worths)) / sum(worths) / frequency


@excel_function("MDURATION", empty_is_default=True)
def modified_duration(
    settlement: StrictNumber,
    maturity: StrictNumber,
    rate: StrictNumber,
    annual_yield: StrictNumber,
    frequency: StrictInteger,
    basis: StrictNumber = 0.0,
) -> float:
    return duration(settlement, maturity, rate, annual_yield, frequency, basis) / (
        1 + annual_yield / frequency
    )


@excel_function("ACCRINT", empty_is_default=True)
def accrued_interest(
    issue: StrictNumber,
    first_interest: StrictNumber,
    settlement: StrictNumber,
    rate: StrictNumber,
    par: StrictNumber = 1000.0,
    frequency: StrictInteger = 0,
    basis: StrictNumber = 0.0,
    from_issue: Logical = True,
) -> float:
    issued, first, settled = map(whole_day, (issue, first_interest, settlement))
    convention = basis_of(basis)
    require(rate > 0 and par > 0 and issued < settled and frequency in (1, 2, 4))
    last_period = Coupons(first - 1, first, frequency, convention)
    back = (
        Coupons(settled - 1, first, frequency, convention).remaining if settled > first and from_issue else 1
    )
    start = last_period.date(back)
    periods = days_between(max(issued, start), settled, convention) / last_period.period_days
    while start > issued:
        back += 1
        start, end = last_period.date(back), start
        if start >= issued:
            periods += from_issue
        else:
            whole = Coupons(start, end, frequency, convention).period_days
            if convention in (Basis.US_30_360, Basis.EUROPEAN_30_360):
                whole = days_between(start, end, convention, whole_months=True)
            periods += days_between(issued, end, convention) / whole
    return par * rate / frequency * periods
