"""Solar water heating (section 3): the energy that a home needs, what it costs, and who chooses it."""

from dataclasses import dataclass

import numpy as np

from xlmodel.models.declared.arrays import annuity, per_row
from xlmodel.models.declared.model import output
from xlmodel.models.fields import Array
from xlmodel.models.solar.inputs import Heater, HotWater, Inputs
from xlmodel.models.solar.mains import DAYS_A_YEAR

GJ_PER_KWH = 0.0036
GJ_PER_LITRE_KELVIN = 4.186e-6
# GCAM's periods.
YEARS = np.arange(2005.0, 2096.0, 15.0)


def heat_needed(mains_temperature: Array, given: HotWater) -> Array:
    """The heat in a home's hot water [GJ/yr]: equation 2 before the recovery efficiency."""
    litres = per_row(given.draw) * DAYS_A_YEAR
    return GJ_PER_LITRE_KELVIN * litres * (per_row(given.set_point) - mains_temperature)


def sun_on_collector(irradiance: Array, given: HotWater) -> Array:
    """[GJ/yr], from an irradiance in kWh/m²/day."""
    return irradiance * per_row(given.collector_area) * DAYS_A_YEAR * GJ_PER_KWH


def backup_energy(heat: Array, sun: Array, heater: Heater, given: HotWater) -> Array:
    """Equation 3 with its floor [GJ/yr], before the losses of the tank."""
    conventional = heat / per_row(heater.recovery_efficiency)
    saved = per_row(given.system_efficiency) * sun
    return np.maximum(conventional - saved, per_row(given.least_backup) * conventional)


def logit_shares(costs: list[Array], exponent: Array) -> list[Array]:
    weights = [cost**exponent for cost in costs]
    return [weight / sum(weights) for weight in weights]


_COST = ("$/home/yr", "#,##0")
_SHARE = ("share", "0.0%")


@dataclass(frozen=True)
class Competition:
    solar_cost: Array = output(
        "Installed cost of a solar system", "$", "#,##0", series="Solar water heater cost"
    )
    gas: Array = output("Cost with gas", *_COST, each=True)
    electric: Array = output("Cost with electricity", *_COST, each=True)
    solar_gas: Array = output("Cost with sun and gas", *_COST, each=True)
    solar_electric: Array = output("Cost with sun and electricity", *_COST, each=True)
    logit: Array = output("Solar's logit share", *_SHARE, each=True)
    solar_share: Array = output(
        "Solar's share, within the limit", *_SHARE, each=True, series="Hot water|Solar"
    )
    gas_share: Array = output("Share of gas", *_SHARE, each=True, series="Hot water|Gas")
    electric_share: Array = output("Share of electricity", *_SHARE, each=True, series="Hot water|Electric")


def competition(
    inputs: Inputs, heat: Array, gas_input: Array, electric_input: Array, limit: Array
) -> Competition:
    """Equation 6 and the logit shares, by year and region.

    heat [GJ/yr], the solar systems' input-output coefficients, and the limit to their share are by region.
    """
    given = inputs.hot_water
    early = np.minimum(YEARS, per_row(given.turning_year)) - YEARS[0]
    late = YEARS - YEARS[0] - early
    installed = per_row(given.solar_cost) * (1 - per_row(given.early_decline)) ** early
    installed = installed * (1 - per_row(given.late_decline)) ** late
    rate = per_row(given.discount_rate)
    solar = per_row(installed * annuity(rate, per_row(given.solar_life)))
    usual = per_row(per_row(given.conventional_cost) * annuity(rate, per_row(given.conventional_life)))

    def fuel(heater: Heater, input_output: Array) -> Array:
        return (per_row(heater.price) * heat * input_output)[..., None, :] + per_row(np.zeros_like(YEARS))

    gas, electric = (usual + fuel(h, 1 / per_row(h.energy_factor)) for h in (inputs.gas, inputs.electric))
    with_gas = solar + fuel(inputs.gas, gas_input)
    with_electricity = solar + fuel(inputs.electric, electric_input)
    exponent = per_row(per_row(given.logit_exponent))
    shares = logit_shares([gas, electric, with_gas, with_electricity], exponent)
    logit = shares[2] + shares[3]
    solar_share = np.minimum(logit, limit[..., None, :])
    others = [(1 - solar_share) * share for share in logit_shares([gas, electric], exponent)]
    return Competition(installed, gas, electric, with_gas, with_electricity, logit, solar_share, *others)
