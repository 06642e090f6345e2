"""The stabilization model: its parts in order, and the sheet of each."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from xlmodel.models.declared.model import YEARS, Block, Model
from xlmodel.models.declared.ranges import around
from xlmodel.models.fields import Array
from xlmodel.models.port import Note
from xlmodel.models.stabilization import costs, plan, plants, totals, trendlines
from xlmodel.models.stabilization.inputs import EXAMPLE_TECHNOLOGIES, Inputs
from xlmodel.models.stabilization.user_trendlines import with_trendlines

_UNCERTAIN = (
    "emissions_growth",
    "gdp_growth",
    "coal_energy",
    "learning_rate",
    "cost_per_tonne",
    "plant_cost",
)


def years_of(inputs: Inputs) -> Array:
    return np.arange(inputs.first_year, inputs.last_year + 1, dtype=float)


def calculate(inputs: Inputs) -> dict[str, Any]:
    years = years_of(inputs)
    curves, segments = trendlines.curves(inputs), trendlines.segments(inputs)
    lines = trendlines.trendlines(years, inputs, curves, segments)
    split = plan.plan(years, inputs, lines.reduction)
    built = plants.plants(inputs, split)
    learnt = costs.learning(years, inputs, built)
    spent = costs.technology_costs(inputs, built, learnt)
    yearly = costs.costs(years, inputs, spent)
    return {
        "curves": curves,
        "segments": segments,
        "trendlines": lines,
        "plan": split,
        "plants": built,
        "learning": learnt,
        "spending": spent,
        "costs": yearly,
        "by_technology": totals.technology_totals(split, built, spent),
        "totals": totals.totals(split, built, yearly),
    }


def notes(inputs: Inputs, figures: Mapping[str, Any]) -> list[Note]:
    found = []
    if [each.name for each in inputs.technologies] == [each.name for each in EXAMPLE_TECHNOLOGIES]:
        message = "the example's emissions, GDP, targets and costs are invented: the document gives none."
        found.append(Note("unconfirmed", "invented example", message))
    supplied = sum(each.gap_share for each in inputs.technologies if each.role == "alternative energy")
    if any(np.any(each.energy_use) for each in inputs.technologies) and np.any(supplied < 1 - 1e-9):
        message = (
            "alternative energy's gap_share adds up to under 1, so some energy_use is not built or costed."
        )
        found.append(Note("warning", "energy not supplied", message))
    return found


def _yearly(key: str, sheet: str, title: str, part: type) -> Block:
    return Block(key, sheet, title, part, rows=YEARS, across="technologies")


MODEL = Model(
    title="Stabilizing emissions, and what it costs",
    source='After "Programming Details", a description of a stabilization model that has no workbook.',
    inputs_type=Inputs,
    tables={"technologies": "Technologies", "points": "Points"},
    blocks=(
        Block("curves", "Curves", "The constants of each curve", trendlines.Curves, "technologies"),
        Block(
            "segments", "Segments", "The lines between the points of tables", trendlines.Segments, "points"
        ),
        _yearly("trendlines", "Trendlines", "Each technology's trendline", trendlines.Trendlines),
        _yearly("plan", "Plan", "Holding net emissions level", plan.Plan),
        _yearly("plants", "Plants", "The plants that it takes", plants.Plants),
        _yearly("learning", "Learning", "How unit costs fall with experience", costs.Learning),
        _yearly("spending", "Spending", "What each technology costs", costs.TechnologyCosts),
        _yearly("costs", "Costs", "What the plan costs", costs.Costs),
        Block(
            "by_technology", "By technology", "Totals", totals.TechnologyTotals, "technologies", reported=True
        ),
        Block("totals", "Results", "Over all years", totals.Totals),
    ),
    years=years_of,
    calculate=calculate,
    input_ranges=lambda inputs: around(inputs, _UNCERTAIN, 0.25),
    notes=notes,
    with_table=with_trendlines,
)
