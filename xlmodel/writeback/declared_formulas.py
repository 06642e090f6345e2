"""Formulas of a declared model, written with names in braces where a workbook has addresses.

{growth}               a single input, by its defined name
{cost}                 an output or a table's field, in the formula's own row and for its own record
{plan.required}        the same, of another block or table
{cost:before}          rows: before, first, last, rest (all but the first), all
{cost:each}            records: each, marker (the first), others (the rest)
{cost:role}            the row that heads an output's columns with that field of the records
{year}   {#}           the row's year; the number of the formula's record, from 1
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeAlias

from xlmodel.models.declared import layout as at
from xlmodel.models.declared.layout import Layout, Place, shown_rows, single_inputs, table_fields
from xlmodel.models.declared.model import Block
from xlmodel.models.inputs_schema import joined
from xlmodel.workbook.address import Area, column_letters, quote_sheet

_NAME = re.compile(r"\{([\w.#]+)(?::([\w,]+))?\}")


@dataclass(frozen=True)
class Varied:
    """An output whose first row, or else whose first record, has a formula of its own."""

    usual: str
    first_row: str = ""
    first_record: str = ""


Rule: TypeAlias = str | Varied
# For each block's key, the formula of each of its outputs.
Formulas: TypeAlias = Mapping[str, Mapping[str, Rule]]


def defined_name(name: str) -> str:
    return name.replace(".", "_")


def number_of(name: str, table: str) -> str:
    """The number of a table's record by its name, or 0. MATCH would take `*` and `?` for wildcards."""
    names = f"{{{table}.name:all}}"
    return f"SUMPRODUCT(EXACT({names},{name})*(ROW({names})-ROW({{{table}.name:first}})+1))"


class Addresses:
    """Writes out the formulas of one workbook."""

    def __init__(self, layout: Layout) -> None:
        model = layout.model
        self._layout = layout
        self._singles = single_inputs(model.inputs_type)
        self._shown = {block.sheet: shown_rows(block) for block in model.blocks}
        self._places = dict(layout.places)
        for table, sheet in model.tables.items():
            bottom = at.FIRST_ROW + max(layout.length(table), 1) - 1
            for column, name in enumerate(table_fields(model.inputs_type, table), 1):
                self._places[joined(table, name)] = Place(
                    sheet, Area(at.FIRST_ROW, column, bottom, column), table
                )

    def formula(self, rule: Rule, block: Block, row: int = 0, record: int = 0) -> str:
        """The formula for a block's row and record, both counted from 0."""
        if isinstance(rule, Varied):
            rule = (row == 0 and rule.first_row) or (record == 0 and rule.first_record) or rule.usual
        indexes = {block.across: record, block.rows: row}
        return _NAME.sub(lambda found: self._reference(found[1], found[2] or "", block, indexes), rule)

    def _reference(self, name: str, spans: str, block: Block, indexes: Mapping[str, int]) -> str:
        if name == "#":
            return str(indexes[block.across or block.rows] + 1)
        if name == "year":
            return self._address(self._layout.labels(block), spans, block, indexes)
        for prefix in (block.key, block.across, block.rows, block.scope, ""):
            full = joined(prefix, name)
            if full in self._places:
                return self._address(self._places[full], spans, block, indexes)
            if full in self._singles:
                return defined_name(full)
        raise KeyError(f"a formula of {block.sheet} names {name}, which is no input or output")

    def _address(self, place: Place, spans: str, block: Block, indexes: Mapping[str, int]) -> str:
        top, left, bottom, right = place.area
        row, column = top + indexes.get(place.rows, 0) * bool(place.rows), left
        # References are relative just where Excel's fill would move them.
        moves = "" if place.rows and place.rows == block.rows else "$"
        rows = [f"{moves}{row}"]
        columns = [f"${column_letters(left)}"]
        if place.across and place.across in indexes:
            column += indexes[place.across]
            columns = [("" if place.across == block.across else "$") + column_letters(column)]
        whole = [f"${column_letters(left)}", f"${column_letters(right)}"]
        row_spans = {
            "before": [f"{moves}{row - 1}"],
            "first": [f"${top}"],
            "last": [f"${bottom}"],
            "rest": [f"${top + 1}", f"${bottom}"],
            "all": [f"${top}", f"${bottom}"],
        }
        column_spans = {
            "each": whole,
            "marker": whole[:1],
            "others": [f"${column_letters(left + 1)}", whole[1]],
        }
        for span in filter(None, spans.split(",")):
            if span in row_spans:
                rows = row_spans[span]
            elif span in column_spans:
                columns = column_spans[span]
            else:
                rows, columns = [f"${self._shown[place.sheet][span]}"], whole
        corners = [columns[0] + rows[0], columns[-1] + rows[-1]][: max(len(rows), len(columns))]
        return ("" if place.sheet == block.sheet else f"{quote_sheet(place.sheet)}!") + ":".join(corners)
