"""Securities that pay only at maturity: discounted paper and Treasury bills."""

import math

from xlmodel.functions.calendar import add_months, whole_day
from xlmodel.functions.day_counts import basis_of, days_between, days_in_year, years_between
from xlmodel.functions.parameters import StrictNumber
from xlmodel.functions.registry import excel_function
from xlmodel.functions.signals import require

_HALF_YEAR = 182


def _term(start: float, end: float, basis: float, *amounts: float) -> float:
    """The years between two dates, after checking that the amounts are positive."""
    first, last = whole_day(start), whole_day(end)
    require(first < last and min(amounts) > 0)
    return years_between(first, last, basis_of(basis))


@excel_function("DISC", empty_is_default=True)
def discount_rate(
    settlement: StrictNumber,
    maturity: StrictNumber,
    price: StrictNumber,
    redemption: StrictNumber,
    basis: StrictNumber = 0.0,
) -> float:
    years = _term(settlement, maturity, basis, price, redemption)
    return (1 - price / redemption) / years


@excel_function("INTRATE", "YIELDDISC", empty_is_default=True)
def simple_yield(
    settlement: StrictNumber,
    maturity: StrictNumber,
    price: StrictNumber,
    redemption: StrictNumber,
    basis: StrictNumber = 0.0,
) -> float:
    years = _term(settlement, maturity, basis, price, redemption)
    return (redemption - price) / price / years


@excel_function("PRICEDISC", empty_is_default=True)
def discounted_price(
    settlement: StrictNumber,
    maturity: StrictNumber,
    discount: StrictNumber,
    redemption: StrictNumber,
    basis: StrictNumber = 0.0,
) -> float:
    return redemption * (1 - discount * _term(settlement, maturity, basis, discount, redemption))


@excel_function("RECEIVED", empty_is_default=True)
def received(
    settlement: StrictNumber,
    maturity: StrictNumber,
    investment: StrictNumber,
    discount: StrictNumber,
    basis: StrictNumber = 0.0,
) -> float:
    share = 1 - discount * _term(settlement, maturity, basis, investment, discount)
    require(share > 0)
    return investment / share


@excel_function("ACCRINTM", empty_is_default=True)
def interest_at_maturity(
    issue: StrictNumber,
    settlement: StrictNumber,
    rate: StrictNumber,
    par: StrictNumber,
    basis: StrictNumber = 0.0,
) -> float:
    if whole_day(issue) == whole_day(settlement) and min(rate, par) > 0:
        return 0.0
    return par * rate * _term(issue, settlement, basis, rate, par)


def _years_either_side(issue: float, settlement: float, maturity: float, basis: float) -> tuple[float, float]:
    """The years from issue to settlement, and from settlement to maturity."""
    issued, settled, matures = map(whole_day, (issue, settlement, maturity))
    require(issued <= settled < matures)
    convention = basis_of(basis)
    year, before = days_in_year(issued, settled, convention), days_between(issued, settled, convention)
    return before / year, (days_between(issued, matures, convention) - before) / year


@excel_function("PRICEMAT", empty_is_default=True)
def price_at_maturity(
    settlement: StrictNumber,
    maturity: StrictNumber,
    issue: StrictNumber,
    rate: StrictNumber,
    annual_yield: StrictNumber,
    basis: StrictNumber = 0.0,
) -> float:
    require(rate >= 0 and annual_yield >= 0)
    before, after = _years_either_side(issue, settlement, maturity, basis)
    return 100 * ((1 + (before + after) * rate) / (1 + after * annual_yield) - before * rate)


@excel_function("YIELDMAT", empty_is_default=True)
def yield_at_maturity(
    settlement: StrictNumber,
    maturity: StrictNumber,
    issue: StrictNumber,
    rate: StrictNumber,
    price: StrictNumber,
    basis: StrictNumber = 0.0,
) -> float:
    require(rate >= 0 and price > 0)
    before, after = _years_either_side(issue, settlement, maturity, basis)
    return ((1 + (before + after) * rate) / (price / 100 + before * rate) - 1) / after


def _bill_days(settlement: float, maturity: float, amount: float) -> int:
    first, last = whole_day(settlement), whole_day(maturity)
    require(first < last <= add_months(first, 12) and amount > 0)
    return last - first


@excel_function("TBILLPRICE")
def bill_price(settlement: StrictNumber, maturity: StrictNumber, discount: StrictNumber) -> float:
    price = 100 * (1 - discount * _bill_days(settlement, maturity, discount) / 360)
    require(price > 0)
    return price


@excel_function("TBILLYIELD")
def bill_yield(settlement: StrictNumber, maturity: StrictNumber, price: StrictNumber) -> float:
    days = _bill_days(settlement, maturity, price)
    return (100 - price) / price * 360 / days


@excel_function("TBILLEQ")
def bond_equivalent_yield(settlement: StrictNumber, maturity: StrictNumber, discount: StrictNumber) -> float:
    days, price = _bill_days(settlement, maturity, discount), bill_price(settlement, maturity, discount)
    if days <= _HALF_YEAR:
        return 365 * discount / (360 - discount * days)
    # A bond would have paid one coupon by then, which makes the yield the root of a quadratic.
    years = days / max(days, 365)
    return (math.sqrt(years**2 - (2 * years - 1) * (1 - 100 / price)) - years) / (years - 0.5)
