"""The parts applied to each site, and averaged or summed over each region."""

from dataclasses import dataclass

import numpy as np

from xlmodel.models.declared.arrays import field_of, per_row
from xlmodel.models.declared.model import output
from xlmodel.models.fields import Array
from xlmodel.models.solar import csp, hot_water, mains, pv, roofs
from xlmodel.models.solar.inputs import IRRADIANCE, Inputs

_DEGREES = ("°C", "0.0")
_ENERGY = ("GJ/home/yr", "0.00")
_SHARE = ("share", "0.0%")
_RESOURCE = ("EJ/yr", "0.000")


@dataclass(frozen=True)
class Sites:
    region_number: Array = output("Number of its region", "", "0")
    spring: Array = output("Mains in spring", *_DEGREES)
    summer: Array = output("Mains in summer", *_DEGREES)
    autumn: Array = output("Mains in autumn", *_DEGREES)
    winter: Array = output("Mains in winter", *_DEGREES)
    mains: Array = output("Mains over the year", *_DEGREES)
    heat: Array = output("Heat in the hot water", *_ENERGY)
    sun: Array = output("Sun on the collector", *_ENERGY)
    gas_backup: Array = output("Backup by gas", *_ENERGY, difference_of="heat")
    electric_backup: Array = output("Backup by electricity", *_ENERGY, difference_of="heat")
    uncrowded: Array = output("Homes with a roof of their own", *_SHARE, difference_of=1.0)
    unshaded: Array = output("Homes not shaded", *_SHARE)
    suitable: Array = output("Homes that can take a collector", *_SHARE)
    effective_population: Array = output("Effective population for PV", "people", "#,##0")
    csp_solar_share: Array = output("CSP: output from the sun", *_SHARE)
    csp_backup_fuel: Array = output("CSP: backup fuel", "GJ/GJ")
    csp_yield: Array = output("CSP: solar electricity", "kWh/m²/yr", "#,##0")


@dataclass(frozen=True)
class Regions:
    population: Array = output("Population", "people", "#,##0")
    irradiance: Array = output("Irradiance", IRRADIANCE)
    mains: Array = output("Mains temperature", *_DEGREES)
    heat: Array = output("Heat in the hot water", *_ENERGY)
    solar_fraction_gas: Array = output("Solar fraction, with gas", *_SHARE, difference_of=1.0)
    solar_fraction_electric: Array = output("Solar fraction, with electricity", *_SHARE, difference_of=1.0)
    gas_input: Array = output("Input-output coefficient, with gas", "GJ/GJ", "0.000")
    electric_input: Array = output("Input-output coefficient, with electricity", "GJ/GJ", "0.000")
    too_dense: Array = output("People excluded by density", *_SHARE, difference_of=1.0)
    suitable: Array = output("Homes that can take a collector", *_SHARE)
    pv_by_irradiance: Array = output("PV scaled by irradiance", *_RESOURCE)
    pv_by_population: Array = output("And by effective population", *_RESOURCE)
    pv_resource: Array = output("And by household size", *_RESOURCE)
    csp_solar_share: Array = output("CSP: best output from the sun", *_SHARE)
    csp_backup_fuel: Array = output("CSP: backup fuel there", "GJ/GJ")
    csp_yield: Array = output("CSP: best solar electricity", "kWh/m²/yr", "#,##0")


def sites(inputs: Inputs) -> Sites:
    def given(name: str) -> Array:
        return field_of(inputs.sites, name)

    numbers = {region.name: number for number, region in enumerate(inputs.regions, 1)}
    surface, amplitude, density = given("temperature"), given("amplitude"), given("density")
    seasons = {
        season: mains.mains_temperature(day, surface, amplitude, inputs.mains)
        for season, day in mains.SEASON_DAYS.items()
    }
    mean_mains = np.mean(list(seasons.values()), axis=0)
    heat = hot_water.heat_needed(mean_mains, inputs.hot_water)
    sun = hot_water.sun_on_collector(given("irradiance"), inputs.hot_water)
    uncrowded, unshaded = (
        roofs.uncrowded(density, inputs.roofs),
        roofs.unshaded(given("forest"), inputs.roofs),
    )
    from_sun = csp.solar_share(given("dull_days"), inputs.csp)
    return Sites(
        region_number=np.array([numbers[site.region] for site in inputs.sites], dtype=float),
        **seasons,
        mains=mean_mains,
        heat=heat,
        sun=sun,
        gas_backup=hot_water.backup_energy(heat, sun, inputs.gas, inputs.hot_water),
        electric_backup=hot_water.backup_energy(heat, sun, inputs.electric, inputs.hot_water),
        uncrowded=uncrowded,
        unshaded=unshaded,
        suitable=uncrowded * unshaded * per_row(roofs.facing_sun(inputs.roofs)),
        effective_population=pv.effective_population(given("population"), density, inputs.pv),
        csp_solar_share=from_sun,
        csp_backup_fuel=csp.backup_fuel(from_sun, inputs.csp),
        csp_yield=csp.solar_yield(given("direct_irradiance"), given("dull_days"), inputs.csp),
    )


def regions(inputs: Inputs, sites: Sites) -> Regions:
    """Averages go by population. CSP is built where the sun is best, so it takes the region's best site."""
    order = np.argsort(sites.region_number, kind="stable")
    starts = np.searchsorted(sites.region_number[order], np.arange(1, len(inputs.regions) + 1))
    people = field_of(inputs.sites, "population")

    def over_sites(combine: np.ufunc, values: Array) -> Array:
        return combine.reduceat(values[..., order], starts, axis=-1)

    def mean(values: Array) -> Array:
        return over_sites(np.add, people * values) / over_sites(np.add, people)

    heat, irradiance = mean(sites.heat), mean(field_of(inputs.sites, "irradiance"))
    # The share of a usual heater's energy that is still bought, as in equation 4.
    gas_left = mean(sites.gas_backup) / (heat / per_row(inputs.gas.recovery_efficiency))
    electric_left = mean(sites.electric_backup) / (heat / per_row(inputs.electric.recovery_efficiency))
    effective = over_sites(np.add, sites.effective_population)
    households = field_of(inputs.regions, "household_size")
    by_irradiance, by_population, resource = pv.scaled_resource(irradiance, effective, households, inputs.pv)
    from_sun = over_sites(np.fmax, sites.csp_solar_share)
    return Regions(
        population=over_sites(np.add, people),
        irradiance=irradiance,
        mains=mean(sites.mains),
        heat=heat,
        solar_fraction_gas=1 - gas_left,
        solar_fraction_electric=1 - electric_left,
        gas_input=gas_left / per_row(inputs.gas.energy_factor),
        electric_input=electric_left / per_row(inputs.electric.energy_factor),
        too_dense=mean(1 - sites.uncrowded),
        suitable=mean(sites.suitable),
        pv_by_irradiance=by_irradiance,
        pv_by_population=by_population,
        pv_resource=resource,
        csp_solar_share=from_sun,
        csp_backup_fuel=csp.backup_fuel(from_sun, inputs.csp),
        csp_yield=over_sites(np.fmax, sites.csp_yield),
    )
