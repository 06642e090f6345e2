"""Plants: how many each technology needs. Alternative energy is sized by the coal that it displaces."""

from dataclasses import dataclass

import numpy as np

from xlmodel.models.declared.arrays import across, per_row
from xlmodel.models.declared.model import output
from xlmodel.models.fields import Array
from xlmodel.models.stabilization.inputs import Inputs
from xlmodel.models.stabilization.plan import Plan, has_role
from xlmodel.models.stabilization.trendlines import TONNES

SECONDS_A_YEAR = 8760 * 3600


@dataclass(frozen=True)
class Plants:
    work: Array = output("Output, with energy as the coal that it equals", "t CO2/yr", TONNES, each=True)
    power: Array = output("Generating capacity needed", "kW", "#,##0", each=True)
    total_power: Array = output("All generating capacity", "kW", "#,##0", series="Generating capacity")
    standing: Array = output("Plants standing", "plants", "#,##0.0", each=True, series="Plants")
    built: Array = output("Plants built", "plants/yr", "#,##0.0", each=True, difference_of="standing")


def capacity_to_displace(tonnes: Array, coal_energy: Array, capacity_factor: Array) -> Array:
    """The capacity [kW] that spares `tonnes` of CO2 a year from coal, which gives `coal_energy` kJ/t."""
    return tonnes * coal_energy / SECONDS_A_YEAR / capacity_factor


def plants(inputs: Inputs, plan: Plan) -> Plants:
    """Those that fill the gap in alternative energy also power the reductions. No plant ever closes."""
    technologies, is_energy = inputs.technologies, has_role(inputs, "alternative energy")
    coal_energy = per_row(per_row(inputs.coal_energy))
    for_reductions = is_energy * across(technologies, "gap_share") * per_row(plan.energy_needed) / coal_energy
    work = plan.reduction + for_reductions
    power = is_energy * capacity_to_displace(work, coal_energy, across(technologies, "capacity_factor"))
    needed = np.where(
        is_energy, power / across(technologies, "plant_kw"), work / across(technologies, "plant_tonnes")
    )
    standing = np.maximum.accumulate(needed, axis=-2)
    return Plants(work, power, power.sum(-1), standing, np.diff(standing, axis=-2, prepend=0.0))
