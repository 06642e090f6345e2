"""A declared model's inputs from its workbook, and back. They are found by name, not by address."""

from collections.abc import Mapping
from operator import attrgetter
from typing import Any, TypeVar

from xlmodel.errors import XlmodelError
from xlmodel.models.declared import layout as at
from xlmodel.models.declared.layout import Layout, heading_of, single_inputs, table_fields
from xlmodel.models.declared.model import YEARS, Model
from xlmodel.models.inputs_convert import converted, record_from
from xlmodel.models.inputs_edit import case_count
from xlmodel.models.inputs_schema import Spec, joined, suggestion
from xlmodel.workbook.address import Cell, cell_key
from xlmodel.workbook.book import Sheet, Workbook
from xlmodel.workbook.values import Value

Inputs = TypeVar("Inputs")


def _named(
    book: Workbook, labels: Mapping[int, Value], known: Mapping[str, Spec], sheet: Sheet
) -> dict[str, int]:
    """The row or column of each name."""
    found: dict[str, int] = {}
    for position, label in labels.items():
        if name := str(label or "").strip():
            if name not in known or name in found:
                advice = "It is there twice" if name in found else suggestion(name, known)
                raise XlmodelError(f"{book}: the sheet {sheet.name!r} cannot have the input {name}. {advice}")
            found[name] = position
    return found


def _single_cells(model: Model[Any], book: Workbook, sheet: Sheet) -> dict[str, Cell]:
    labels = {row: sheet.value(row, at.NAME_COLUMN) for row in range(at.HEADING_ROW + 1, sheet.extent[0] + 1)}
    rows = _named(book, labels, single_inputs(model.inputs_type), sheet)
    return {name: Cell(sheet.name, row, at.VALUE_COLUMN) for name, row in rows.items()}


def _table_cells(model: Model[Any], book: Workbook, table: str) -> list[dict[str, Cell]]:
    """The cells of each record, down to the first empty row."""
    sheet = book[model.tables[table]]
    last_row, last_column = sheet.extent
    labels = {column: sheet.value(at.NAME_ROW, column) for column in range(1, last_column + 1)}
    columns = _named(book, labels, table_fields(model.inputs_type, table), sheet)
    records = []
    for row in range(at.FIRST_ROW, last_row + 1):
        if all(sheet.value(row, column) is None for column in columns.values()):
            break
        records.append({name: Cell(sheet.name, row, column) for name, column in columns.items()})
    return records


def _value(book: Workbook, cell: Cell, spec: Spec, name: str) -> Any:
    sheet = book[cell.sheet]
    value = sheet.value(cell.row, cell.column)
    place = f"{book}: {cell} ({name})"
    if value is None and cell.key in sheet.formulas:
        raise XlmodelError(f"{place}: its formula has no stored value. Run `xlmodel recalc -o` on the file")
    if str in spec.kind.plain and (value is None or type(value) is float):
        return "" if value is None else f"{value:.15g}"
    return converted(None if value == "" else value, spec, place)


def read_declared(model: Model[Inputs], book: Workbook, sheet: Sheet) -> Inputs:
    version = sheet.value(*at.VERSION_CELL)
    if isinstance(version, float) and version > at.LAYOUT_VERSION:
        raise XlmodelError(
            f"{book}: its layout is of version {version:g}, from a later release. Upgrade xlmodel"
        )
    specs = single_inputs(model.inputs_type)
    cells = _single_cells(model, book, sheet)
    values = {name: _value(book, cell, specs[name], name) for name, cell in cells.items()}
    for table in model.tables:
        fields = table_fields(model.inputs_type, table)
        values[table] = [
            {name: _value(book, cell, fields[name], name) for name, cell in record.items()}
            for record in _table_cells(model, book, table)
        ]
    nested: dict[str, Any] = {}
    for name, value in values.items():
        *groups, leaf = name.split(".")
        group = nested
        for part in groups:
            group = group.setdefault(part, {})
        group[leaf] = value
    try:
        return record_from(nested, model.inputs_type)
    except XlmodelError as fault:
        raise XlmodelError(f"{book}: {fault}") from fault


def _misfit(book: Workbook, sheet: str, cause: str) -> XlmodelError:
    return XlmodelError(
        f"{book}: the sheet {sheet!r} {cause}. "
        "`xlmodel run MODEL --inputs FILE --workbook OUT.xlsx` builds a workbook of any size"
    )


def require_fit(layout: Layout, book: Workbook) -> None:
    """Refuse a workbook whose formulas are laid out for other numbers of years or records."""
    for block in layout.model.blocks:
        sheet = book[block.sheet]
        if block.rows:
            top, column, bottom, _ = layout.labels(block).area
            row = top
            while cell_key(row, column) in sheet.formulas or sheet.value(row, column) is not None:
                row += 1
            if row != bottom + 1:
                what = "years" if block.rows == YEARS else f"rows of {block.rows}"
                raise _misfit(
                    book, sheet.name, f"has {row - top} {what} and the inputs have {bottom + 1 - top}"
                )
        for name, output in block.outputs.items():
            cell, heading = heading_of(output, block, layout.places[joined(block.key, name)])
            if sheet.value(cell.row, cell.column) != heading:
                cause = f"lacks the heading {heading!r} in {cell.a1}, so it is not laid out for these inputs"
                raise _misfit(book, sheet.name, cause)


def cells_for(model: Model[Inputs], inputs: Inputs, book: Workbook, sheet: Sheet) -> dict[Cell, Value]:
    if case_count(inputs) is not None:
        raise XlmodelError(f"{book}: a workbook holds one case, and these inputs have a list of cases")
    pairs = [(cell, attrgetter(name)(inputs)) for name, cell in _single_cells(model, book, sheet).items()]
    layout = Layout(model, inputs)
    for table, table_sheet in model.tables.items():
        rows, records = _table_cells(model, book, table), layout.records(table)
        if len(rows) != len(records):
            raise _misfit(book, table_sheet, f"has {len(rows)} rows and the inputs have {len(records)}")
        pairs += [
            (cell, getattr(record, name)) for row, record in zip(rows, records) for name, cell in row.items()
        ]
    require_fit(layout, book)
    return {
        cell: float(value) if type(value) is int else None if value == "" else value for cell, value in pairs
    }
