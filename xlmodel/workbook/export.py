"""An RRS export zip to a `Workbook` per scenario.

Each member `<scenario>/<sheet>` is that sheet's values as CSV. Fields become values only when asked for.
"""

from __future__ import annotations

import csv
import io
import math
import re
import zipfile
from datetime import datetime
from functools import cached_property
from typing import TYPE_CHECKING

from xlmodel import limits
from xlmodel.errors import XlmodelError
from xlmodel.workbook.address import MAX_COLUMN, MAX_ROW, Area, cell_key, parse_area
from xlmodel.workbook.book import Sheet, SheetContent, Workbook
from xlmodel.workbook.package import Package
from xlmodel.workbook.values import ERRORS_BY_TEXT, Value, date_serial

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

_NUMBER = re.compile(r"-?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,3})?")
_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2} [0-9]{2}:[0-9]{2}:[0-9]{2}(?:\.[0-9]+)?")
_WORDS: dict[str, Value] = {"": None, "TRUE": True, "True": True, "FALSE": False, "False": False}
_WORDS.update(ERRORS_BY_TEXT)


def _field_value(field: str) -> Value:
    if field in _WORDS:
        return _WORDS[field]
    if _NUMBER.fullmatch(field) and math.isfinite(number := float(field)):
        return number
    if _DATE.fullmatch(field):
        try:
            return date_serial(datetime.fromisoformat(field))
        except ValueError:
            pass
    return field


def _field_number(field: str) -> float:
    value = _field_value(field)
    return value if type(value) is float else math.nan


class ExportSheet(Sheet):
    """A sheet whose cells are the fields of one CSV member."""

    def __init__(self, name: str, package: Package, member: zipfile.ZipInfo) -> None:
        super().__init__(name, self._all_cells, member.filename)
        self._package = package
        self._member = member

    @cached_property
    def _records(self) -> list[list[str]]:
        place = f"{self._package.path}: {self.part}"
        data = self._package.read(self._member)
        limits.check(data.count(b",") + data.count(b"\n"), limits.CELLS, f"{place}: cells")
        try:
            records = list(csv.reader(io.StringIO(data.decode("utf-8-sig"), newline="")))
        except (UnicodeDecodeError, csv.Error) as fault:
            raise XlmodelError(f"{place} is not UTF-8 CSV ({fault}). Export the workbook again") from fault
        limits.check(len(records), MAX_ROW, f"{place}: rows")
        limits.check(max(map(len, records), default=0), MAX_COLUMN, f"{place}: columns")
        return records

    def _all_cells(self) -> SheetContent:
        return SheetContent(
            {
                cell_key(row, column): _field_value(field)
                for row, record in enumerate(self._records, 1)
                for column, field in enumerate(record, 1)
                if field
            }
        )

    def _fields(self, area: Area | str) -> list[list[str]]:
        top, left, bottom, right = parse_area(area) if isinstance(area, str) else area
        width = right - left + 1
        rows = [record[left - 1 : right] for record in self._records[top - 1 : bottom]]
        rows += [[]] * (bottom - top + 1 - len(rows))
        return [row if len(row) == width else row + [""] * (width - len(row)) for row in rows]

    @property
    def formulas(self) -> dict:
        return {}

    @property
    def extent(self) -> tuple[int, int]:
        return len(self._records), max(map(len, self._records), default=0)

    def value(self, row: int, column: int) -> Value:
        try:
            return _field_value(self._records[row - 1][column - 1]) if row > 0 and column > 0 else None
        except IndexError:
            return None

    def rows(self, area: Area | str) -> list[list[Value]]:
        return [[_field_value(field) if field else None for field in row] for row in self._fields(area)]

    def numbers(self, area: Area | str) -> NDArray[np.float64]:
        import numpy as np

        nan = math.nan
        rows = []
        for fields in self._fields(area):
            try:
                rows.append([float(field) if field else nan for field in fields])
            except ValueError:
                rows.append([_field_number(field) for field in fields])
        numbers = np.array(rows)
        numbers[np.isinf(numbers)] = nan
        return numbers


def read_export(package: Package) -> list[Workbook]:
    books: dict[str, Workbook] = {}
    for member in package.archive.infolist():
        # A scenario's name may itself hold slashes.
        scenario, _, sheet = member.filename.rpartition("/")
        if scenario and sheet and not scenario.startswith("__MACOSX") and not sheet.startswith("."):
            book = books.setdefault(scenario, Workbook(package.path, [], scenario))
            book.sheets.append(ExportSheet(sheet, package, member))
    if not books:
        raise XlmodelError(
            f"{package.path}: this zip is neither a workbook nor an export, whose members are named "
            "<scenario>/<sheet>. If it holds workbooks, unzip it first"
        )
    return list(books.values())
