"""The key figures, of the last year unless they say otherwise."""

from dataclasses import dataclass

from xlmodel.models.declared.arrays import field_of, side_by_side
from xlmodel.models.declared.model import output
from xlmodel.models.fields import Array
from xlmodel.models.substitution import examples
from xlmodel.models.substitution.inputs import Inputs
from xlmodel.models.substitution.market import History
from xlmodel.models.substitution.system import Emissions


@dataclass(frozen=True)
class Totals:
    final_co2: Array = output("CO2 emissions", "Mt/yr", "#,##0")
    cumulative_co2: Array = output("Cumulative CO2", "Mt", "#,##0")
    carbon_free_electricity: Array = output("Electricity with no CO2", "share", "0.0%")
    carbon_free_transport: Array = output("Transport fuel with no CO2", "share", "0.0%")
    hydrogen_demand: Array = output("Demand for hydrogen", "EJ/yr")
    final_hydrogen_price: Array = output("Price of hydrogen", "$/GJ")
    largest_step: Array = output("Largest step of any year, which should be under 1", "", "0.00")
    example_hydrogen_power: Array = output("Section 9: electricity from hydrogen", "% of demand", "0.0")
    example_renewable_power: Array = output("Section 9: electricity from renewables", "% of demand", "0.0")
    example_hydrogen_fuel: Array = output("Section 10: hydrogen in transport", "% of demand", "0.0")
    example_renewable_fuel: Array = output(
        "Section 10: renewable hydrogen in transport", "% of demand", "0.0"
    )


def totals(
    inputs: Inputs,
    histories: dict[str, History],
    emissions: Emissions,
    power: examples.Electricity,
    fuel: examples.Transport,
) -> Totals:
    def carbon_free(market: str) -> Array:
        stock = histories[market].stock[..., -1, :]
        return (stock * (field_of(getattr(inputs, market).technologies, "co2") == 0)).sum(-1) / stock.sum(-1)

    return Totals(
        final_co2=emissions.co2[..., -1],
        cumulative_co2=emissions.cumulative_co2[..., -1],
        carbon_free_electricity=carbon_free("electricity"),
        carbon_free_transport=carbon_free("transport"),
        hydrogen_demand=histories["hydrogen"].demand[..., -1],
        final_hydrogen_price=emissions.hydrogen_price[..., -1],
        largest_step=side_by_side(abs(each.step).max((-2, -1)) for each in histories.values()).max(-1),
        example_hydrogen_power=power.hydrogen[..., -1],
        example_renewable_power=power.renewable[..., -1],
        example_hydrogen_fuel=fuel.hydrogen[..., -1],
        example_renewable_fuel=fuel.renewable_hydrogen[..., -1],
    )
