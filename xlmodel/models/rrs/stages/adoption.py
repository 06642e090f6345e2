"""Helper Tables and Unit Adoption Calculations, wired."""

from functools import cached_property

import numpy as np

from xlmodel.models.fields import Array
from xlmodel.models.rrs.sheets import emissions_factors, helper_tables, unit_adoption
from xlmodel.models.rrs.sheets.arrays import ADOPTION_YEARS, TARGET_YEAR, in_year, quotient, whole, world
from xlmodel.models.rrs.stages.given import Given


class Adoption:
    """The two scenarios' markets and adoption, 2014 to 2060 [functional units a year]."""

    def __init__(self, given: Given) -> None:
        self.given = given
        summed = given.inputs.ref_from_regions or given.inputs.pds_from_regions
        self._regions = np.s_[..., slice(None) if summed else given.regions, :]

    def _market(self, name: str, market: Array) -> Array:
        blank = self.given.delivered.markets.left_out[:, None] & (ADOPTION_YEARS > 2014)
        return self.given.read(name, np.where(np.isnan(market) & ~blank, 0.0, market))

    @cached_property
    def _ref_tam(self) -> Array:
        return self._market("ref_tam", self.given.delivered.markets.ref)

    @cached_property
    def _pds_tam(self) -> Array:
        return self._market("pds_tam", self.given.delivered.markets.pds)

    @property
    def ref_tam(self) -> Array:
        return self._ref_tam[..., self.given.regions, :]

    @property
    def pds_tam(self) -> Array:
        return self._pds_tam[..., self.given.regions, :]

    @cached_property
    def current(self) -> Array:
        """Advanced Controls C61:C70."""
        return self.given.by_region("current_adoption")

    @cached_property
    def share(self) -> Array:
        """Advanced Controls B61:B70. It is 0 where there is no market."""
        year = 2014.0 if self.given.quirks.share_of_2014_market else self.given.base_year
        market = in_year(self._ref_tam, year, 2014)
        return np.nan_to_num(quotient(self.current, market))

    @cached_property
    def target_share(self) -> Array:
        return self.given.by_region("target_share")

    @property
    def ref_in_2050(self) -> Array:
        """Helper Tables C22:L22."""
        return in_year(self._ref_tam, TARGET_YEAR, 2014) * self.share

    @property
    def pds_in_2050(self) -> Array:
        """Helper Tables C86:L86."""
        return in_year(self._pds_tam, TARGET_YEAR, 2014) * self.target_share

    def _line_year(self, own: int | None) -> Array:
        return self.given.base_year if own is None else np.full((1, 1), float(own))

    def _line(self, name: str, own_year: int | None, in_2050: Array) -> Array:
        line = helper_tables.line(
            self._line_year(own_year), self.current[self._regions], in_2050[self._regions]
        )
        return self.given.inexact(name, line, helper_tables.line_terms(line))

    @cached_property
    def ref_source(self) -> Array:
        given = self.given
        if given.inputs.ref_basis == "default":
            return self._line("ref_line", given.quirks.ref_line_year, self.ref_in_2050)
        return given.read("custom_ref", given.delivered.custom_ref)[self._regions]

    @cached_property
    def pds_source(self) -> Array:
        given, basis = self.given, self.given.inputs.pds_basis
        if basis == "linear":
            return self._line("pds_line", given.quirks.pds_line_year, self.pds_in_2050)
        if basis == "s-curve":
            return given.s_curve(self.share, self.target_share)[self._regions]
        if basis == "prognostications":
            series = given.read("prognosticated", given.delivered.prognosticated)
            return np.nan_to_num(series)[self._regions]
        custom = given.read("custom_pds", given.delivered.custom_pds)
        return helper_tables.custom_series(custom, self._pds_tam)[self._regions]

    def _limited(self, series: Array, tam: Array, uncapped: bool, from_regions: bool) -> Array:
        tam = tam[self._regions]
        table = series if uncapped else helper_tables.capped(series, tam)
        if from_regions:
            table = helper_tables.with_world(table, helper_tables.regional_sum(table))
        return table if uncapped or not from_regions else helper_tables.capped(table, tam)

    @cached_property
    def _tables(self) -> tuple[Array, Array]:
        inputs, quirks = self.given.inputs, self.given.quirks
        ref = self._limited(self.ref_source, self._ref_tam, quirks.uncapped_ref, inputs.ref_from_regions)
        pds = self._limited(self.pds_source, self._pds_tam, quirks.uncapped_pds, inputs.pds_from_regions)
        if quirks.regional_pds_2060_repeats:
            pds = helper_tables.with_2059_repeated(pds)

        starts = {"current": self.current[self._regions], "series": ref}
        ref = helper_tables.with_2014(ref, starts[quirks.ref_2014], starts[quirks.regional_ref_2014])
        if quirks.ref_history_from_pds:
            history = self._line_year(quirks.ref_line_year) > ADOPTION_YEARS
            ref = helper_tables.with_world(ref, np.where(history, world(pds), world(ref)))
        starts |= {"series": pds, "ref": ref}
        pds = helper_tables.with_2014(pds, starts[quirks.pds_2014], starts[quirks.regional_pds_2014])

        ref, pds = (
            helper_tables.adjusted(ref, pds, inputs.ref_follows_pds),
            helper_tables.adjusted(pds, ref, inputs.pds_follows_ref),
        )
        return ref[..., self.given.regions, :], pds[..., self.given.regions, :]

    @property
    def ref(self) -> Array:
        """Helper Tables C27:L73."""
        return self._tables[0]

    @property
    def pds(self) -> Array:
        """Helper Tables C91:L137."""
        return self._tables[1]

    @cached_property
    def net(self) -> Array:
        """Unit Adoption Calculations C252:L298."""
        return self.pds - self.ref


class Units:
    """Implementation units in use and newly bought, and what the net adoption saves."""

    def __init__(self, given: Given, adoption: Adoption) -> None:
        self.given, self.adoption = given, adoption

    @cached_property
    def pds(self) -> Array:
        return unit_adoption.units_in_use(self.adoption.pds, self.given.solution_annual_use)

    @cached_property
    def ref(self) -> Array:
        return unit_adoption.units_in_use(self.adoption.ref, self.given.solution_annual_use)

    @cached_property
    def conventional(self) -> Array:
        """Those that serve the rest of the REF market."""
        rest = self.adoption.ref_tam - self.adoption.ref
        return unit_adoption.units_in_use(rest, self.given.conventional_annual_use)

    @cached_property
    def displaced(self) -> Array:
        """The conventional units that the net adoption stands in for."""
        return unit_adoption.units_in_use(self.adoption.net, self.given.conventional_annual_use)

    def _new(self, in_use: Array, lifetime: Array, adoption: Array | None) -> Array:
        given = self.given
        if given.inputs.repeated_first_cost:
            return unit_adoption.repeated_units(in_use)
        period = whole(given.firm(lifetime)) + given.quirks.replacement_lag
        return unit_adoption.new_units(in_use, period, None if adoption is None else given.firm(adoption))

    @cached_property
    def new_pds(self) -> Array:
        return self._new(self.pds, self.given.solution_lifetime, self.adoption.pds)

    @cached_property
    def new_ref(self) -> Array:
        return self._new(self.ref, self.given.solution_lifetime, self.adoption.ref)

    @cached_property
    def new_displaced(self) -> Array:
        return self._new(self.displaced, self.given.conventional_lifetime, None)

    @cached_property
    def electricity_saved(self) -> Array:
        given = self.given
        return unit_adoption.electricity_saved(
            self.adoption.net, given.conventional_electricity, given.electricity_saved
        )

    @cached_property
    def electricity_used(self) -> Array:
        given = self.given
        stated = given.firm(given.solution_electricity)
        extra = given.solution_electricity - given.conventional_electricity
        return unit_adoption.electricity_used(self.adoption.net, extra, stated)

    @cached_property
    def fuel_avoided(self) -> Array:
        return unit_adoption.fuel_avoided(
            self.adoption.net, self.given.conventional_fuel, self.given.fuel_saved
        )

    @cached_property
    def direct_co2(self) -> Array:
        """[t CO2-eq], as are `ch4` and `n2o`."""
        given = self.given
        return self.adoption.net * (given.conventional_direct_emissions - given.solution_direct_emissions)

    @cached_property
    def ch4(self) -> Array:
        inputs = self.given.inputs
        potential = 1.0 if inputs.ch4_as_co2eq else emissions_factors.CH4_POTENTIAL[inputs.warming_potentials]
        return self.adoption.net * self.given.ch4_reduced * potential

    @cached_property
    def n2o(self) -> Array:
        inputs = self.given.inputs
        potential = 1.0 if inputs.n2o_as_co2eq else emissions_factors.N2O_POTENTIAL[inputs.warming_potentials]
        return self.adoption.net * self.given.n2o_reduced * potential
