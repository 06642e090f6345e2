"""The headings by which a person would find a cell: a guess from the text to its left and above it."""

from xlmodel.workbook.address import cell_key
from xlmodel.workbook.book import Sheet
from xlmodel.workbook.values import Value

_LONGEST = 60
_LONGEST_UNIT = 12
_ROWS_SEARCHED = 500
_COLUMNS_SEARCHED = 200
# Shorter text is a code or a unit, such as "IX.a" or "TWh".
_SHORTEST_NAME = 5


def _text(value: Value) -> str:
    if not isinstance(value, str) or not any(map(str.isalnum, value)):
        return ""
    text = " ".join(value.split())
    return text if len(text) <= _LONGEST else text[: _LONGEST - 3] + "..."


def is_year(value: Value) -> bool:
    return type(value) is float and 1900 <= value <= 2200 and value.is_integer()


def _heads_years(value: Value, *neighbours: Value) -> bool:
    return is_year(value) and any(is_year(other) and other != value for other in neighbours)


def row_label(sheet: Sheet, row: int, column: int) -> str:
    """The year of the row, or the first name in the stretch of cells that leads up to this one."""
    texts: list[str] = []
    blanks = 0
    formulas = sheet.formulas
    for left in range(column - 1, max(column - _COLUMNS_SEARCHED, 0), -1):
        value = sheet.value(row, left)
        blanks = blanks + 1 if value is None else 0
        if blanks > 1 and any(len(text) >= _SHORTEST_NAME for text in texts):
            break
        if text := _text(value):
            # A formula's text that repeats along the row, such as "ok", is a result.
            is_result = cell_key(row, left) in formulas and value in (
                sheet.value(row, left - 1),
                sheet.value(row, left + 1),
            )
            texts += [] if is_result else [text]
        elif not texts and _heads_years(value, sheet.value(row - 1, left), sheet.value(row + 1, left)):
            return f"{value:.0f}"
    names = [text for text in texts if len(text) >= _SHORTEST_NAME]
    return (names or texts or [""])[-1]


def column_label(sheet: Sheet, row: int, column: int) -> str:
    """The year or the heading over the cell's column of data."""
    holds_text = isinstance(sheet.value(row, column), str)
    # A cell with nothing over or under it is a setting, and text far above it is another one.
    stands_alone = sheet.value(row - 1, column) is None and sheet.value(row + 1, column) is None
    for above in range(row - 1, max(row - _ROWS_SEARCHED, 0), -1):
        value = sheet.value(above, column)
        if _heads_years(value, sheet.value(above, column - 1), sheet.value(above, column + 1)):
            return f"{value:.0f}"
        # In a column of text, the heading is the topmost.
        if _text(value) and not (holds_text and isinstance(sheet.value(above - 1, column), str)):
            return "" if stands_alone and above < row - 1 else _heading(sheet, above, column)
    return ""


def _heading(sheet: Sheet, row: int, column: int) -> str:
    """A heading may take up to three rows: a name, a remark and a unit."""
    lowest = _text(sheet.value(row, column))
    for above in (row - 2, row - 1):
        beside = (sheet.value(above, column - 1), sheet.value(above, column + 1))
        name = _text(sheet.value(above, column))
        if name and any(map(_text, beside)) and type(sheet.value(row - 1, column)) is not float:
            return f"{name}, {lowest}" if len(lowest) <= _LONGEST_UNIT else name
    return lowest


def label(sheet: Sheet, row: int, column: int) -> str:
    """Both labels on one line, as "row / column"."""
    return " / ".join(filter(None, (row_label(sheet, row, column), column_label(sheet, row, column))))
