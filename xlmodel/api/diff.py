"""Comparing two versions of a workbook."""

from xlmodel.harness.diff.changes import Change, changes_between
from xlmodel.harness.tolerance import DEFAULT_RTOL, Tolerance
from xlmodel.workbook.book import Workbook
from xlmodel.workbook.load import PathLike, load_workbook


def diff(
    old: Workbook | PathLike,
    new: Workbook | PathLike,
    *,
    rtol: float = DEFAULT_RTOL,
    atol: float = 0.0,
    scenario: str | None = None,
) -> list[Change]:
    """The changes of structure, names, formulas, inputs, text and stored results, in that order.

    What only moved, because rows or columns were inserted or deleted, is not a change.
    The tolerances apply to results. `scenario` picks one scenario of exports, by default the first.
    """
    books = [book if isinstance(book, Workbook) else load_workbook(book, scenario) for book in (old, new)]
    return changes_between(books[0], books[1], Tolerance(rtol, atol))
