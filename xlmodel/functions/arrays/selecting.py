"""Filtering and sorting the rows or columns of an array."""

from collections.abc import Iterable
from typing import Any

from xlmodel.functions.arrays.shaping import grid_of, whole_grid
from xlmodel.functions.coercion import to_logical, to_number
from xlmodel.functions.grid import Grid, Operand
from xlmodel.functions.operators import text_order
from xlmodel.functions.parameters import ArrayValues, Logical
from xlmodel.functions.registry import excel_function
from xlmodel.functions.signals import require
from xlmodel.workbook.values import ExcelError, Value

_ERROR_ORDER = {error: at for at, error in enumerate(ExcelError)}


def sort_key(value: Value) -> tuple[int, Any]:
    """Numbers, text in any letter case, booleans, errors, and blanks last."""
    if isinstance(value, str):
        return 1, text_order(value)
    if isinstance(value, ExcelError):
        return 3, _ERROR_ORDER[value]
    return (4, 0) if value is None else (2 if isinstance(value, bool) else 0, value)


def sorted_positions(count: int, keys: Iterable[tuple[list[Value], bool]]) -> list[int]:
    """The order of `count` lines by some keys, each its values and whether they descend. Ties keep theirs."""
    positions = list(range(count))
    for values, descending in reversed(list(keys)):
        positions.sort(key=list(map(sort_key, values)).__getitem__, reverse=descending)
        positions.sort(key=[value is None for value in values].__getitem__)
    return positions


def _lines(grid: Grid, columns: bool) -> list[list[Value]]:
    return grid.columns() if columns else grid.rows()


def _runs_across(vector: Grid, grid: Grid) -> bool:
    """Whether a vector has a value for each column of a grid, rather than for each row."""
    if (vector.height, vector.width) == (grid.height, 1):
        return False
    require((vector.height, vector.width) == (1, grid.width), ExcelError.VALUE)
    return True


def _descends(order: Value) -> bool:
    direction = int(to_number(order))
    require(direction in (1, -1), ExcelError.VALUE)
    return direction < 0


@excel_function("FILTER", empty_is_default=True)
def filter_lines(
    array: ArrayValues, include: ArrayValues, if_empty: ArrayValues = ExcelError.CALC
) -> Operand:
    grid, flags = array if isinstance(array, Grid) else whole_grid(array), whole_grid(include)
    across = _runs_across(flags, grid)
    kept = [at for at, flag in enumerate(flags.cells) if to_logical(flag)]
    if not kept:
        return if_empty
    # Only as far as the last line kept, since the array may be whole columns.
    size = (grid.height, kept[-1] + 1) if across else (kept[-1] + 1, grid.width)
    lines = _lines(whole_grid(grid.part(0, 0, *size)), across)
    return grid_of([lines[at] for at in kept], across)


@excel_function("SORT", empty_is_default=True)
def sort(
    array: ArrayValues, index: ArrayValues = 1.0, order: ArrayValues = 1.0, by_column: Logical = False
) -> Grid:
    grid = whole_grid(array)
    lines, keys = _lines(grid, by_column), _lines(grid, not by_column)
    indices = [int(to_number(value)) for value in whole_grid(index).cells]
    orders = list(map(_descends, whole_grid(order).cells))
    require(
        len(orders) in (1, len(indices)) and all(1 <= at <= len(keys) for at in indices), ExcelError.VALUE
    )
    directions: dict[int, bool] = {}
    for at, descending in zip(indices, orders * len(indices) if len(orders) == 1 else orders):
        directions.setdefault(at, descending)
    positions = sorted_positions(len(lines), ((keys[at - 1], down) for at, down in directions.items()))
    return grid_of([lines[at] for at in positions], by_column)


@excel_function("SORTBY")
def sort_by(array: ArrayValues, first: ArrayValues, *rest: ArrayValues) -> Grid:
    grid, vectors = whole_grid(array), list(map(whole_grid, (first, *rest[1::2])))
    across = _runs_across(vectors[0], grid)
    require(all(_runs_across(vector, grid) == across for vector in vectors), ExcelError.VALUE)
    orders = [order is not None and _descends(whole_grid(order).at(0, 0)) for order in (*rest[::2], None)]
    lines = _lines(grid, across)
    positions = sorted_positions(len(lines), zip((vector.cells for vector in vectors), orders))
    return grid_of([lines[at] for at in positions], across)


@excel_function("UNIQUE")
def unique(array: ArrayValues, by_column: Logical = False, exactly_once: Logical = False) -> Grid:
    alike: dict[object, list[list[Value]]] = {}
    for line in _lines(whole_grid(array), by_column):
        alike.setdefault(tuple(map(sort_key, line)), []).append(line)
    return grid_of([lines[0] for lines in alike.values() if len(lines) == 1 or not exactly_once], by_column)
