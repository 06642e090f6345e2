"""What kind of value something is."""

from xlmodel.functions.grid import Areas, CellRange, Grid
from xlmodel.functions.parameters import Scalar, ScalarOrError, StrictInteger, Values
from xlmodel.functions.registry import excel_function
from xlmodel.workbook.values import ExcelError, Value

_TYPE_CODES = {type(None): 1.0, float: 1.0, str: 2.0, bool: 4.0, ExcelError: 16.0}
_ARRAY_CODE, _COMPOUND_CODE = 64.0, 128.0
_ERROR_CODES = {
    ExcelError.NULL: 1.0,
    ExcelError.DIV0: 2.0,
    ExcelError.VALUE: 3.0,
    ExcelError.REF: 4.0,
    ExcelError.NAME: 5.0,
    ExcelError.NUM: 6.0,
    ExcelError.NA: 7.0,
    ExcelError.GETTING_DATA: 8.0,
    ExcelError.SPILL: 9.0,
    ExcelError.CONNECT: 10.0,
    ExcelError.BLOCKED: 11.0,
    ExcelError.UNKNOWN: 12.0,
    ExcelError.FIELD: 13.0,
    ExcelError.CALC: 14.0,
    ExcelError.PYTHON: 19.0,
}


@excel_function("ISBLANK")
def is_blank(value: ScalarOrError) -> bool:
    return value is None


@excel_function("ISNUMBER")
def is_number(value: ScalarOrError) -> bool:
    return type(value) is float


@excel_function("ISTEXT")
def is_text(value: ScalarOrError) -> bool:
    return type(value) is str


@excel_function("ISNONTEXT")
def is_not_text(value: ScalarOrError) -> bool:
    return type(value) is not str


@excel_function("ISLOGICAL")
def is_logical(value: ScalarOrError) -> bool:
    return type(value) is bool


@excel_function("ISERROR")
def is_error(value: ScalarOrError) -> bool:
    return type(value) is ExcelError


@excel_function("ISERR")
def is_error_but_na(value: ScalarOrError) -> bool:
    return type(value) is ExcelError and value is not ExcelError.NA


@excel_function("ISNA")
def is_na(value: ScalarOrError) -> bool:
    return value is ExcelError.NA


@excel_function("ISREF")
def is_reference(value: Values) -> bool:
    return isinstance(value, CellRange) or (isinstance(value, Areas) and not value.across_sheets)


@excel_function("ISEVEN")
def is_even(number: StrictInteger) -> bool:
    return number % 2 == 0


@excel_function("ISODD")
def is_odd(number: StrictInteger) -> bool:
    return number % 2 == 1


@excel_function("NA")
def not_available() -> ExcelError:
    return ExcelError.NA


@excel_function("ERROR.TYPE")
def error_type(value: ScalarOrError) -> Value:
    return _ERROR_CODES.get(value, ExcelError.NA) if isinstance(value, ExcelError) else ExcelError.NA


def _first_value(operand: Values) -> Value:
    """N and T read the first cell of a range, but each element of an array."""
    if isinstance(operand, Areas) or callable(operand):
        return ExcelError.VALUE
    return operand.at(0, 0) if isinstance(operand, Grid) else operand


def _kept_or(operand: Values, kinds: tuple[type, ...], otherwise: Value) -> Value | Grid:
    def kept(value: Value) -> Value:
        if not isinstance(value, (*kinds, ExcelError)):
            return otherwise
        return float(value) if isinstance(value, bool) else value

    if isinstance(operand, Grid) and not isinstance(operand, CellRange):
        return Grid(operand.height, operand.width, list(map(kept, operand.cells)))
    return kept(_first_value(operand))


@excel_function("N")
def number_or_zero(value: Values) -> Value | Grid:
    return _kept_or(value, (float, bool), 0.0)


@excel_function("T")
def text_or_empty(value: Values) -> Value | Grid:
    return _kept_or(value, (str,), "")


@excel_function("TYPE")
def type_code(value: Values) -> float:
    if callable(value):
        return _COMPOUND_CODE
    if isinstance(value, Grid) and not (isinstance(value, CellRange) and value.height == value.width == 1):
        return _ARRAY_CODE
    return _TYPE_CODES[type(_first_value(value))]


@excel_function("HYPERLINK")
def hyperlink(location: Scalar, *label: Scalar) -> Value:
    """What the cell shows. The link is never followed."""
    return label[0] if label else location
