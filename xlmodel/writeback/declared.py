"""The live workbook of a declared model, for any of its inputs."""

from collections.abc import Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import Any

from xlmodel.errors import XlmodelError
from xlmodel.models.declared import layout as at
from xlmodel.models.declared.base import DeclaredPort
from xlmodel.models.declared.layout import Layout, heading_of, shown_rows, single_inputs, table_fields
from xlmodel.models.declared.model import YEARS, Block
from xlmodel.models.inputs_edit import case_count
from xlmodel.models.inputs_schema import Spec, joined
from xlmodel.workbook.address import MAX_COLUMN, Area, column_letters, quote_sheet
from xlmodel.writeback import styles
from xlmodel.writeback.declared_formulas import Addresses, Formulas, Rule, defined_name
from xlmodel.writeback.live import LiveBook, LiveSheet

_SERIES_IN_A_CHART = 8
_ROWS_FOR_A_CHART = 17
_SUBHEADER = styles.HEADER.but(bold=False)


@dataclass(frozen=True)
class Chart:
    """Yearly outputs as lines, each named "block.output"."""

    title: str
    outputs: Sequence[str]


@dataclass(frozen=True)
class Design:
    """What a workbook adds to its model: the formulas of the years and of each output, and charts."""

    port: DeclaredPort
    years: Rule
    formulas: Formulas
    charts: Sequence[Chart] = ()

    def draw(self, book: LiveBook, inputs: Any = None) -> None:
        model = self.port.model
        layout = Layout(model, self.port.default_inputs() if inputs is None else inputs)
        if case_count(layout.inputs) is not None:
            raise XlmodelError("a workbook holds one case, and these inputs have a list of cases")
        if max(place.area.right for place in layout.places.values()) > MAX_COLUMN:
            raise XlmodelError(f"these inputs need more than the {MAX_COLUMN:,} columns that a sheet has")
        addresses = Addresses(layout)
        for block in model.blocks:
            if not block.rows:
                self._draw_figures(book, layout, addresses, block)
        self._draw_single_inputs(book, layout)
        for table, name in model.tables.items():
            _draw_table(book.sheet(name, "#FFC000"), layout, table)
        for block in model.blocks:
            if block.rows:
                self._draw_block(book.sheet(block.sheet), layout, addresses, block)

    def _draw_single_inputs(self, book: LiveBook, layout: Layout) -> None:
        sheet = book.sheet(self.port.inputs_sheet, "#FFC000")
        sheet.put("A1", "Inputs", styles.TITLE)
        sheet.put("A2", "Formulas call each input by its name, with _ for the dot.", styles.NOTE)
        row, column = at.VERSION_CELL
        sheet.row((row, column - 1), [self.port.mark, at.LAYOUT_VERSION], styles.NOTE.but(align="left"))
        sheet.row((at.HEADING_ROW, 1), ["Input", "Value", "Unit", "Name"], styles.HEADER)
        for row, (name, spec) in enumerate(
            single_inputs(layout.model.inputs_type).items(), at.HEADING_ROW + 1
        ):
            if spec.kind.records:
                sheet.band(Area(row, at.LABEL_COLUMN, row, at.NAME_COLUMN), spec.quantity.doc)
                continue
            sheet.put((row, at.LABEL_COLUMN), spec.quantity.doc, styles.LABEL)
            sheet.put((row, at.UNIT_COLUMN), spec.quantity.unit, styles.LABEL.but(indent=1))
            sheet.put((row, at.NAME_COLUMN), name, styles.NOTE)
            _put_inputs(sheet, row, at.VALUE_COLUMN, [attrgetter(name)(layout.inputs)], spec)
            cell = f"{quote_sheet(sheet.name)}!${column_letters(at.VALUE_COLUMN)}${row}"
            book.raw.define_name(defined_name(name), f"={cell}")
        sheet.widths({"A": 90, "B": 20, "C": 16, "D": 42})
        sheet.raw.freeze_panes(at.HEADING_ROW, 0)

    def _draw_figures(self, book: LiveBook, layout: Layout, addresses: Addresses, block: Block) -> None:
        sheet = book.sheet(block.sheet, "#70AD47")
        sheet.raw.fit_to_pages(1, 1)
        sheet.put("A1", layout.model.title, styles.TITLE)
        sheet.put("A2", layout.model.source, styles.NOTE)
        sheet.row((at.HEADING_ROW, 1), [block.title, "Value", "Unit"], styles.HEADER)
        row = at.HEADING_ROW
        for name, output in block.outputs.items():
            row, column = layout.places[joined(block.key, name)].area[:2]
            sheet.put((row, at.LABEL_COLUMN), output.heading, styles.LABEL)
            formula = addresses.formula(self.formulas[block.key][name], block)
            sheet.formula((row, column), formula, styles.RESULT.number(output.number_format))
            sheet.put((row, at.UNIT_COLUMN), output.unit, styles.LABEL.but(indent=1))
        row += 1
        for note in self.port.results(layout.inputs).notes:
            row += 1
            sheet.merged(Area(row, 1, row, 3), f"As built: {note.message}", styles.NOTE.but(text_wrap=True))
            sheet.height(row, 48)
        sheet.legend((row + 2, at.LABEL_COLUMN), across=False)
        sheet.widths({"A": 62, "B": 20, "C": 14, "D": 3})
        for number, chart in enumerate(self.charts):
            top = at.HEADING_ROW + number * _ROWS_FOR_A_CHART
            sheet.raw.insert_chart(f"E{top}", _chart(book, layout, chart), {"object_position": 3})

    def _draw_block(self, sheet: LiveSheet, layout: Layout, addresses: Addresses, block: Block) -> None:
        sheet.put("A1", block.title, styles.TITLE)
        labels, shown = layout.labels(block).area, shown_rows(block)
        by_year = block.rows == YEARS
        sheet.column((at.HEADING_ROW, 1), ["Year" if by_year else "Name", None, None], styles.HEADER)
        for name, row in shown.items():
            sheet.put((row, at.LABEL_COLUMN), name, _SUBHEADER)
        for row in range(labels.height):
            formula = addresses.formula(self.years if by_year else f'{{{block.rows}.name}}&""', block, row)
            sheet.formula(
                (labels.top + row, labels.left), formula, styles.YEAR if by_year else styles.CAPTION
            )
        last = labels.left
        for name, output in block.outputs.items():
            place = layout.places[joined(block.key, name)]
            top, left, _, last = place.area
            cell, heading = heading_of(output, block, place)
            for row, text, style in (
                (cell.row, heading, styles.HEADER),
                (at.UNIT_ROW, output.unit, _SUBHEADER),
            ):
                if last > left:
                    sheet.merged(Area(row, left, row, last), text, style.but(align="left"))
                else:
                    sheet.put((row, left), text, style)
            if not output.each:
                sheet.put((at.NAME_ROW, left), None, _SUBHEADER)
            style = styles.CALCULATED.number(output.number_format)
            for record in range(place.area.width):
                for field in ("name", *output.shown) if output.each else ():
                    is_text = isinstance(getattr(layout.records(block.across)[record], field), str)
                    rule = f"{{{block.across}.{field}}}" + '&""' * is_text
                    formula = addresses.formula(rule, block, record=record)
                    sheet.formula((shown[field], left + record), formula, _SUBHEADER)
                for row in range(place.area.height):
                    formula = addresses.formula(self.formulas[block.key][name], block, row, record)
                    sheet.formula((top + row, left + record), formula, style)
        sheet.widths({"A": 16 if by_year else 26, f"B:{column_letters(last)}": 17})
        sheet.height(at.HEADING_ROW, 48)
        sheet.height(at.NAME_ROW, 32 if shown else 4)
        sheet.raw.freeze_panes(labels.top - 1, 1)


def _put_inputs(sheet: LiveSheet, row: int, column: int, values: list[Any], spec: Spec) -> None:
    is_large = any(isinstance(value, float) and value >= 1e5 for value in values)
    style = styles.INPUT.number("#,##0") if is_large else styles.INPUT
    sheet.column((row, column), [None if value == "" else value for value in values], style)
    if spec.kind.choices and values:
        sheet.choices(Area(row, column, row + len(values) - 1, column), spec.kind.choices)


def _draw_table(sheet: LiveSheet, layout: Layout, table: str) -> None:
    sheet.put("A1", sheet.name, styles.TITLE)
    sheet.put("A2", "Change any value. To add or remove rows, build the workbook again.", styles.NOTE)
    fields = table_fields(layout.model.inputs_type, table)
    for column, (name, spec) in enumerate(fields.items(), 1):
        sheet.put((at.HEADING_ROW, column), spec.quantity.doc, styles.HEADER)
        sheet.column((at.UNIT_ROW, column), [spec.quantity.unit, name], _SUBHEADER)
        _put_inputs(sheet, at.FIRST_ROW, column, [getattr(r, name) for r in layout.records(table)], spec)
    sheet.widths({"A": 28, f"B:{column_letters(len(fields))}": 20})
    sheet.height(at.HEADING_ROW, 80)
    sheet.raw.freeze_panes(at.NAME_ROW, 1)


def _chart(book: LiveBook, layout: Layout, chart: Chart) -> Any:
    blocks = {block.key: block for block in layout.model.blocks}
    series = []
    for name in chart.outputs:
        key, _, field = name.rpartition(".")
        output, place = blocks[key].outputs[field], layout.places[name]
        top, left, bottom, right = (edge - 1 for edge in place.area)
        series += [
            {
                "name": [place.sheet, (at.NAME_ROW if output.each else at.HEADING_ROW) - 1, column],
                "categories": [place.sheet, top, 0, bottom, 0],
                "values": [place.sheet, top, column, bottom, column],
            }
            for column in range(left, right + 1)
        ]
    step = {"interval_unit": 10, "interval_tick": 10} if len(layout.years) > 20 else {}
    y_axis = {"name": output.unit, "num_format": output.number_format}
    return book.chart("line", chart.title, series[:_SERIES_IN_A_CHART], x_axis=step, y_axis=y_axis)
