"""LCAC workbooks with changed or random inputs, for the tests."""

from functools import cache

from tests.support import FIXTURES, WORKBOOKS
from xlmodel.engine.engine import Engine
from xlmodel.workbook.address import Cell, parse_position
from xlmodel.workbook.load import load_workbook
from xlmodel.writeback.changes import changed_copy

EXAMPLE = WORKBOOKS / "lcac-example.xlsx"
MEASURES = FIXTURES / "lcac" / "measures.csv"
GUIDE, MARCH, MAY, NOVEMBER = VERSIONS = ("2024-03-29", "2025-03-04", "2025-05-12", "2025-11-25")
# The guide's six measures with the clean share applied rightly, by LibreOffice.
CORRECTED = [-490.293216, -344.751429, -521.347335, 82.218393, 347.468419, -24.941001]

load = cache(load_workbook)


def published(corpus, version):
    return load(corpus / "lcac" / f"lcac-{version}.xlsx")


def changed(book, cells):
    """A copy with stale results. An address with no sheet is on the one with the LCAC."""
    sheet = next(s.name for s in book if s.name.startswith(("Assessment", "Inputs for Avoided")))
    changes = {}
    for place, value in cells.items():
        name, _, address = place.rpartition("!")
        changes[Cell(name or sheet, *parse_position(address))] = float(value) if type(value) is int else value
    return changed_copy(book, changes, replace_formulas=True)


def edited(book, cells):
    return Engine(changed(book, cells), track=False).snapshot()
