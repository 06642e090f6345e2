"""TAM Data, Adoption Data and Variable Meta-analysis, which hold values. Their look follows their content."""

from collections.abc import Iterator
from itertools import groupby

from xlmodel.workbook.address import ROW_STEP, column_letters, key_position
from xlmodel.workbook.book import Sheet
from xlmodel.writeback import styles
from xlmodel.writeback.live import LiveBook
from xlmodel.writeback.styles import CAPTION, DATA, HEADER, LABEL, NOTE, YEAR

_ABOUT = (
    "This sheet holds values, so a change here changes nothing else on it. "
    "To use other figures, edit an inputs file (xlmodel extract) and put it in with xlmodel fill."
)
_SHORTEST_TABLE = 3
_HEADER_CHARACTERS = 13
_MOST_LINES = 8


def _runs(source: Sheet) -> Iterator[list[int]]:
    """The keys of each unbroken column of numbers."""
    numbers = [key for key, value in source.values.items() if isinstance(value, float)]
    numbers.sort(key=lambda key: (key % ROW_STEP, key))
    for _, run in groupby(enumerate(numbers), lambda item: item[1] - item[0] * ROW_STEP):
        yield [key for _, key in run]


def draw(book: LiveBook, source: Sheet) -> None:
    sheet, values = book.sheet(source.name, tab=styles.SERIES_COLOURS[0]), source.values
    looks: dict[int, styles.Style] = {}
    header_rows = set()
    for run in _runs(source):
        numbers = [values[key] for key in run]
        is_years = numbers[-1] == 2060 and numbers[0] == 2061 - len(numbers)
        looks |= dict.fromkeys(run, YEAR if is_years else styles.fitted(DATA, numbers))
        if len(run) >= _SHORTEST_TABLE and isinstance(values.get(run[0] - ROW_STEP), str):
            header_rows.add(run[0] // ROW_STEP - 1)
    lines = dict.fromkeys(header_rows, 1)
    for key, value in values.items():
        row, column = key_position(key)
        if (
            isinstance(value, str)
            and row in header_rows
            and not isinstance(values.get(key - ROW_STEP), float)
        ):
            looks[key] = HEADER
            lines[row] = max(lines[row], -(-len(value) // _HEADER_CHARACTERS))
        sheet.put(
            (row, column), value, looks.get(key, CAPTION if {row + 1, row + 2} & header_rows else LABEL)
        )
    for row, count in lines.items():
        sheet.height(row, 15 * min(count, _MOST_LINES) + 2)
    sheet.put("A1", source.name, styles.TITLE)
    sheet.put("A2", _ABOUT, NOTE)
    sheet.height(1, 26)

    used = {key % ROW_STEP for key in values}
    widths = {column_letters(column): 14 if column in used else 1 for column in range(1, max(used) + 1)}
    sheet.widths(widths | {"A": 36 if max(used) > 30 else 10})
    sheet.hide_empty_rows(3)
    sheet.raw.print_area(0, 0, source.extent[0] - 1, min(max(used), 30) - 1)
