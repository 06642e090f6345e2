"""Cutting text at delimiters."""

import re
from itertools import islice

from xlmodel.functions.arrays.shaping import grid_of, padded, whole_grid
from xlmodel.functions.coercion import to_text
from xlmodel.functions.grid import Grid, Operand
from xlmodel.functions.parameters import ArrayValues, Integer, Logical, ScalarOrError, Text
from xlmodel.functions.registry import excel_function
from xlmodel.functions.signals import require
from xlmodel.workbook.values import ExcelError, Value


def _delimiters(operand: Operand) -> list[str]:
    return list(dict.fromkeys(map(to_text, whole_grid(operand).cells)))


def _any_of(delimiters: list[str], ignore_case: bool) -> re.Pattern[str]:
    return re.compile("|".join(map(re.escape, delimiters)), re.IGNORECASE if ignore_case else 0)


def _span(
    text: str, delimiter: Operand, instance: int, ignore_case: bool, match_end: bool
) -> tuple[int, int] | None:
    """Where a delimiter starts and ends. A negative instance counts from the end of the text."""
    require(1 <= abs(instance) <= max(len(text), 1), ExcelError.VALUE)
    step = 1 if instance > 0 else -1
    delimiters = [one[::step] for one in _delimiters(delimiter)]
    found = islice(_any_of(delimiters, ignore_case).finditer(text[::step]), abs(instance))
    spans = [(0, 0)] * abs(instance) if delimiters == [""] else [match.span() for match in found]
    if match_end:
        spans.append((len(text), len(text)))
    if len(spans) < abs(instance):
        return None
    start, end = spans[abs(instance) - 1]
    return (start, end) if instance > 0 else (len(text) - end, len(text) - start)


@excel_function("TEXTBEFORE", empty_is_default=True)
def text_before(
    text: Text,
    delimiter: ArrayValues,
    instance: Integer = 1,
    ignore_case: Logical = False,
    match_end: Logical = False,
    if_not_found: ScalarOrError = ExcelError.NA,
) -> Value:
    span = _span(text, delimiter, instance, ignore_case, match_end)
    return text[: span[0]] if span else if_not_found


@excel_function("TEXTAFTER", empty_is_default=True)
def text_after(
    text: Text,
    delimiter: ArrayValues,
    instance: Integer = 1,
    ignore_case: Logical = False,
    match_end: Logical = False,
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
