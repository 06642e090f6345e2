"""Binary, octal and hexadecimal numbers of ten digits in two's complement, and operations on bits."""

from xlmodel.functions.coercion import to_number, to_text
from xlmodel.functions.engineering.parameters import StrictScalar
from xlmodel.functions.numerals import read_in_base, written_in_base
from xlmodel.functions.parameters import Integer, Number, StrictInteger
from xlmodel.functions.registry import excel_function
from xlmodel.functions.signals import require
from xlmodel.workbook.values import Value

_RADIXES = {"BIN": 2, "OCT": 8, "DEC": 10, "HEX": 16}
_WIDTH = 10
_BITS, _LONGEST_SHIFT = 48, 53


def _read(value: Value, radix: int) -> int:
    if radix == 10:
        return int(to_number(value))
    digits = to_text(value)
    require(len(digits) <= _WIDTH)
    number, span = read_in_base(digits, radix), radix**_WIDTH
    return number - span if number >= span // 2 else number


def _declare(source: str, target: str) -> None:
    def to_decimal(value: StrictScalar) -> float:
        return float(_read(value, _RADIXES[source]))

    def to_digits(value: StrictScalar, places: StrictInteger | None = None) -> str:
        require(places is None or 1 <= places <= _WIDTH)
        number, span = _read(value, _RADIXES[source]), _RADIXES[target] ** _WIDTH
        require(-span // 2 <= number < span // 2)
        digits = written_in_base(number % span, _RADIXES[target])
        require(places is None or number < 0 or len(digits) <= places)
        return digits.zfill(places or 0)

    excel_function(f"{source}2{target}", empty_is_default=True)(to_decimal if target == "DEC" else to_digits)


for _source in _RADIXES:
    for _target in _RADIXES:
        if _source != _target:
            _declare(_source, _target)


def _bits(number: float) -> int:
    require(0 <= number < 2**_BITS and number % 1 == 0)
    return int(number)


@excel_function("BITAND")
def bit_and(first: Number, second: Number) -> float:
    return float(_bits(first) & _bits(second))


@excel_function("BITOR")
def bit_or(first: Number, second: Number) -> float:
    return float(_bits(first) | _bits(second))


@excel_function("BITXOR")
def bit_xor(first: Number, second: Number) -> float:
    return float(_bits(first) ^ _bits(second))


@excel_function("BITLSHIFT")
def shift_left(number: Number, shift: Integer) -> float:
    require(abs(shift) <= _LONGEST_SHIFT)
    return float(_bits(_bits(number) << shift if shift >= 0 else _bits(number) >> -shift))


@excel_function("BITRSHIFT")
def shift_right(number: Number, shift: Integer) -> float:
    return shift_left(number, -shift)
