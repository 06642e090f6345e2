"""How engineering functions ask for a value that may be a number or text."""

from typing import Annotated, TypeAlias

from xlmodel.functions.parameters import Kind, no_error
from xlmodel.functions.signals import require
from xlmodel.workbook.values import ExcelError, Value


def number_or_text(value: Value) -> Value:
    require(not isinstance(value, bool), ExcelError.VALUE)
    return no_error(value)


StrictScalar: TypeAlias = Annotated[Value, Kind("value", number_or_text, strict=True)]
