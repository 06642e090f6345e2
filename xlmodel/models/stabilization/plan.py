"""The plan: what it takes to hold net emissions level, and which technology does it [t CO2/yr]."""

from dataclasses import dataclass

import numpy as np

from xlmodel.models.declared.arrays import across, per_row, ramp
from xlmodel.models.declared.model import output
from xlmodel.models.fields import Array
from xlmodel.models.stabilization.inputs import Inputs, Role
from xlmodel.models.stabilization.trendlines import TONNES

_RATE = ("t CO2/yr", TONNES)


@dataclass(frozen=True)
class Plan:
    business_as_usual: Array = output("Business as usual", *_RATE, series="Emissions|Business as usual")
    net: Array = output(
        "After agroforestry", *_RATE, series="Emissions|After agroforestry", difference_of="business_as_usual"
    )
    required: Array = output("Reduction required", *_RATE, series="Required", difference_of="net")
    alternative_share: Array = output("Alternative energy's share of it", "", "0.0%")
    alternative: Array = output(
        "Required of alternative energy", *_RATE, series="Required|Alternative energy"
    )
    other: Array = output("Required of other reductions", *_RATE, series="Required|Other reductions")
    alternative_gap: Array = output("Gap left by the trendlines of energy", *_RATE, difference_of="net")
    other_gap: Array = output("Gap left by the other trendlines", *_RATE, difference_of="net")
    reduction: Array = output(
        "Reduction", *_RATE, each=True, shown=("energy_use",), series="Reduction", difference_of="net"
    )
    emissions: Array = output("With the plan", *_RATE, series="Emissions|With the plan", difference_of="net")
    energy_needed: Array = output("Energy to run the reductions", "kJ/yr", "0.00E+00", series="Energy needed")


def has_role(inputs: Inputs, role: Role) -> Array:
    return np.array([technology.role == role for technology in inputs.technologies], dtype=float)


def plan(years: Array, inputs: Inputs, trendlines: Array) -> Plan:
    is_energy, is_other = has_role(inputs, "alternative energy"), has_role(inputs, "reduction")
    usual = per_row(inputs.first_emissions) * (1 + per_row(inputs.emissions_growth)) ** (
        years - inputs.first_year
    )
    net = usual - trendlines @ has_role(inputs, "agroforestry")
    level = net[..., inputs.stabilization_year - inputs.first_year, None]
    required = np.where(years > inputs.stabilization_year, np.maximum(net - level, 0.0), 0.0)

    first, final = per_row(inputs.first_alternative_share), per_row(inputs.final_alternative_share)
    share = first + (final - first) * ramp(years, inputs.stabilization_year, per_row(inputs.final_share_year))
    alternative, other = required * share, required * (1 - share)

    alternative_gap = np.maximum(alternative - trendlines @ is_energy, 0.0)
    other_gap = np.maximum(other - trendlines @ is_other, 0.0)
    gap = per_row(alternative_gap) * is_energy + per_row(other_gap) * is_other
    reduction = trendlines + across(inputs.technologies, "gap_share") * gap
    return Plan(
        business_as_usual=usual,
        net=net,
        required=required,
        alternative_share=share,
        alternative=alternative,
        other=other,
        alternative_gap=alternative_gap,
        other_gap=other_gap,
        reduction=reduction,
        emissions=usual - reduction.sum(-1),
        energy_needed=(reduction * across(inputs.technologies, "energy_use")).sum(-1),
    )
