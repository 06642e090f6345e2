"""Change one cell in the middle of each model, and see whether `verify` names it first.

python -m tools.root_causes $XLMODEL_CORPUS/models $XLMODEL_CORPUS/lcac
"""

import random
import sys
from dataclasses import replace

from xlmodel.api.verify import verify
from xlmodel.engine.engine import Engine
from xlmodel.formula.shift import formula_at
from xlmodel.workbook.address import Cell, key_position
from xlmodel.workbook.book import Formula, Sheet
from xlmodel.workbook.load import find_files, load_workbook

CHANGES = ("stored value", "formula", "formula overwritten")


def middle_cells(book, seed=0):
    """Cells in random order that hold a number other than zero, and have both precedents and dependents."""
    engine = Engine(book)
    cells = [
        Cell(sheet.name, *key_position(key))
        for sheet in book
        for key, formula in sheet.formulas.items()
        if not formula.area and type(sheet.values.get(key)) is float and sheet.values[key]
    ]
    random.Random(seed).shuffle(cells)
    return (cell for cell in cells if engine.precedents(cell) and engine.dependents(cell))


def changed(book, cell, change):
    """A copy of the workbook with one cell changed, and nothing recalculated."""
    sheet, key = book[cell.sheet], cell.key
    content = replace(sheet.content, values=dict(sheet.values), formulas=dict(sheet.formulas))
    if change == "formula":
        content.formulas[key] = Formula(f"({formula_at(sheet.formulas[key], key)})*1.1", key)
    else:
        content.values[key] *= 1.1
    if change == "formula overwritten":
        del content.formulas[key]
    return replace(book, sheets=[Sheet(s.name, lambda: content) if s is sheet else s for s in book])


def main(*paths):
    for path in find_files(paths):
        book = load_workbook(path)
        for change, cell in zip(CHANGES, middle_cells(book)):
            found = verify(changed(book, cell, change), method="engine")
            first = found.root_causes[0] if found.root_causes else None
            outcome = "no difference" if not first else "named" if first.place == str(cell) else first.place
            kind = first.kind if first else ""
            print(f"{path.name:36} {change:20} {cell!s:44} {found.mismatched:6} {outcome} {kind}", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
