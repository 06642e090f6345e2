"""Rounding, which Excel judges on a number's 15 decimal digits, not on its binary value."""

import math
from decimal import ROUND_DOWN, ROUND_HALF_UP, ROUND_UP, Context, Decimal

from xlmodel.functions.parameters import Integer, Number, StrictNumber
from xlmodel.functions.registry import excel_function
from xlmodel.functions.signals import require
from xlmodel.workbook.values import ExcelError

_MOST_DIGITS = 400
_WIDE = Context(prec=3 * _MOST_DIGITS)
_POWERS_OF_TEN = {digits: float(10**digits) for digits in range(16)}
_ADDED_BEFORE_TRUNCATING = {ROUND_DOWN: 0.0, ROUND_HALF_UP: 0.5, ROUND_UP: 1.0}


def fifteen_digits(number: float) -> float:
    return float(f"{number:.15g}")


def rounded_decimal(number: float, digits: int, mode: str = ROUND_HALF_UP, shift: int = 0) -> Decimal:
    """`number` times ten to the `shift`, rounded to `digits` decimals."""
    step = Decimal(f"1e{-max(-_MOST_DIGITS, min(digits, _MOST_DIGITS))}")
    return Decimal(f"{number:.15g}").scaleb(shift, _WIDE).quantize(step, mode, _WIDE)


def _round(number: float, digits: int, mode: str) -> float:
    if scale := _POWERS_OF_TEN.get(digits):
        shifted = abs(number) * scale + _ADDED_BEFORE_TRUNCATING[mode]
        # Away from a boundary, binary arithmetic gives the same answer much sooner.
        if shifted < 1e10 and 0.001 < shifted % 1 < 0.999:
            return math.copysign(int(shifted) / scale, number) + 0.0
    if number == 0 or (digits >= 0 and number % 1 == 0) or digits > 15 - math.log10(abs(number)):
        return number
    return float(rounded_decimal(number, digits, mode)) + 0.0


@excel_function("ROUND")
def round_half_up(number: Number, digits: Integer) -> float:
    return _round(number, digits, ROUND_HALF_UP)


@excel_function("ROUNDUP")
def round_up(number: Number, digits: Integer) -> float:
    return _round(number, digits, ROUND_UP)


@excel_function("ROUNDDOWN")
def round_down(number: Number, digits: Integer) -> float:
    return _round(number, digits, ROUND_DOWN)


@excel_function("TRUNC")
def truncate(number: Number, digits: Integer = 0) -> float:
    return _round(number, digits, ROUND_DOWN)


@excel_function("INT")
def whole_below(number: Number) -> float:
    whole = float(math.floor(number))
    if number - whole > 0.5 and fifteen_digits(number) == whole + 1:
        return whole + 1
    return whole


def _multiple_below(number: float, step: float) -> float:
    return whole_below(number / step) * step + 0.0 if step else 0.0


def _multiple_above(number: float, step: float) -> float:
    return 0.0 - _multiple_below(-number, step)


@excel_function("FLOOR")
def floor(number: Number, significance: Number) -> float:
    require(significance or not number, ExcelError.DIV0)
    require(number <= 0 or significance > 0)
    return _multiple_below(number, significance)


@excel_function("CEILING", "ECMA.CEILING")
def ceiling(number: Number, significance: Number) -> float:
    require(number <= 0 or significance >= 0)
    return _multiple_above(number, significance)


@excel_function("FLOOR.MATH", empty_is_default=True)
def floor_math(number: Number, significance: Number = 1.0, towards_zero: Number = 0.0) -> float:
    return _multiple_below(number, -abs(significance) if towards_zero and number < 0 else abs(significance))


@excel_function("CEILING.MATH", empty_is_default=True)
def ceiling_math(number: Number, significance: Number = 1.0, away_from_zero: Number = 0.0) -> float:
    return _multiple_above(number, -abs(significance) if away_from_zero and number < 0 else abs(significance))


@excel_function("FLOOR.PRECISE", empty_is_default=True)
def floor_precise(number: Number, significance: Number = 1.0) -> float:
    return _multiple_below(number, abs(significance))


@excel_function("CEILING.PRECISE", "ISO.CEILING", empty_is_default=True)
def ceiling_precise(number: Number, significance: Number = 1.0) -> float:
    return _multiple_above(number, abs(significance))


@excel_function("MROUND")
def nearest_multiple(number: StrictNumber, multiple: StrictNumber) -> float:
    if multiple == 0:
        return 0.0
    require(number / multiple >= 0)
    return math.floor(number / multiple + 0.5) * multiple + 0.0


@excel_function("EVEN")
def even(number: Number) -> float:
    return math.copysign(_multiple_above(abs(number), 2.0), number)


@excel_function("ODD")
def odd(number: Number) -> float:
    size = _multiple_above(abs(number) + 1, 2.0) - 1
    return -size if number < 0 else size
