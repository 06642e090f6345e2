"""What a file's stored values can be taken for."""

import re
from weakref import WeakKeyDictionary

from xlmodel.workbook.address import cell_key
from xlmodel.workbook.book import Sheet, Workbook
from xlmodel.workbook.package import Package

NO_STORED_VALUE = "the file stores no result"

_RECALCULATE_ON_LOAD = re.compile(rb"""fullCalcOnLoad=["'](?:1|true)""")

_anchors: WeakKeyDictionary[Sheet, dict[int, int]] = WeakKeyDictionary()


def array_anchors(sheet: Sheet) -> dict[int, int]:
    """For each cell of an array formula or a what-if table, the key of the cell that holds the formula."""
    if sheet not in _anchors:
        _anchors[sheet] = {
            cell_key(*position): key
            for key, formula in sheet.formulas.items()
            if formula.area
            for position in formula.area.positions()
        }
    return _anchors[sheet]


def has_formula(sheet: Sheet, row: int, column: int) -> bool:
    """Whether the cell holds a formula, or a part of an array formula's result."""
    key = cell_key(row, column)
    return key in sheet.formulas or key in array_anchors(sheet)


def stores_no_results(book: Workbook) -> bool:
    """Whether its formulas have no stored results, or only the zeros that XlsxWriter leaves for Excel."""
    stored = (sheet.values.get(key) for sheet in book for key in sheet.formulas)
    if any(value not in (None, 0.0) for value in stored) or not any(sheet.formulas for sheet in book):
        return False
    if not any(key in sheet.values for sheet in book for key in sheet.formulas):
        return True
    if book.source is None:
        return False
    package = Package(book.path, book.source)
    return bool(_RECALCULATE_ON_LOAD.search(package.read_xml(package.workbook_part() or "")))
