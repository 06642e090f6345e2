"""`Sources` to the cells of a workbook: the reverse of `reader`.

Variables are not written. They reach a result only through the inputs that were taken from them.
"""

from collections.abc import Sequence

import numpy as np

from xlmodel.errors import XlmodelError
from xlmodel.models.fields import Array
from xlmodel.models.rrs.layout import CONTROLS, edition_of
from xlmodel.models.rrs.regions import REGIONS
from xlmodel.models.rrs.sheets.custom_adoption import all_regions
from xlmodel.models.rrs.sources import layout
from xlmodel.models.rrs.sources.inputs import (
    CustomAdoption,
    Forecast,
    Prognostications,
    RegionalForecast,
    Source,
    Sources,
    Tam,
)
from xlmodel.models.rrs.sources.layout import as_name, column_names, is_yes
from xlmodel.workbook.address import Area, Cell, a1, parse_area, parse_position
from xlmodel.workbook.book import Sheet, Workbook
from xlmodel.workbook.values import Value


class _Writer:
    """Collects the cells of one sheet."""

    def __init__(self, sheet: Sheet, cells: dict[Cell, Value]) -> None:
        self.sheet, self.cells = sheet, cells

    def put(self, address: str, value: Value | Array) -> None:
        if isinstance(value, np.ndarray) and value.size > 1:
            raise XlmodelError(f"{self.sheet.name}!{address} can hold one case, not {value.size}")
        plain = np.asarray(value, float).item() if isinstance(value, np.ndarray | int | float) else value
        self.cells[Cell(self.sheet.name, *parse_position(address))] = None if plain == "" else plain

    def name(self, address: str, name: str) -> None:
        """A name that the cell holds as a number stays one."""
        held = self.sheet[address]
        self.put(address, held if as_name(held) == name else name)

    def table(self, area: Area, values: Array) -> None:
        """No number clears a number, and leaves alone whatever else the cell holds."""
        wanted = ~np.isnan(values) | ~np.isnan(self.sheet.numbers(area))
        for row, column in zip(*np.nonzero(wanted)):
            value = float(values[row, column])
            cell = Cell(self.sheet.name, area.top + int(row), area.left + int(column))
            self.cells[cell] = None if np.isnan(value) else value


def source_cells(book: Workbook, sources: Sources) -> dict[Cell, Value]:
    """Every cell that `read_sources` reads as an input."""
    cells: dict[Cell, Value] = {}
    try:
        _selectors(_Writer(book[CONTROLS], cells), sources)
        _tam(_Writer(book[layout.TAM], cells), sources.tam)
        _prognostications(_Writer(book[layout.ADOPTION], cells), sources.prognostications)
        curves = _Writer(book[layout.S_CURVE], cells)
        curves.put("J13", "Alternate" if sources.s_curve.model == "bass" else "This Model")
        curves.put("A15", sources.s_curve.transition_years)
        _custom(_Writer(book[layout.CUSTOM_PDS], cells), sources.custom_pds)
        _custom(_Writer(book[layout.CUSTOM_REF], cells), sources.custom_ref)
    except XlmodelError as fault:
        raise XlmodelError(f"{book}: {str(fault).removeprefix(f'{book}: ')}") from fault
    return cells


def selector_cells(sources: Sources, edition: str) -> dict[str, Value]:
    """The cells of Advanced Controls that belong to `sources`, by address."""
    places, tam, data = layout.selectors(edition), sources.tam, sources.prognostications
    names = {
        "current_tam": tam.current_source,
        "ref_tam": tam.ref_source,
        "pds_tam": tam.pds_source,
        "prognostication": data.source,
        "trend": data.world.trend,
        "growth": data.world.growth,
        "custom_pds": sources.custom_pds.choice,
        "custom_ref": sources.custom_ref.choice,
    }
    bass = np.column_stack([sources.s_curve.innovation, sources.s_curve.imitation]).ravel().tolist()
    cells: dict[str, Value] = {places[key]: name or None for key, name in names.items()}
    return cells | {a1(*at): value for at, value in zip(parse_area(places["bass"]).positions(), bass)}


def _selectors(out: _Writer, sources: Sources) -> None:
    for address, value in selector_cells(sources, edition_of(out.sheet)).items():
        if isinstance(value, str):
            out.name(address, value)
        elif value or out.sheet[address] is not None:
            out.put(address, value)


def _columns(
    out: _Writer, block: layout.Block, sources: Sequence[Source], any_group: bool
) -> dict[int, Source]:
    """A column for each source: the one of its name, or else a free one in its group."""
    headers = column_names(out.sheet, block)
    placed: dict[int, Source] = {}
    waiting = []
    for source in sources:
        own = (
            i for i, header in enumerate(headers) if header == (source.group, source.name) and i not in placed
        )
        if (index := next(own, None)) is None:
            waiting.append(source)
        else:
            placed[index] = source
    for source in waiting:
        group = [i for i, (name, _) in enumerate(headers) if name.casefold() == source.group.casefold()]
        free = [i for i in group or range(len(headers) * any_group) if i not in placed]
        if not free:
            groups = ", ".join(map(repr, dict.fromkeys(name for name, _ in headers)))
            raise XlmodelError(
                f"{out.sheet.name}!{block.data} has no free column in the group {source.group!r} "
                f"for the source {source.name!r}. Its groups are {groups}"
            )
        placed[free[0]] = source
    return placed


def _block(out: _Writer, block: layout.Block, sources: Sequence[Source], any_group: bool = False) -> None:
    values = np.full((block.data.height, block.data.width), np.nan)
    for index, source in _columns(out, block, sources, any_group).items():
        values[:, index] = source.values
        out.name(a1(block.row - 1, block.data.left + index), source.name)
    out.table(block.data, values)


def _settings(out: _Writer, cells: layout.Settings, forecast: Forecast, *, curve: bool = True) -> None:
    out.put(cells.high_sd, forecast.high_sd)
    out.put(cells.low_sd, forecast.low_sd)
    if curve:
        out.put(cells.trend, forecast.trend)
        out.put(cells.growth, forecast.growth)


def _regions(out: _Writer, blocks: Sequence[layout.Block], forecasts: Sequence[RegionalForecast]) -> None:
    by_region: dict[str, RegionalForecast] = {forecast.region: forecast for forecast in forecasts}
    for index, block in enumerate(blocks, 1):
        cells, forecast = layout.regional_settings(index), by_region.get(REGIONS[index])
        out.put(cells.included, "Y" if forecast is None or forecast.included else "N")
        # A region seldom selects a group, and many regional blocks name none.
        _block(out, block, forecast.sources if forecast else (), any_group=True)
        if forecast:
            _settings(out, cells, forecast)


def _regional_sum(out: _Writer, kind: str, wanted: bool) -> None:
    switches = layout.REGIONAL_SUM_SWITCHES[kind]
    unchanged = wanted == all(is_yes(out.sheet[address]) for address in switches)
    for address in switches:
        out.put(address, (out.sheet[address] or "N") if unchanged else "Y" if wanted else "N")


def _tam(out: _Writer, tam: Tam) -> None:
    world, integrated, *regional = layout.blocks(out.sheet, layout.TAM)
    _settings(out, layout.WORLD_SETTINGS, tam.world)
    _regional_sum(out, layout.TAM, tam.regional_sum)
    _block(out, world, tam.world.sources)
    _block(out, integrated, tam.integrated)
    _regions(out, regional, tam.regions)
    for forecast in tam.regions:
        cells = layout.regional_settings(REGIONS.index(forecast.region))
        out.name(cells.source, forecast.source)
        out.name(cells.pds_source, forecast.pds_source)


def _prognostications(out: _Writer, data: Prognostications) -> None:
    world, *regional = layout.blocks(out.sheet, layout.ADOPTION)
    _settings(out, layout.WORLD_SETTINGS, data.world, curve=False)
    _regional_sum(out, layout.ADOPTION, data.regional_sum)
    _block(out, world, data.world.sources)
    _regions(out, regional, data.regions)


def _custom(out: _Writer, custom: CustomAdoption) -> None:
    out.put("AO25", custom.high_sd)
    out.put("AO26", custom.low_sd)
    rows, tables = layout.custom_table_rows(out.sheet), {table.number: table for table in custom.scenarios}
    has_flags = out.sheet["S24"] is not None
    for table in custom.scenarios:
        if table.number not in rows:
            raise XlmodelError(f"{out.sheet.name} has no table `Scenario {table.number}` for {table.name!r}")
        if not (table.included or has_flags):
            raise XlmodelError(f"{out.sheet.name} cannot leave {table.name!r} out of its average")
        out.name(f"B{rows[table.number]}", table.name)
        if has_flags:
            out.put(f"S{layout.CUSTOM_NAME_ROWS[table.number - 1]}", "Yes" if table.included else "No")
    for number, row in rows.items():
        values = tables[number].values if number in tables else np.full(layout.YEAR_ROWS, np.nan)
        out.table(layout.custom_table(row), all_regions(values).T)
