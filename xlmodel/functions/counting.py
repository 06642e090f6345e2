"""Whole numbers: factorials, combinations and divisors."""

import math
from collections.abc import Iterable

from xlmodel.functions.coercion import grids_in, to_number
from xlmodel.functions.grid import Areas, Grid, Operand
from xlmodel.functions.parameters import ArrayValues, Number, StrictNumber
from xlmodel.functions.registry import excel_function
from xlmodel.functions.signals import require
from xlmodel.workbook.values import ExcelError, Value

_EXACT_BELOW = 2**53
# Past these, the result is over the largest float, so it is not worth computing.
_MOST_FACTORS, _MOST_DOUBLE_FACTORS, _MOST_CHOSEN = 170, 300, 520
_MOST_ITEMS = 2**31 - 1


@excel_function("FACT")
def factorial(number: Number) -> float:
    require(0 <= number < _MOST_FACTORS + 1)
    return float(math.factorial(int(number)))


@excel_function("FACTDOUBLE")
def double_factorial(number: StrictNumber) -> float:
    require(-1 <= number < _MOST_DOUBLE_FACTORS + 1)
    return float(math.prod(range(int(number), 0, -2)))


@excel_function("COMBIN")
def combinations(items: Number, chosen: Number) -> float:
    n, k = math.floor(items), math.floor(chosen)
    require(0 <= k <= n < _MOST_ITEMS and min(k, n - k) <= _MOST_CHOSEN)
    return float(math.comb(n, k))


@excel_function("COMBINA")
def combinations_with_repeats(items: Number, chosen: Number) -> float:
    n, k = math.floor(items), math.floor(chosen)
    require(n >= 0 and k >= 0)
    return combinations(n + k - 1, k) if k else 1.0


@excel_function("PERMUT")
def permutations(items: Number, chosen: Number) -> float:
    n, k = math.floor(items), math.floor(chosen)
    require(0 <= k <= n < _MOST_ITEMS and k <= _MOST_FACTORS)
    return float(math.perm(n, k))


@excel_function("PERMUTATIONA")
def permutations_with_repeats(items: Number, chosen: Number) -> float:
    require(items >= 0 and chosen >= 0)
    return math.pow(int(items), int(chosen))


def _whole_numbers(operands: Iterable[Operand]) -> list[int]:
    """Numeric text converts even in a range. A blank is 0 in a range, and left out if it stands alone."""
    values: list[Value] = []
    for operand in operands:
        require(operand is not None, ExcelError.NA)
        if not isinstance(operand, Grid | Areas):
            values.append(operand)
            continue
        for grid in grids_in(operand):
            size, cells = grid.height * grid.width, grid.used().cells
            if size > 1 or any(cell is not None for cell in cells):
                values += cells if len(cells) == size else [*cells, None]
    require(values, ExcelError.VALUE)
    numbers = [to_number(ExcelError.VALUE if isinstance(value, bool) else value) for value in values]
    require(all(0 <= number <= _EXACT_BELOW for number in numbers))
    return list(map(int, numbers))


@excel_function("GCD")
def greatest_common_divisor(first: ArrayValues, *rest: ArrayValues) -> float:
    return float(math.gcd(*_whole_numbers((first, *rest))))


@excel_function("LCM")
def least_common_multiple(first: ArrayValues, *rest: ArrayValues) -> float:
    multiple = 1
    for number in sorted(_whole_numbers((first, *rest))):
        multiple = math.lcm(multiple, number)
        require(multiple < _EXACT_BELOW)
    return float(multiple)


@excel_function("MULTINOMIAL")
def multinomial(first: ArrayValues, *rest: ArrayValues) -> float:
    ways, total = 1.0, 0
    for count in _whole_numbers((first, *rest)):
        total += count
        ways *= combinations(total, count)
    return ways
