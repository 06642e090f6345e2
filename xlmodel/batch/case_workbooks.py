"""A filled workbook for each case of a sweep."""

from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from xlmodel import limits
from xlmodel.batch.cases import Cases
from xlmodel.batch.file_names import WorkbookFolder
from xlmodel.batch.study import Study
from xlmodel.batch.workers.executors import Workers, run_in_order
from xlmodel.workbook.address import Cell
from xlmodel.workbook.book import Workbook
from xlmodel.workbook.values import Value
from xlmodel.writeback.changes import changed_copy
from xlmodel.writeback.filled import Filled, filled_suffix, recalculated

MOST_WORKBOOKS = 10_000


@dataclass(frozen=True)
class _Fill:
    """Returns the file's bytes, because a worker need not share the caller's disk."""

    book: Workbook
    seed: int
    now: datetime

    def __call__(self, changes: dict[Cell, Value]) -> tuple[bytes, list[str]]:
        filled = recalculated(self.book, changes, replace_formulas=True, seed=self.seed, now=self.now)
        return filled.to_bytes(), filled_notes(filled)


def filled_notes(filled: Filled) -> list[str]:
    """What the user should be told of a filled workbook."""
    if not filled.uncomputed:
        return list(filled.notes)
    cell, why = next(iter(filled.uncomputed.items()))
    more = f" and {len(filled.uncomputed) - 1:,} more cells" if len(filled.uncomputed) > 1 else ""
    return [*filled.notes, f"the filled workbook has no value for {cell}{more}: {why}"]


def check_workbooks(study: Study, cases: Cases, replace_formulas: bool) -> None:
    limits.check(cases.count, MOST_WORKBOOKS, "workbooks to write")
    changed_copy(study.book, next(_changes(study, cases)), replace_formulas=replace_formulas)


def write_workbooks(
    study: Study, cases: Cases, folder: WorkbookFolder, workers: Workers, progress: Callable[[int, int], None]
) -> list[str]:
    """Write `<book>-case-<row>` for each case. Return what the user should be told."""
    book, width = study.book, len(str(cases.count))
    stem, suffix = Path(book.path).stem[:40], filled_suffix(book)
    job = _Fill(book, study.seed, study.now)
    notes: dict[str, None] = {}
    with closing(run_in_order(job, _changes(study, cases), workers, total=cases.count)) as results:
        for number, (data, new_notes) in enumerate(results, 1):
            folder.write(f"{stem}-case-{number:0{width}}", suffix, data)
            notes |= dict.fromkeys(new_notes)
            progress(number, cases.count)
    return list(notes)


def _changes(study: Study, cases: Cases) -> Iterator[dict[Cell, Value]]:
    fixed = [value.item() for value in study.fixed.values()]
    for row in zip(*(column.tolist() for column in cases.between(0, cases.count))):
        yield dict(zip(study.inputs.values(), (*row, *fixed)))
