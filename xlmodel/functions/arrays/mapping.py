"""Applying a LAMBDA to the elements, rows or columns of arrays."""

from collections.abc import Iterator

from xlmodel.functions.arrays.shaping import whole_grid
from xlmodel.functions.broadcast import within_text_limit
from xlmodel.functions.grid import Areas, CellRange, Grid, Operand, check_size
from xlmodel.functions.parameters import ArrayValues, Function, Integer, Lambda
from xlmodel.functions.registry import excel_function
from xlmodel.functions.signals import Fail, require
from xlmodel.workbook.values import ExcelError, Value


def one_value(result: Operand) -> Value:
    """A LAMBDA's result as an element. An array cannot hold arrays."""
    if isinstance(result, Grid):
        require(result.height == result.width == 1, ExcelError.CALC)
        return result.at(0, 0)
    if isinstance(result, Areas) or callable(result):
        raise Fail(ExcelError.CALC)
    return result


def _element(grid: Grid, row: int, column: int) -> Operand:
    """The element of a range is a reference, so that ROW and OFFSET work on it."""
    if row >= grid.height or column >= grid.width:
        return ExcelError.NA
    return grid.part(row, column, 1, 1) if isinstance(grid, CellRange) else grid.at(row, column)


def _positions(height: int, width: int) -> Iterator[tuple[int, int]]:
    check_size(height, width)
    return ((row, column) for row in range(height) for column in range(width))


def _last_as_function(arguments: tuple[Operand, ...]) -> Function:
    function = arguments[-1]
    if callable(function):
        return function
    raise Fail(function if isinstance(function, ExcelError) else ExcelError.VALUE)


@excel_function("MAP")
def map_elements(first: ArrayValues, second: ArrayValues, *rest: ArrayValues) -> Grid:
    arguments = first, second, *rest
    function, grids = _last_as_function(arguments), list(map(whole_grid, arguments[:-1]))
    height, width = max(grid.height for grid in grids), max(grid.width for grid in grids)
    results = (function(*(_element(grid, *at) for grid in grids)) for at in _positions(height, width))
    return Grid(height, width, within_text_limit(map(one_value, results)))


def _accumulating(arguments: tuple[Operand, ...]) -> tuple[Grid, Iterator[Operand]]:
    """The array of REDUCE or SCAN, and each value in turn. Without a start, the first element is that."""
    require(len(arguments) <= 3, ExcelError.VALUE)
    function, grid = _last_as_function(arguments), whole_grid(arguments[-2])

    def steps(total: Operand) -> Iterator[Operand]:
        for at in _positions(grid.height, grid.width):
            element = _element(grid, *at)
            total = element if total is None and at == (0, 0) else function(total, element)
            yield total

    return grid, steps(arguments[0] if len(arguments) == 3 else None)


@excel_function("REDUCE")
def reduce(start: ArrayValues, array: ArrayValues, *function: ArrayValues) -> Operand:
    total = start
    for step in _accumulating((start, array, *function))[1]:
        total = step
    return total


@excel_function("SCAN")
def scan(start: ArrayValues, array: ArrayValues, *function: ArrayValues) -> Grid:
    grid, steps = _accumulating((start, array, *function))
    return Grid(grid.height, grid.width, within_text_limit(map(one_value, steps)))


@excel_function("BYROW")
def by_row(array: ArrayValues, function: Lambda) -> Grid:
    grid = whole_grid(array)
    rows = (grid.part(row, 0, 1, grid.width) for row in range(grid.height))
    return Grid.from_column(within_text_limit(one_value(function(row)) for row in rows))


@excel_function("BYCOL")
def by_column(array: ArrayValues, function: Lambda) -> Grid:
    grid = whole_grid(array)
    columns = (grid.part(0, column, grid.height, 1) for column in range(grid.width))
    return Grid(1, grid.width, within_text_limit(one_value(function(column)) for column in columns))


@excel_function("MAKEARRAY", empty_is_default=True)
def make_array(height: Integer, width: Integer, function: Lambda) -> Grid:
    require(height >= 1 and width >= 1, ExcelError.VALUE)
    results = (function(row + 1.0, column + 1.0) for row, column in _positions(height, width))
    return Grid(height, width, within_text_limit(map(one_value, results)))
