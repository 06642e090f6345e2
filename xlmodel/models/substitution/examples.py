"""The paper's two worked examples (part II), in which relative prices change by a fixed step each year.

Demand is 1 in year 0. Outputs in per cent of that year's demand are those of the paper's tables.
"""

from dataclasses import dataclass

import numpy as np

from xlmodel.models.declared.arrays import per_row, side_by_side
from xlmodel.models.declared.model import output
from xlmodel.models.fields import Array
from xlmodel.models.substitution.equations import next_share, room_under_limit
from xlmodel.models.substitution.inputs import ElectricityExample, TransportExample

_AMOUNT = ("of demand in year 0", "0.0000")
_SHARE = ("of investment", "0.0000")


def _tabled(heading: str, example: str) -> Array:
    return output(heading, "% of demand", "0.0", series=f"{example} example|{heading}", difference_of=100.0)


@dataclass(frozen=True)
class Electricity:
    demand: Array = output("Demand", *_AMOUNT)
    investment: Array = output("Investment", *_AMOUNT)
    room: Array = output("Room under the limit", *_SHARE, difference_of="demand")
    renewable_share: Array = output("Share of renewables", *_SHARE)
    hydrogen_share: Array = output("Share of hydrogen", *_SHARE)
    renewable_stock: Array = output("Stock of renewables", *_AMOUNT)
    hydrogen_stock: Array = output("Stock of hydrogen", *_AMOUNT)
    hydrogen: Array = _tabled("Hydrogen", "Electricity")
    renewable: Array = _tabled("Renewable", "Electricity")
    fossil: Array = _tabled("Fossil", "Electricity")
    renewable_for_hydrogen: Array = _tabled("Renewable for hydrogen", "Electricity")


@dataclass(frozen=True)
class Transport:
    demand: Array = output("Demand", *_AMOUNT)
    hydrogen_share: Array = output("Hydrogen's share of new vehicles", *_SHARE)
    hydrogen_stock: Array = output("Hydrogen used", *_AMOUNT)
    renewable_share: Array = output("Renewables' share of new hydrogen plant", *_SHARE)
    renewable_stock: Array = output("Renewable hydrogen made", *_AMOUNT)
    hydrogen: Array = _tabled("Hydrogen", "Transport")
    oil: Array = _tabled("Oil", "Transport")
    fossil_hydrogen: Array = _tabled("Fossil hydrogen", "Transport")
    renewable_hydrogen: Array = _tabled("Renewable hydrogen", "Transport")
    fuel_cell_effect: Array = _tabled("Fuel cell effect", "Transport")


def electricity(horizon: int, given: ElectricityExample) -> Electricity:
    """Appendix 1, with the share equations of section 4 and, as in equation 9, last year's shares."""
    demand = (1 + per_row(given.growth)) ** np.arange(horizon + 1)
    kept, step = np.asarray(1 - given.retirement), np.asarray(given.substitution * given.price_step)
    renewable = renewable_stock = np.asarray(given.first_renewable)
    hydrogen = hydrogen_stock = np.asarray(given.first_hydrogen)
    rows = [(np.zeros(()), np.ones(()), renewable, hydrogen, renewable_stock, hydrogen_stock)]
    for year in range(1, horizon + 1):
        investment = demand[..., year] - kept * demand[..., year - 1]
        room = room_under_limit(given.renewable_limit * demand[..., year], kept * renewable_stock, investment)
        renewable_stock = kept * renewable_stock + renewable * investment
        hydrogen_stock = kept * hydrogen_stock + hydrogen * investment
        renewable, hydrogen = (
            next_share(renewable, room * (1 - hydrogen), step),
            next_share(hydrogen, 1 - renewable, step),
        )
        rows.append((investment, room, renewable, hydrogen, renewable_stock, hydrogen_stock))
    columns = [side_by_side(column) for column in zip(*rows)]
    from_renewables, from_hydrogen = (100 * stock / demand for stock in columns[-2:])
    columns += [from_hydrogen, from_renewables, 100 - from_hydrogen - from_renewables]
    columns += [from_hydrogen / per_row(given.efficiency)]
    return Electricity(demand, *columns)


def _substituted(
    demand: Array, first_share: Array, retirement: Array, a: Array, step: Array
) -> tuple[Array, Array]:
    """One substitute's share of investment, and its stock (equations A2-2 to A2-5)."""
    shares, stocks = [first_share], [first_share * demand[..., 0]]
    for year in range(1, demand.shape[-1]):
        investment = demand[..., year] - (1 - retirement) * demand[..., year - 1]
        shares.append(next_share(shares[-1], 1.0, a * step))
        stocks.append((1 - retirement) * stocks[-1] + shares[-1] * investment)
    return side_by_side(shares), side_by_side(stocks)


def transport(horizon: int, given: TransportExample) -> Transport:
    """Appendix 2: hydrogen displaces oil, and within hydrogen renewables displace fossil fuels."""
    demand = (1 + per_row(given.growth)) ** np.arange(horizon + 1)
    vehicles = (
        given.first_hydrogen,
        given.vehicle_retirement,
        given.vehicle_substitution,
        given.vehicle_price_step,
    )
    plants = (given.first_renewable, given.plant_retirement, given.plant_substitution, given.plant_price_step)
    hydrogen_share, hydrogen_stock = _substituted(demand, *map(np.asarray, vehicles))
    renewable_share, renewable_stock = _substituted(hydrogen_stock, *map(np.asarray, plants))
    hydrogen, renewable = 100 * hydrogen_stock / demand, 100 * renewable_stock / demand
    return Transport(
        demand=demand,
        hydrogen_share=hydrogen_share,
        hydrogen_stock=hydrogen_stock,
        renewable_share=renewable_share,
        renewable_stock=renewable_stock,
        hydrogen=hydrogen,
        oil=100 - hydrogen,
        fossil_hydrogen=hydrogen - renewable,
        renewable_hydrogen=renewable,
        fuel_cell_effect=-per_row(given.fuel_cell_saving) * hydrogen,
    )
