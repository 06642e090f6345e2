"""Excel's conversions between numbers, text and booleans."""

from collections.abc import Iterable

from xlmodel.functions.grid import Areas, Grid, Operand
from xlmodel.functions.signals import Fail
from xlmodel.workbook.values import ExcelError, Value


def parse_number(text: str) -> float | None:
    """The number that text spells, as typed into a cell."""
    try:
        return float(text)
    except ValueError:
        return None


def number_text(number: float) -> str:
    """A number as `&` writes it: at most 15 significant digits."""
    return f"{number + 0.0:.15g}".upper()


def to_number(value: Value) -> float:
    if type(value) is float:
        return value
    if isinstance(value, str):
        number = parse_number(value)
        if number is None:
            raise Fail(ExcelError.VALUE)
        return number
    if isinstance(value, ExcelError):
        raise Fail(value)
    return 1.0 if value else 0.0


def to_text(value: Value) -> str:
    if type(value) is str:
        return value
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, float):
        return number_text(value)
    if isinstance(value, ExcelError):
        raise Fail(value)
    return ""


def to_logical(value: Value) -> bool:
    if isinstance(value, str):
        if value.upper() not in ("TRUE", "FALSE"):
            raise Fail(ExcelError.VALUE)
        return value.upper() == "TRUE"
    if isinstance(value, ExcelError):
        raise Fail(value)
    return bool(value)


def grids_in(operand: Grid | Areas) -> Iterable[Grid]:
    return operand.parts if isinstance(operand, Areas) else (operand,)


def numbers_in(operands: Iterable[Operand]) -> list[float]:
    """The numbers that SUM sees: typed arguments convert, and text and booleans in grids are left out."""
    numbers: list[float] = []
    for operand in operands:
        if isinstance(operand, Grid | Areas):
            for grid in grids_in(operand):
                for value in grid.used().cells:
                    if type(value) is float:
                        numbers.append(value)
                    elif type(value) is ExcelError:
                        raise Fail(value)
        else:
            numbers.append(to_number(operand))
    return numbers
