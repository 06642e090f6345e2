"""Costs with learning: variable, capital, and operation and maintenance [$/yr]."""

from dataclasses import dataclass

import numpy as np

from xlmodel.models.declared.arrays import across, given_or, per_row, ramp, ratio
from xlmodel.models.declared.model import output
from xlmodel.models.fields import Array
from xlmodel.models.stabilization.inputs import Inputs
from xlmodel.models.stabilization.plan import has_role
from xlmodel.models.stabilization.plants import Plants

KJ_PER_MWH = 3.6e6
DOLLARS = "#,##0"

_FACTOR = ("of first cost", "0.000")


@dataclass(frozen=True)
class Learning:
    progress: Array = output("Cost left after a doubling", "", "0.000", each=True)
    past_output: Array = output("Output so far", "t CO2", "#,##0", each=True)
    plant_years: Array = output("Plant years so far", "plant years", "#,##0", each=True)
    variable: Array = output("Variable cost", *_FACTOR, each=True)
    capital: Array = output("Capital cost", *_FACTOR, each=True)
    maintenance: Array = output("Maintenance cost", *_FACTOR, each=True)


@dataclass(frozen=True)
class Costs:
    total: Array = output("Cost", "$/yr", DOLLARS, series="Cost")
    total_unlearnt: Array = output("Cost without learning", "$/yr", DOLLARS, series="Cost without learning")
    gdp: Array = output("World GDP", "$/yr", DOLLARS)
    share_of_gdp: Array = output("Cost as a share of GDP", "share", "0.00%", series="Share of GDP")


@dataclass(frozen=True)
class TechnologyCosts:
    variable_unlearnt: Array = output("Variable cost without learning", "$/yr", DOLLARS, each=True)
    capital_unlearnt: Array = output("Capital cost without learning", "$/yr", DOLLARS, each=True)
    maintenance_unlearnt: Array = output("Maintenance without learning", "$/yr", DOLLARS, each=True)
    variable: Array = output("Variable cost", "$/yr", DOLLARS, each=True)
    capital: Array = output("Capital cost", "$/yr", DOLLARS, each=True)
    maintenance: Array = output("Maintenance", "$/yr", DOLLARS, each=True)
    total: Array = output("Cost", "$/yr", DOLLARS, each=True, series="Cost")


def cost_factor(experience: Array, progress: Array) -> Array:
    """Unit cost as a share of that in the first year of production. Years are the last axis but one.

    progress: the share of the cost that is left after a doubling of `experience`, in each year.
    """
    growth = ratio(experience, np.roll(experience, 1, axis=-2), otherwise=1.0)
    growth[..., 0, :] = 1.0
    return np.cumprod(progress ** np.log2(growth), axis=-2, dtype=np.float64)


def learning(years: Array, inputs: Inputs, plants: Plants) -> Learning:
    first, final, start, end = (
        across(inputs.technologies, name)
        for name in ("learning_rate", "final_learning_rate", "drift_start_year", "drift_end_year")
    )
    progress = 1 - (first + (given_or(final, first) - first) * ramp(per_row(years), start, end))
    past_output, plant_years = plants.work.cumsum(axis=-2), plants.standing.cumsum(axis=-2)
    factors = (
        cost_factor(experience, progress) for experience in (past_output, plants.standing, plant_years)
    )
    return Learning(progress, past_output, plant_years, *factors)


def technology_costs(inputs: Inputs, plants: Plants, learning: Learning) -> TechnologyCosts:
    def given(name: str) -> Array:
        return across(inputs.technologies, name)

    mwh_per_tonne = has_role(inputs, "alternative energy") * per_row(per_row(inputs.coal_energy)) / KJ_PER_MWH
    replacement = given_or(given("plant_cost") / given("plant_life"), 0.0)
    unlearnt = (
        plants.work * (given("cost_per_tonne") + given("cost_per_mwh") * mwh_per_tonne),
        plants.built * given("plant_cost"),
        plants.standing * (given("maintenance") + replacement),
    )
    factors = (learning.variable, learning.capital, learning.maintenance)
    variable, capital, maintenance = (cost * factor for cost, factor in zip(unlearnt, factors))
    return TechnologyCosts(*unlearnt, variable, capital, maintenance, variable + capital + maintenance)


def costs(years: Array, inputs: Inputs, each: TechnologyCosts) -> Costs:
    total = each.total.sum(-1)
    unlearnt = (each.variable_unlearnt + each.capital_unlearnt + each.maintenance_unlearnt).sum(-1)
    gdp = per_row(inputs.first_gdp) * (1 + per_row(inputs.gdp_growth)) ** (years - inputs.first_year)
    return Costs(total, unlearnt, gdp, total / gdp)
