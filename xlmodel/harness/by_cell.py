"""A formula evaluator's results against the stored values, cell by cell."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from xlmodel.engine.engine import Engine
from xlmodel.harness.sheet_map import MATCHED, MISMATCHED, SKIPPED, map_of
from xlmodel.harness.stored import NO_STORED_VALUE, array_anchors
from xlmodel.harness.tolerance import Tolerance
from xlmodel.harness.verification import FIRST_AT, Check, Difference, Verification
from xlmodel.workbook.address import Cell, key_position
from xlmodel.workbook.book import Sheet, Workbook
from xlmodel.workbook.values import ExcelError, Uncomputed, Value

_STAND_IN = Uncomputed("the stored #VALUE! stands in for a rich value or a newer error")
_NEWER_ERRORS = (ExcelError.SPILL, ExcelError.CALC)
# Finding a cell's magnitude is slow. After this many real differences in a row, larger ones count as real.
_REAL_IN_A_ROW = 500


@dataclass
class JudgedSheet:
    """A sheet's computed cells by key. Those that are neither `differing` nor `skipped` match."""

    sheet: Sheet
    results: Mapping[int, Value | Uncomputed]
    differing: dict[int, Value] = field(default_factory=dict)
    skipped: dict[int, Uncomputed] = field(default_factory=dict)

    def cell(self, key: int) -> Cell:
        return Cell(self.sheet.name, *key_position(key))

    def matches(self, key: int) -> bool:
        return key in self.results and key not in self.differing and key not in self.skipped


def judge_sheet(sheet: Sheet, results: Mapping[int, Value | Uncomputed], tolerance: Tolerance) -> JudgedSheet:
    judged = JudgedSheet(sheet, results)
    stored_value = sheet.values.get
    for key, ours in results.items():
        stored = stored_value(key)
        if ours == stored and type(ours) is type(stored) and ours is not None:
            continue
        if isinstance(ours, Uncomputed):
            judged.skipped[key] = ours
        elif stored is None and (key in sheet.formulas or key in array_anchors(sheet)):
            judged.skipped[key] = Uncomputed(NO_STORED_VALUE)
        elif stored is ExcelError.VALUE and (key in sheet.content.stand_ins or ours in _NEWER_ERRORS):
            judged.skipped[key] = _STAND_IN
        elif not tolerance.agree(ours, stored):
            judged.differing[key] = ours
    return judged


def is_rounding(engine: Engine, cell: Cell, gap: float, tolerance: Tolerance) -> bool:
    """Whether a gap is within the rounding error of the numbers that the cell was computed from."""
    return bool(tolerance.floor) and gap <= tolerance.floor * engine.magnitude(cell, gap / tolerance.floor)


def excuse_rounding(sheets: Sequence[JudgedSheet], tolerance: Tolerance, engine: Engine) -> None:
    """Let those numbers match that differ by rounding error alone."""
    gaps = [
        (abs(ours - stored), index, key)
        for index, judged in enumerate(sheets)
        for key, ours in judged.differing.items()
        if type(ours) is float and type(stored := judged.sheet.values.get(key)) is float
    ]
    real = 0
    for gap, index, key in sorted(gaps):
        real += 1
        if is_rounding(engine, sheets[index].cell(key), gap, tolerance):
            del sheets[index].differing[key]
            real = 0
        elif real == _REAL_IN_A_ROW:
            break


def differences_of(book: Workbook, method: str, sheets: Sequence[JudgedSheet]) -> dict[Cell, Difference]:
    return {
        (cell := judged.cell(key)): Difference(
            book.path, method, book.scenario, cell.sheet, cell.a1, judged.sheet.values.get(key), ours
        )
        for judged in sheets
        for key, ours in sorted(judged.differing.items())
    }


def tally(book: Workbook, method: str, sheets: Sequence[JudgedSheet], tolerance: Tolerance) -> Verification:
    """The counts of each sheet."""
    found = Verification(tolerance)
    wordings: dict[str, str] = {}
    for judged in sheets:
        reasons: Counter[str] = Counter()
        for why in judged.skipped.values():
            if why.reason not in wordings:
                wordings[why.reason] = f"{why.reason}{FIRST_AT}{why.origin}" if why.origin else why.reason
            reasons[wordings[why.reason]] += 1
        counts = (len(judged.differing), len(judged.skipped))
        picture = map_of({MATCHED: judged.results, SKIPPED: judged.skipped, MISMATCHED: judged.differing})
        where = (book.path, method, book.scenario, judged.sheet.name)
        found.checks.append(Check(*where, len(judged.results) - sum(counts), *counts, dict(reasons), picture))
    return found
