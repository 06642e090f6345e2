"""TAM Data, Adoption Data, the custom sheets and Variable Meta-analysis from nothing, for a new workbook.

They hold labels, inputs and computed values at the original addresses, and read back as they were written.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from xlmodel.models.port import Table
from xlmodel.models.rrs import layout as controls_layout
from xlmodel.models.rrs.inputs import RrsInputs
from xlmodel.models.rrs.regions import REGIONS
from xlmodel.models.rrs.sheets import trends
from xlmodel.models.rrs.sheets.variable_meta_analysis import statistics
from xlmodel.models.rrs.sources import custom_tables as custom_places
from xlmodel.models.rrs.sources import layout
from xlmodel.models.rrs.sources import variable_reader as meta
from xlmodel.models.rrs.sources.chain import CurveEnds
from xlmodel.models.rrs.sources.inputs import (
    DRAWDOWN_PREFIX,
    SOURCE_YEARS,
    RegionalForecast,
    Source,
    Variable,
)
from xlmodel.models.rrs.sources.tables import source_tables
from xlmodel.models.rrs.sources.writer import selector_cells, source_cells
from xlmodel.workbook.address import Cell, key_position, parse_position
from xlmodel.workbook.book import Sheet, Workbook
from xlmodel.workbook.values import Value

Cells = dict[tuple[int, int], Any]

_YEARS = SOURCE_YEARS.tolist()
_CORE_GROUPS = {"Baseline Cases": 3, "Conservative Cases": 3, "Ambitious Cases": 3, "Maximum Cases": 2}
_BOX_ONE_ROW_BELOW = range(140, 170)  # the emissions inputs of the Core edition have no row of units


def new_source_sheets(inputs: RrsInputs) -> dict[Cell, Value]:
    """Those sheets, and the cells of Advanced Controls that go with them: selectors and statistics boxes."""
    sources = inputs.sources
    tam, data = sources.tam, sources.prognostications
    frames = {
        controls_layout.CONTROLS: {(1, 2): inputs.edition},
        layout.TAM: _forecast_frame(layout.TAM, [tam.world.sources, tam.integrated, *_regional(tam.regions)]),
        layout.ADOPTION: _forecast_frame(layout.ADOPTION, [data.world.sources, *_regional(data.regions)]),
        layout.S_CURVE: {},
        layout.CUSTOM_PDS: _custom_frame("PDS"),
        layout.CUSTOM_REF: _custom_frame("REF"),
    }
    if any(variable.estimates for variable in sources.variables):
        frames[meta.META_ANALYSIS] = _meta_analysis([one for one in sources.variables if one.estimates])
    book = Workbook("a new workbook", [Sheet(name) for name in frames])
    for name, frame in frames.items():
        _write(book, ((Cell(name, *at), value) for at, value in frame.items()))
    _write(book, source_cells(book, sources).items())
    no_curves = CurveEnds(2014.0, np.zeros(len(REGIONS)), np.zeros(len(REGIONS)))
    for table in source_tables(book, sources, no_curves, rounded=False).tables:
        _write(book, _table_cells(table))

    sheets = [sheet for sheet in book if sheet.name not in (controls_layout.CONTROLS, layout.S_CURVE)]
    cells = {Cell(one.name, *key_position(key)): value for one in sheets for key, value in one.values.items()}
    controls = {
        parse_position(address): value for address, value in selector_cells(sources, inputs.edition).items()
    }
    for at, value in (controls | _boxes(inputs)).items():
        if value is not None:
            cells[Cell(controls_layout.CONTROLS, *at)] = value
    return cells


def _write(book: Workbook, cells: Iterable[tuple[Cell, Any]]) -> None:
    values = {sheet.name: sheet.values for sheet in book}
    for cell, value in cells:
        if value is not None and value == value:
            values[cell.sheet][cell.key] = value if isinstance(value, str) else float(value)


def _table_cells(table: Table) -> Iterator[tuple[Cell, Any]]:
    values = np.asarray(table.values, dtype=object)
    top, left = parse_position(table.corner)
    for (row, column), value in np.ndenumerate(values if values.ndim == 2 else values.reshape(-1, 1)):
        yield Cell(table.sheet, top + row, left + column), value


def _across(row: int, column: int, values: Iterable[Any]) -> Cells:
    return {(row, column + step): value for step, value in enumerate(values)}


def _down(row: int, column: int, values: Iterable[Any]) -> Cells:
    return {(row + step, column): value for step, value in enumerate(values)}


def _regional(forecasts: Sequence[RegionalForecast]) -> list[tuple[Source, ...]]:
    by_region = {forecast.region: forecast.sources for forecast in forecasts}
    return [by_region.get(region, ()) for region in REGIONS[1:]]


def _forecast_frame(kind: str, tables: Sequence[Sequence[Source]]) -> Cells:
    cells: Cells = {(1, 1): kind, (14, 1): "CORE GLOBAL ASSUMPTIONS", (14, 7): "REGIONAL ASSUMPTIONS"}
    cells |= _across(18, 2, ("Trend", "Growth")) | {(19, 1): "World trend and growth"}
    cells |= _down(24, 1, ("High =", "Low =")) | _down(24, 3, ("S.D.", "S.D."))
    first_switch = parse_position(layout.REGIONAL_SUM_SWITCHES[kind][0])[0]
    cells |= _down(
        first_switch, 1, ("Data for ALL regions present?", "Include regional data in the World's?")
    )
    for key, address in layout.SELECTOR_COPIES[kind].items():
        cells[parse_position(address)[0], 1] = f"Select source: {key}"
    for index, region in enumerate(REGIONS[1:], 1):
        row = parse_position(layout.regional_settings(index).high_sd)[0]
        cells |= _across(row, 8, (region, None, "Include?", None, "Trend", "Growth"))
        cells |= _down(row, 16, ("High =", "Low =")) | _down(row, 18, ("S.D.", "S.D."))
        if kind == layout.TAM:
            cells |= _down(row, 21, ("REF TAM:", "PDS TAM:"))
    titles = ["World", *["World PDS"] * (kind == layout.TAM), *REGIONS[1:]]
    for title, row, sources in zip(titles, layout.BLOCK_ROWS[kind], tables):
        cells |= _block_frame(title, row, sources)
    if kind == layout.ADOPTION:
        row = layout.BLOCK_ROWS[kind][-1] + layout.ADOPTION_OUTPUT_BELOW
        cells |= {(row - 3, 1): "OUTPUT TABLES ALL REGIONS"} | _across(row - 1, 2, REGIONS)
        cells |= _down(row, 1, _YEARS[2:])
    return cells


def _block_frame(title: str, row: int, sources: Sequence[Source]) -> Cells:
    """The usual four groups of columns if the sources fit them, and else as many as they need."""
    prefix = f"{DRAWDOWN_PREFIX} " if title == "World PDS" else ""
    groups = {prefix + name: width for name, width in _CORE_GROUPS.items()}
    needed = Counter(source.group for source in sources)
    if any(count > groups.get(name, 0) for name, count in needed.items()):
        # A nameless group must come first, since a name holds for all the columns after it.
        groups = dict(sorted(needed.items(), key=lambda group: bool(group[0])))
    cells: Cells = {(row - 3, 1): title} | _down(row, 2, _YEARS)
    column = layout.FIRST_SOURCE_COLUMN
    for name, width in groups.items():
        cells[row - 2, column] = name or None
        column += width
    x = layout.Block(row, column - 1).x
    cells |= {(row - 1, column): "Functional Unit"} | _down(row, x, SOURCE_YEARS - trends.ORIGIN)
    cells |= _across(row - 1, x, ("Years", "Min", "Max", "S.D", None, "Low", "Medium", "High"))
    if prefix:
        cells |= {(row - 1, x - 1): "REF S.D", (row - 1, x + layout.BANDS - 1): "REF Medium"}
    cells |= {(row - 2, x + layout.RESULT): "Result"} | _down(row - 1, x + layout.RESULT - 1, _YEARS[2:])
    if not sources and not prefix:
        return cells
    cells[row - 1, x + layout.FIT_POINTS] = "The points that are fitted"
    for trend, offset in layout.FITS.items():
        terms = ("x^3", "x^2", "x", "constant")[3 - trends.DEGREES[trend] :]
        cells |= _across(row, x + offset, ("Coeff", "e^x") if trend == "Exp" else terms)
        cells |= {(row - 2, x + offset - 2): trend, (row + 3, x + offset + len(terms)): "Fitted"}
        cells |= _down(row + 1, x + offset - 1, ("High", "Med", "Low")) | _down(
            row + 4, x + offset - 2, _YEARS[2:]
        )
    return cells


def _custom_frame(case: str) -> Cells:
    cells: Cells = {(1, 1): f"Custom {case} Adoption", (17, 1): f"Customized {case} Adoption"}
    row = custom_places.FIRST_ROW
    for column in (custom_places.CHOSEN_COLUMN, custom_places.AVERAGE_COLUMN, custom_places.RANGE_COLUMN):
        cells |= _across(row - 1, column - 1, ("Year", *REGIONS)) | _down(row, column - 1, _YEARS)
    cells |= {(21, 28): "AVERAGE OF ALL SCENARIOS", (21, 43): "High or Low: the average and some S.D."}
    cells |= _down(22, 15, (f"{word} of All Custom {case} Scenarios" for word in ("Average", "Low", "High")))
    cells |= {(22, 40): "Growth"} | _down(25, 40, ("High", "Low"))
    if case == "PDS":
        cells[24, 19] = "Include Scenario?"
    for number, (title, listed) in enumerate(zip(layout.CUSTOM_TABLE_ROWS, layout.CUSTOM_NAME_ROWS), 1):
        cells |= _across(title, 1, (f"Scenario {number}", f"[Type Scenario {number} Name Here...]"))
        cells |= _across(title + 1, 1, ("Year", *REGIONS)) | _down(title + 2, 1, _YEARS)
        cells[listed, 14] = f"Scenario {number}"
    return cells


def _meta_analysis(variables: Sequence[Variable]) -> Cells:
    cells: Cells = {(1, 1): meta.META_ANALYSIS}
    cells |= _across(35, 26, ("Data omitted when ", variables[0].outlier_sd, "S.D. from the mean"))
    headers = {1: "Number", meta.SOURCE: "Source", meta.RAW: "Raw Data Input", meta.UNIT: "Common Units"}
    headers |= {meta.WEIGHT: "Weight", meta.EXCLUDE: "Exclude Data?", meta.DATA: "Data"}
    headers |= {meta.CORRECTED: "Stat. Corrected", meta.CORRECTED + 1: "Weighted Data"}
    row = 46
    for number, variable in enumerate(variables, 1):
        cells |= {(row, 1): number, (row, meta.SOURCE): variable.name}
        cells |= {(row + 2, column): text for column, text in headers.items()}
        for count, one in enumerate(variable.estimates, 1):
            held = (count, one.source, one.value, variable.unit, one.weight, "Y" if one.excluded else None)
            cells |= {(row + 2 + count, column): value for column, value in zip(headers, held)}
        row += 3 + len(variable.estimates)
        cells |= _down(
            row, meta.EXCLUDE, ("Average", "High", "Low", "Confidence?", "Standard Dev.", "Source Count")
        )
        # The reader tells the two low corrections apart by this cell.
        cells[row + 2, meta.CORRECTED] = statistics(replace(variable, corrected=True)).low
        cells |= _across(row + 1, meta.MULTIPLE, (variable.high_sd, "(SD above mean)"))
        cells |= _across(row + 2, meta.MULTIPLE, (variable.low_sd, "(SD below mean)"))
        cells |= _down(row + 1, meta.LOW_SWITCH, ("Low Correction?", _y_n(variable.low_correction)))
        cells |= _down(row + 7, meta.DATA, ("Use weight?", _y_n(variable.weighted)))
        row += 11
    return cells


def _y_n(switch: bool) -> str:
    return "Y" if switch else "N"


def _boxes(inputs: RrsInputs) -> Cells:
    """Under each input that has a variable, and the variable's title above it."""
    cells: Cells = {}
    for variable in inputs.sources.variables:
        control = controls_layout.INPUT_CELLS.get(variable.input)
        if control is None or variable.input == "current_adoption":
            continue
        row, column = controls_layout.input_range(variable.input, inputs.edition).area[:2]
        top = row + (1 if parse_position(control.core)[0] in _BOX_ONE_ROW_BELOW else 2)
        found = statistics(variable)
        figures = (None if np.isnan(figure) else figure for figure in (found.mean, found.high, found.low))
        cells |= _down(top, column, ("Reference Data", *figures, _y_n(variable.corrected)))
        cells |= _down(top, 1, ("Dataset for Statistics", "mean", "High", "Low", "Stats. Corrected?"))
        cells[row - 2, column] = variable.name
    return cells
