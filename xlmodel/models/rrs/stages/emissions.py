"""Emissions Factors, CO2 Calcs, CH4 Calcs and Carbon Price Analysis, wired. 2015 to 2060."""

from functools import cached_property

import numpy as np

from xlmodel.models.fields import Array
from xlmodel.models.rrs.sheets import carbon_price, ch4_calcs, co2_calcs, emissions_factors
from xlmodel.models.rrs.sheets.arrays import airborne, from_2015, world
from xlmodel.models.rrs.stages.adoption import Units
from xlmodel.models.rrs.stages.given import Given


class Emissions:
    """What the PDS avoids [Mt a year], and the effect of that on the air."""

    def __init__(self, given: Given, units: Units) -> None:
        self.given, self.units = given, units
        self._net = from_2015(units.adoption.net)

    @property
    def grid_estimates(self) -> Array:
        grid = self.given.inputs.grid
        return grid.ipcc if self.given.inputs.grid_source == "ipcc" else grid.meta_analysis

    @cached_property
    def co2eq_factors(self) -> Array:
        given, inputs = self.given, self.given.inputs
        factors = emissions_factors.grid_co2eq(self.grid_estimates, inputs.grid_range, inputs.grid.regional)
        return given.read("grid_co2eq", factors[given.regions])

    def _grid(self, factors: Array) -> tuple[Array, Array, Array]:
        replaces = self.given.inputs.solution_kind == "replacement"
        return (
            from_2015(self.units.electricity_saved) * factors,
            self._net * factors if replaces else np.zeros(self._net.shape[-2:]),
            from_2015(self.units.electricity_used) * factors,
        )

    @cached_property
    def grid_co2eq(self) -> tuple[Array, Array, Array]:
        """Reduced, replaced and increased."""
        return self._grid(self.co2eq_factors)

    @cached_property
    def grid_co2(self) -> tuple[Array, Array, Array]:
        return self._grid(self.given.read("grid_co2", self.given.inputs.grid.co2[self.given.regions]))

    @cached_property
    def direct(self) -> Array:
        return from_2015(co2_calcs.direct_emissions(self.units.direct_co2, self.units.ch4, self.units.n2o))

    @cached_property
    def fuel(self) -> Array:
        given = self.given
        solution_factor = given.solution_fuel_emissions * given.fuel_conversion
        return co2_calcs.fuel_emissions(
            self._net,
            given.conventional_fuel,
            given.fuel_saved,
            given.conventional_fuel_emissions,
            solution_factor,
        )

    @cached_property
    def indirect(self) -> Array:
        given, units = self.given, self.units
        solution, conventional = self._net, self._net
        if given.inputs.indirect_basis == "implementation":
            solution, conventional = units.new_pds - units.new_ref, units.new_displaced
        return co2_calcs.indirect_emissions(
            solution, given.solution_indirect_emissions, conventional, given.conventional_indirect_emissions
        )

    @cached_property
    def co2eq_all_years(self) -> Array:
        return co2_calcs.reduction(self.grid_co2eq, self.direct, self.fuel, self.indirect)

    @cached_property
    def co2eq(self) -> Array:
        return np.where(self.given.reported, self.co2eq_all_years, 0.0)

    @cached_property
    def co2(self) -> Array:
        all_years = co2_calcs.reduction(self.grid_co2, self.direct, self.fuel, self.indirect)
        return np.where(self.given.reported, all_years, 0.0)

    @property
    def pulse(self) -> Array:
        """The World reduction that the ppm calculator follows."""
        return world(self.co2eq if self.given.inputs.ppm_from_co2eq else self.co2)

    @cached_property
    def co2_airborne(self) -> Array:
        return airborne(self.pulse, co2_calcs.RESPONSE)

    @property
    def co2_ppm(self) -> Array:
        return self.co2_airborne / co2_calcs.MT_PER_PPM

    @cached_property
    def ch4_tonnes(self) -> Array:
        potential = emissions_factors.CH4_POTENTIAL[self.given.inputs.warming_potentials]
        return ch4_calcs.tonnes_reduced(from_2015(world(self.units.ch4)), potential, self.given.reported)

    @cached_property
    def ch4_airborne(self) -> Array:
        return airborne(self.ch4_tonnes, ch4_calcs.RESPONSE)

    @cached_property
    def ch4_ppb(self) -> Array:
        if not self.given.quirks.ch4_calcs_live:
            return np.zeros(self.pulse.shape[-2:])
        return self.ch4_airborne / ch4_calcs.TONNES_PER_PPB

    @cached_property
    def co2_forcing(self) -> Array:
        return co2_calcs.co2_forcing(self.co2_ppm, self.given.co2_ppm)

    @cached_property
    def ch4_forcing(self) -> Array:
        given = self.given
        return co2_calcs.ch4_forcing(self.ch4_ppb, given.ch4_ppb, given.n2o_ppb, given.ch4_forcing_scalar)

    @cached_property
    def co2eq_ppm(self) -> Array:
        return co2_calcs.equivalent_ppm(self.co2_forcing + self.ch4_forcing, self.given.co2_ppm)

    @cached_property
    def carbon_value(self) -> carbon_price.CarbonValue:
        given = self.given
        indirect = world(self.indirect) if given.inputs.indirect_to_first_cost else np.zeros((1, 1))
        prices = given.read("carbon_prices", given.inputs.carbon_prices)
        reduction = world(self.co2eq_all_years)
        return carbon_price.carbon_value(prices, reduction, indirect, given.reported, given.discount_rate)
