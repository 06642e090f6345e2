"""What a run of `verify` found."""

from __future__ import annotations

import os
from collections import Counter
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, TypeAlias

from xlmodel.harness.sheet_map import SheetMap
from xlmodel.harness.tolerance import Tolerance
from xlmodel.harness.wording import counted, listed, shortened
from xlmodel.workbook.address import quote_sheet
from xlmodel.workbook.values import Value, plain

FORMAT_VERSION = 1

# Stands between a reason for skipping and the first cell that it applies to.
FIRST_AT = ", first at "

CauseKind: TypeAlias = Literal["stale", "overwritten", "changed input", "departure", "rounding", "gap"]

CAUSE_TITLES: dict[str, str] = {
    "stale": "stale stored value",
    "overwritten": "formula overwritten by a number",
    "changed input": "input changed since the last calculation",
    "departure": "the port departs from the workbook",
    "rounding": "rounding error, amplified",
    "gap": "stale value, or a gap of ours",
}


@dataclass(frozen=True)
class Check:
    """One witness against Excel on one sheet, in counts of cells."""

    file: str
    method: str
    scenario: str | None
    sheet: str
    matched: int
    mismatched: int
    skipped: int
    skip_reasons: dict[str, int] = field(default_factory=dict)
    map: SheetMap | None = field(default=None, repr=False)


@dataclass(slots=True)
class Difference:
    """A cell whose stored value, `excel`, is not the witness's, `ours`. None is no value.

    `root` is the place of its root cause, and `cause` that one's kind. Only the first differences
    of a sheet, and of a root cause, have a `label`.
    """

    file: str
    method: str
    scenario: str | None
    sheet: str
    cell: str
    excel: Value
    ours: Value
    table: str = ""
    label: str = ""
    root: str = ""
    cause: str = ""

    @property
    def place(self) -> str:
        return f"{quote_sheet(self.sheet)}!{self.cell}"


@dataclass
class RootCause:
    """Cells that differ although what they are computed from agrees, and how many follow from them."""

    file: str
    method: str
    scenario: str | None
    kind: CauseKind
    sheet: str
    cells: tuple[str, ...]
    evidence: str
    example: Difference
    label: str = ""
    table: str = ""
    formula: str = ""
    count: int = 1
    followers: int = 0

    @property
    def place(self) -> str:
        return f"{quote_sheet(self.sheet)}!{listed(self.cells)}"

    @property
    def title(self) -> str:
        return CAUSE_TITLES[self.kind]


class Remark(NamedTuple):
    """A quirk, a rounding or the like, which a reader of the result must know of."""

    file: str
    method: str
    scenario: str | None
    kind: str
    name: str
    message: str


class Problem(NamedTuple):
    """Why a file or scenario was not judged. The message names it."""

    file: str
    scenario: str | None
    message: str


class Source(NamedTuple):
    """A file as it was read. `port` names the port that recognised it."""

    file: str
    size: int
    sha256: str
    port: str | None = None


def book_name(item: Check | Difference | RootCause | Remark | Problem) -> str:
    return item.file if item.scenario is None else f"{item.file} [{item.scenario}]"


@dataclass(repr=False)
class Verification:
    """The result of `verify`. It is true only if `ok`, so `assert verify(path)` is a test."""

    tolerance: Tolerance = field(default_factory=Tolerance)
    checks: list[Check] = field(default_factory=list)
    differences: list[Difference] = field(default_factory=list)
    root_causes: list[RootCause] = field(default_factory=list)
    notes: list[Remark] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    files: list[Source] = field(default_factory=list)

    def extend(self, other: Verification) -> None:
        for name in ("checks", "differences", "root_causes", "notes", "problems", "files"):
            getattr(self, name).extend(getattr(other, name))

    @property
    def matched(self) -> int:
        return sum(check.matched for check in self.checks)

    @property
    def mismatched(self) -> int:
        return sum(check.mismatched for check in self.checks)

    @property
    def skipped(self) -> int:
        return sum(check.skipped for check in self.checks)

    @property
    def skip_reasons(self) -> dict[str, int]:
        """Counts of skipped cells by reason, the commonest first."""
        reasons: Counter[str] = Counter()
        for check in self.checks:
            reasons.update(check.skip_reasons)
        return dict(reasons.most_common())

    @property
    def methods(self) -> list[str]:
        """The witnesses that judged at least one cell."""
        return list(dict.fromkeys(check.method for check in self.checks if check.matched or check.mismatched))

    @property
    def status(self) -> Literal["match", "differ", "incomplete"]:
        if self.problems or not (self.matched or self.mismatched):
            return "incomplete"
        return "differ" if self.mismatched else "match"

    @property
    def ok(self) -> bool:
        """Every file was judged, something was compared, and nothing differs."""
        return self.status == "match"

    def __bool__(self) -> bool:
        return self.ok

    @property
    def verdict(self) -> str:
        """The result in one line."""
        tallies = []
        for method in self.methods:
            mismatched = sum(check.mismatched for check in self.checks if check.method == method)
            compared = mismatched + sum(check.matched for check in self.checks if check.method == method)
            tallies.append(
                f"{mismatched:,} of " * bool(self.mismatched) + f"{counted(compared, 'cell')} by {method}"
            )
        parts = [f"no difference in {' and '.join(tallies)}" if tallies else "nothing was compared"]
        if self.mismatched:
            roots = f", from {counted(len(self.root_causes), 'root cause')}" if self.root_causes else ""
            parts = [f"differences in {' and '.join(tallies)}{roots}"]
        if self.skipped:
            reasons = dict.fromkeys(shortened(why.partition(FIRST_AT)[0], 60) for why in self.skip_reasons)
            parts.append(f"{self.skipped:,} skipped ({listed(reasons, 2)})")
        if self.problems:
            parts.append(
                f"{counted(len({problem.file for problem in self.problems}), 'file')} not judged in full"
            )
        return f"{self.status.upper()}: {'; '.join(parts)}."

    def __repr__(self) -> str:
        first = [f"{cause.place}: {cause.title}" for cause in self.root_causes]
        first += [problem.message for problem in self.problems]
        return f"<Verification {' '.join([self.verdict, listed(first)]).strip()}>"

    def to_html(self) -> str:
        """The report as one self-contained page."""
        from xlmodel.harness.reports.html import html_report

        return html_report(self)

    def write_report(self, path: str | os.PathLike[str]) -> None:
        """Write the report as HTML, xlsx or JUnit XML, by the extension: .html, .xlsx or .xml."""
        from xlmodel.harness.reports.files import write_report

        write_report(self, path)

    def to_dict(self) -> dict[str, Any]:
        """The document that `verify --json` prints."""
        return {
            "format_version": FORMAT_VERSION,
            "status": self.status,
            "verdict": self.verdict,
            "tolerance": {
                "rtol": self.tolerance.rtol,
                "atol": self.tolerance.atol,
                "floor": self.tolerance.floor,
            },
            "files": [source._asdict() for source in self.files],
            "problems": [problem._asdict() for problem in self.problems],
            "checks": [_without(vars(check), "map") for check in self.checks],
            "root_causes": [_without(vars(cause), "example") for cause in self.root_causes],
            "notes": [note._asdict() for note in self.notes],
            "differences": [_difference_fields(difference) for difference in self.differences],
        }


def _without(fields: dict[str, Any], left_out: str) -> dict[str, Any]:
    return {name: value for name, value in fields.items() if name != left_out}


def _difference_fields(difference: Difference) -> dict[str, Any]:
    fields = {name: plain(getattr(difference, name)) for name in Difference.__slots__}
    return {**fields, "stale": difference.cause in ("stale", "changed input")}
