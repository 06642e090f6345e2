"""Aggregates of the records that meet a table of criteria: any of its rows, and all cells of that row."""

import re
from collections.abc import Callable

from xlmodel import limits
from xlmodel.functions.coercion import parse_number, to_number, to_text
from xlmodel.functions.criteria import parse_criterion
from xlmodel.functions.grid import CellRange, Grid, Operand
from xlmodel.functions.parameters import Block, Context, Values, as_grid
from xlmodel.functions.registry import excel_function
from xlmodel.functions.signals import Unsupported, require
from xlmodel.functions.subtotals import aggregate_of
from xlmodel.workbook.values import ExcelError, Value

Test = tuple[int, Callable[[Value], object]]

_CONSTANT_FORMULA = re.compile(r'(?:"[^"]*"|TRUE|FALSE|[\d\s.,()=<>&+*/^%-])*')
_MOST_TESTS = 20_000_000
_AGGREGATES = ("AVERAGE", "COUNT", "COUNTA", "MAX", "MIN", "PRODUCT", "STDEV", "STDEVP", "SUM", "VAR", "VARP")


def _heading(value: Value) -> str:
    return str(value) if isinstance(value, ExcelError) else to_text(value).lower()


def _column_named(name: Value, headings: list[str]) -> int | None:
    return headings.index(_heading(name)) if name is not None and _heading(name) in headings else None


def _field_column(field: Operand, headings: list[str]) -> int:
    grid = as_grid(field)
    require(grid.height == grid.width == 1, ExcelError.VALUE)
    name = grid.at(0, 0)
    column = _column_named(name, headings) if isinstance(name, str) else int(to_number(name)) - 1
    require(column is not None and 0 <= column < len(headings), ExcelError.VALUE)
    return column or 0


def _predicate(criterion: Value) -> Callable[[Value], object]:
    """As in COUNTIF, except that bare text matches whatever starts with it."""
    if isinstance(criterion, str) and criterion[0] not in "<=>" and parse_number(criterion) is None:
        whole, start = parse_criterion(criterion), parse_criterion(criterion + "*")
        return lambda value: start(value) or whole(value)
    return parse_criterion(criterion)


def _holds_for_all(cell: Grid, context: Context) -> bool:
    """Under a heading that is no field's, only a formula can match. Excel applies it to each record."""
    formula = context.formula_text(cell) if isinstance(cell, CellRange) else None
    if formula and not _CONSTANT_FORMULA.fullmatch(formula):
        raise Unsupported("a database criterion that is a formula to apply to each record")
    return bool(formula and isinstance(cell.at(0, 0), bool | float) and cell.at(0, 0))


def _alternatives(criteria: Grid, headings: list[str], context: Context) -> list[list[Test]]:
    require(criteria.height > 1, ExcelError.VALUE)
    used = criteria.used()
    names, *rows = used.rows() or [[]]
    columns = [_column_named(name, headings) for name in names]
    alternatives: list[list[Test]] = [[]] if used.height < criteria.height else []
    for row, cells in enumerate(rows, 1):
        tests: list[Test] = []
        for at, (column, criterion) in enumerate(zip(columns, cells)):
            if criterion is None or criterion == "":
                continue
            if column is not None:
                tests.append((column, _predicate(criterion)))
            elif not _holds_for_all(used.part(row, at, 1, 1), context):
                break
        else:
            alternatives.append(tests)
    return alternatives


def _selected(database: Grid, field: Operand, criteria: Grid, context: Context) -> list[Value]:
    """The field of each record that matches. With no field, a 1 for each, to be counted."""
    require(database.height > 1, ExcelError.VALUE)
    names, *records = database.used().rows() or [[]]
    headings = list(map(_heading, names))
    column = None if field is None else _field_column(field, headings)
    alternatives = _alternatives(criteria, headings, context)
    limits.check(len(records) * sum(map(len, alternatives)), _MOST_TESTS, "tests in one database function")
    return [
        1.0 if column is None else record[column]
        for record in records
        if any(all(test(record[at]) for at, test in tests) for tests in alternatives)
    ]


def _declare(name: str) -> None:
    @excel_function("D" + name)
    def body(database: Block, field: Values, criteria: Block, *, context: Context) -> Value:
        require(field is not None or name.startswith("COUNT"), ExcelError.VALUE)
        return aggregate_of(name, _selected(database, field, criteria, context))


for _name in _AGGREGATES:
    _declare(_name)


@excel_function("DGET")
def only_match(database: Block, field: Values, criteria: Block, *, context: Context) -> Value:
    require(field is not None, ExcelError.VALUE)
    values = [value for value in _selected(database, field, criteria, context) if value is not None]
    require(values, ExcelError.VALUE)
    require(len(values) == 1)
    return values[0]
