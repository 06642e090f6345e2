"""Complex numbers, which Excel keeps as text such as "3+4i"."""

import cmath
import math
import re
from collections.abc import Callable, Iterable

from xlmodel.functions.coercion import number_text, to_number, values_in
from xlmodel.functions.engineering.parameters import StrictScalar, number_or_text
from xlmodel.functions.parameters import ArrayValues, StrictNumber, Text
from xlmodel.functions.registry import excel_function
from xlmodel.functions.signals import Fail, require
from xlmodel.workbook.values import ExcelError, Value

_DECIMAL = r"(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?"
_COMPLEX = re.compile(rf"(?:([-+]?{_DECIMAL})(?=[-+]|\Z))?(?:([-+]?)({_DECIMAL})?([ij]))?", re.ASCII)
_LONGEST = 255


def _read(value: Value) -> tuple[complex, str]:
    """A complex number, and the letter that it is written with, if any."""
    if not isinstance(value, str):
        return complex(to_number(number_or_text(value))), ""
    found = _COMPLEX.fullmatch(value) if len(value) <= _LONGEST else None
    if found is None:
        raise Fail(ExcelError.NUM)
    real, sign, imaginary, letter = found.groups("")
    number = complex(float(real or 0) + 0.0, float(sign + (imaginary or "1")) + 0.0 if letter else 0.0)
    require(cmath.isfinite(number))
    return number, letter


def _written(number: complex, letter: str) -> str:
    require(cmath.isfinite(number))
    real, imaginary = number_text(number.real), number_text(number.imag)
    if imaginary == "0":
        return real
    imaginary = {"1": "", "-1": "-"}.get(imaginary, imaginary) + (letter or "i")
    if real == "0":
        return imaginary
    return real + ("+" if number.imag > 0 else "") + imaginary


def _combined(values: Iterable[Value], combine: Callable[[list[complex]], complex]) -> str:
    read = list(map(_read, values))
    letters = {letter for _, letter in read if letter}
    require(len(letters) <= 1, ExcelError.VALUE)
    try:
        return _written(combine([number for number, _ in read]), "".join(letters))
    except ZeroDivisionError:
        raise Fail(ExcelError.NUM) from None


def _power(number: complex, exponent: float) -> complex:
    """In polar form, as Excel does it, so that the square of i keeps a trace of an imaginary part."""
    require(number or exponent > 0)
    return cmath.rect(math.pow(abs(number), exponent), cmath.phase(number) * exponent)


_OF_ONE_NUMBER: dict[str, Callable[[complex], complex]] = {
    "IMCONJUGATE": complex.conjugate,
    "IMSQRT": lambda z: _power(z, 0.5),
    "IMEXP": cmath.exp,
    "IMLN": cmath.log,
    "IMLOG10": cmath.log10,
    "IMLOG2": lambda z: cmath.log(z) / math.log(2),
    "IMSIN": cmath.sin,
    "IMCOS": cmath.cos,
    "IMTAN": cmath.tan,
    "IMSINH": cmath.sinh,
    "IMCOSH": cmath.cosh,
    "IMCSC": lambda z: 1 / cmath.sin(z),
    "IMSEC": lambda z: 1 / cmath.cos(z),
    "IMCOT": lambda z: 1 / cmath.tan(z),
    "IMCSCH": lambda z: 1 / cmath.sinh(z),
    "IMSECH": lambda z: 1 / cmath.cosh(z),
}


def _declare(name: str, function: Callable[[complex], complex]) -> None:
    @excel_function(name)
    def body(number: StrictScalar) -> str:
        return _combined([number], lambda numbers: function(numbers[0]))


for _name, _function in _OF_ONE_NUMBER.items():
    _declare(_name, _function)


@excel_function("COMPLEX")
def from_parts(real: StrictNumber, imaginary: StrictNumber, letter: Text = "i") -> str:
    require(letter in ("", "i", "j"), ExcelError.VALUE)
    return _written(complex(real, imaginary), letter)


@excel_function("IMREAL")
def real_part(number: StrictScalar) -> float:
    return _read(number)[0].real


@excel_function("IMAGINARY")
def imaginary_part(number: StrictScalar) -> float:
    return _read(number)[0].imag


@excel_function("IMABS")
def modulus(number: StrictScalar) -> float:
    return abs(_read(number)[0])


@excel_function("IMARGUMENT")
def argument(number: StrictScalar) -> float:
    require(modulus(number), ExcelError.DIV0)
    return cmath.phase(_read(number)[0])


@excel_function("IMPOWER")
def power(number: StrictScalar, exponent: StrictNumber) -> str:
    return _combined([number], lambda numbers: _power(numbers[0], exponent))


@excel_function("IMSUB")
def difference(first: StrictScalar, second: StrictScalar) -> str:
    return _combined([first, second], lambda numbers: numbers[0] - numbers[1])


@excel_function("IMDIV")
def quotient(first: StrictScalar, second: StrictScalar) -> str:
    def divide(numbers: list[complex]) -> complex:
        top, bottom = numbers
        return top * bottom.conjugate() / (bottom.real**2 + bottom.imag**2)

    return _combined([first, second], divide)


@excel_function("IMSUM")
def total(first: ArrayValues, *rest: ArrayValues) -> str:
    return _combined(values_in((first, *rest)), sum)


@excel_function("IMPRODUCT")
def product(first: ArrayValues, *rest: ArrayValues) -> str:
    return _combined(values_in((first, *rest)), math.prod)
