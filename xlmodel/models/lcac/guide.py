"""The example in the LCAC user guide (LBNL and UC Davis), and the published factors that it uses."""

import csv
from functools import cache
from importlib.resources import files

import numpy as np

from xlmodel.models.lcac.inputs import (
    COSTS,
    ELECTRICITY,
    PILLARS,
    QUANTITIES,
    TEXT_ENTRIES,
    Facility,
    Factors,
    Fuel,
    Inputs,
    Measure,
    StateFactors,
)

CREDIT = (
    "Fuels: U.S. EIA. Grid: U.S. EPA eGRID 2022 and NREL Cambium 2022 (mid-case), as compiled for the "
    "LCAC tool by Lawrence Berkeley National Laboratory and UC Davis."
)
_GAS = "Natural Gas"
_POUNDS_PER_TONNE = 2205
FUELS = (
    Fuel(_GAS, 116.65 / _POUNDS_PER_TONNE),
    Fuel("Gasoline", 0.07066),
    Fuel("Diesel", 0.07414),
    Fuel("Biogas, RNG, Green Hydrogen or Other Clean Fuel", 0.0),
    Fuel("Propane", 138.63 / _POUNDS_PER_TONNE),
    Fuel("Petroleum Coke", 225.13 / _POUNDS_PER_TONNE),
    Fuel("Distillate or Light Fuel Oil", 163.45 / _POUNDS_PER_TONNE),
    Fuel("Coal", 0.0961),
    *(Fuel(f"Custom Fuel/Blend {number}", 0.0) for number in (1, 2, 3)),
)

# Name, pillar and sources; then QUANTITIES, COSTS and the lifetime.
_MEASURES = {
    ("Air Compressor Efficiency", PILLARS[0], ELECTRICITY): (44000, 0, 0, 0, 0, 4500, 0, 17000, 1300, 10),
    ("Process Heating Efficiency", PILLARS[0], _GAS): (0, 1100, 0, 0, 0, 0, 16000, 8000, 700, 20),
    ("HVAC Energy Efficiency", PILLARS[0], ELECTRICITY, _GAS):
        (37000, 0, 250, 0, 0, 11000, 3000, 95000, 3200, 20),
    ("Industrial Heat Pump", PILLARS[1], _GAS, "", ELECTRICITY):
        (0, 2600, 0, 171000, 19000, 0, 16800, 39000, 4500, 20),
    ("Electric Boiler", PILLARS[1], _GAS, "", ELECTRICITY):
        (0, 2000, 0, 187000, 21000, 0, 14500, 120000, 8567, 10),
    ("Onsite Solar", PILLARS[2], _GAS): (52000, 2400, 0, 0, 0, 9000, 0, 32000, 3000, 10),
}  # fmt: skip


def _published(name: str) -> dict[str, list[str]]:
    lines = (files(__package__) / "published" / name).read_text(encoding="utf-8").splitlines()
    return {first: rest for first, *rest in csv.reader(line for line in lines if not line.startswith("#"))}


@cache
def published_factors() -> Factors:
    static = _published("grid_static.csv")
    baselines = static.pop("state")
    forecasts = [_published(f"grid_{kind}.csv") for kind in ("average", "marginal")]
    states = tuple(
        StateFactors(
            state,
            tuple(float(rate) if rate else None for rate in rates),
            *(np.array(yearly[state], dtype=float) if state in yearly else None for yearly in forecasts),
        )
        for state, rates in static.items()
    )
    return Factors(FUELS, tuple(baselines), states)


def guide_inputs() -> Inputs:
    """The guide's six measures, at its facility in California."""
    factors = published_factors()
    measures = []
    for texts, numbers in _MEASURES.items():
        entries: dict = dict(zip(TEXT_ENTRIES, texts))
        entries |= zip((*QUANTITIES, *COSTS, "lifetime"), map(float, numbers))
        measures.append(Measure(**entries))
    facility = Facility(state="CA", baseline=factors.baselines[0], clean_share=0.5)
    return Inputs(facility, tuple(measures), factors)
