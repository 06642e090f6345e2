"""Where a declared model sits in its workbook.

Single inputs have a row each on one sheet, beside their names. Each table of inputs has a sheet with a
record to a row, under the names of its fields. Each block of outputs has a sheet too.
"""

from functools import cached_property
from operator import attrgetter
from typing import Any, NamedTuple

from xlmodel.models.declared.model import YEARS, Block, Model, Output
from xlmodel.models.inputs_schema import Spec, joined, specs_of
from xlmodel.workbook.address import Area, Cell

LAYOUT_VERSION = 1
VERSION_CELL = (2, 5)

HEADING_ROW = 4
UNIT_ROW = 5
NAME_ROW = 6  # of a table's fields, or of the records that an output runs across
FIRST_ROW = 7
LABEL_COLUMN, VALUE_COLUMN, UNIT_COLUMN, NAME_COLUMN = 1, 2, 3, 4


class Place(NamedTuple):
    """The cells of one output, or of one field of a table. `rows` and `across` name its axes."""

    sheet: str
    area: Area
    rows: str = ""
    across: str = ""


def single_inputs(record: type, key: str = "") -> dict[str, Spec]:
    """Every input outside the tables by its dotted name, with each group before its members."""
    specs = specs_of(record)
    found = {joined(key, name): s for name, s in specs.items() if not (s.kind.records or s.kind.items)}
    for name, spec in specs.items():
        if spec.kind.records:
            found |= {joined(key, name): spec} | single_inputs(spec.kind.records[0], joined(key, name))
    return found


def table_fields(inputs_type: type, table: str) -> dict[str, Spec]:
    record = inputs_type
    for name in table.split("."):
        kind = specs_of(record)[name].kind
        record = (kind.item(0) if kind.items else kind).records[0]
    return specs_of(record)


def shown_rows(block: Block) -> dict[str, int]:
    """The row of each field of the records that heads the block's columns."""
    fields = [name for output in block.outputs.values() if output.each for name in ("name", *output.shown)]
    return {name: row for row, name in enumerate(dict.fromkeys(fields), NAME_ROW)}


def heading_of(output: Output, block: Block, place: Place) -> tuple[Cell, str]:
    at = (HEADING_ROW, place.area.left) if block.rows else (place.area.top, LABEL_COLUMN)
    return Cell(place.sheet, *at), output.heading


class Layout:
    """The places of a model's outputs, which depend on how many years and records its inputs have."""

    def __init__(self, model: Model[Any], inputs: Any) -> None:
        self.model = model
        self.inputs = inputs
        self.years = model.years(inputs)

    def records(self, table: str) -> tuple[Any, ...]:
        return attrgetter(table)(self.inputs)

    def length(self, axis: str) -> int:
        return len(self.years) if axis == YEARS else len(self.records(axis)) if axis else 1

    def labels(self, block: Block) -> Place:
        """The first column of a block with rows: its years, or its records' names."""
        top = max(FIRST_ROW, NAME_ROW + len(shown_rows(block)))
        area = Area(top, LABEL_COLUMN, top + self.length(block.rows) - 1, LABEL_COLUMN)
        return Place(block.sheet, area, block.rows)

    @cached_property
    def places(self) -> dict[str, Place]:
        """Each output's cells, by "block.output"."""
        places = {}
        for block in self.model.blocks:
            (top, _, bottom, _), left = self.labels(block).area, VALUE_COLUMN
            for row, (name, output) in enumerate(block.outputs.items(), HEADING_ROW + 1):
                across = block.across if output.each else ""
                right = left + self.length(across) - 1
                area = Area(top, left, bottom, right) if block.rows else Area(row, left, row, left)
                places[joined(block.key, name)] = Place(block.sheet, area, block.rows, across)
                left = right + 1 if block.rows else left
        return places
