"""The `Port` of a declared model. It loads the model, and numpy, only when they are needed."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from importlib import import_module
from typing import TYPE_CHECKING, Any, ClassVar

from xlmodel.models.port import Port, Results, Table
from xlmodel.workbook.address import Cell
from xlmodel.workbook.book import Workbook
from xlmodel.workbook.load import PathLike
from xlmodel.workbook.values import Value

if TYPE_CHECKING:
    from xlmodel.models.declared.model import Model


class DeclaredPort(Port[Any]):
    """A subclass gives its `name`, and in `declared_in` the module whose `MODEL` is its `Model`."""

    declared_in: ClassVar[str]

    @property
    def model(self) -> Model[Any]:
        return import_module(self.declared_in).MODEL

    @property
    def inputs_sheet(self) -> str:
        return f"{self.name.capitalize()} inputs"

    def recognises(self, book: Workbook) -> bool:
        sheet = book.find(self.inputs_sheet)
        return sheet is not None and sheet["D2"] == self.mark

    @property
    def mark(self) -> str:
        """The text that tells the model's workbook from another with a sheet of the same name."""
        return f"xlmodel {self.name} layout"

    def read(self, book: Workbook) -> Any:
        from xlmodel.models.declared.reader import read_declared

        return read_declared(self.model, book, book[self.inputs_sheet])

    def tables(self, inputs: Any, book: Workbook) -> Sequence[Table]:
        from xlmodel.models.declared.layout import Layout
        from xlmodel.models.declared.reader import require_fit
        from xlmodel.models.declared.results import tables_of

        layout = Layout(self.model, inputs)
        require_fit(layout, book)
        return list(tables_of(layout))

    def results(self, inputs: Any) -> Results:
        from xlmodel.models.declared.results import results_of

        return results_of(self.model, inputs)

    def default_inputs(self) -> Any:
        return self.model.inputs_type()

    def input_cells(self, book: Workbook, inputs: Any) -> Mapping[Cell, Value]:
        from xlmodel.models.declared.reader import cells_for

        return cells_for(self.model, inputs, book, book[self.inputs_sheet])

    def input_ranges(self, inputs: Any) -> Mapping[str, tuple[float, float]]:
        return self.model.input_ranges(inputs)

    def with_table(self, inputs: Any, path: PathLike) -> Any:
        if self.model.with_table is None:
            return super().with_table(inputs, path)
        return self.model.with_table(inputs, path)
