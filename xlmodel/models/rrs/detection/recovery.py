"""Working back the inputs that an export has destroyed.

A small input that was rounded to 8 decimals is taken from a computed column in which it shows at a larger
size. Many cells give an estimate and the middle one is taken, so a changed cell is never the one relied on.
An input that was an error is blank in some exports, and shows only in the errors that follow from it.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from xlmodel.models.fields import Array
from xlmodel.models.port import Note
from xlmodel.models.rrs import layout
from xlmodel.models.rrs.chain import Chain
from xlmodel.models.rrs.detection.lifetimes import SIDES, recover_lifetime
from xlmodel.models.rrs.detection.recovered import Recovered, taken_from
from xlmodel.models.rrs.inputs import RrsInputs
from xlmodel.models.rrs.sources.bounds import HALF_STEP
from xlmodel.models.rrs.stages.disturbed import Disturbed
from xlmodel.models.rrs.stages.given import Delivered, Given
from xlmodel.workbook.address import Area, Cell, parse_position
from xlmodel.workbook.book import Workbook
from xlmodel.workbook.values import Value

# Below this a rounded input keeps fewer than six digits.
_SMALL = 1e-3
_ESTIMATES = 15
_ROWS = 35


@dataclass(frozen=True)
class _Witness:
    """A World column that is linear in the input `name`, or in its inverse. Its first `_ROWS` are used.

    partner: an input that the column shows only together with this one, whose error it takes over.
    """

    name: str
    sheet: str
    corner: str
    column: Callable[[Chain], Array]
    partner: str = ""
    inverse: bool = False


_UNITS, _COSTS = layout.UNIT_ADOPTION, layout.OPERATING_COST
_USES = (
    _Witness("solution_annual_use", _UNITS, "AY136", lambda c: c.units.pds, inverse=True),
    _Witness("conventional_annual_use", _UNITS, "R252", lambda c: c.units.conventional, inverse=True),
)


def _emission_witnesses(inputs: RrsInputs) -> Iterator[_Witness]:
    """In an order in which each needs only those before it."""
    yield _Witness("conventional_electricity", _UNITS, "C308", lambda c: c.units.electricity_saved)
    partner = "" if inputs.electricity_saved else "conventional_electricity"
    yield _Witness("solution_electricity", _UNITS, "R308", lambda c: c.units.electricity_used, partner)
    yield _Witness("conventional_fuel", _UNITS, "AE308", lambda c: c.units.fuel_avoided)
    yield _Witness("ch4_reduced", _UNITS, "BG308", lambda c: c.units.ch4)
    yield _Witness("n2o_reduced", _UNITS, "BS308", lambda c: c.units.n2o)
    fuel, indirect = ("S345", "AN345") if inputs.edition == "Core" else ("V345", "AQ345")
    for side, other in (SIDES, SIDES[::-1]):
        partner = f"{other}_direct_emissions"
        yield _Witness(f"{side}_direct_emissions", _UNITS, "AU308", lambda c: c.units.direct_co2, partner)
        partner = f"{other}_fuel_emissions"
        yield _Witness(f"{side}_fuel_emissions", layout.CO2_CALCS, fuel, lambda c: c.emissions.fuel, partner)
        partner = f"{other}_indirect_emissions" if inputs.indirect_basis == "functional" else ""
        name = f"{side}_indirect_emissions"
        yield _Witness(name, layout.CO2_CALCS, indirect, lambda c: c.emissions.indirect, partner)


def _cost_witnesses() -> Iterator[_Witness]:
    yield _Witness("solution_first_cost", layout.FIRST_COST, "E37", lambda c: c.first_costs.pds)
    yield _Witness(
        "conventional_first_cost", layout.FIRST_COST, "Q37", lambda c: c.first_costs.ref_conventional
    )
    for side, corner, annual in (
        ("solution", "D19", lambda c: c.operating.solution.annual),
        ("conventional", "K19", lambda c: c.operating.conventional.annual),
    ):
        yield _Witness(f"{side}_variable_cost", _COSTS, corner, annual, f"{side}_fuel_cost")
        yield _Witness(f"{side}_fuel_cost", _COSTS, corner, annual, f"{side}_variable_cost")
        yield _Witness(f"{side}_fixed_cost", _COSTS, corner, annual)


# Cells that repeat a cost, and so say which of those behind one column is the error.
_ECHOES = {
    **dict.fromkeys(("solution_variable_cost", "solution_fuel_cost"), "B14"),
    **dict.fromkeys(("conventional_variable_cost", "conventional_fuel_cost"), "C14"),
    "solution_fixed_cost": "B13",
    "conventional_fixed_cost": "C13",
}


class Recovery:
    """`series_bounds` gives the errors of the delivered series. It is None unless `book` is rounded."""

    def __init__(
        self,
        book: Workbook,
        inputs: RrsInputs,
        delivered: Delivered,
        series_bounds: Callable[[], Mapping[str, Array]] | None,
    ) -> None:
        self.book, self.inputs = book, inputs
        self._delivered, self._series_bounds = delivered, series_bounds
        self.found: list[Recovered] = []
        self.bounds: dict[str, float] = {}
        for side, witness in zip(SIDES, _USES):
            self._accept(self._rounded_input(witness))
            use_error = self.bounds.get(witness.name, HALF_STEP) if series_bounds else None
            self._accept(recover_lifetime(book, self.inputs, delivered, side, use_error))
        for witness in (*_emission_witnesses(inputs), *_cost_witnesses()):
            self._accept(self._rounded_input(witness) or self._blanked_error(witness))

    def _accept(self, recovered: Recovered | None) -> None:
        if recovered is not None:
            self.found.append(recovered)
            self.inputs = replace(self.inputs, **recovered.changes)
            self.bounds |= recovered.bounds

    def _stated(self, name: str) -> Value:
        place = layout.input_range(name, self.inputs.edition)
        return self.book[place.sheet].value(place.area.top, place.area.left)

    def _stored(self, witness: _Witness) -> Array:
        top, left = parse_position(witness.corner)
        return self.book[witness.sheet].numbers(Area(top, left, top + _ROWS - 1, left))[:, 0]

    def _ours(self, witness: _Witness, value: Any) -> Array:
        given = Given(replace(self.inputs, **{witness.name: value}), self._delivered, regional=False)
        return witness.column(Chain(given))[..., 0, :_ROWS]

    def _blanked_error(self, witness: _Witness) -> Recovered | None:
        name = witness.name
        # A formula with no stored result says nothing, and a workbook with formulas keeps its errors.
        if self._stated(name) is not None or self.book[witness.sheet].formulas:
            return None
        if np.isfinite(self._stored(witness)).sum() > 1:
            return None
        if name in _ECHOES and isinstance(self.book[_COSTS][_ECHOES[name]], float):
            return None
        if np.isnan(self._ours(witness, 0.0)).any() or np.isfinite(self._ours(witness, np.nan)).any():
            return None
        cell = Cell(witness.sheet, *parse_position(witness.corner))
        message = (
            f"{name} is blank, but is taken as an error, because {cell} and the cells below it have no number"
        )
        return Recovered(Note("recovered input", name, message), {name: np.nan})

    def _rounded_input(self, witness: _Witness) -> Recovered | None:
        name, printed = witness.name, self._stated(witness.name)
        if self._series_bounds is None or not isinstance(printed, float) or name in self.bounds:
            return None
        partner = getattr(self.inputs, witness.partner) if witness.partner else 0.0
        stored = self._stored(witness)
        if max(abs(printed), abs(partner)) >= _SMALL or (printed == 0 and np.count_nonzero(stored) < 3):
            return None
        start = printed or HALF_STEP / 2
        ours, doubled = np.broadcast_to(self._ours(witness, np.array([start, 2 * start])), (2, _ROWS))
        # Each cell's estimate, as a multiple of `start` or of its inverse.
        slope = (doubled - ours) * (-2 if witness.inverse else 1)
        multiples = 1 + (stored - ours) / slope
        usable = np.flatnonzero(np.isfinite(multiples))
        if len(usable) < 3:
            return None
        best = usable[np.argsort(-np.abs(slope[usable]), kind="stable")[:_ESTIMATES]]
        row = int(best[np.argsort(multiples[best], kind="stable")[len(best) // 2]])
        value = float(start / multiples[row] if witness.inverse else start * multiples[row])

        exact = dict.fromkeys(filter(None, (name, witness.partner)), 0.0)
        leeway = len(exact) * HALF_STEP
        if not 0 < abs(value) < abs(printed) + 2 * leeway:
            return None
        bounds: dict[str, Any] = {**self._series_bounds(), **self.bounds, **exact}
        changes: dict[str, Any] = {name: value}
        given = Disturbed(replace(self.inputs, **changes), self._delivered, bounds, regional=False)
        error = np.ravel(given.measure(witness.column(Chain(given))[..., row : row + 1])[2])[0]
        bound = float(abs(error / slope[row] * (value**2 / start if witness.inverse else start)))
        if bound >= min(HALF_STEP / 2, abs(value)) or abs(value - printed) > leeway + bound:
            return None
        top, left = parse_position(witness.corner)
        cell = Cell(witness.sheet, top + row, left)
        return Recovered(taken_from(name, value, cell), changes, cell, exact | {name: bound})
