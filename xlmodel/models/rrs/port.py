"""Project Drawdown's RRS workbook as a `Port`. Everything heavy is imported where it is used."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from xlmodel.errors import XlmodelError
from xlmodel.models.port import Computed, FormulaText, Note, Port, Recalculate, Results, Scenario, Table
from xlmodel.models.rrs import layout
from xlmodel.workbook.address import Cell
from xlmodel.workbook.book import Workbook
from xlmodel.workbook.values import Value

if TYPE_CHECKING:
    from xlmodel.models.rrs.inputs import RrsInputs


@contextmanager
def _about(book: Workbook) -> Iterator[None]:
    """Names `book` in any refusal, and lets NaN arise quietly wherever Excel has an error."""
    import numpy as np

    try:
        with np.errstate(all="ignore"):
            yield
    except XlmodelError as fault:
        if str(fault).startswith(book.path):
            raise
        raise type(fault)(f"{book}: {fault}") from fault


class RrsPort(Port["RrsInputs"]):
    name = "rrs"

    def recognises(self, book: Workbook) -> bool:
        return all(sheet in book for sheet in layout.REQUIRED_SHEETS) and not layout.other_family(book)

    def refusal(self, book: Workbook) -> str | None:
        if family := layout.other_family(book):
            return f"it is a Drawdown {family} workbook, not an RRS one. Only the RRS model has a port"
        missing = [sheet for sheet in layout.REQUIRED_SHEETS if sheet not in book]
        if missing and (layout.CONTROLS in book or len(missing) < len(layout.REQUIRED_SHEETS) / 2):
            return f"it looks like a Drawdown RRS workbook, but lacks {', '.join(map(repr, missing))}"
        return None

    def read(self, book: Workbook) -> RrsInputs:
        from xlmodel.models.rrs.reading import read_inputs

        with _about(book):
            return read_inputs(book)

    def compute(self, book: Workbook) -> Computed:
        from xlmodel.models.rrs.reading import computed

        with _about(book):
            return computed(book)

    def tables(self, inputs: RrsInputs, book: Workbook) -> Sequence[Table]:
        from xlmodel.models.rrs.tables.workbook import all_tables

        with _about(book):
            return all_tables(book, inputs)

    def results(self, inputs: RrsInputs) -> Results:
        from xlmodel.models.rrs.results import results

        return results(inputs)

    def default_inputs(self) -> RrsInputs:
        from xlmodel.models.rrs.example import default_inputs

        return default_inputs()

    def scenarios(self, book: Workbook) -> Sequence[Scenario]:
        from xlmodel.models.rrs.record.reader import scenarios

        return scenarios(book)

    def read_scenario(
        self, book: Workbook, scenario: Scenario, recalculate: Recalculate | None = None
    ) -> tuple[RrsInputs, Sequence[Note]]:
        from xlmodel.models.rrs.record.scenario_inputs import read_scenario

        with _about(book):
            return read_scenario(book, scenario, recalculate)

    def scenario_cells(self, book: Workbook, scenario: Scenario) -> Mapping[Cell, Value | FormulaText]:
        from xlmodel.models.rrs.record.scenario_inputs import scenario_cells

        return scenario_cells(book, scenario)

    def record_cells(self, book: Workbook, name: str, description: str = "") -> Mapping[Cell, Value]:
        from xlmodel.models.rrs.record.writer import record_cells

        return record_cells(book, name, description)

    def input_cells(self, book: Workbook, inputs: RrsInputs) -> Mapping[Cell, Value]:
        from xlmodel.models.rrs.writer import input_cells

        with _about(book):
            return input_cells(book, inputs)

    def input_ranges(self, inputs: RrsInputs) -> Mapping[str, tuple[float, float]]:
        from xlmodel.models.rrs.sources.ranges import input_ranges

        return input_ranges(inputs)


PORT = RrsPort()
