"""The headings by which a person would find a cell: a guess from the text to its left and above it."""

from xlmodel.workbook.address import cell_key
from xlmodel.workbook.book import Sheet
from xlmodel.workbook.values import Value

_LONGEST = 60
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
    for left in range(column - 1, max(column - _COLUMNS_SEARCHED, 0), -1):
        value = sheet.value(row, left)
        blanks = blanks + 1 if value is None else 0
        if blanks > 1 and any(len(text) >= _SHORTEST_NAME for text in texts):
            break
        if text := _text(value):
            texts.append(text)
        elif not texts and _heads_years(value, sheet.value(row - 1, left), sheet.value(row + 1, left)):
            return f"{value:.0f}"
    names = [text for text in texts if len(text) >= _SHORTEST_NAME]
    return (names or texts or [""])[-1]


def column_label(sheet: Sheet, row: int, column: int) -> str:
    """The nearest heading or year above the cell."""
    formulas = sheet.formulas
    computed_text = ""
    for above in range(row - 1, max(row - _ROWS_SEARCHED, 0), -1):
        value = sheet.value(above, column)
        if _heads_years(value, sheet.value(above, column - 1), sheet.value(above, column + 1)):
            return f"{value:.0f}"
        if text := _text(value):
            # Text in a column of formulas is more likely a result than a heading.
            if not (cell_key(above, column) in formulas and isinstance(sheet.value(row, column), str)):
                return _above_unit(sheet, above, column, text)
            computed_text = text
    return computed_text


def _above_unit(sheet: Sheet, row: int, column: int, text: str) -> str:
    """Where `text` is only a unit, the heading over it as well."""
    if text[0] in "([$%" or (" " not in text and "/" in text):
        for above in (row - 1, row - 2):
            if heading := _text(sheet.value(above, column)):
                return f"{heading} {text}"
    return text


def label(sheet: Sheet, row: int, column: int) -> str:
    """Both labels on one line, as "row / column"."""
    return " / ".join(filter(None, (row_label(sheet, row, column), column_label(sheet, row, column))))
