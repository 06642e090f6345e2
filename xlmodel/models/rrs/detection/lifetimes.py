"""Lifetimes that a file does not state well enough.

A lifetime is a capacity over an annual use. Where a whole number of lifetimes makes a whole number of
years, the last bit of that quotient adds or drops a lifetime of operating costs. Rounding to 8 decimals
loses that bit, and so do the 15 or 16 digits with which most programs other than Excel save a workbook.
"""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from xlmodel.models.fields import Array
from xlmodel.models.port import Note
from xlmodel.models.rrs import layout
from xlmodel.models.rrs.chain import Chain
from xlmodel.models.rrs.detection.recovered import Recovered, taken_from
from xlmodel.models.rrs.inputs import RrsInputs
from xlmodel.models.rrs.sheets.arrays import LIFETIME_YEARS, YEARS, whole
from xlmodel.models.rrs.sources.bounds import HALF_STEP
from xlmodel.models.rrs.stages.given import Delivered, Given
from xlmodel.workbook.address import Cell, parse_position
from xlmodel.workbook.book import Workbook

SIDES = ("solution", "conventional")

_SHOWN_IN: dict[str, dict[str, tuple[str, ...]]] = {
    "solution": {layout.FIRST_COST: ("C15", "D15"), layout.OPERATING_COST: ("H124", "C258", "C395")},
    "conventional": {layout.FIRST_COST: ("E15",)},
}

# The error in a quotient of two numbers of 15 digits, as a share of it.
_LAST_DIGITS = 2e-14

# Where a lifetime can lie, as a share of the boundary. Net Profit Margin tells a hair from anything more.
_OFFSETS = {
    "exactly": 0.0,
    "a hair above": 1e-15,
    "a hair below": -1e-15,
    "just above": 1e-11,
    "just below": -1e-11,
}


def recover_lifetime(
    book: Workbook, inputs: RrsInputs, delivered: Delivered, side: str, use_error: float | None
) -> Recovered | None:
    """`use_error` is what rounding has left in the annual use, or None if `book` is not rounded."""
    capacity, use = _capacity_and_use(inputs, side)
    if not (use > 0 and capacity >= 0):
        return None
    name, lifetime, cell = f"{side}_lifetime", capacity / use, None
    error = _LAST_DIGITS * lifetime
    if use_error is not None:
        error += (HALF_STEP + lifetime * use_error) / use
        shown = _shown(book, side)
        # One cell alone shows the conventional lifetime, so it is relied on only where it must be.
        poor = error > (1e-6 if side == "solution" else 1e-5 * lifetime)
        if poor and shown and abs(shown[0] - lifetime) <= error + HALF_STEP:
            (lifetime, cell), error = shown, HALF_STEP

    note = None
    if (boundary := _boundary_near(lifetime, error)) is not None:
        trials = {"": lifetime} | {where: boundary * (1 + offset) for where, offset in _OFFSETS.items()}
        if where := _best_trial(book, inputs, delivered, side, trials):
            lifetime = trials[where]
            message = f"{name} has lost its last bits. The stored cells put it {where} {boundary:g} years"
            note = Note("quirk", name, message)
    changes = _with_lifetime(side, lifetime, _likely_use(lifetime, capacity, use, use_error or 0.0))
    if cell is not None:
        return Recovered(taken_from(name, lifetime, cell), changes, cell, {name: HALF_STEP})
    return Recovered(note, changes) if note else None


def likely_lifetimes(inputs: RrsInputs) -> dict[str, float]:
    """With no cells to go by, a rounded capacity and use that allow a whole or half lifetime give it."""
    changes: dict[str, float] = {}
    for side in SIDES:
        capacity, use = _capacity_and_use(inputs, side)
        if use > 0 and capacity > 0 and round(capacity, 8) == capacity:
            lifetime = capacity / use
            likely = round(lifetime * 2) / 2
            if likely > 0 and abs(likely - lifetime) <= HALF_STEP * (1 + lifetime) / use < 0.01:
                changes |= _with_lifetime(side, likely, _likely_use(likely, capacity, use, HALF_STEP))
    return changes


def _capacity_and_use(inputs: RrsInputs, side: str) -> tuple[float, float]:
    """NaN for a blank."""
    capacity, use = getattr(inputs, f"{side}_lifetime_capacity"), getattr(inputs, f"{side}_annual_use")
    return np.nan if capacity is None else capacity, np.nan if use is None else use


def _likely_use(lifetime: float, capacity: float, use: float, use_error: float) -> float:
    """Capacity and use share the step to `lifetime`, so that each stays within its own rounding."""
    return use + (capacity - lifetime * use) * use_error / (lifetime * use_error + HALF_STEP)


def _with_lifetime(side: str, lifetime: float, use: float) -> dict[str, Any]:
    """A capacity, and a use within a few bits of `use`, whose quotient is `lifetime` to the last bit."""
    for _ in range(64):
        if lifetime * use / use == lifetime:
            break
        use = float(np.nextafter(use, np.inf))
    return {f"{side}_lifetime_capacity": lifetime * use, f"{side}_annual_use": use}


def _shown(book: Workbook, side: str) -> tuple[float, Cell] | None:
    """The middle one of the cells that show the lifetime."""
    numbers = sorted(
        (value, Cell(sheet, *parse_position(address)))
        for sheet, addresses in _SHOWN_IN[side].items()
        for address in addresses
        if isinstance(value := book[sheet][address], float)
    )
    return numbers[len(numbers) // 2] if numbers else None


def _boundary_near(lifetime: float, error: float) -> float | None:
    simple = Fraction(min(lifetime, 1e9)).limit_denominator(len(YEARS))
    matters = simple.numerator <= len(LIFETIME_YEARS) or simple.denominator == 2
    return float(simple) if simple > 0 and matters and abs(float(simple) - lifetime) <= error else None


def _best_trial(
    book: Workbook, inputs: RrsInputs, delivered: Delivered, side: str, trials: dict[str, float]
) -> str:
    """The first trial that all stored cells but one bear out, or else the one that most do."""
    use, misses = _capacity_and_use(inputs, side)[1], {}
    for where, lifetime in trials.items():
        given = Given(replace(inputs, **_with_lifetime(side, lifetime, use)), delivered, regional=False)
        misses[where] = sum(
            np.count_nonzero(np.abs(book[sheet].numbers(area).ravel() - ours.ravel()) > slack)
            for sheet, area, ours, slack in _evidence(side, Chain(given))
            if sheet in book
        )
        if misses[where] <= 1:
            break
    return min(misses, key=misses.__getitem__)


def _evidence(side: str, chain: Chain) -> Iterator[tuple[str, str, Array, Array | float]]:
    """Cells that jump when a lifetime crosses a boundary, our values for them, and what counts as a jump."""
    given = chain.given
    if side == "solution":
        yield layout.UNIT_ADOPTION, "AH129:AQ129", whole(given.solution_lifetime), 0.5
        stages = {
            layout.OPERATING_COST: chain.operating.solution,
            layout.NET_PROFIT_MARGIN: chain.profits.solution,
        }
        for sheet, cohorts in stages.items():
            for area in ("C257:AV257", "C394:AV394"):
                yield sheet, area, cohorts.years_left, given.solution_lifetime.item() / 2
        return
    yield layout.UNIT_ADOPTION, "AH252:AQ252", whole(given.conventional_lifetime), 0.5
    for area, flow in zip(("I126:I250", "J126:J250"), chain.operating.single_unit.flows):
        yield layout.OPERATING_COST, area, flow, 1e-4 * np.abs(flow.ravel()) + 1e-7
