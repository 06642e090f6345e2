"""Step functions, and the error function."""

import math

from xlmodel.functions.parameters import StrictNumber
from xlmodel.functions.registry import excel_function


@excel_function("DELTA", empty_is_default=True)
def delta(first: StrictNumber, second: StrictNumber = 0.0) -> float:
    return float(first == second)


@excel_function("GESTEP", empty_is_default=True)
def at_or_above(number: StrictNumber, step: StrictNumber = 0.0) -> float:
    return float(number >= step)


@excel_function("ERF", empty_is_default=True)
def erf_between(lower: StrictNumber, upper: StrictNumber | None = None) -> float:
    return math.erf(lower) if upper is None else math.erf(upper) - math.erf(lower)


@excel_function("ERF.PRECISE")
def erf(x: StrictNumber) -> float:
    return math.erf(x)


@excel_function("ERFC", "ERFC.PRECISE")
def erfc(x: StrictNumber) -> float:
    return math.erfc(x)
