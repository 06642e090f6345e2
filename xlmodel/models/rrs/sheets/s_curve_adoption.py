"""S-Curve Adoption: logistic and Bass curves towards the market of 2050, in functional units a year.

Parameters have regions on their last axis, and the curves add years after it.
"""

from dataclasses import dataclass

import numpy as np

from xlmodel.models.fields import Array, Cases

FIRST_YEAR = 2014.0
TARGET_YEAR = 2050.0

# What authors type for 100%, at which the logistic has no value. Excel turns it into odds of 2^-50.
ALMOST_ALL = 0.999999999999999


@dataclass(frozen=True, eq=False)
class CurveStart:
    """What both curves are given (rows 17 to 19, and 125).

    year: year A, that of the current adoption.
    share: the adoption in year A, as a share of the market [0..1].
    adoption: that share of the REF market of 2014, even where year A is later.
    ceiling: the PDS market of 2050.
    anchor: the year in which the curve equals `adoption`: 2014, or year A.
    """

    year: Array
    share: Array
    adoption: Array
    ceiling: Array
    anchor: Array


def log_odds_against(share: Array) -> Array:
    """ln(1/share - 1). It has no value at 0 or 1."""
    with np.errstate(divide="ignore", invalid="ignore"):
        odds = 1 / share - 1
        odds = np.where(share == ALMOST_ALL, 2.0**-50, odds)
        return np.log(np.where((odds > 0) & np.isfinite(odds), odds, np.nan))


def logistic_halves(start: CurveStart, target_share: Array, years: Array) -> tuple[Array, Array]:
    """AH24:BA110: the curve as used before 2050, and as used after it."""
    share, target = start.share[..., None], target_share[..., None]
    adoption, ceiling = start.adoption[..., None], start.ceiling[..., None]
    year_a, anchor = start.year[..., None], start.anchor[..., None]
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        steepness = (log_odds_against(share) - log_odds_against(target)) / (TARGET_YEAR - year_a)
        curve = (1 - share) * ceiling / (1 + np.exp(log_odds_against(share) - steepness * (years - year_a)))
        progress = (years - anchor) / (TARGET_YEAR - anchor)
        first = (curve + share * target * ceiling) * progress + adoption * (1 - progress)
        return first, curve + adoption / target


def logistic(first: Array, second: Array, transition_years: Cases, years: Array) -> Array:
    """B24:K110: from the first half to the second, in a straight line over the years around 2050."""
    span = np.asarray(transition_years)[..., None, None]
    weight = np.clip((years - (TARGET_YEAR - span / 2)) / span, 0, 1)
    return (1 - weight) * first + weight * second


def bass_step(adoption: Array, ceiling: Array, innovation: Array, imitation: Array) -> Array:
    """The new adopters that follow a year with this much adoption."""
    return (innovation + imitation * adoption / np.where(ceiling != 0, ceiling, np.nan)) * (
        ceiling - adoption
    )


def bass(start: CurveStart, innovation: Array, imitation: Array, years: Array) -> Array:
    """B130:K216: each year adds its new adopters. Years before the anchor take them away instead."""
    shape = np.broadcast_shapes(*map(np.shape, (start.adoption, start.ceiling, start.anchor)))
    shape = np.broadcast_shapes(shape, innovation.shape, imitation.shape)
    curve = np.where(
        years == start.anchor[..., None], start.adoption[..., None], np.full((*shape, 1), np.nan)
    )

    def step(index: int) -> Array:
        return bass_step(curve[..., index], start.ceiling, innovation, imitation)

    with np.errstate(over="ignore", invalid="ignore"):
        for i in range(1, len(years)):
            curve[..., i] = np.where(years[i] > start.anchor, curve[..., i - 1] + step(i - 1), curve[..., i])
        for i in reversed(np.flatnonzero(years[:-1] < start.anchor.max())):
            curve[..., i] = np.where(years[i] < start.anchor, curve[..., i + 1] - step(i + 1), curve[..., i])
    return np.where(np.isfinite(curve), curve, np.nan)


def bass_steps(curve: Array, start: CurveStart, innovation: Array, imitation: Array, years: Array) -> Array:
    """N130:W216, in newer workbooks: the step that leads to each year, or up to the anchor from it."""
    steps = bass_step(curve, start.ceiling[..., None], innovation[..., None], imitation[..., None])
    anchor = start.anchor[..., None]
    backwards = np.where(anchor > FIRST_YEAR, steps, np.nan)
    return np.where(years > anchor, np.roll(steps, 1, axis=-1), backwards)
