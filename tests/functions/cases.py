"""Evaluating one formula beside a small sheet, and reading the rows of fixtures/functions."""

import re
from typing import NamedTuple

from tests.support import FIXTURES
from xlmodel.engine.engine import Engine
from xlmodel.workbook.address import ROW_STEP, cell_key, parse_area, parse_position
from xlmodel.workbook.book import Calculation, Formula, Sheet, SheetContent, Workbook
from xlmodel.workbook.values import ERRORS_BY_TEXT

# What the formulas of the fixtures refer to: each column from row 1.
COLUMNS = {
    "A": [3, 7, 5, 1, 9],
    "B": [7, 13, 12, 2, 21],
    "C": ["east", "west", "east", "west", "east"],
    "D": [4, "=1/0", 6],
    "E": [2, 4, "=SUBTOTAL(9,E1:E2)", 8],
    "F": ["Tree", "Apple", "Pear", "Apple", "Apricot"],
    "G": ["Age", 20, 12, 9, 15],
    "H": ["Yield", 14, 10, 6, 9],
    "J": ["Tree", "Apple", "Pear"],
    "K": ["Age", ">10"],
    "L": ["Tree", "Ap"],
}
CELLS = {f"{letter}{row}": cell for letter, cells in COLUMNS.items() for row, cell in enumerate(cells, 1)}
_HOME = "AA20"
_LITERAL = re.compile(r'"(?:[^"]|"")*"|;|[^{},;]+')


class Case(NamedTuple):
    formula: str
    expected: list
    known_from: str


def evaluate(formula, cells=CELLS, *, date1904=False, hidden_rows=(), **engine_options):
    """The rows that a dynamic-array formula spills."""
    content = SheetContent(hidden_rows=set(hidden_rows))
    for address, cell in cells.items():
        key = cell_key(*parse_position(address))
        if isinstance(cell, str) and cell.startswith("="):
            content.formulas[key] = Formula(cell[1:], key)
        else:
            content.values[key] = float(cell) if type(cell) is int else cell
    others, home = set(content.formulas), cell_key(*parse_position(_HOME))
    content.formulas[home] = Formula(formula[1:], home, "dynamic", parse_area(_HOME))
    book = Workbook("cases", [Sheet("Data", lambda: content)], calculation=Calculation(date1904=date1904))
    rows = {}
    for key, value in sorted(Engine(book, track=False, **engine_options).results("Data").items()):
        if key not in others:
            rows.setdefault(key // ROW_STEP, []).append(value)
    return list(rows.values())


def value_of(formula, *arguments, **options):
    [[value]] = evaluate(formula, *arguments, **options)
    return value


def parse_expected(text):
    """The rows of a constant, written as in a formula."""
    rows = [[]]
    for token in _LITERAL.findall(text):
        if token == ";":
            rows.append([])
        elif token.startswith('"'):
            rows[-1].append(token[1:-1].replace('""', '"'))
        else:
            named = {"TRUE": True, "FALSE": False, **ERRORS_BY_TEXT}
            rows[-1].append(named[token] if token in named else float(token))
    return rows


def read_cases():
    for path in sorted((FIXTURES / "functions").glob("*.tsv")):
        for line in path.read_text(encoding="utf-8").splitlines():
            if not line.startswith("#"):
                formula, expected, known_from = line.split("\t")
                yield Case(formula, parse_expected(expected), known_from)
