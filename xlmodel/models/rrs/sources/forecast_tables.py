"""The computed cells of TAM Data and Adoption Data, for `verify`."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import get_args

import numpy as np

from xlmodel.models.fields import Array
from xlmodel.models.rrs.regions import MAIN_REGIONS, REGIONS
from xlmodel.models.rrs.sheets import adoption_data, tam_data, trends
from xlmodel.models.rrs.sheets.forecast import (
    BASE,
    HISTORY,
    Projection,
    Selection,
    X,
    by_region,
    extremes,
    select,
    side_by_side,
    standard_deviation,
)
from xlmodel.models.rrs.sources import layout
from xlmodel.models.rrs.sources.bounds import SheetTables
from xlmodel.models.rrs.sources.inputs import (
    Forecast,
    Growth,
    Prognostications,
    RegionalForecast,
    Source,
    Tam,
    Trend,
)
from xlmodel.models.rrs.sources.layout import Block, as_name
from xlmodel.workbook.address import parse_area
from xlmodel.workbook.book import Sheet

_FIT_ORDER: tuple[Growth, ...] = ("High", "Medium", "Low")


@dataclass(frozen=True, eq=False)
class _Bands:
    """A block's projection, with the sizes (see `bounds`) of each band."""

    forecast: Forecast
    projection: Projection
    sd: Array
    sizes: dict[Growth, Array]


def _selection_sizes(selection: Selection, rounding: Array) -> tuple[Array, Array]:
    """Of Medium and of the S.D., which moves no further than the source that moves most."""
    chosen = side_by_side(selection.chosen)
    counted = 1 if selection.single else np.maximum((chosen > 0).sum(axis=0), 1)
    medium = np.stack([np.nansum(np.abs(chosen), axis=0), (~np.isnan(chosen)).sum(axis=0) * rounding])
    largest = np.nan_to_num(np.abs(side_by_side(selection.spread_over))).max(axis=0)
    return medium / counted, np.stack([largest, rounding])


def _bands(forecast: Forecast, projection: Projection, rounding: Array) -> _Bands:
    medium, sd = _selection_sizes(projection.future, rounding)
    if projection.history is not projection.future:
        medium, sd = np.where(HISTORY, _selection_sizes(projection.history, rounding), (medium, sd))
    low, high = medium + np.abs(forecast.low_sd) * sd, medium + np.abs(forecast.high_sd) * sd
    return _Bands(forecast, projection, sd, {"Low": low, "Medium": medium, "High": high})


def _fit(bands: _Bands, growth: Growth, trend: Trend) -> tuple[Array, Array]:
    """The coefficients and their sizes. A fit is linear in its points, or for Exp in their logarithms."""
    values, sizes = bands.projection.band(growth), bands.sizes[growth]
    if trend == "Exp":
        positive = np.where(values > 0, values, np.inf)
        sizes = sizes / positive
        sizes[0] += np.abs(np.log(np.where(values > 0, values, 1.0)))
    weights = trends.fit_weights(X, ~np.isnan(values), trends.DEGREES[trend])
    return trends.fit(X, values, trend), sizes @ np.abs(weights.T)


def _shown(coefficients: Array, sizes: Array, trend: Trend) -> tuple[Array, Array]:
    """As the sheet shows them: Exp has the factor first and then the rate."""
    if trend != "Exp":
        return coefficients, sizes
    factor = np.exp(coefficients[1])
    return np.array([factor, coefficients[0]]), sizes[:, ::-1] * [factor, 1.0]


def _terms(coefficients: Array, sizes: Array, trend: Trend) -> tuple[Array, Array]:
    """A fit's table from 2014: a column for each term, and the curve last."""
    powers = trends.powers(X[BASE:], trends.DEGREES[trend])
    terms, term_sizes = powers * coefficients, powers * sizes[:, None, :]
    total_sizes = term_sizes.sum(axis=-1, keepdims=True)
    if trend != "Exp":
        return np.hstack([terms, terms.sum(axis=1, keepdims=True)]), np.dstack([term_sizes, total_sizes])
    values = np.exp(np.column_stack([terms[:, 1], terms[:, 0], terms.sum(axis=1)]))
    return values, np.dstack([term_sizes[..., ::-1], total_sizes]) * values


def _result_sizes(bands: _Bands, fit_2014: bool) -> Array:
    forecast = bands.forecast
    if bands.projection.future.single:
        sizes = bands.sizes[forecast.growth][:, BASE:]
    else:
        sizes = _terms(*_fit(bands, forecast.growth, forecast.trend), forecast.trend)[1][..., -1]
    return np.nan_to_num(
        sizes if fit_2014 else np.where(HISTORY[BASE:], bands.sizes["Medium"][:, BASE:], sizes)
    )


def _fit_points(projection: Projection, row: int) -> Array:
    """DC:DQ: each band beside its x, and again with the gaps closed up, beside the row it came from."""
    spaced, closed = np.full((2, len(X), 3, 3), np.nan)
    for index, growth in enumerate(get_args(Growth)):
        band = projection.band(growth)
        known = np.flatnonzero(~np.isnan(band))
        spaced[known, index, :2] = np.column_stack([X[known], band[known]])
        closed[: len(known), index] = np.column_stack([X[known], band[known], row + np.arange(len(known))])
    return np.hstack([spaced[..., :2].reshape(len(X), -1), closed.reshape(len(X), -1)])


class _BlockWriter:
    """Adds the tables of one block."""

    def __init__(self, out: SheetTables, sheet: Sheet, block: Block, title: str) -> None:
        self.out, self.sheet, self.block, self.title = out, sheet, block, title

    def add(self, name: str, rows: int, columns: int, values: Array, sizes: Array, *precedents: str) -> str:
        row, column = self.block.row + rows, self.block.x + columns
        return self.out.add(f"{self.title} {name}", row, column, values, sizes, *precedents)

    def everything(
        self,
        bands: _Bands,
        table: Sequence[Source],
        *upstream: str,
        fit_2014: bool = False,
        shown_sd: Array | None = None,
    ) -> Array:
        """Returns the sizes of the block's result."""
        projection = bands.projection
        spread = np.column_stack([*extremes(table), projection.sd if shown_sd is None else shown_sd])
        spread_name = self.add(
            "range and S.D.", 0, layout.SPREAD, spread, np.dstack([bands.sd] * 3), *upstream
        )
        values = np.column_stack([projection.low, projection.medium, projection.high])
        sizes = np.dstack(list(bands.sizes.values()))
        sources = [self.add("low, medium and high", 0, layout.BANDS, values, sizes, spread_name, *upstream)]
        self._flags(~np.isnan(values), sources[0])
        if not np.isnan(projection.medium).all():
            sources += self._fits(bands, sources[0])
        result_sizes = _result_sizes(bands, fit_2014)
        self.add("result", -1, layout.RESULT, projection.result, result_sizes, *sources)
        return result_sizes

    def nothing(self) -> None:
        """A block with no data has no result."""
        self.add("result", -1, layout.RESULT, np.full(len(X) - BASE, np.nan), np.zeros(2))
        self._flags(np.zeros((len(X), 3), bool))

    def _flags(self, known: np.ndarray, *precedents: str) -> None:
        """CZ:DB: whether each band has a number. Some exports give these as booleans, and some as 1 and 0."""
        row, column = self.block.row, self.block.x + layout.FLAGS
        kinds = [type(self.sheet.value(row, column + step)) for step in range(3)]
        # Some blocks were not filled all the way down.
        while len(known) and all(
            self.sheet.value(row + len(known) - 1, column + i) is None for i in range(3)
        ):
            known = known[:-1]
        for kind in (bool, float):
            if kinds.count(kind) > 1:
                shown = known.astype(object) if kind is bool else known.astype(float)
                self.add("points with a number", 0, layout.FLAGS, shown, np.zeros(2), *precedents)

    def _fits(self, bands: _Bands, precedent: str) -> list[str]:
        forecast, names = bands.forecast, []
        largest = np.max(list(bands.sizes.values()), axis=(0, 2))
        self.add(
            "fit points",
            0,
            layout.FIT_POINTS,
            _fit_points(bands.projection, self.block.row),
            largest,
            precedent,
        )
        for trend, column in layout.FITS.items():
            fits = {growth: _fit(bands, growth, trend) for growth in _FIT_ORDER}
            shown, shown_sizes = zip(*(_shown(*fit, trend) for fit in fits.values()))
            values, sizes = np.array(shown), np.stack(shown_sizes, axis=1)
            name = self.add(f"{trend} coefficients", 1, column, values, sizes, precedent)
            terms, term_sizes = _terms(*fits[forecast.growth], trend)
            names.append(self.add(f"{trend} fit", 4, column, terms, term_sizes, name))
            if trend == forecast.trend:
                self._chosen_fit(values, sizes, terms[:, -1], term_sizes[..., -1], name)
        return names

    def _chosen_fit(
        self, coefficients: Array, sizes: Array, curve: Array, curve_sizes: Array, name: str
    ) -> None:
        """The copies of the chosen trend that feed the block's chart and its printed equation."""
        row, x = self.block.row, self.block.x
        if self.sheet.value(row + 4, x + layout.CHART_LINE - 1) == 2014:
            self.add("chosen trend line", 4, layout.CHART_LINE, curve, curve_sizes, name)
        for rows in (3, 4):
            if self.sheet.value(row + rows, x + layout.EQUATION + 4) == "High":
                self.add(
                    "equation", rows, layout.EQUATION + 4 - coefficients.shape[1], coefficients, sizes, name
                )


def _regional_blocks(
    out: SheetTables,
    sheet: Sheet,
    blocks: Sequence[Block],
    projected: dict[str, tuple[RegionalForecast, Projection]],
    fit_2014: bool,
) -> Array:
    """Returns the sizes of every region's result, with World's left at zero."""
    sizes = np.zeros((2, len(REGIONS), len(X) - BASE))
    for index, (region, block) in enumerate(zip(REGIONS[1:], blocks), 1):
        writer = _BlockWriter(out, sheet, block, region)
        if region not in projected:
            writer.nothing()
            continue
        forecast, projection = projected[region]
        bands = _bands(forecast, projection, np.full(len(X), out.rounding))
        sizes[:, index] = writer.everything(bands, forecast.sources, fit_2014=fit_2014)
    return sizes


def _world_rounding(
    writer: _BlockWriter, own: Forecast, sources: Sequence[Source], regional: Array
) -> tuple[Array, list[str]]:
    """How far any World source may be off, and the table of the regions' sum where that is one of them."""
    rounding = np.full(len(X), writer.out.rounding)
    if len(sources) == len(own.sources):
        return rounding, []
    sizes = np.pad(regional[:, 1 : 1 + len(MAIN_REGIONS)].sum(axis=1), ((0, 0), (BASE, 0)))
    results = [f"{writer.out.sheet}: {region} result" for region in MAIN_REGIONS]
    name = writer.add("regional data", 0, -1, sources[-1].values, sizes, *results)
    return np.maximum(rounding, sizes[1]), [name]


def tam_tables(out: SheetTables, sheet: Sheet, tam: Tam) -> tuple[Array, Array]:
    """Add TAM Data's tables. Returns the sizes of the REF and the PDS markets."""
    out.repeat("selectors", "B34", (tam.current_source, tam.ref_source, tam.pds_source))
    world, integrated, *regional = layout.blocks(sheet, layout.TAM)
    projected = {forecast.region: (forecast, tam_data.regional_market(forecast)) for forecast in tam.regions}
    ref_sizes = _regional_blocks(out, sheet, regional, projected, fit_2014=False)
    pds_sizes = ref_sizes.copy()
    for forecast in tam.regions:
        index = REGIONS.index(forecast.region)
        market = projected[forecast.region][1]
        if forecast.pds_source:
            market = tam_data.regional_market(forecast, pds=True)
            pds_sizes[:, index] = _result_sizes(
                _bands(forecast, market, np.full(len(X), out.rounding)), False
            )
        writer, ref_name = (
            _BlockWriter(out, sheet, regional[index - 1], forecast.region),
            f"{out.sheet}: {forecast.region} result",
        )
        writer.add("PDS result", -1, layout.RESULT + 2, market.result, pds_sizes[:, index], ref_name)

    sources = tam_data.world_sources(tam, {region: pair[1] for region, pair in projected.items()})
    writer = _BlockWriter(out, sheet, world, "World")
    rounding, upstream = _world_rounding(writer, tam.world, sources, ref_sizes)
    ref = _bands(tam.world, tam_data.ref_market(tam, sources), rounding)
    ref_sizes[:, 0] = writer.everything(ref, sources, *upstream)

    writer = _BlockWriter(out, sheet, integrated, "World PDS")
    ref_name = f"{out.sheet}: World low, medium and high"
    pds = _bands(tam.world, tam_data.pds_market(tam, sources), rounding)
    on_ref_table = tam_data.from_ref_table(tam, sources)
    echo = _bands(tam.world, on_ref_table, rounding)
    writer.add("S.D. of the REF table", 0, -1, on_ref_table.sd, echo.sd, ref_name)
    writer.add(
        "medium of the REF table", 0, layout.BANDS - 1, on_ref_table.medium, echo.sizes["Medium"], ref_name
    )
    own_sd = standard_deviation(select(tam.integrated, tam.pds_source))
    pds_sizes[:, 0] = writer.everything(pds, tam.integrated, ref_name, shown_sd=own_sd)
    return ref_sizes, pds_sizes


def adoption_tables(out: SheetTables, sheet: Sheet, data: Prognostications) -> Array:
    """Add Adoption Data's tables. Returns the sizes of its results."""
    lower = as_name(sheet["A38"]).startswith("Select")
    for name, address in layout.SELECTOR_COPIES[layout.ADOPTION].items():
        out.repeat(f"selector {name}", str(parse_area(address).shifted(int(lower))), [data.source])
    if data.world.sources:
        out.repeat("trend", layout.WORLD_SETTINGS.trend, [data.world.trend])
        out.repeat("growth", layout.WORLD_SETTINGS.growth, [data.world.growth])
    world, *regional = layout.blocks(sheet, layout.ADOPTION)
    projected = {
        forecast.region: (forecast, adoption_data.regional_adoption(forecast)) for forecast in data.regions
    }
    sizes = _regional_blocks(out, sheet, regional, projected, fit_2014=True)
    blocks = {region: pair[1] for region, pair in projected.items()}
    sources = adoption_data.world_sources(data, blocks)
    writer = _BlockWriter(out, sheet, world, "World")
    rounding, upstream = _world_rounding(writer, data.world, sources, sizes)
    blocks["World"] = adoption_data.world_adoption(data, sources)
    sizes[:, 0] = writer.everything(_bands(data.world, blocks["World"], rounding), sources, *upstream)
    row = regional[-1].row + layout.ADOPTION_OUTPUT_BELOW
    if sheet.value(row, 1) == 2014:
        results = [f"{out.sheet}: {region} result" for region in REGIONS]
        left_out = np.isin(REGIONS, [forecast.region for forecast in data.regions if not forecast.included])
        values = np.where(left_out, np.nan, np.nan_to_num(by_region(blocks)).T)
        out.add("all regions", row, 2, values, sizes.transpose(0, 2, 1), *results)
    return sizes
