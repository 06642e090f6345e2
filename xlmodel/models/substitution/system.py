"""The three markets together (part III): electricity and transport buy hydrogen, which buys electricity."""

from dataclasses import dataclass

import numpy as np

from xlmodel.models.declared.arrays import across, per_row, side_by_side
from xlmodel.models.declared.model import output
from xlmodel.models.fields import Array
from xlmodel.models.substitution.inputs import Inputs
from xlmodel.models.substitution.market import History, Market

MARKETS = ("electricity", "transport", "hydrogen")


def run_markets(inputs: Inputs) -> dict[str, Market]:
    markets = {name: Market(getattr(inputs, name).technologies, inputs) for name in MARKETS}
    electricity, transport, hydrogen = markets.values()
    users = ((electricity, inputs.electricity), (transport, inputs.transport))
    powers = np.array(
        [
            [maker.power_source == generator.name for maker in inputs.hydrogen.technologies]
            for generator in inputs.electricity.technologies
        ],
        dtype=float,
    )
    for year in range(inputs.horizon + 1):
        transport.price()
        power_price = electricity.price() @ powers
        hydrogen_price = (hydrogen.price() + power_price).min(-1, keepdims=True)  # H14
        generators, vehicles = (
            market.invest(
                np.asarray(given.first_demand * (1 + given.growth) ** year),
                market.given["hydrogen_use"] * hydrogen_price,
            )
            for market, given in users
        )
        hydrogen_demand = sum((m.now["stock"] * m.given["hydrogen_use"]).sum(-1) for m, _ in users)  # H1
        makers = hydrogen.invest(np.asarray(hydrogen_demand), power_price)
        electricity.learn(
            generators + makers @ powers.T / per_row(inputs.hydrogen.electrolysis_efficiency)
        )  # E6
        transport.learn(vehicles)
        hydrogen.learn(makers)
    return markets


@dataclass(frozen=True)
class Emissions:
    hydrogen_price: Array = output("Price of hydrogen", "$/GJ", series="Price of hydrogen")
    co2: Array = output("CO2", "Mt/yr", "#,##0", series="Emissions|CO2")
    cumulative_co2: Array = output("Cumulative CO2", "Mt", "#,##0", series="Cumulative emissions|CO2")
    nox: Array = output("NOx", "Mt/yr", series="Emissions|NOx")
    so2: Array = output("SO2", "Mt/yr", series="Emissions|SO2")
    pm: Array = output("Particulates", "Mt/yr", series="Emissions|Particulates")
    biomass_use: Array = output("Traditional biomass", "EJ/yr", series="Traditional biomass")
    black_carbon: Array = output("Its black carbon", "Mt/yr", series="Emissions|Black carbon from biomass")


def emissions(inputs: Inputs, histories: dict[str, History]) -> Emissions:
    """Equations 16, 17, B1 and BC2. An EJ at 1 kg/GJ is a million tonnes."""
    co2, nox, so2, pm = (
        np.asarray(
            sum(
                (history.stock * across(getattr(inputs, name).technologies, pollutant)).sum(-1)
                for name, history in histories.items()
            )
        )
        for pollutant in ("co2", "nox", "so2", "pm")
    )
    cumulative = [co2[..., 0]]
    for year in range(1, inputs.horizon + 1):
        cumulative.append((1 - inputs.co2_removal) * cumulative[-1] + co2[..., year])
    # B1 is scaled to the stated first use, which the paper's constant of 280 does not give.
    biomass = inputs.biomass
    yearly = (1 + biomass.population_growth) * (1 + biomass.income_growth) ** -biomass.income_elasticity
    use = per_row(biomass.first_use) * per_row(yearly) ** np.arange(inputs.horizon + 1)
    price = (histories["hydrogen"].own_price + histories["hydrogen"].bought).min(-1)
    black_carbon = use * per_row(biomass.black_carbon) / 1000
    return Emissions(price, co2, side_by_side(cumulative), nox, so2, pm, use, black_carbon)
