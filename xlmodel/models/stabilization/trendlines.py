"""Trendlines: how much CO2 each technology reduces in each year [t CO2/yr].

Each is 0 until its start year and reaches its target in its end year, where it stays.
"""

from dataclasses import dataclass

import numpy as np

from xlmodel.models.declared.arrays import across, field_of, given_or, per_row, ratio
from xlmodel.models.declared.model import output
from xlmodel.models.fields import Array
from xlmodel.models.stabilization.inputs import Inputs

TONNES = "#,##0"
FOR_EVER = 9999.0


@dataclass(frozen=True)
class Curves:
    span: Array = output("Time for implementation", "years", "0.0")
    steepest: Array = output("Time to a sigmoid's steepest point", "years", "0.0")
    bottom: Array = output("The sigmoid at the start", "", "0.0000")
    top: Array = output("The sigmoid at the end", "", "0.0000")


@dataclass(frozen=True)
class Segments:
    owner: Array = output("Number of its technology", "", "0")
    until: Array = output("Year of the next point", "", "0")
    slope: Array = output("Slope until then", "t CO2/yr²", TONNES)


@dataclass(frozen=True)
class Trendlines:
    elapsed: Array = output("Time since the start, up to the end", "years", "0.0", each=True)
    reduction: Array = output("Trendline", "t CO2/yr", TONNES, each=True, shown=("role",))


def logistic(x: Array) -> Array:
    return 1 / (1 + np.exp(-x))


def _shapes(inputs: Inputs) -> Array:
    return np.array([technology.shape for technology in inputs.technologies])


def curves(inputs: Inputs) -> Curves:
    """An upper sigmoid is a sigmoid that is steepest at its start."""
    start, end, steepness, inflection = (
        field_of(inputs.technologies, name) for name in ("start_year", "end_year", "steepness", "inflection")
    )
    span = end - start
    steepest = np.where(_shapes(inputs) == "upper sigmoid", 0.0, given_or(inflection, span / 2))
    bottom, top = (logistic(steepness / span * (elapsed - steepest)) for elapsed in (0.0, span))
    return Curves(span, steepest, bottom, top)


def segments(inputs: Inputs) -> Segments:
    """A table's points are joined by straight lines, and it stays level after the last."""
    numbers = {technology.name: number for number, technology in enumerate(inputs.technologies, 1)}
    owner = np.array([numbers.get(point.name, 0) for point in inputs.points], dtype=float)
    year, reduction = field_of(inputs.points, "year"), field_of(inputs.points, "reduction")
    until, slope = np.full_like(year, FOR_EVER), np.zeros_like(year)
    order = np.lexsort((year, owner))
    joined = owner[order[:-1]] == owner[order[1:]]
    this, following = order[:-1][joined], order[1:][joined]
    until[this] = year[following]
    slope[this] = ratio(reduction[following] - reduction[this], year[following] - year[this])
    return Segments(owner, until, slope)


def _from_tables(years: Array, inputs: Inputs, segments: Segments) -> Array:
    year, reduction = field_of(inputs.points, "year"), field_of(inputs.points, "reduction")
    in_force = (year <= per_row(years)) & (per_row(years) < segments.until)
    owns = per_row(segments.owner) == np.arange(1, len(inputs.technologies) + 1)
    return (in_force * (reduction + segments.slope * (per_row(years) - year))) @ owns


def trendlines(years: Array, inputs: Inputs, curves: Curves, segments: Segments) -> Trendlines:
    span, steepest, bottom, top = (
        each[..., None, :] for each in (curves.span, curves.steepest, curves.bottom, curves.top)
    )
    target, steepness = across(inputs.technologies, "target"), across(inputs.technologies, "steepness")
    elapsed = np.clip(per_row(years) - across(inputs.technologies, "start_year"), 0.0, span)
    sigmoid = target * (logistic(steepness / span * (elapsed - steepest)) - bottom) / (top - bottom)
    by_shape = {
        "sigmoid": sigmoid,
        "upper sigmoid": sigmoid,
        "linear": target * elapsed / span,
        # The document's steps leave the steepness out. It is applied here as in the sigmoids.
        "exponential": target * np.expm1(steepness * elapsed / span) / np.expm1(steepness),
        "table": _from_tables(years, inputs, segments),
    }
    chosen = [_shapes(inputs) == shape for shape in by_shape]
    return Trendlines(elapsed, np.select(chosen, list(by_shape.values()), 0.0))
