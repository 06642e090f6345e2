"""Distributions of counts."""

import math
from bisect import bisect_left

from xlmodel import limits
from xlmodel.functions.parameters import Logical, Number
from xlmodel.functions.registry import excel_function
from xlmodel.functions.signals import require
from xlmodel.functions.statistics import special

_MOST_TRIALS = 2**31 - 1
_MOST_TERMS = 100_000


def _count(number: float) -> int:
    require(number >= 0)
    return int(number)


def _log_choose(n: int, k: int) -> float:
    return -math.log(n + 1) - special.betaln(n - k + 1, k + 1)


@excel_function("BINOM.DIST", "BINOMDIST")
def binomial(successes: Number, trials: Number, chance: Number, cumulative: Logical) -> float:
    k, n = _count(successes), _count(trials)
    require(k <= n < _MOST_TRIALS and 0 <= chance <= 1)
    if cumulative:
        return 1.0 if k == n else special.betaincc(k + 1, n - k, chance)
    return math.exp(_log_choose(n, k) + special.xlogy(k, chance) + special.xlog1py(n - k, -chance))


@excel_function("BINOM.DIST.RANGE", empty_is_default=True)
def binomial_range(trials: Number, chance: Number, least: Number, most: Number | None = None) -> float:
    n, low, high = _count(trials), _count(least), _count(least if most is None else most)
    require(low <= high <= n < _MOST_TRIALS and 0 <= chance <= 1)
    if low == high:
        return binomial(low, n, chance, False)
    if low > n * chance:  # subtract the two small tails, not two numbers near 1
        return binomial(n - low, n, 1 - chance, True) - (
            high < n and binomial(n - high - 1, n, 1 - chance, True)
        )
    return binomial(high, n, chance, True) - (low and binomial(low - 1, n, chance, True))


@excel_function("BINOM.INV", "CRITBINOM")
def binomial_inverse(trials: Number, chance: Number, probability: Number) -> float:
    n = _count(trials)
    require(n < _MOST_TRIALS and 0 < chance < 1 and 0 < probability < 1)
    reached = probability * (1 - 1e-14)
    return float(bisect_left(range(n), reached, key=lambda k: binomial(k, n, chance, True)))


@excel_function("NEGBINOM.DIST")
def negative_binomial(failures: Number, successes: Number, chance: Number, cumulative: Logical) -> float:
    k, r = _count(failures), _count(successes)
    require(r >= 1 and 0 < chance < 1)
    if cumulative:
        return special.betainc(r, k + 1, chance)
    return math.exp(_log_choose(k + r - 1, k) + r * math.log(chance) + k * math.log1p(-chance))


@excel_function("NEGBINOMDIST")
def negative_binomial_mass(failures: Number, successes: Number, chance: Number) -> float:
    return negative_binomial(failures, successes, chance, False)


@excel_function("POISSON.DIST", "POISSON")
def poisson(events: Number, mean: Number, cumulative: Logical) -> float:
    k = _count(events)
    require(mean >= 0)
    if cumulative:
        return special.gammaincc(k + 1, mean)
    return math.exp(special.xlogy(k, mean) - mean - math.lgamma(k + 1))


@excel_function("HYPGEOM.DIST")
def hypergeometric(
    hits: Number, draws: Number, marked: Number, population: Number, cumulative: Logical
) -> float:
    k, n, m, total = map(_count, (hits, draws, marked, population))
    require(n <= total and m <= total)
    fewest, most = max(0, n + m - total), min(n, m)
    if not fewest <= k <= most:
        return float(cumulative and k > most)
    counts = range(fewest if cumulative else k, k + 1)
    limits.check(counts.stop - counts.start, _MOST_TERMS, "terms in HYPGEOM.DIST")
    all_ways = _log_choose(total, n)
    return min(
        sum(math.exp(_log_choose(m, j) + _log_choose(total - m, n - j) - all_ways) for j in counts), 1.0
    )


@excel_function("HYPGEOMDIST")
def hypergeometric_mass(hits: Number, draws: Number, marked: Number, population: Number) -> float:
    return hypergeometric(hits, draws, marked, population, False)
