"""The computed cells of Variable Meta-analysis, and their copies on Advanced Controls, for `verify`.

Variable Summary is not among them: a button pastes its values, which may be of any earlier date.
"""

import numpy as np

from xlmodel.models.fields import Array
from xlmodel.models.port import Table
from xlmodel.models.rrs.layout import CONTROLS
from xlmodel.models.rrs.sheets import variable_meta_analysis as analysis
from xlmodel.models.rrs.sources.bounds import SheetTables
from xlmodel.models.rrs.sources.variable_reader import (
    CORRECTED,
    DATA,
    MetaTable,
    boxes,
    datasets,
    folded,
    meta_tables,
)
from xlmodel.workbook.address import Area
from xlmodel.workbook.book import Workbook


def variable_tables(book: Workbook, rounding: float) -> list[Table]:
    """The estimates are inputs, and so are the statistics of a table whose estimates were erased."""
    tables: list[Table] = []
    shown: dict[tuple[bool, str], tuple[Array, Array, tuple[str, ...]]] = {}
    controls = book[CONTROLS]
    for users_own, sheet in zip((False, True), datasets(book)):
        for table in meta_tables(sheet, controls) if sheet else ():
            if table.rows:
                found = _add_table(SheetTables(table.sheet, rounding, tables), table)
            else:
                frozen = book[table.sheet].numbers(
                    Area(table.average_row, DATA, table.average_row + 5, CORRECTED)
                )
                found = frozen, np.array([0.0, rounding]), ()
            shown.setdefault((users_own, folded(table.variable.name)), found)
    out = SheetTables(CONTROLS, rounding, tables)
    for box in boxes(controls):
        if found_for_box := shown.get((box.users_own, folded(box.title))):
            values, sizes, precedents = found_for_box
            column = values[:, int(box.corrected)]
            out.add(f"statistics of {box.title}", box.row + 1, box.column, column[:3], sizes, *precedents)
    return tables


def _add_table(out: SheetTables, table: MetaTable) -> tuple[Array, Array, tuple[str, ...]]:
    """Returns the rows under the table, their sizes and their name."""
    variable = table.variable
    title = f"{variable.name} (row {table.first_row})"
    columns = np.full((table.average_row - table.first_row, 3), np.nan)
    filled = np.array(table.rows) - table.first_row
    columns[filled] = np.column_stack(
        [analysis.data(variable), analysis.corrected_data(variable), analysis.weighted_data(variable)]
    )
    largest = np.nan_to_num(np.abs(analysis.data(variable))).max()
    weight = np.nan_to_num(np.abs(analysis.weights(variable)))
    product_error = out.rounding * (1 + largest + weight.max())
    data = out.add(f"{title} data", table.first_row, DATA, columns, np.array([0.0, product_error]))

    both = analysis.of_all_data(variable), analysis.of_corrected_data(variable)
    values = np.array([[one.mean, one.high, one.low, np.nan, one.sd, one.count] for one in both]).T
    by_weights = 2 * largest * len(weight) / weight.sum() if variable.weighted and weight.any() else 0.0
    error = out.rounding * (1 + by_weights) * (1 + max(abs(variable.high_sd), abs(variable.low_sd)))
    sizes = np.array([largest, error])
    cells = values.astype(object)
    cells[3] = [None if np.isnan(one.sd) else "yes" if one.confident else "no" for one in both]
    return values, sizes, (out.add(f"{title} statistics", table.average_row, DATA, cells, sizes, data),)
