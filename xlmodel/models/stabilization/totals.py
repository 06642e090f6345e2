"""Totals over all years: the document's Riemann sums, in steps of a year."""

from dataclasses import dataclass

import numpy as np

from xlmodel.models.declared.arrays import ratio
from xlmodel.models.declared.model import output
from xlmodel.models.fields import Array
from xlmodel.models.stabilization.costs import DOLLARS, Costs, TechnologyCosts
from xlmodel.models.stabilization.plan import Plan
from xlmodel.models.stabilization.plants import Plants
from xlmodel.models.stabilization.trendlines import TONNES


@dataclass(frozen=True)
class TechnologyTotals:
    reduction: Array = output("Reduction", "t CO2", TONNES)
    plants: Array = output("Plants built", "plants", "#,##0")
    variable: Array = output("Variable cost", "$", DOLLARS)
    capital: Array = output("Capital cost", "$", DOLLARS)
    maintenance: Array = output("Maintenance", "$", DOLLARS)
    unit_cost: Array = output("Cost of a tonne", "$/t CO2")


@dataclass(frozen=True)
class Totals:
    total_reduction: Array = output("CO2 reduced", "t CO2", TONNES)
    final_emissions: Array = output("Emissions in the last year", "t CO2/yr", TONNES)
    total_cost: Array = output("Cost", "$", DOLLARS)
    total_cost_without_learning: Array = output("Cost without learning", "$", DOLLARS)
    peak_share_of_gdp: Array = output("Largest share of world GDP in any year", "share", "0.00%")
    peak_power: Array = output("Most generating capacity needed", "kW", "#,##0")


def technology_totals(plan: Plan, plants: Plants, costs: TechnologyCosts) -> TechnologyTotals:
    reduction, variable, capital, maintenance = (
        yearly.sum(-2) for yearly in (plan.reduction, costs.variable, costs.capital, costs.maintenance)
    )
    unit_cost = ratio(variable + capital + maintenance, reduction, otherwise=np.nan)
    return TechnologyTotals(reduction, plants.standing[..., -1, :], variable, capital, maintenance, unit_cost)


def totals(plan: Plan, plants: Plants, costs: Costs) -> Totals:
    return Totals(
        total_reduction=plan.reduction.sum((-2, -1)),
        final_emissions=plan.emissions[..., -1],
        total_cost=costs.total.sum(-1),
        total_cost_without_learning=costs.total_unlearnt.sum(-1),
        peak_share_of_gdp=costs.share_of_gdp.max(-1),
        peak_power=plants.total_power.max(-1),
    )
