"""The substitution model: its parts in order, the sheet of each, and the ranges for Monte Carlo runs."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from xlmodel.models.declared.model import YEARS, Block, Model
from xlmodel.models.fields import Array
from xlmodel.models.inputs_edit import list_inputs
from xlmodel.models.port import Note
from xlmodel.models.substitution import examples
from xlmodel.models.substitution.inputs import Inputs
from xlmodel.models.substitution.market import History, Start
from xlmodel.models.substitution.system import MARKETS, Emissions, emissions, run_markets
from xlmodel.models.substitution.totals import Totals, totals

# The classes into which section 13.2 sorts technologies, from the highest.
_CLASSES = {"substitution": ((10.0, 15.0), (7.0, 10.0), (4.0, 7.0)), "learning": ((0.2, 0.3), (0.15, 0.2))}
_NOTE = Note(
    "unconfirmed",
    "no published run",
    "the paper publishes results only for its two examples, whose unprinted parameters are fitted here. "
    "It never runs the three markets, whose demand and timing of policies are assumed.",
)


def years_of(inputs: Inputs) -> Array:
    return inputs.first_year + np.arange(inputs.horizon + 1.0)


def calculate(inputs: Inputs) -> dict[str, Any]:
    markets = run_markets(inputs)
    histories = {name: market.history() for name, market in markets.items()}
    emitted = emissions(inputs, histories)
    power = examples.electricity(inputs.horizon, inputs.electricity_example)
    fuel = examples.transport(inputs.horizon, inputs.transport_example)
    return {
        **{f"{name}.start": market.start for name, market in markets.items()},
        **histories,
        "emissions": emitted,
        "electricity_example": power,
        "transport_example": fuel,
        "totals": totals(inputs, histories, emitted, power, fuel),
    }


def input_ranges(inputs: Inputs) -> dict[str, tuple[float, float]]:
    """Each technology's a and b range over their class, which is stretched to hold a value outside it."""
    ranges = {}
    for name, entry in list_inputs(inputs).items():
        classes, value = _CLASSES.get(entry.spec.name), entry.value
        # Old technologies have a b of 0.1 with no range, and a marker has no a.
        if classes and "technologies" in entry.path and isinstance(value, int | float) and value > 0.1:
            low, high = next((bounds for bounds in classes if value >= bounds[0]), classes[-1])
            ranges[name] = (min(low, value), max(high, value))
    return ranges


def notes(inputs: Inputs, figures: Mapping[str, Any]) -> list[Note]:
    too_long = np.greater(figures["largest_step"], 1)
    if not too_long.any():
        return [_NOTE]
    cases = f" in {too_long.sum():,} of {too_long.size:,} cases" if too_long.ndim else ""
    message = (
        f"prices move too fast for yearly steps{cases} (largest_step is over 1), so shares may overshoot. "
        "Lengthen phase_in, or weaken the policy."
    )
    return [_NOTE, Note("warning", "steps too long", message)]


def _market_blocks(name: str) -> tuple[Block, Block]:
    title, table = name.capitalize(), f"{name}.technologies"
    return (
        Block(f"{name}.start", f"{title} at first", f"{title} in year 0", Start, table, scope=name),
        Block(name, title, f"The market for {name}", History, YEARS, table, scope=name, series=title),
    )


MODEL = Model(
    title="Substitution, innovation and threshold effects",
    source="After D. Anderson and S. Winne (2004), Tyndall Centre Working Paper 59.",
    inputs_type=Inputs,
    tables={f"{name}.technologies": f"{name.capitalize()} technologies" for name in MARKETS},
    blocks=(
        *(block for name in MARKETS for block in _market_blocks(name)),
        Block("emissions", "Emissions", "The price of hydrogen, and emissions", Emissions, YEARS),
        Block("electricity_example", "Section 9", "Hydrogen and electricity", examples.Electricity, YEARS),
        Block("transport_example", "Section 10", "Hydrogen and transport", examples.Transport, YEARS),
        Block("totals", "Results", "In the last year", Totals),
    ),
    years=years_of,
    calculate=calculate,
    input_ranges=input_ranges,
    notes=notes,
)
