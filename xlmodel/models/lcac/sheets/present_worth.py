"""Present worth factors, for payments at the end of each year."""

import numpy as np

from xlmodel.models.fields import Cases


def _power(base: Cases, exponent: Cases) -> Cases:
    """As in Excel, an error in either gives an error, where numpy's NaN^0 and 1^NaN are 1."""
    return np.where(np.isnan(base + exponent), np.nan, np.power(base, exponent))


def present_worth(rate: Cases, years: Cases) -> Cases:
    """PWF: the worth today of $1 paid after `years`."""
    return _power(1.0 + rate, -years)


def series_worth(rate: Cases, years: Cases, escalation: Cases = 0.0) -> Cases:
    """ESPWF: the worth today of $1 a year that grows by `escalation`. With no growth it is the SPWF.

    The guide's (1 - ((1 + e) / (1 + i))^n) / (i - e), rearranged to keep its digits as e nears i. At e = i
    it is the limit, n / (1 + i).
    """
    growth = np.divide(escalation - rate, 1.0 + rate)
    with np.errstate(divide="ignore", invalid="ignore"):
        terms = np.expm1(years * np.log1p(growth)) / growth
    return np.where(growth == 0, years, terms) / (1.0 + rate)


def series_worth_as_printed(rate: Cases, years: Cases, escalation: Cases = 0.0) -> Cases:
    """The guide's formula to the letter, which has no value where the two rates are equal."""
    return np.divide(1.0 - _power(np.divide(1.0 + escalation, 1.0 + rate), years), rate - escalation)
