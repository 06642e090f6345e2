"""Recomputing a workbook in the surroundings that Excel last had: the day, and the file's name.

A cell that calls TODAY or CELL("filename") cannot be judged. But if the day on which the file was saved and
its name give every such cell its stored value, the cells that depend on them can.
"""

import re
from collections.abc import Iterator
from datetime import timedelta

from xlmodel.engine.engine import Engine
from xlmodel.engine.program import Surroundings
from xlmodel.workbook.address import Cell, key_position
from xlmodel.workbook.book import Workbook
from xlmodel.workbook.values import Uncomputed, Value

_TODAY = re.compile(r"\bTODAY\(", re.IGNORECASE)
_FILE_NAME = re.compile(r'\bCELL\(\s*"filename"', re.IGNORECASE)


class AsSavedEngine(Engine):
    """The engine that `verify` compares with Excel. Its volatile cells are `Uncomputed`."""

    def __init__(self, book: Workbook, *, track: bool = True) -> None:
        super().__init__(book, track=track)
        self._volatile: dict[str, dict[int, Uncomputed]] = {}
        surroundings = self._program.surroundings = Surroundings()
        texts = "\n".join({formula.text for sheet in book for formula in sheet.formulas.values()}).upper()
        if "TODAY(" in texts and book.saved:
            # The file gives the time in UTC, and Excel's own date may be a day to either side.
            days = [book.saved.date() + timedelta(days) for days in (0, -1, 1)]
            surroundings = self._confirmed(_TODAY, "the day", [surroundings._replace(today=d) for d in days])
        if '"FILENAME"' in texts:
            named = [surroundings._replace(file=path) for path in (book.path, "")]
            surroundings = self._confirmed(_FILE_NAME, "the file's name", named, surroundings)
        self._program.surroundings = surroundings

    def _confirmed(
        self,
        call: re.Pattern[str],
        what: str,
        candidates: list[Surroundings],
        otherwise: Surroundings | None = None,
    ) -> Surroundings:
        cells = list(self._cells_calling(call))
        for candidate in candidates if cells else ():
            self._stored.program.surroundings = candidate
            if all(self.from_stored(cell) == self.book[cell.sheet].values.get(cell.key) for cell in cells):
                for cell in cells:
                    why = Uncomputed(f"volatile: it depends on {what}", str(cell))
                    self._volatile.setdefault(cell.sheet, {})[cell.key] = why
                return candidate
        self._stored.program.surroundings = otherwise or Surroundings()
        return self._stored.program.surroundings

    def _cells_calling(self, call: re.Pattern[str]) -> Iterator[Cell]:
        for sheet in self.book:
            for key, formula in sheet.formulas.items():
                if call.search(formula.text):
                    positions = formula.area.positions() if formula.area else [key_position(key)]
                    yield from (Cell(sheet.name, row, column) for row, column in positions)

    def results(self, sheet: str) -> dict[int, Value | Uncomputed]:
        results = super().results(sheet)
        results.update(self._volatile.get(self.book[sheet].name, {}))
        return results
