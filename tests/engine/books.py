"""Workbooks made in memory, for the engine's tests."""

from xlmodel.engine.engine import Engine
from xlmodel.workbook.address import cell_key, parse_area
from xlmodel.workbook.book import Calculation, DefinedName, Formula, Sheet, SheetContent, Workbook


def make_sheet(name, cells):
    """ "=..." is a formula, "{=...}" an array formula over its address, and "=>..." one that spills."""
    content = SheetContent()
    for address, cell in cells.items():
        area = parse_area(address)
        key = cell_key(area.top, area.left)
        if type(cell) is tuple:
            cell, content.values[key] = cell
        if isinstance(cell, Formula):
            content.formulas[key] = cell._replace(origin=key, area=area)
        elif not isinstance(cell, str) or not cell.startswith(("=", "{=")):
            for position in area.positions():
                content.values[cell_key(*position)] = float(cell) if type(cell) is int else cell
        elif cell.startswith("=>"):
            content.formulas[key] = Formula(cell[2:], key, "dynamic", area)
        elif cell.startswith("{="):
            content.formulas[key] = Formula(cell[2:-1], key, "array", area)
        else:
            shared = Formula(cell[1:], key)
            content.formulas.update({cell_key(*position): shared for position in area.positions()})
    return Sheet(name, lambda: content)


def make_book(cells, others=None, names=None, tables=(), **calculation):
    """A workbook whose first sheet is S. A name's key is "name" or "Sheet!name"."""
    sheets = [make_sheet(name, content) for name, content in {"S": cells, **(others or {})}.items()]
    defined = [
        DefinedName(name.rpartition("!")[2], text, name.rpartition("!")[0] or None)
        for name, text in (names or {}).items()
    ]
    return Workbook(
        "made.xlsx", sheets, names=defined, tables=list(tables), calculation=Calculation(**calculation)
    )


def engine_of(*arguments, **options):
    return Engine(make_book(*arguments, **options))


def same(left, right):
    """Equal, and of one type: in Python, True == 1.0."""
    if isinstance(left, list):
        return len(left) == len(right) and all(map(same, left, right))
    return type(left) is type(right) and left == right
