"""The years beside each computed table, and the counters that follow from them.

The port finds its tables by position, so these cells are the evidence that each row is the year that the
port takes it for. The years beside tables of data are part of that data, and are not compared.
"""

from collections.abc import Iterator

import numpy as np

from xlmodel.models.fields import Array
from xlmodel.models.port import Table
from xlmodel.models.rrs import layout
from xlmodel.models.rrs.inputs import RrsInputs
from xlmodel.models.rrs.sheets.arrays import ADOPTION_YEARS, LIFETIME_YEARS, YEARS
from xlmodel.models.rrs.sources import layout as source_layout
from xlmodel.models.rrs.sources.inputs import SOURCE_YEARS
from xlmodel.workbook.address import Area, a1, parse_position
from xlmodel.workbook.book import Sheet, Workbook

NAME = "years"

# Corners, with spaces between them, and what stands down the rows from each.
Axes = Iterator[tuple[str, Array]]


def _columns(*columns: Array) -> Array:
    return np.stack(columns, axis=1)


_FROM_2014, _FROM_2015, _FROM_2012 = _columns(ADOPTION_YEARS), _columns(YEARS), _columns(SOURCE_YEARS)
_COUNTED = _columns(ADOPTION_YEARS - 2014, ADOPTION_YEARS)


def _unit_adoption() -> Axes:
    yield "A17 A69 AN17 AN69 BA17 BA69 BM17 BM69 BN136 Q252", _FROM_2014
    yield "Q308 AD308 AT308 BF308 BR308", _FROM_2014
    yield "A135 A198 A252 A308 P135 P198 AW136 AW198 AW252", _COUNTED
    yield "AG137 AG199 AG253 BY18 BY70", _FROM_2015


def _cost_grid(inputs: RrsInputs) -> Axes:
    yield "A19 H19 A69 G531", _FROM_2015
    yield "C259 C396", _FROM_2015.T
    yield "A126", _columns(LIFETIME_YEARS)
    yield "Q126", _columns(LIFETIME_YEARS - 2014)
    yield "A262 A399", _columns(np.maximum(LIFETIME_YEARS - inputs.report_start, 0), LIFETIME_YEARS)


def _co2(inputs: RrsInputs) -> Axes:
    yield "A10 A65 A120 A172 A235 R235 AI235 A289 R289 AI289 A345", _FROM_2015
    yield "R345 AM345" if inputs.edition == "Core" else "U345 AP345", _FROM_2015
    yield "D119", _FROM_2015.T


def _fits(sheet: Sheet, kind: str) -> Axes:
    """Each block's x, which is the years since 2014, with its copy beside each fit."""
    x = SOURCE_YEARS - 2014
    for row, column in ((block.row, block.x) for block in source_layout.blocks(sheet, kind)):
        yield a1(row, column), _columns(x)
        yield " ".join(a1(row + 4, column + offset) for offset in (52, 59, 67, 76)), _COUNTED[:, ::-1]
        yield a1(row - 1, column + source_layout.RESULT - 1), _FROM_2014


def _axes(sheet: Sheet, name: str, inputs: RrsInputs) -> Axes:
    if name in (source_layout.TAM, source_layout.ADOPTION):
        yield from _fits(sheet, name)
    elif name in (layout.OPERATING_COST, layout.NET_PROFIT_MARGIN):
        yield from _cost_grid(inputs)
    elif name == layout.UNIT_ADOPTION:
        yield from _unit_adoption()
    elif name == layout.CO2_CALCS:
        yield from _co2(inputs)
    else:
        yield _PLAIN[name]


_PLAIN = {
    source_layout.S_CURVE: ("A24 A130 AG24", _columns(np.arange(2014.0, 2101.0))),
    source_layout.CUSTOM_PDS: ("A23 AB23 AQ23", _FROM_2012),
    source_layout.CUSTOM_REF: ("A23 AB23 AQ23", _FROM_2012),
    layout.HELPER_TABLES: ("A27 A91", _COUNTED),
    layout.FIRST_COST: ("A37 J37", _columns(YEARS - 2015, YEARS)),
    layout.CARBON_PRICE: ("D29 K29 R29", _FROM_2015),
}
_SHEETS = (
    *_PLAIN,
    source_layout.TAM,
    source_layout.ADOPTION,
    layout.UNIT_ADOPTION,
    layout.OPERATING_COST,
    layout.NET_PROFIT_MARGIN,
    layout.CO2_CALCS,
)


def axis_tables(book: Workbook, inputs: RrsInputs) -> Iterator[Table]:
    """Those that the workbook has: not every one has every column."""
    for name in filter(book.__contains__, _SHEETS):
        sheet = book[name]
        for corners, values in _axes(sheet, name, inputs):
            for corner in corners.split():
                top, left = parse_position(corner)
                held = sheet.numbers(Area(top, left, top + len(values) - 1, left + values.shape[1] - 1))
                if np.count_nonzero(held == held) > 0.75 * held.size:
                    yield Table(f"{name}: {NAME}", name, corner, values)
