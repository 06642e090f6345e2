"""Plots of yearly series, for any model. Many cases are drawn as their median, in a band of 5% to 95%."""

import math
import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from xlmodel.errors import XlmodelError
from xlmodel.models.port import Results, Series
from xlmodel.plots.style import COLOURS, literal, new_figure, styled, wrapped

_MOST_PANELS = 12


def under(results: Results, stem: str) -> dict[str, Series]:
    """The series whose names begin "stem|", by the rest of their names."""
    prefix = f"{stem}|"
    return {s.variable.removeprefix(prefix): s for s in results.series if s.variable.startswith(prefix)}


def named(results: Results, *variables: str) -> dict[str, Series]:
    """These series, by the last part of their names."""
    found = {series.variable: series for series in results.series}
    return {variable.rpartition("|")[2]: found[variable] for variable in variables}


def percentiles(values: Any, shares: Sequence[float]) -> Any:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # a year in which no case has a number
        return np.nanpercentile(np.atleast_2d(np.asarray(values, dtype=float)), shares, axis=0)


def panels(title: str, count: int, results: Results) -> tuple[Figure, list[Axes]]:
    """A figure with `count` panels, whose title says how cases are drawn."""
    columns = 1 if count == 1 else 2 if count <= 4 else 3
    rows = math.ceil(count / columns)
    drawn = new_figure(max(8, 5.6 * columns), 3.9 * rows + 0.4)
    cases = max((len(np.atleast_2d(series.values)) for series in results.series), default=1)
    drawn.suptitle(title + (f": median and 5% to 95% of {cases:,} cases" if cases > 1 else ""))
    return drawn, [drawn.add_subplot(rows, columns, number + 1) for number in range(count)]


def draw_lines(axes: Axes, title: str, unit: str, lines: Mapping[str, Series], per: float = 1.0) -> None:
    """Each series divided by `per`. Where there are more than colours, the smallest are left out."""
    spreads = {label: percentiles(series.values, (5, 50, 95)) / per for label, series in lines.items()}
    sizes = {label: np.nan_to_num(np.abs(spread[1])).max(initial=0) for label, spread in spreads.items()}
    largest = set(sorted(sizes, key=sizes.__getitem__, reverse=True)[: len(COLOURS)])
    for label, (low, middle, high) in spreads.items():
        if label in largest:
            years = np.asarray(lines[label].years)
            [line] = axes.plot(years, middle, label=literal(label, 32))
            if np.any(high > low):
                axes.fill_between(years, low, high, color=line.get_color(), alpha=0.18, linewidth=0)
    left_out = f" (largest {len(largest)} of {len(lines)})" if len(lines) > len(largest) else ""
    axes.set(title=wrapped(title + left_out, 50), ylabel=literal(unit, 40))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10], nbins=6))
    axes.margins(x=0)
    if axes.dataLim.y0 >= 0:
        axes.set_ylim(bottom=0)
    if len(lines) > 1:
        axes.legend(ncols=2 if len(largest) > 5 else 1, fontsize=8)


@styled()
def figure(results: Results) -> Figure:
    """A panel for each group of series that share a unit and the first part of their names."""
    if not results.series:
        raise XlmodelError("this model has no plot of its own, and no yearly series to draw")
    several_regions = len({series.region for series in results.series}) > 1
    groups: dict[tuple[str, str], dict[str, Series]] = {}
    for series in results.series:
        stem, _, rest = series.variable.partition("|")
        label = ", ".join(filter(None, [rest, series.region * several_regions])) or stem
        groups.setdefault((stem, series.unit), {})[label] = series
    title = "Results" if len(groups) <= _MOST_PANELS else f"The first {_MOST_PANELS} of {len(groups)} results"
    drawn, all_axes = panels(title, min(len(groups), _MOST_PANELS), results)
    for axes, ((stem, unit), lines) in zip(all_axes, groups.items()):
        draw_lines(axes, stem if len(lines) > 1 else next(iter(lines.values())).variable, unit, lines)
    return drawn
