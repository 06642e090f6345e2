"""Significance tests and confidence intervals."""

import math

from xlmodel.functions.coercion import numbers_in, paired_numbers
from xlmodel.functions.parameters import Array, Integer, Number, Values
from xlmodel.functions.registry import excel_function
from xlmodel.functions.signals import require
from xlmodel.functions.statistics import continuous, special
from xlmodel.functions.statistics.moments import mean, squared_deviations, variance
from xlmodel.workbook.values import ExcelError

_PAIRED, _EQUAL_VARIANCES, _UNEQUAL_VARIANCES = 1, 2, 3


@excel_function("CONFIDENCE.NORM", "CONFIDENCE")
def normal_confidence(alpha: Number, deviation: Number, size: Integer) -> float:
    require(0 < alpha < 1 and deviation > 0 and size >= 1)
    return -continuous.standard_normal_inverse(alpha / 2) * deviation / math.sqrt(size)


@excel_function("CONFIDENCE.T")
def student_confidence(alpha: Number, deviation: Number, size: Integer) -> float:
    require(0 < alpha < 1 and deviation > 0 and size >= 1)
    require(size > 1, ExcelError.DIV0)
    return continuous.student_two_tails_inverse(alpha, size - 1) * deviation / math.sqrt(size)


@excel_function("Z.TEST", "ZTEST", empty_is_default=True)
def z_test(data: Values, expected: Number, deviation: Number | None = None) -> float:
    sample = numbers_in([data])
    require(sample, ExcelError.NA)
    require(deviation is None or deviation > 0)
    error = (deviation or math.sqrt(variance(sample))) / math.sqrt(len(sample))
    return continuous.standard_normal_below((expected - mean(sample)) / error)


@excel_function("T.TEST", "TTEST")
def t_test(first: Array, second: Array, tails: Integer, kind: Integer) -> float:
    require(tails in (1, 2) and kind in (_PAIRED, _EQUAL_VARIANCES, _UNEQUAL_VARIANCES))
    xs, ys = paired_numbers(first, second) if kind == _PAIRED else (numbers_in([first]), numbers_in([second]))
    n, m = len(xs), len(ys)
    if kind == _PAIRED:
        freedom, squared_error = n - 1.0, variance([x - y for x, y in zip(xs, ys)]) / n
    elif kind == _EQUAL_VARIANCES:
        freedom = n + m - 2.0
        squared_error = (squared_deviations(xs) + squared_deviations(ys)) / freedom * (1 / n + 1 / m)
    else:
        of_x, of_y = variance(xs) / n, variance(ys) / m
        squared_error = of_x + of_y
        freedom = squared_error**2 / (of_x**2 / (n - 1) + of_y**2 / (m - 1))
    return tails * special.stdtr(freedom, -abs(mean(xs) - mean(ys)) / math.sqrt(squared_error))


@excel_function("F.TEST", "FTEST")
def f_test(first: Array, second: Array) -> float:
    xs, ys = numbers_in([first]), numbers_in([second])
    ratio = variance(xs) / variance(ys)
    require(ratio, ExcelError.DIV0)
    freedoms = len(xs) - 1, len(ys) - 1
    return 2 * min(special.fdtr(*freedoms, ratio), special.fdtrc(*freedoms, ratio))


@excel_function("CHISQ.TEST", "CHITEST")
def chi_squared_test(actual: Array, expected: Array) -> float:
    observed, predicted = paired_numbers(actual, expected)
    freedom = (actual.height - 1) * (actual.width - 1) or actual.height * actual.width - 1
    require(freedom, ExcelError.NA)
    require(observed, ExcelError.DIV0)
    return continuous.chi_squared_above(sum((o - p) ** 2 / p for o, p in zip(observed, predicted)), freedom)
