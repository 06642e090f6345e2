"""Random numbers, drawn from the engine's seed."""

import math

from xlmodel.functions.grid import Grid, check_size
from xlmodel.functions.parameters import Context, Integer, Logical, Number, StrictNumber
from xlmodel.functions.registry import excel_function
from xlmodel.functions.signals import require
from xlmodel.workbook.values import ExcelError


@excel_function("RAND")
def rand(*, context: Context) -> float:
    return context.random()


@excel_function("RANDBETWEEN")
def rand_between(low: StrictNumber, high: StrictNumber, *, context: Context) -> float:
    require(low <= high)
    first = math.ceil(low)
    return float(first + int(context.random() * (math.floor(high) - first + 1)))


@excel_function("RANDARRAY", empty_is_default=True)
def rand_array(
    height: Integer = 1,
    width: Integer = 1,
    low: Number = 0.0,
    high: Number = 1.0,
    whole: Logical = False,
    *,
    context: Context,
) -> Grid:
    require(height >= 0 and width >= 0 and low <= high, ExcelError.VALUE)
    require(not whole or low % 1 == high % 1 == 0, ExcelError.VALUE)
    require(height and width, ExcelError.CALC)
    require(math.isfinite(high - low))
    check_size(height, width)
    draws = range(height * width)
    if whole:
        return Grid(height, width, [rand_between(low, high, context=context) for _ in draws])
    return Grid(height, width, [low + context.random() * (high - low) for _ in draws])
