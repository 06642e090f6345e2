"""One formula on the stored values of its precedents: does the stored result follow from them?"""

from typing import Any

from xlmodel.engine.evaluator import Evaluator
from xlmodel.engine.program import SHEET_STEP, Member, Program
from xlmodel.engine.signals import Blocked
from xlmodel.functions.calendar import DATE_1904
from xlmodel.functions.grid import Grid
from xlmodel.workbook.book import Formula
from xlmodel.workbook.values import Uncomputed


class StoredEvaluator(Evaluator):
    """Reads every cell from the file, but for the one under test and the first cell of its array."""

    values_last = False

    def __init__(self, program: Program) -> None:
        super().__init__(program)
        self._tested: set[int] = set()

    def __missing__(self, key: int) -> Any:
        if key in self._tested and key not in self.active:
            return super().__missing__(key)
        sheet, local = self.program.sheets[key // SHEET_STEP], key % SHEET_STEP
        if type(self.formulas.get(key)) is Formula and local not in sheet.values:
            raise Blocked(Uncomputed("a precedent has no stored value", str(self.program.cell(key))))
        if key in self.program.claims and key not in self._tested:
            area = self.formulas[key].area  # type: ignore[union-attr]
            self.arrays[key] = Grid(area.height, area.width, [])  # type: ignore[union-attr]
        return sheet.values.get(local)

    def test(self, key: int) -> Any:
        formula = self.formulas.get(key)
        self._tested = {key, formula.anchor} if isinstance(formula, Member) else {key}
        token = DATE_1904.set(self.program.book.calculation.date1904)
        try:
            return self.outcome(key)
        finally:
            DATE_1904.reset(token)
            self.clear()
            self.failed.clear()
