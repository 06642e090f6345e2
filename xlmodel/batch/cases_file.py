"""A user's table of cases: a column for each input, headed by its reference."""

import re
import warnings
from collections.abc import Collection
from functools import cache

from xlmodel.batch.cases import Cases, Column, as_column
from xlmodel.engine.engine import Engine
from xlmodel.engine.typed import typed_value
from xlmodel.errors import XlmodelError
from xlmodel.workbook.book import Workbook
from xlmodel.workbook.load import PathLike
from xlmodel.workbook.user_table import UserTable, read_table

_ISO_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}(?: [0-9]{2}:[0-9]{2}(?::[0-9]{2})?)?")


def read_cases(book: Workbook, path: PathLike, labels: Collection[str] = ()) -> Cases:
    """The columns headed by one of `labels` are not inputs, and are read as text."""
    engine = Engine(book, track=False)

    @cache
    def objection(heading: str) -> str:
        if heading in labels:
            return ""
        try:
            engine.resolve(heading)
        except XlmodelError as fault:
            return str(fault)
        return ""

    table = read_table(path, is_heading=lambda text: not objection(text))
    for heading in table.header:
        if cause := objection(heading):
            raise XlmodelError(
                f"{table.name}: each column must be headed by its input's reference, such as Sheet1!B2, "
                f"and {heading!r} is none. If it is a label, name it with --keep. {cause}"
            )
    columns = [
        (name, as_column(table.texts(index)) if name in labels else _column(table, index, book))
        for index, name in enumerate(table.header)
    ]
    try:
        return Cases.table(columns)
    except XlmodelError as fault:
        raise XlmodelError(f"{table.name}: {fault}") from None


def _column(table: UserTable, index: int, book: Workbook) -> Column:
    column = table.array(index)
    if column.dtype != object:
        return column
    date1904 = book.calculation.date1904
    values = [
        typed_value(text, date1904) if _ISO_DATE.fullmatch(text) else value
        for value, text in zip(column.tolist(), table.texts(index))
    ]
    if None in values:
        blank = table.fault(values.index(None), index, "this is blank, so the input is empty in that case")
        warnings.warn(str(blank), stacklevel=2)
    words = [row for row, value in enumerate(values) if isinstance(value, str)]
    if words and float in map(type, values):
        word = table.fault(words[0], index, f"{values[words[0]]!r} is text, in a column of numbers")
        warnings.warn(str(word), stacklevel=2)
    return as_column(values)
