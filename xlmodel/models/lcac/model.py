"""The sheets, wired together."""

from typing import Any, NamedTuple

import numpy as np

from xlmodel.models.fields import Cases
from xlmodel.models.lcac.inputs import Inputs, Measure
from xlmodel.models.lcac.sheets import avoided_co2, conserved_energy
from xlmodel.models.lcac.sheets.row import Row

CO2_RESULTS = {"annualized_cost": "$/yr", "avoided_co2e": "t CO2e/yr", "lcac": "$/t CO2e"}
ENERGY_RESULTS = {
    "energy_mmbtu": "MMBtu/yr",
    "lcce_mmbtu": "$/MMBtu",
    "energy_mwh": "MWh/yr",
    "lcce_mwh": "$/MWh",
}


class MeasureRows(NamedTuple):
    """One measure on both sheets."""

    measure: Measure
    co2: Row
    energy: Row

    @property
    def on_energy_sheet(self) -> bool:
        """Whether the workbook has an energy sheet, and the measure was entered there."""
        return self.measure.formulas.energy_row > 0 and bool(self.energy.entries.name)

    def result(self, column: str) -> Any:
        return (self.energy if column in ENERGY_RESULTS and self.on_energy_sheet else self.co2)[column][()]


def compute(inputs: Inputs) -> list[MeasureRows]:
    """Every column of every measure. Each is a number, or an array if an input is an array of cases."""
    computed: list[MeasureRows] = []
    with np.errstate(all="ignore"):
        for measure in inputs.measures:
            energy = conserved_energy.compute(measure)
            follows = computed and computed[-1].measure.formulas.row == measure.formulas.row - 1
            above = computed[-1].co2 if follows else None
            co2 = avoided_co2.compute(measure, inputs.facility, inputs.factors, energy, above)
            computed.append(MeasureRows(measure, co2, energy))
    return computed


def totals(computed: list[MeasureRows]) -> dict[str, Cases]:
    """The measures that avoid something, as one. A measure whose result is an error spoils the totals."""
    cost: Cases = 0.0
    avoided: Cases = 0.0
    for _, row, _ in computed:
        left_out = row.is_empty("avoided_co2e") | (row["avoided_co2e"] <= 0)
        cost = cost + np.where(left_out, 0.0, row["lcac"] * row["avoided_co2e"])
        avoided = avoided + np.where(left_out, 0.0, row["avoided_co2e"])
    with np.errstate(all="ignore"):
        return {"annualized_cost": cost, "avoided_co2e": avoided, "lcac": np.divide(cost, avoided)}
