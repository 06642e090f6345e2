"""Numbers written in Roman numerals, or in any base."""

import re
import string

from xlmodel.functions.coercion import to_number
from xlmodel.functions.parameters import Integer, Number, Scalar, Text
from xlmodel.functions.registry import excel_function
from xlmodel.functions.signals import require
from xlmodel.workbook.values import ExcelError

_DIGITS = string.digits + string.ascii_uppercase
_ROMAN = {"M": 1000, "D": 500, "C": 100, "L": 50, "X": 10, "V": 5, "I": 1}
_MOST_CHARACTERS = 255
_MOST_CONCISE = 4


def _roman_symbols(form: int) -> list[tuple[int, str]]:
    """Letters and subtractive pairs, largest first. Each form allows one smaller letter to be subtracted."""
    letters = list(_ROMAN)
    symbols = {value: letter for letter, value in _ROMAN.items()}
    for at, letter in enumerate(letters[:-1]):
        classic = at + 2 - at % 2
        for smaller in letters[classic : classic + form + 1]:
            symbols[_ROMAN[letter] - _ROMAN[smaller]] = smaller + letter
    return sorted(symbols.items(), reverse=True)


_SYMBOLS_BY_FORM = [_roman_symbols(form) for form in range(_MOST_CONCISE + 1)]


@excel_function("ROMAN")
def roman(number: Number, form: Scalar = 0.0) -> str:
    level = (0 if form else _MOST_CONCISE) if isinstance(form, bool) else int(to_number(form))
    require(0 <= number < 4000 and 0 <= level <= _MOST_CONCISE, ExcelError.VALUE)
    text, rest = "", int(number)
    for value, symbol in _SYMBOLS_BY_FORM[level]:
        if value <= rest:
            text += symbol * (rest // value)
            rest %= value
    return text


@excel_function("ARABIC")
def arabic(text: Text) -> float:
    numeral = text.strip(" ").upper()
    require(len(text) <= _MOST_CHARACTERS and re.fullmatch("-?[MDCLXVI]*", numeral), ExcelError.VALUE)
    total = largest = 0
    for letter in reversed(numeral.lstrip("-")):
        value = _ROMAN[letter]
        total += value if value >= largest else -value
        largest = max(largest, value)
    return float(-total if numeral.startswith("-") else total)


def written_in_base(number: int, radix: int) -> str:
    rest, digit = divmod(number, radix)
    return (written_in_base(rest, radix) if rest else "") + _DIGITS[digit]


def read_in_base(text: str, radix: int) -> int:
    require(text.isascii() and set(text.upper()) <= set(_DIGITS[:radix]))
    return int(text or "0", radix)


@excel_function("BASE")
def base(number: Number, radix: Integer, width: Number = 0.0) -> str:
    require(0 <= number <= 2**53 and 2 <= radix <= len(_DIGITS) and 0 <= width < _MOST_CHARACTERS + 1)
    return written_in_base(int(number), radix).zfill(int(width))


@excel_function("DECIMAL")
def decimal(text: Text, radix: Integer) -> float:
    require(len(text) <= _MOST_CHARACTERS, ExcelError.VALUE)
    require(2 <= radix <= len(_DIGITS))
    digits = text.lstrip(" ").upper()
    return float(read_in_base(digits.removeprefix("0X") if radix == 16 else digits, radix))
