"""The RRS workbook's sheets, wired together from the inputs to the results.

Nothing is computed until it is asked for, and then only once. Call it under `np.errstate(all="ignore")`:
NaN stands for Excel's errors, and arises wherever they do.
"""

from functools import cached_property

from xlmodel.models.fields import Array
from xlmodel.models.rrs.sheets import advanced_controls
from xlmodel.models.rrs.sheets.arrays import BILLION, YEARS, from_2015, in_year, quotient, total, world
from xlmodel.models.rrs.stages.adoption import Adoption, Units
from xlmodel.models.rrs.stages.costs import FirstCosts, OperatingCosts, Profits
from xlmodel.models.rrs.stages.emissions import Emissions
from xlmodel.models.rrs.stages.given import Given

PAYBACKS = ("payback", "discounted_payback", "payback_alone", "discounted_payback_alone")


class Chain:
    def __init__(self, given: Given) -> None:
        self.given = given
        self.adoption = Adoption(given)
        self.units = Units(given, self.adoption)
        self.first_costs = FirstCosts(given, self.units)
        self.operating = OperatingCosts(given, self.first_costs)
        self.profits = Profits(given, self.operating)

    @cached_property
    def emissions(self) -> Emissions:
        return Emissions(self.given, self.units)

    @cached_property
    def figures(self) -> dict[str, Array]:
        """The results of Advanced Controls and Detailed Results, by name."""
        return self._adoption_figures() | self._financial_figures() | self._climate_figures()

    @property
    def unit_npv_divisor(self) -> float:
        """A unit of the ElectricityGeneration edition is a terawatt, so its NPV is shown in billions."""
        return 1.0 if self.given.inputs.edition == "Core" else BILLION

    def _adoption_figures(self) -> dict[str, Array]:
        given, adoption, units = self.given, self.adoption, self.units

        def at_end(table: Array) -> Array:
            return in_year(world(table), given.report_end, 2014)

        share = quotient(world(adoption.pds), world(adoption.pds_tam))
        return {
            "implementation_unit_increase": at_end(units.pds) - at_end(units.ref),
            "functional_unit_increase": at_end(adoption.net),
            "implementation_units": at_end(units.pds),
            "functional_units": at_end(adoption.pds),
            "base_year_share": world(adoption.share),
            "first_year_share": in_year(share, given.report_start, 2014),
            "last_year_share": at_end(share),
        }

    def _financial_figures(self) -> dict[str, Array]:
        given, cash, unit = self.given, self.operating.cash_flow, self.operating.single_unit
        to_end, profit_unit = given.report_end >= YEARS, self.profits.single_unit
        first_cost = total(self.first_costs.pds, to_end)
        return {
            "marginal_first_cost": (first_cost - total(self.first_costs.ref, to_end)) / BILLION,
            "net_operating_savings": advanced_controls.net_operating_savings(
                cash.savings, given.report_start, given.report_end
            ),
            "lifetime_operating_savings": total(cash.savings) / BILLION,
            "cumulative_first_cost": first_cost / BILLION,
            "unit_npv": unit.npv / self.unit_npv_divisor,
            "npv": cash.npv / BILLION,
            "abatement_cost": advanced_controls.abatement_cost(
                cash.discounted, given.reported, self._gigatonnes
            ),
            **dict(zip(PAYBACKS, unit.paybacks)),
            "unit_profit_npv": profit_unit.npv / self.unit_npv_divisor,
            "profit_npv": self.profits.cash_flow.npv / BILLION,
            **{f"profit_{name}": years for name, years in zip(PAYBACKS, profit_unit.paybacks)},
        }

    @cached_property
    def _gigatonnes(self) -> Array:
        return total(world(self.emissions.co2eq)) / 1000

    def _climate_figures(self) -> dict[str, Array]:
        given, emissions, units = self.given, self.emissions, self.units
        reduction, end = world(emissions.co2eq), given.report_end
        indirect = -total(world(emissions.indirect), given.reported) / 1000
        electricity = from_2015(world(units.electricity_saved) - world(units.electricity_used))
        fuel = from_2015(world(units.fuel_avoided)) * given.fuel_energy
        return {
            "emissions_reduction": self._gigatonnes,
            "max_annual_reduction": advanced_controls.largest(reduction, given.reported) / 1000,
            "last_year_reduction": in_year(reduction, end) / 1000,
            "ppm": in_year(emissions.co2eq_ppm, end),
            "ppm_rate": in_year(emissions.co2eq_ppm, end) - in_year(emissions.co2eq_ppm, end - 1),
            "direct_reduction": self._gigatonnes - indirect,
            "indirect_reduction": indirect,
            "energy_reduction": advanced_controls.energy_reduction(electricity, fuel, given.reported),
        }

    @cached_property
    def carbon_priced(self) -> dict[str, Array]:
        """Carbon Price Analysis D4:G6, with a row for each price path."""
        figures, value = self.figures, self.emissions.carbon_value
        sign = 1 if self.given.quirks.carbon_price_adds_to_first_cost else -1
        npv = figures["unit_npv"] + total(value.discounted_operating) + total(value.discounted_first_cost)
        return {
            "marginal_first_cost": figures["marginal_first_cost"] + sign * total(value.first_cost),
            "net_operating_savings": figures["net_operating_savings"] + total(value.operating),
            "unit_npv": npv,
            "abatement_cost": quotient(-npv, figures["emissions_reduction"]),
        }
