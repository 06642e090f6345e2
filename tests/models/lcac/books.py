"""LCAC workbooks with changed or random inputs, for the tests."""

from functools import cache

import pytest

from tests.support import FIXTURES, WORKBOOKS
from xlmodel.engine.engine import Engine
from xlmodel.models.lcac.inputs import COSTS, ELECTRICITY, PILLARS, QUANTITIES, Measure
from xlmodel.workbook.address import Cell, parse_position
from xlmodel.workbook.load import load_workbook
from xlmodel.writeback.changes import changed_copy

EXAMPLE = WORKBOOKS / "lcac-example.xlsx"
MEASURES = FIXTURES / "lcac" / "measures.csv"
GUIDE, MARCH, MAY, NOVEMBER = VERSIONS = ("2024-03-29", "2025-03-04", "2025-05-12", "2025-11-25")
# The guide's six measures with the clean share applied rightly, by LibreOffice.
CORRECTED = [-490.293216, -344.751429, -521.347335, 82.218393, 347.468419, -24.941001]
FUELS = ["Natural Gas", "Diesel", "Propane", "Coal", "Custom Fuel/Blend 1"]

load = cache(load_workbook)


def published(corpus, version):
    return load(corpus / "lcac" / f"lcac-{version}.xlsx")


def changed(book, cells):
    """A copy with stale results. An address with no sheet is on the one with the LCAC."""
    sheet = next(s.name for s in book if s.name.startswith(("Assessment", "Inputs for Avoided")))
    changes = {}
    for place, value in cells.items():
        name, _, address = place.rpartition("!")
        changes[Cell(name or sheet, *parse_position(address))] = float(value) if type(value) is int else value
    return changed_copy(book, changes, replace_formulas=True)


def edited(book, cells):
    return Engine(changed(book, cells), track=False).snapshot()


def close_to(values):
    """For comparing a list of numbers, texts and errors."""
    return [pytest.approx(value, rel=1e-9) if isinstance(value, float) else value for value in values]


def random_settings(rng):
    return {
        "custom_factor": rng.choice([None, None, rng.uniform(1e-4, 8e-4)]),
        "de_escalation": rng.choice([None, 0.0, -rng.uniform(0, 0.1), 0.01]),
        "state": rng.choice(["CA", "TX", "WV", "VT", "AK", "DC", "HI", "PR"]),
        "baseline": rng.choice(["2022 (eGRID)", "2022 (eGRID)", "2030 NREL Midcase Average Forecast"]),
        "forecast": rng.choice(["static", "average", "marginal"]),
        "clean_share": rng.choice([0.0, rng.random()]),
        "carbon_price": rng.choice([0.0, rng.uniform(5, 200)]),
    }


def random_measure(rng, number):
    """A measure as the guide would have it entered, with rates that now and then meet."""
    primary = rng.choice([ELECTRICITY, *FUELS])
    secondary = rng.choice(["", *([ELECTRICITY] if primary != ELECTRICITY else []), *FUELS])
    switched = rng.choice(["", "", ELECTRICITY, *FUELS[:2]])
    electric = ELECTRICITY in (primary, secondary)
    used = (electric, primary in FUELS, secondary in FUELS, switched)
    used += (switched, electric, primary in FUELS or secondary in FUELS, True, True)
    sizes = (9e4, 3e3, 500, 2e5 if switched == ELECTRICITY else 900, 2e4, 1e4, 2e4, 1e5, 5e3)
    amounts = {
        e: rng.uniform(0, size) if on else 0.0 for e, on, size in zip((*QUANTITIES, *COSTS), used, sizes)
    }
    return Measure(
        f"Measure {number}",
        rng.choice(["", *PILLARS]),
        primary,
        secondary,
        switched,
        **amounts,
        discount_rate=rng.choice([0.0, 0.035, *(rng.uniform(0.01, 0.12) for _ in range(8))]),
        lifetime=float(rng.randint(1, 30)),
        electricity_escalation=rng.choice([0.035, rng.uniform(-0.02, 0.08)]),
        fuel_escalation=rng.choice([0.0, rng.uniform(-0.02, 0.08)]),
        carbon_escalation=rng.uniform(0, 0.1),
    )
