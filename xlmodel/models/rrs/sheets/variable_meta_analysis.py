"""Variable Meta-analysis: from published estimates of one variable to its mean, high and low.

Figures are in the variable's own unit. Column R is all data, and column S the corrected data.
"""

from dataclasses import dataclass

import numpy as np

from xlmodel.models.fields import Array
from xlmodel.models.rrs.sheets.forecast import mean_and_sd
from xlmodel.models.rrs.sources.inputs import Variable


@dataclass(frozen=True)
class Statistics:
    """The rows under a table. NaN where there is no figure."""

    mean: float
    high: float
    low: float
    sd: float = np.nan
    count: float = np.nan

    @property
    def confident(self) -> bool:
        """`Confidence?`"""
        return 0.67 * self.sd <= self.mean


def data(variable: Variable) -> Array:
    """R: each estimate, unless it is excluded."""
    return np.array([np.nan if one.excluded else one.value for one in variable.estimates], dtype=float)


def weights(variable: Variable) -> Array:
    """N, with NaN where it is blank."""
    return np.array([np.nan if one.weight is None else one.weight for one in variable.estimates], dtype=float)


def weighted_data(variable: Variable) -> Array:
    """T. A blank weight is 0."""
    return data(variable) * np.nan_to_num(weights(variable))


def corrected_data(variable: Variable) -> Array:
    """S: the weighted data, or without weights the data less its outliers, which are found in one pass."""
    if variable.weighted:
        return weighted_data(variable)
    values = data(variable)
    mean, sd = mean_and_sd(values, axis=0)
    return np.where(np.abs(values - mean) > variable.outlier_sd * sd, np.nan, values)


def _statistics(variable: Variable, mean: float, sd: float, values: Array) -> Statistics:
    low = mean - variable.low_sd * sd
    if variable.low_correction and low < 0:
        low = float(np.nanmin(values if variable.low_from_products else data(variable)))
    # The sheet counts the values above 0. Authors turn that round for a variable that is negative.
    count = float((values > 0).sum() or (values < 0).sum())
    return Statistics(mean, mean + variable.high_sd * sd, low, sd, count)


def of_all_data(variable: Variable) -> Statistics:
    """Column R: the mean and population standard deviation, whatever the weights."""
    mean, sd = mean_and_sd(data(variable), axis=0)
    return _statistics(variable, float(mean), float(sd), data(variable))


def of_corrected_data(variable: Variable) -> Statistics:
    """Column S."""
    corrected = corrected_data(variable)
    mean, sd = _weighted_mean_and_sd(variable) if variable.weighted else mean_and_sd(corrected, axis=0)
    return _statistics(variable, float(mean), float(sd), corrected)


def _weighted_mean_and_sd(variable: Variable) -> tuple[Array, Array]:
    weight = weights(variable)
    total, filled = np.nansum(weight), np.sum(~np.isnan(weight))
    with np.errstate(divide="ignore", invalid="ignore"):
        mean = np.nansum(weighted_data(variable)) / total
        variance = np.nansum(weight * (data(variable) - mean) ** 2) / ((filled - 1) / filled * total)
        return np.asarray(mean), np.sqrt(variance)


def statistics(variable: Variable) -> Statistics:
    """What the box under an input of Advanced Controls shows."""
    if not variable.estimates:
        return Statistics(*(np.nan if x is None else x for x in (variable.mean, variable.high, variable.low)))
    return of_corrected_data(variable) if variable.corrected else of_all_data(variable)
