"""Custom PDS Adoption and Custom REF Adoption: the authors' own tables, in functional units a year.

Tables have the ten regions and then the years 2012 to 2060 on their last axes.
"""

from typing import Literal

import numpy as np

from xlmodel.models.fields import Array
from xlmodel.models.rrs.regions import REGIONS
from xlmodel.models.rrs.sheets.forecast import BASE, mean_and_sd
from xlmodel.models.rrs.sources.inputs import SOURCE_YEARS, CustomAdoption, CustomScenario

Summary = Literal["Average", "High", "Low"]
SUMMARIES: tuple[Summary, ...] = ("Average", "High", "Low")


def all_regions(values: Array) -> Array:
    """A table with the rows that it leaves out: they have no numbers."""
    values = np.atleast_2d(values)
    missing = np.full((*values.shape[:-2], len(REGIONS) - values.shape[-2], len(SOURCE_YEARS)), np.nan)
    return np.concatenate([values, missing], axis=-2)


def chosen_table(custom: CustomAdoption) -> CustomScenario | None:
    """The table that A19 names, whether or not it is included in the average."""
    name = custom.choice.casefold()
    return next((table for table in custom.scenarios if name and table.name.casefold() == name), None)


def chosen_summary(custom: CustomAdoption) -> Summary | None:
    """Which of O22:O24 A19 names, if any."""
    name = custom.choice.casefold()
    return next((word for word in SUMMARIES if name.startswith(f"{word} of all".casefold())), None)


def is_known(custom: CustomAdoption) -> bool:
    return bool(chosen_table(custom) or chosen_summary(custom))


def capped(values: Array, market: Array | None) -> Array:
    """No more than the market, from 2014 on. The REF sheet has no cap."""
    if market is None:
        return values
    no_cap = np.full((*market.shape[:-1], BASE), np.inf)
    return np.minimum(values, np.concatenate([no_cap, np.nan_to_num(market)], axis=-1))


def average_and_sd(custom: CustomAdoption, market: Array | None) -> tuple[Array, Array]:
    """AC23:AL71, and the deviation from it, over the included tables that have a number in a cell."""
    tables = [all_regions(table.values) for table in custom.scenarios if table.included]
    nothing = np.full((len(REGIONS), len(SOURCE_YEARS)), np.nan)
    mean, sd = mean_and_sd(np.stack(np.broadcast_arrays(*tables or [nothing])), axis=0)
    average = capped(mean, market)
    return average, np.hypot(sd, mean - average)


def summary(custom: CustomAdoption, which: Summary, market: Array | None) -> Array:
    """The average, or AR23:BA71 for high or low."""
    average, sd = average_and_sd(custom, market)
    if which == "Average":
        return average
    multiple = np.asarray(custom.high_sd if which == "High" else -custom.low_sd)
    return capped(average + multiple[..., None, None] * sd, None if custom.uncapped_range else market)


def adoption(custom: CustomAdoption, market: Array | None = None) -> Array:
    """B23:K71: the chosen table, with 0 for its blanks, or a summary of them.

    A name that matches nothing gives High.
    """
    if table := chosen_table(custom):
        return np.nan_to_num(all_regions(table.values))
    return summary(custom, chosen_summary(custom) or "High", market)
