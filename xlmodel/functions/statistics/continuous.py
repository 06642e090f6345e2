"""Continuous distributions, under their current names and those of Excel 2007."""

import math

from xlmodel.functions.parameters import Integer, Logical, Number
from xlmodel.functions.registry import excel_function
from xlmodel.functions.signals import require
from xlmodel.functions.statistics import special

_MOST_FREEDOM = 10**10
_EULER_GAMMA = 0.5772156649015329


def _check_freedom(*degrees: int) -> None:
    require(all(1 <= degree <= _MOST_FREEDOM for degree in degrees))


@excel_function("PHI")
def phi(z: Number) -> float:
    return math.exp(-z * z / 2) / math.sqrt(math.tau)


@excel_function("GAUSS")
def gauss(z: Number) -> float:
    return math.erf(z / math.sqrt(2)) / 2


@excel_function("NORMSDIST")
def standard_normal_below(z: Number) -> float:
    return math.erfc(-z / math.sqrt(2)) / 2


@excel_function("NORM.S.DIST")
def standard_normal(z: Number, cumulative: Logical) -> float:
    return standard_normal_below(z) if cumulative else phi(z)


@excel_function("NORM.S.INV", "NORMSINV")
def standard_normal_inverse(probability: Number) -> float:
    from statistics import NormalDist

    require(0 < probability < 1)
    return NormalDist().inv_cdf(probability)


@excel_function("NORM.DIST", "NORMDIST")
def normal(x: Number, mean: Number, deviation: Number, cumulative: Logical) -> float:
    require(deviation > 0)
    z = (x - mean) / deviation
    return standard_normal_below(z) if cumulative else phi(z) / deviation


@excel_function("NORM.INV", "NORMINV")
def normal_inverse(probability: Number, mean: Number, deviation: Number) -> float:
    require(deviation > 0)
    return mean + deviation * standard_normal_inverse(probability)


@excel_function("LOGNORM.DIST")
def lognormal(x: Number, mean: Number, deviation: Number, cumulative: Logical) -> float:
    return normal(math.log(x), mean, deviation, cumulative) / (1 if cumulative else x)


@excel_function("LOGNORMDIST")
def lognormal_below(x: Number, mean: Number, deviation: Number) -> float:
    return lognormal(x, mean, deviation, True)


@excel_function("LOGNORM.INV", "LOGINV")
def lognormal_inverse(probability: Number, mean: Number, deviation: Number) -> float:
    return math.exp(normal_inverse(probability, mean, deviation))


@excel_function("EXPON.DIST", "EXPONDIST")
def exponential(x: Number, rate: Number, cumulative: Logical) -> float:
    require(x >= 0 and rate > 0)
    return -math.expm1(-rate * x) if cumulative else rate * math.exp(-rate * x)


@excel_function("WEIBULL.DIST", "WEIBULL")
def weibull(x: Number, shape: Number, scale: Number, cumulative: Logical) -> float:
    require(x >= 0 and shape > 0 and scale > 0)
    if x == 0:
        return 0.0
    hazard = (x / scale) ** shape
    return -math.expm1(-hazard) if cumulative else shape / x * hazard * math.exp(-hazard)


@excel_function("GAMMA")
def gamma_function(x: Number) -> float:
    return math.gamma(x)


@excel_function("GAMMALN", "GAMMALN.PRECISE")
def log_gamma(x: Number) -> float:
    require(x > 0)
    if abs(step := x - 1) < 1e-5:  # SciPy loses digits just below the root at 1
        return step * (step * math.pi**2 / 12 - _EULER_GAMMA)
    return special.gammaln(x)


@excel_function("GAMMA.DIST", "GAMMADIST")
def gamma(x: Number, shape: Number, scale: Number, cumulative: Logical) -> float:
    require(x >= 0 and shape > 0 and scale > 0)
    if cumulative:
        return special.gammainc(shape, x / scale)
    require(x > 0 or shape > 1)
    return math.exp(special.xlogy(shape - 1, x / scale) - x / scale - math.lgamma(shape)) / scale


@excel_function("GAMMA.INV", "GAMMAINV")
def gamma_inverse(probability: Number, shape: Number, scale: Number) -> float:
    require(0 <= probability < 1 and shape > 0 and scale > 0)
    return special.gammaincinv(shape, probability) * scale


@excel_function("BETA.DIST", empty_is_default=True)
def beta(
    x: Number, a: Number, b: Number, cumulative: Logical, low: Number = 0.0, high: Number = 1.0
) -> float:
    require(a > 0 and b > 0 and low <= x <= high and low < high)
    share = (x - low) / (high - low)
    if cumulative:
        return special.betainc(a, b, share)
    log_density = special.xlogy(a - 1, share) + special.xlog1py(b - 1, -share) - special.betaln(a, b)
    return math.exp(log_density) / (high - low)


@excel_function("BETADIST", empty_is_default=True)
def beta_below(x: Number, a: Number, b: Number, low: Number = 0.0, high: Number = 1.0) -> float:
    return beta(x, a, b, True, low, high)


@excel_function("BETA.INV", "BETAINV", empty_is_default=True)
def beta_inverse(probability: Number, a: Number, b: Number, low: Number = 0.0, high: Number = 1.0) -> float:
    require(0 < probability < 1 and a > 0 and b > 0 and low < high)
    return low + special.betaincinv(a, b, probability) * (high - low)


@excel_function("CHISQ.DIST")
def chi_squared(x: Number, freedom: Integer, cumulative: Logical) -> float:
    _check_freedom(freedom)
    if (x, freedom, cumulative) == (0, 2, False):
        return 0.5
    return gamma(x, freedom / 2, 2.0, cumulative)


@excel_function("CHISQ.DIST.RT", "CHIDIST")
def chi_squared_above(x: Number, freedom: Integer) -> float:
    _check_freedom(freedom)
    require(x >= 0)
    return special.gammaincc(freedom / 2, x / 2)


@excel_function("CHISQ.INV")
def chi_squared_inverse(probability: Number, freedom: Integer) -> float:
    _check_freedom(freedom)
    return gamma_inverse(probability, freedom / 2, 2.0)


@excel_function("CHISQ.INV.RT", "CHIINV")
def chi_squared_above_inverse(probability: Number, freedom: Integer) -> float:
    _check_freedom(freedom)
    require(0 < probability <= 1)
    return 2 * special.gammainccinv(freedom / 2, probability)


@excel_function("T.DIST")
def student(t: Number, freedom: Integer, cumulative: Logical) -> float:
    require(freedom >= 1)
    if cumulative:
        return special.stdtr(freedom, t)
    log_kernel = -(freedom + 1) / 2 * math.log1p(t * t / freedom)
    return math.exp(log_kernel - special.betaln(0.5, freedom / 2)) / math.sqrt(freedom)


@excel_function("T.DIST.RT")
def student_above(t: Number, freedom: Integer) -> float:
    _check_freedom(freedom)
    return special.stdtr(freedom, -t)


@excel_function("TDIST")
def student_tails(t: Number, freedom: Integer, tails: Integer) -> float:
    require(t >= 0 and tails in (1, 2))
    return tails * student_above(t, freedom)


@excel_function("T.DIST.2T")
def student_two_tails(t: Number, freedom: Integer) -> float:
    return student_tails(t, freedom, 2)


@excel_function("T.INV")
def student_inverse(probability: Number, freedom: Integer) -> float:
    _check_freedom(freedom)
    require(0 < probability < 1)
    return 0.0 if probability == 0.5 else special.stdtrit(freedom, probability)


@excel_function("T.INV.2T", "TINV")
def student_two_tails_inverse(probability: Number, freedom: Integer) -> float:
    return 0.0 - student_inverse(probability / 2, freedom)


@excel_function("F.DIST")
def f(x: Number, first: Integer, second: Integer, cumulative: Logical) -> float:
    _check_freedom(first, second)
    require(x >= 0)
    if cumulative:
        return special.fdtr(first, second, x)
    ratio, a, b = first / second, first / 2, second / 2
    log_kernel = special.xlogy(a - 1, ratio * x) - (a + b) * math.log1p(ratio * x)
    return ratio * math.exp(log_kernel - special.betaln(a, b))


@excel_function("F.DIST.RT", "FDIST")
def f_above(x: Number, first: Integer, second: Integer) -> float:
    _check_freedom(first, second)
    require(x >= 0)
    return special.fdtrc(first, second, x)


@excel_function("F.INV")
def f_inverse(probability: Number, first: Integer, second: Integer) -> float:
    _check_freedom(first, second)
    require(0 <= probability < 1)
    return special.fdtri(first, second, probability)


@excel_function("F.INV.RT", "FINV")
def f_above_inverse(probability: Number, first: Integer, second: Integer) -> float:
    require(0 < probability <= 1)
    _check_freedom(first, second)
    return 0.0 if probability == 1 else 1 / f_inverse(probability, second, first)


@excel_function("FISHER")
def fisher(x: Number) -> float:
    """As Excel computes it, which loses digits near 0."""
    require(abs(x) < 1)
    return math.log((1 + x) / (1 - x)) / 2


@excel_function("FISHERINV")
def fisher_inverse(y: Number) -> float:
    growth = math.exp(2 * min(y, 100))
    return (growth - 1) / (growth + 1)
