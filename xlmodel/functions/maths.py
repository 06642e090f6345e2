"""Arithmetic, powers, logarithms and trigonometry."""

import math
import sys
from collections.abc import Callable

from xlmodel.functions.coercion import numbers_in, only_numbers, paired_numbers, values_in
from xlmodel.functions.grid import Grid
from xlmodel.functions.parameters import Array, Number, StrictNumber, Values
from xlmodel.functions.registry import excel_function
from xlmodel.functions.signals import require
from xlmodel.workbook.values import ExcelError

_LARGEST_ANGLE = 2.0**27
_QUARTER_TURN_EXCESS = 2.5082788063341663e-20
_LARGEST_QUOTIENT = 1_125_900_000_000


def _drift(radians: float) -> float:
    """Excel takes quarter turns off an angle with a 64-bit pi, which shows where the result is near 0."""
    require(abs(radians) < _LARGEST_ANGLE)
    return round(radians / (math.pi / 2)) * _QUARTER_TURN_EXCESS


def _sin(radians: float) -> float:
    return math.sin(radians) - _drift(radians) * math.cos(radians)


def _cos(radians: float) -> float:
    return math.cos(radians) + _drift(radians) * math.sin(radians)


def _tan(radians: float) -> float:
    tangent, drift = math.tan(radians), _drift(radians)
    return (tangent - drift) / (1 + tangent * drift)


def _exp(number: float) -> float:
    result = math.exp(number)
    return result if result >= sys.float_info.min else 0.0


def _reciprocal(function: Callable[[float], float], number: float) -> float:
    try:
        return 1 / function(number)
    except OverflowError:
        return 0.0


def _inverse_coth(number: float) -> float:
    require(abs(number) > 1)
    return math.atanh(1 / number)


_OF_ONE_NUMBER: dict[str, Callable[[float], float]] = {
    "ABS": abs,
    "SIGN": lambda x: float((x > 0) - (x < 0)),
    "SQRT": math.sqrt,
    "EXP": _exp,
    "LN": math.log,
    "LOG10": math.log10,
    "DEGREES": math.degrees,
    "RADIANS": math.radians,
    "SIN": _sin,
    "COS": _cos,
    "TAN": _tan,
    "CSC": lambda x: _reciprocal(_sin, x),
    "SEC": lambda x: _reciprocal(_cos, x),
    "COT": lambda x: _reciprocal(_tan, x),
    "ASIN": math.asin,
    "ACOS": math.acos,
    "ATAN": math.atan,
    "ACOT": lambda x: math.atan2(1, x),
    "SINH": math.sinh,
    "COSH": math.cosh,
    "TANH": math.tanh,
    "CSCH": lambda x: _reciprocal(math.sinh, x),
    "SECH": lambda x: _reciprocal(math.cosh, x),
    "COTH": lambda x: _reciprocal(math.tanh, x),
    "ASINH": math.asinh,
    "ACOSH": math.acosh,
    "ATANH": math.atanh,
    "ACOTH": _inverse_coth,
}


def _declare(name: str, function: Callable[[float], float]) -> None:
    @excel_function(name)
    def body(number: Number) -> float:
        return function(number)


for _name, _function in _OF_ONE_NUMBER.items():
    _declare(_name, _function)


@excel_function("PI")
def pi() -> float:
    return math.pi


@excel_function("SQRTPI")
def sqrt_pi(number: StrictNumber) -> float:
    return math.sqrt(number * math.pi)


@excel_function("ATAN2")
def atan2(x: Number, y: Number) -> float:
    require(x or y, ExcelError.DIV0)
    return math.atan2(y + 0.0, x)


@excel_function("LOG")
def log(number: Number, base: Number = 10.0) -> float:
    return math.log10(number) if base == 10 else math.log(number) / math.log(base)


@excel_function("MOD")
def mod(number: Number, divisor: Number) -> float:
    """The remainder, which takes the divisor's sign."""
    require(abs(number / divisor) < _LARGEST_QUOTIENT)
    return number % divisor + 0.0


@excel_function("QUOTIENT")
def quotient(numerator: StrictNumber, denominator: StrictNumber) -> float:
    return float(math.trunc(numerator / denominator))


@excel_function("SUMSQ")
def sum_of_squares(first: Values, *rest: Values) -> float:
    return sum(x * x for x in numbers_in((first, *rest)))


def _sum_over_pairs(first: Grid, second: Grid, term: Callable[[float, float], float]) -> float:
    xs, ys = paired_numbers(first, second)
    require(xs, ExcelError.DIV0)
    return sum(map(term, xs, ys))


@excel_function("SUMX2MY2")
def sum_of_differences_of_squares(xs: Array, ys: Array) -> float:
    return _sum_over_pairs(xs, ys, lambda x, y: x * x - y * y)


@excel_function("SUMX2PY2")
def sum_of_sums_of_squares(xs: Array, ys: Array) -> float:
    return _sum_over_pairs(xs, ys, lambda x, y: x * x + y * y)


@excel_function("SUMXMY2")
def sum_of_squared_differences(xs: Array, ys: Array) -> float:
    return _sum_over_pairs(xs, ys, lambda x, y: (x - y) ** 2)


@excel_function("SERIESSUM")
def series_sum(x: StrictNumber, first_power: StrictNumber, step: StrictNumber, coefficients: Array) -> float:
    terms = only_numbers(0.0 if value is None else value for value in values_in([coefficients]))
    require(x or first_power)
    return sum(term * math.pow(x, first_power + n * step) for n, term in enumerate(terms))


@excel_function("PERCENTOF")
def percent_of(subset: Values, whole: Values) -> float:
    return sum(numbers_in([subset])) / sum(numbers_in([whole]))
