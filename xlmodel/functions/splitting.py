"""Cutting text at delimiters."""

import math
import re
from itertools import islice

from xlmodel import limits
from xlmodel.functions.arrays.shaping import grid_of, padded, whole_grid
from xlmodel.functions.coercion import to_text
from xlmodel.functions.grid import Grid, Operand
from xlmodel.functions.parameters import ArrayValues, Integer, Logical, Number, ScalarOrError, Text
from xlmodel.functions.registry import excel_function
from xlmodel.functions.signals import require
from xlmodel.workbook.values import ExcelError, Value


def _delimiters(operand: Operand) -> list[str]:
    delimiters = list(dict.fromkeys(map(to_text, whole_grid(operand).cells)))
    limits.check(sum(map(len, delimiters)), limits.TEXT_CHARACTERS, "characters of delimiters")
    return delimiters


def _any_of(delimiters: list[str], ignore_case: bool) -> re.Pattern[str]:
    return re.compile("|".join(map(re.escape, delimiters)), re.IGNORECASE if ignore_case else 0)


def _span(
    text: str, delimiter: Operand, instance: float | None, ignore_case: bool, match_end: int
) -> tuple[int, int] | None:
    """Where a delimiter starts and ends. A negative instance counts from the end of the text."""
    require(match_end in (0, 1), ExcelError.VALUE)
    delimiters, count, step = _delimiters(delimiter), 1, 1
    if instance is not None:
        count, step = abs(math.floor(instance)), 1 if instance > 0 else -1
        require(1 <= count <= len(text) and min(map(len, delimiters)) <= len(text), ExcelError.VALUE)
    found = _any_of([one[::step] for one in delimiters], ignore_case).finditer(text[::step])
    spans = [(0, 0)] * count if delimiters == [""] else [match.span() for match in islice(found, count)]
    if match_end:
        spans.append((len(text), len(text)))
    if len(spans) < count:
        return None
    start, end = spans[count - 1]
    return (start, end) if step > 0 else (len(text) - end, len(text) - start)


@excel_function("TEXTBEFORE", empty_is_default=True)
def text_before(
    text: Text,
    delimiter: ArrayValues,
    instance: Number | None = None,
    ignore_case: Logical = False,
    match_end: Integer = 0,
    if_not_found: ScalarOrError = ExcelError.NA,
) -> Value:
    span = _span(text, delimiter, instance, ignore_case, match_end)
    return text[: span[0]] if span else if_not_found


@excel_function("TEXTAFTER", empty_is_default=True)
def text_after(
    text: Text,
    delimiter: ArrayValues,
    instance: Number | None = None,
    ignore_case: Logical = False,
    match_end: Integer = 0,
    if_not_found: ScalarOrError = ExcelError.NA,
) -> Value:
    span = _span(text, delimiter, instance, ignore_case, match_end)
    return text[span[1] :] if span else if_not_found


@excel_function("TEXTSPLIT", empty_is_default=True)
def text_split(
    text: Text,
    between_columns: ArrayValues,
    between_rows: ArrayValues = None,
    ignore_empty: Logical = False,
    ignore_case: Logical = False,
    filler: ScalarOrError = ExcelError.NA,
) -> Grid:
    def split(whole: str, delimiter: Operand) -> list[str]:
        if delimiter is None:
            return [whole]
        require(all(delimiters := _delimiters(delimiter)), ExcelError.VALUE)
        return [part for part in _any_of(delimiters, ignore_case).split(whole) if part or not ignore_empty]

    require(text and (between_columns is not None or between_rows is not None), ExcelError.VALUE)
    rows: list[list[Value]] = [[*split(line, between_columns)] for line in split(text, between_rows)]
    return grid_of(padded([row for row in rows if row], max(map(len, rows), default=0), filler))
