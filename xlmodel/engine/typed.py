"""Values from outside, typed on a command line or passed from Python, as cells hold them."""

import math
import numbers
import re
from datetime import date, time

from xlmodel import limits
from xlmodel.errors import XlmodelError
from xlmodel.functions.calendar import DATE_1904
from xlmodel.functions.coercion import parse_number
from xlmodel.workbook.values import ERRORS_BY_TEXT, ExcelError, Value, date_serial

# Day and month could be either way round in a date such as 01/02/2024.
_AMBIGUOUS_DATE = re.compile(r"\s*([0-9]{1,2})[-/]([0-9]{1,2})[-/][0-9]{2,4}\b.*")
_DECIMAL_COMMA = re.compile(r"\s*[-+]?(?:0,[0-9]+|[0-9]+,(?:[0-9]{1,2}|[0-9]{4,}))\s*%?\s*")
_NEEDS_A_YEAR = re.compile(r"\s*[0-9]{1,2}[-/][0-9]{1,2}\s*")


def typed_value(text: str, date1904: bool = False) -> Value:
    """What typing `text` into a cell gives. A leading apostrophe keeps it text, and nothing is a formula."""
    if text.startswith("'"):
        return text[1:]
    if not text:
        return None
    if text.strip().upper() in ("TRUE", "FALSE"):
        return text.strip().upper() == "TRUE"
    if text.upper() in ERRORS_BY_TEXT:
        return ERRORS_BY_TEXT[text.upper()]
    if _DECIMAL_COMMA.fullmatch(text):
        raise XlmodelError(f"{text!r} has a decimal comma. Write it with a point, or as '{text} for text")
    if (parts := _AMBIGUOUS_DATE.fullmatch(text)) and int(parts[1]) != int(parts[2]):
        raise XlmodelError(f"{text!r} is an ambiguous date. Write it as YYYY-MM-DD, or as '{text} for text")
    if _NEEDS_A_YEAR.fullmatch(text):
        return text
    token = DATE_1904.set(date1904)
    try:
        number = parse_number(text)
    finally:
        DATE_1904.reset(token)
    return text if number is None else number


def as_value(value: object, date1904: bool = False) -> Value:
    """A Python or numpy value as a cell holds it."""
    if hasattr(value, "item") and not getattr(value, "shape", ()):
        value = value.item()
    if value is None or isinstance(value, bool | ExcelError):
        return value
    if isinstance(value, str):
        limits.check(len(value), limits.TEXT_CHARACTERS, "characters in a cell")
        return str(value)
    if isinstance(value, date | time):
        return date_serial(value, date1904)
    if isinstance(value, numbers.Number) and not isinstance(value, complex):
        try:
            if math.isfinite(number := float(value)):  # type: ignore[arg-type]
                return number
        except OverflowError:
            pass
    raise XlmodelError(
        f"a cell cannot hold {value!r:.60}. Give a finite number, text, a boolean, a date or None"
    )
