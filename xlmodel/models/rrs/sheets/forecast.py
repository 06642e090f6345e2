"""One block of TAM Data or Adoption Data: from many sources to one series.

Blocks run from 2012 to 2060 on the last axis, and results from 2014. All are in functional units a
year. Columns are named as in the World block of a Core workbook, rows 46 to 94.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from xlmodel.models.fields import Array
from xlmodel.models.rrs.regions import REGIONS
from xlmodel.models.rrs.sheets import trends
from xlmodel.models.rrs.sources.inputs import (
    ALL_SOURCES,
    DRAWDOWN_PREFIX,
    SOURCE_YEARS,
    Forecast,
    Growth,
    RegionalForecast,
    Source,
)

X = SOURCE_YEARS - trends.ORIGIN
BASE = 2  # where 2014 is among the source years
HISTORY = X <= 0


@dataclass(frozen=True, eq=False)
class Selection:
    """The sources that a selector takes its Medium and its S.D. from."""

    chosen: Sequence[Source]
    spread_over: Sequence[Source]
    single: bool


@dataclass(frozen=True, eq=False)
class Projection:
    """A block's S.D., Low, Medium and High (U, W:Y), and its result (DW)."""

    sd: Array
    low: Array
    medium: Array
    high: Array
    result: Array
    history: Selection
    future: Selection

    def band(self, growth: Growth) -> Array:
        return {"Low": self.low, "Medium": self.medium, "High": self.high}[growth]


def select(sources: Sequence[Source], selector: str) -> Selection:
    """What `selector` names. As in Excel, letter case does not matter. An unknown name gives no source."""
    name = selector.casefold()
    if name.removeprefix(DRAWDOWN_PREFIX.casefold()).strip() == ALL_SOURCES.casefold():
        return Selection(sources, sources, single=False)
    if group := [source for source in sources if name and source.group.casefold() == name]:
        return Selection(group, group, single=False)
    return Selection([source for source in sources if source.name.casefold() == name][:1], sources, True)


def side_by_side(sources: Sequence[Source]) -> Array:
    """The sources' values, with a row for each."""
    if not sources:
        return np.full((1, len(X)), np.nan)
    return np.stack(np.broadcast_arrays(*(source.values for source in sources)), axis=-2)


def ratio(total: Array, count: np.ndarray) -> Array:
    """No number where nothing was counted."""
    return total / np.where(count > 0, count, np.nan)


def mean_and_sd(values: Array, axis: int) -> tuple[Array, Array]:
    """The mean and population standard deviation of what has a number. Zeros count."""
    known = ~np.isnan(values)
    count = known.sum(axis=axis)
    mean = ratio(np.where(known, values, 0.0).sum(axis=axis), count)
    squares = np.where(known, values - np.expand_dims(mean, axis), 0.0) ** 2
    return mean, np.sqrt(ratio(squares.sum(axis=axis), count))


def extremes(sources: Sequence[Source]) -> tuple[Array, Array]:
    """S and T: the least and the greatest of all sources, whatever is selected. The sheet leaves out a 0."""
    values = side_by_side(sources)
    least, greatest = np.fmin.reduce(values, axis=-2), np.fmax.reduce(values, axis=-2)
    return np.where(least == 0, np.nan, least), np.where(greatest == 0, np.nan, greatest)


def medium(selection: Selection) -> Array:
    """X: a single source as it is. Of several, the sum divided by the count of those above zero."""
    values = side_by_side(selection.chosen)
    if selection.single:
        return values[..., 0, :]
    return ratio(np.nansum(values, axis=-2), (values > 0).sum(axis=-2))


def standard_deviation(selection: Selection) -> Array:
    """U: over the chosen group, but over all sources when a single one is chosen. Zeros alone have none."""
    mean, sd = mean_and_sd(side_by_side(selection.spread_over), axis=-2)
    return np.where(mean == 0, np.nan, sd)


def project(forecast: Forecast, history: Selection, future: Selection, *, fit_2014: bool) -> Projection:
    """The block under one selection up to 2014 and another after it.

    A group's result is its trend line and a single source's is its own band. The result for 2014 is
    Medium, whatever the growth, unless `fit_2014`.
    """
    middle, sd = medium(future), standard_deviation(future)
    if history is not future:
        middle = np.where(HISTORY, medium(history), middle)
        sd = np.where(HISTORY, standard_deviation(history), sd)
    low = middle - np.asarray(forecast.low_sd)[..., None] * sd
    high = middle + np.asarray(forecast.high_sd)[..., None] * sd
    band = {"Low": low, "Medium": middle, "High": high}[forecast.growth]
    if future.single:
        result = band[..., BASE:]
    else:
        result = trends.trend_line(trends.fit(X, band, forecast.trend), X[BASE:], forecast.trend)
    if isinstance(forecast, RegionalForecast) and not forecast.included:
        result = result + np.nan
    if not fit_2014:
        result = np.where(HISTORY[BASE:], middle[..., BASE:], result)
    return Projection(sd, low, middle, high, result, history, future)


def regional_sum(main_regions: Sequence[Array]) -> Source:
    """Q, `Regional Data`: the five main regions' results added up, as a source that is in no group."""
    total = np.nansum(np.broadcast_arrays(*main_regions), axis=0)
    before_2014 = np.full((*total.shape[:-1], BASE), np.nan)
    return Source("Regional Data", "", np.concatenate([before_2014, total], axis=-1))


def by_region(blocks: Mapping[str, Projection]) -> Array:
    """The blocks' results, with a row for each of the ten regions."""
    nothing = np.full(len(X) - BASE, np.nan)
    rows = [blocks[region].result if region in blocks else nothing for region in REGIONS]
    return np.stack(np.broadcast_arrays(*rows), axis=-2)
