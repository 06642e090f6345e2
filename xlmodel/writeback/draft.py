"""What a builder draws, as a workbook in memory, so that the engine needs no file to calculate it."""

import io
import math
from typing import Any

import xlsxwriter

from xlmodel.engine.typed import as_value
from xlmodel.workbook.address import Area, cell_key
from xlmodel.workbook.book import DefinedName, Formula, Sheet, Workbook
from xlmodel.writeback.live import Draw, LiveBook, LiveSheet, Place, as_area, as_position
from xlmodel.writeback.styles import PLAIN, Style


class _DraftSheet(LiveSheet):
    def __init__(self, book: LiveBook, cells: Sheet) -> None:
        super().__init__(book, cells.name, None)
        self._cells = cells

    def put(self, place: Place, value: Any, style: Style = PLAIN) -> None:
        key = cell_key(*as_position(place))
        self._cells.formulas.pop(key, None)
        if value is None or (isinstance(value, float) and not math.isfinite(value)):
            self._cells.values.pop(key, None)
        else:
            self._cells.values[key] = as_value(value)

    def formula(self, place: Place, text: str, style: Style = PLAIN) -> None:
        self.fill(Area(*as_position(place) * 2), text)

    def fill(self, area: Area | str, text: str, style: Style = PLAIN) -> None:
        keys = [cell_key(*position) for position in as_area(area).positions()]
        self._cells.formulas.update(dict.fromkeys(keys, Formula(text.removeprefix("="), keys[0])))

    def array(self, area: Area | str, text: str, style: Style = PLAIN) -> None:
        key = cell_key(*as_area(area)[:2])
        self._cells.formulas[key] = Formula(text.removeprefix("="), key, "array", as_area(area))


class _DraftBook(LiveBook):
    def __init__(self, draft: Workbook) -> None:
        # XlsxWriter still takes the charts and the like, for a file that is never written.
        super().__init__(xlsxwriter.Workbook(io.BytesIO()), None)
        self._draft = draft

    def sheet(self, name: str, tab: str | None = None) -> LiveSheet:
        self._draft.sheets.append(Sheet(name))
        return _DraftSheet(self, self._draft.sheets[-1])

    def define(self, name: str, formula: str) -> None:
        self._draft.names.append(DefinedName(name, formula))


def drafted(draw: Draw, name: str) -> Workbook:
    """The constants, formulas and names that `draw` writes other than through `raw`. There are no results."""
    draft = Workbook(name, [])
    draw(_DraftBook(draft))
    return draft
