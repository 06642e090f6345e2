"""The engine against the stored values. Only cells that differ cost more than one recalculation."""

from collections.abc import Callable

from xlmodel.engine.as_saved import AsSavedEngine
from xlmodel.harness.by_cell import differences_of, excuse_rounding, judge_sheet, tally
from xlmodel.harness.stored import stores_no_results
from xlmodel.harness.tolerance import Tolerance
from xlmodel.harness.verification import Remark, Verification
from xlmodel.workbook.book import Workbook


def compare_engine(
    book: Workbook,
    tolerance: Tolerance,
    progress: Callable[[int, int], None] | None = None,
    tracker: AsSavedEngine | None = None,
) -> Verification:
    """`tracker` is a tracking engine for the workbook, if the caller has one anyway."""
    engine = tracker or AsSavedEngine(book, track=False)
    sheets = []
    done, total = 0, sum(len(sheet.formulas) for sheet in book)
    for sheet in book:
        if sheet.formulas:
            sheets.append(judge_sheet(sheet, engine.results(sheet.name), tolerance))
            done += len(sheet.formulas)
            if progress:
                progress(done, total)
    excuse_rounding(sheets, tolerance, engine)
    differences, causes = differences_of(book, "engine", sheets), []
    if differences and not stores_no_results(book):
        from xlmodel.harness.causes.engine import Diagnosis

        causes = Diagnosis(
            engine, tracker or AsSavedEngine(book), sheets, differences, tolerance
        ).root_causes()
    found = tally(book, "engine", sheets, tolerance)
    found.differences, found.root_causes = list(differences.values()), causes
    if not book.calculation.full_precision:
        message = 'The workbook has "precision as displayed" on, so Excel rounds what the engine does not.'
        found.notes.append(
            Remark(book.path, "engine", book.scenario, "warning", "displayed precision", message)
        )
    return found
