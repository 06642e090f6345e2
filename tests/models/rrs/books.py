"""Variations on the example workbook, in memory."""

from dataclasses import replace
from functools import cache

from tests.support import WORKBOOKS
from xlmodel.models.port import FormulaText
from xlmodel.workbook.address import Cell, parse_position
from xlmodel.workbook.book import Sheet, SheetContent
from xlmodel.workbook.load import load_workbook
from xlmodel.writeback.changes import changed_copy


@cache
def live():
    """The invented example, whose stored values come from LibreOffice."""
    return load_workbook(WORKBOOKS / "rrs-example.xlsx")


@cache
def values_only():
    sheets = [Sheet(sheet.name, lambda sheet=sheet: SheetContent(dict(sheet.values))) for sheet in live()]
    return replace(live(), sheets=sheets, source=None)


def edited(book, sheet, **cells):
    """A copy with cells of one sheet replaced. Text that starts with `=` is a formula."""
    changes = {
        Cell(sheet, *parse_position(address)): FormulaText(value[1:]) if str(value).startswith("=") else value
        for address, value in cells.items()
    }
    return changed_copy(book, changes, replace_formulas=True)
