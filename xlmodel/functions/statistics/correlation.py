"""Statistics of two paired samples. A pair counts only if both of its values are numbers."""

import math
from typing import NamedTuple

from xlmodel.functions.coercion import paired_numbers
from xlmodel.functions.grid import Grid
from xlmodel.functions.parameters import Array, Number
from xlmodel.functions.registry import excel_function
from xlmodel.functions.signals import require
from xlmodel.functions.statistics.moments import deviations, mean
from xlmodel.workbook.values import ExcelError


class _Sums(NamedTuple):
    """Means, and sums of products of deviations from them."""

    n: int
    mean_x: float
    mean_y: float
    xx: float
    xy: float
    yy: float


def _sums(known_y: Grid, known_x: Grid) -> _Sums:
    ys, xs = paired_numbers(known_y, known_x)
    dx, dy = deviations(xs), deviations(ys)
    xx, xy, yy = (sum(a * b for a, b in zip(*pair)) for pair in ((dx, dx), (dx, dy), (dy, dy)))
    return _Sums(len(xs), mean(xs), mean(ys), xx, xy, yy)


@excel_function("COVARIANCE.P", "COVAR")
def population_covariance(first: Array, second: Array) -> float:
    sums = _sums(first, second)
    return sums.xy / sums.n


@excel_function("COVARIANCE.S")
def sample_covariance(first: Array, second: Array) -> float:
    sums = _sums(first, second)
    return sums.xy / (sums.n - 1)


@excel_function("CORREL", "PEARSON")
def correlation(first: Array, second: Array) -> float:
    sums = _sums(first, second)
    return sums.xy / (math.sqrt(sums.xx) * math.sqrt(sums.yy))


@excel_function("RSQ")
def r_squared(known_y: Array, known_x: Array) -> float:
    return correlation(known_y, known_x) ** 2


@excel_function("SLOPE")
def slope(known_y: Array, known_x: Array) -> float:
    sums = _sums(known_y, known_x)
    return sums.xy / sums.xx


@excel_function("INTERCEPT")
def intercept(known_y: Array, known_x: Array) -> float:
    return forecast(0.0, known_y, known_x)


@excel_function("FORECAST.LINEAR", "FORECAST")
def forecast(x: Number, known_y: Array, known_x: Array) -> float:
    sums = _sums(known_y, known_x)
    gradient = sums.xy / sums.xx
    return sums.mean_y - gradient * sums.mean_x + gradient * x


@excel_function("STEYX")
def standard_error(known_y: Array, known_x: Array) -> float:
    sums = _sums(known_y, known_x)
    require(sums.n > 2, ExcelError.DIV0)
    return math.sqrt(max(sums.yy - sums.xy**2 / sums.xx, 0.0) / (sums.n - 2))
