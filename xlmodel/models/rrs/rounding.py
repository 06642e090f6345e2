"""Exports whose numbers were rounded to 8 decimals, and the inputs that this destroyed.

Such an input is worked back from a computed table in which it shows at a larger size. Many cells give an
estimate and the middle one is taken, so a changed cell is never the one relied on.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from xlmodel.models.fields import Array
from xlmodel.models.port import Note
from xlmodel.models.rrs import layout
from xlmodel.models.rrs.chain import Chain
from xlmodel.models.rrs.inputs import RrsInputs
from xlmodel.models.rrs.sheets.arrays import YEARS, whole
from xlmodel.models.rrs.source_bounds import HALF_STEP
from xlmodel.models.rrs.stages.disturbed import Disturbed
from xlmodel.models.rrs.stages.given import Delivered, Given
from xlmodel.workbook.address import Area, Cell, parse_position
from xlmodel.workbook.book import Workbook

# Computed cells that are seldom short decimals.
_SAMPLE = (
    (layout.EMISSIONS_FACTORS, "B12:B57"),
    (layout.UNIT_ADOPTION, "AO17:AO63"),
    (layout.UNIT_ADOPTION, "B17:B63"),
    (layout.CO2_CALCS, "B172:E217"),
)

# Below this an input keeps fewer than six digits.
_SMALL = 1e-3
_ESTIMATES = 15


def is_rounded(book: Workbook) -> bool:
    """Whether more numbers end at the 7th or 8th decimal than go on after it."""
    numbers = np.concatenate([book[sheet].numbers(area) for sheet, area in _SAMPLE], axis=None)
    numbers = numbers[np.abs(numbers) < 1e5]
    fits_in_8, fits_in_6 = (np.abs(numbers.round(n) - numbers) <= 4e-16 * np.abs(numbers) for n in (8, 6))
    return np.count_nonzero(fits_in_8 & ~fits_in_6) > np.count_nonzero(~fits_in_8)


@dataclass(frozen=True)
class Recovered:
    """One input that was worked back from `cell`.

    changes: the new values of the inputs. bounds: the errors that are left in them.
    """

    name: str
    value: float
    cell: Cell
    changes: Mapping[str, Any]
    bounds: Mapping[str, float]

    @property
    def rests_on(self) -> set[str]:
        """The inputs whose printed values this stands for."""
        return {*self.changes, *(name for name in self.bounds if name in layout.INPUT_CELLS)}

    @property
    def note(self) -> Note:
        message = (
            f"rounding destroyed {self.name}, which is taken as {self.value:.16g} from {self.cell}. "
            "That cell counts as an input"
        )
        return Note("recovered input", self.name, message)


@dataclass(frozen=True)
class _Witness:
    """A World column that is linear in the input `name`, or in its inverse.

    partner: an input that the column shows only together with this one, whose error it takes over.
    """

    name: str
    sheet: str
    corner: str
    column: Callable[[Chain], Array]
    partner: str = ""
    inverse: bool = False


def _witnesses(inputs: RrsInputs) -> Iterator[_Witness]:
    """In an order in which each needs only those before it."""
    units, co2, costs = layout.UNIT_ADOPTION, layout.CO2_CALCS, layout.OPERATING_COST
    fuel, indirect = ("S345", "AN345") if inputs.edition == "Core" else ("V345", "AQ345")
    yield _Witness("solution_annual_use", units, "AY136", lambda c: c.units.pds, inverse=True)
    yield _Witness("conventional_annual_use", units, "R252", lambda c: c.units.conventional, inverse=True)
    yield _Witness("conventional_electricity", units, "C308", lambda c: c.units.electricity_saved)
    partner = "" if inputs.electricity_saved else "conventional_electricity"
    yield _Witness("solution_electricity", units, "R308", lambda c: c.units.electricity_used, partner)
    yield _Witness("conventional_fuel", units, "AE308", lambda c: c.units.fuel_avoided)
    yield _Witness("ch4_reduced", units, "BG308", lambda c: c.units.ch4)
    yield _Witness("n2o_reduced", units, "BS308", lambda c: c.units.n2o)
    for side, other in (("solution", "conventional"), ("conventional", "solution")):
        for kind, sheet, corner, column, paired in (
            ("direct", units, "AU308", lambda c: c.units.direct_co2, True),
            ("fuel", co2, fuel, lambda c: c.emissions.fuel, True),
            (
                "indirect",
                co2,
                indirect,
                lambda c: c.emissions.indirect,
                inputs.indirect_basis == "functional",
            ),
        ):
            partner = f"{other}_{kind}_emissions" if paired else ""
            yield _Witness(f"{side}_{kind}_emissions", sheet, corner, column, partner)
    yield _Witness("solution_first_cost", layout.FIRST_COST, "E37", lambda c: c.first_costs.pds)
    yield _Witness(
        "conventional_first_cost", layout.FIRST_COST, "Q37", lambda c: c.first_costs.ref_conventional
    )
    for side, corner, annual in (
        ("solution", "D19", lambda c: c.operating.solution.annual[..., :35]),
        ("conventional", "K19", lambda c: c.operating.conventional.annual[..., :35]),
    ):
        yield _Witness(f"{side}_variable_cost", costs, corner, annual, f"{side}_fuel_cost")
        yield _Witness(f"{side}_fuel_cost", costs, corner, annual, f"{side}_variable_cost")


class Recovery:
    """Works back the inputs of a rounded `book`. `series_bounds` gives the errors of the delivered series."""

    def __init__(
        self,
        book: Workbook,
        inputs: RrsInputs,
        delivered: Delivered,
        series_bounds: Callable[[], Mapping[str, Array]],
    ) -> None:
        self.book, self.inputs = book, inputs
        self._delivered, self._series_bounds = delivered, series_bounds
        self.found: list[Recovered] = []
        self.bounds: dict[str, float] = {}
        witnesses = list(_witnesses(inputs))
        for witness in witnesses[:2]:
            self._accept(self._from_column(witness))
        for side in ("solution", "conventional"):
            self._accept(self._lifetime(side))
        for witness in witnesses[2:]:
            self._accept(self._from_column(witness))

    def _accept(self, recovered: Recovered | None) -> None:
        if recovered is not None:
            self.found.append(recovered)
            self.inputs = replace(self.inputs, **recovered.changes)
            self.bounds |= recovered.bounds

    def _chain(self, **changes: Any) -> Chain:
        return Chain(Given(replace(self.inputs, **changes), self._delivered, regional=False))

    def _is_destroyed(self, witness: _Witness) -> bool:
        place = layout.input_range(witness.name, self.inputs.edition)
        printed = self.book[place.sheet].value(place.area.top, place.area.left)
        if not isinstance(printed, float) or witness.name in self.bounds:
            return False
        partner = getattr(self.inputs, witness.partner) if witness.partner else 0.0
        return max(abs(printed), abs(partner)) < _SMALL

    def _from_column(self, witness: _Witness) -> Recovered | None:
        if not self._is_destroyed(witness):
            return None
        name, printed = witness.name, getattr(self.inputs, witness.name)
        start = printed or HALF_STEP / 2
        ours, doubled = (witness.column(self._chain(**{name: x})).ravel() for x in (start, 2 * start))
        top, left = parse_position(witness.corner)
        stored = self.book[witness.sheet].numbers(Area(top, left, top + len(ours) - 1, left))[:, 0]
        # Each cell's estimate, as a multiple of `start` or of its inverse.
        slope = (doubled - ours) * (-2 if witness.inverse else 1)
        multiples = 1 + (stored - ours) / slope
        usable = np.flatnonzero(np.isfinite(multiples))
        if len(usable) < 3 or (printed == 0 and np.count_nonzero(stored[usable]) < 3):
            return None
        best = usable[np.argsort(-np.abs(slope[usable]), kind="stable")[:_ESTIMATES]]
        row = int(best[np.argsort(multiples[best], kind="stable")[len(best) // 2]])
        value = float(start / multiples[row] if witness.inverse else start * multiples[row])

        exact = {name: 0.0} | ({witness.partner: 0.0} if witness.partner else {})
        bounds = {**self._series_bounds(), **self.bounds, **exact}
        given = Disturbed(replace(self.inputs, **{name: value}), self._delivered, bounds, regional=False)
        error = np.broadcast_to(given.measure(witness.column(Chain(given)))[2], (1, len(ours)))[0, row]
        bound = float(abs(error / slope[row] * (value**2 / start if witness.inverse else start)))
        if bound < min(HALF_STEP / 2, abs(value)) and abs(value - printed) <= len(exact) * HALF_STEP + bound:
            return Recovered(
                name, value, Cell(witness.sheet, top + row, left), {name: value}, exact | {name: bound}
            )
        return None

    def _lifetime(self, side: str) -> Recovered | None:
        """From the cells that show it, if they show it better, and then its last bits, if they matter."""
        capacity, use = (
            getattr(self.inputs, f"{side}_{part}") for part in ("lifetime_capacity", "annual_use")
        )
        if capacity is None or not (use and use > 0 and capacity >= 0):
            return None
        lifetime = stated = capacity / use
        error = (HALF_STEP + lifetime * self.bounds.get(f"{side}_annual_use", HALF_STEP)) / use
        shown = sorted(
            (value, cell)
            for cell in _LIFETIME_CELLS[side]
            if isinstance(value := self.book[cell.sheet].value(cell.row, cell.column), float)
        )
        if not shown or abs(shown[len(shown) // 2][0] - lifetime) > error + 2 * HALF_STEP:
            cell, bounds = None, {}
        else:
            (middle, cell), bounds = shown[len(shown) // 2], {f"{side}_lifetime": HALF_STEP}
            # One cell alone shows the conventional lifetime, so it is relied on only where it must be.
            if error > (1e-6 if side == "solution" else 1e-5 * lifetime):
                lifetime, error = middle, HALF_STEP
        if (boundary := _boundary_near(lifetime, error)) is not None:
            lifetime = self._side_of_boundary(side, boundary, lifetime, use)
        if lifetime == stated or not shown:
            return None
        cell = cell or shown[0][1]
        return Recovered(f"{side}_lifetime", lifetime, cell, with_lifetime(side, lifetime, use), bounds)

    def _side_of_boundary(self, side: str, boundary: float, lifetime: float, use: float) -> float:
        """The first of a few lifetimes that rounding cannot tell apart which the stored cells bear out."""
        hairs = (boundary * (1 + share) for share in (0.0, 1e-15, -1e-15, 1e-11, -1e-11))
        misses = {}
        for trial in (lifetime, *hairs):
            chain = self._chain(**with_lifetime(side, trial, use))
            misses[trial] = sum(
                np.count_nonzero(np.abs(self.book[sheet].numbers(area).ravel() - ours.ravel()) > slack)
                for sheet, area, ours, slack in _lifetime_evidence(side, chain)
                if sheet in self.book
            )
            if misses[trial] <= 1:
                break
        return min(misses, key=misses.__getitem__)


def _cells(sheet: str, *addresses: str) -> list[Cell]:
    return [Cell(sheet, *parse_position(address)) for address in addresses]


_LIFETIME_CELLS = {
    "solution": _cells(layout.FIRST_COST, "C15", "D15")
    + _cells(layout.OPERATING_COST, "H124", "C258", "C395"),
    "conventional": _cells(layout.FIRST_COST, "E15"),
}


def _lifetime_evidence(side: str, chain: Chain) -> Iterator[tuple[str, str, Array, Array | float]]:
    """Cells that jump when a lifetime crosses a boundary, our values for them, and what counts as a jump."""
    given = chain.given
    if side == "solution":
        yield layout.UNIT_ADOPTION, "AH129:AQ129", whole(given.solution_lifetime), 0.5
        for sheet, stage in (
            (layout.OPERATING_COST, chain.operating),
            (layout.NET_PROFIT_MARGIN, chain.profits),
        ):
            for area in ("C257:AV257", "C394:AV394"):
                yield sheet, area, stage.solution.years_left, given.solution_lifetime.item() / 2
        return
    yield layout.UNIT_ADOPTION, "AH252:AQ252", whole(given.conventional_lifetime), 0.5
    for area, flow in zip(("I126:I250", "J126:J250"), chain.operating.single_unit.flows):
        yield layout.OPERATING_COST, area, flow, 1e-4 * np.abs(flow.ravel()) + 1e-7


def _boundary_near(lifetime: float, error: float) -> float | None:
    """A lifetime within `error` of this one, a whole number of which makes a whole number of years."""
    simple = Fraction(lifetime).limit_denominator(len(YEARS))
    matters = 0 < simple.numerator <= 125 or simple.denominator <= 2
    return float(simple) if simple > 0 and matters and abs(simple - Fraction(lifetime)) <= error else None


def likely_lifetimes(inputs: RrsInputs) -> dict[str, float]:
    """With no cells to go by, a rounded capacity and use that allow a whole lifetime are taken to give it."""
    changes = {}
    for side in _LIFETIME_CELLS:
        capacity, use = (getattr(inputs, f"{side}_{part}") for part in ("lifetime_capacity", "annual_use"))
        if capacity and use and use > 0 and capacity > 0 and round(capacity, 8) == capacity:
            lifetime = capacity / use
            likely = round(lifetime * 2) / 2
            if likely > 0 and abs(likely - lifetime) <= HALF_STEP * (1 + lifetime) / use:
                changes |= with_lifetime(side, likely, use)
    return changes


def with_lifetime(side: str, lifetime: float, use: float) -> dict[str, float]:
    """A capacity, and an annual use within a few bits of `use`, whose quotient is `lifetime` to the last bit."""
    for _ in range(64):
        if lifetime * use / use == lifetime:
            break
        use = float(np.nextafter(use, np.inf))
    return {f"{side}_lifetime_capacity": lifetime * use, f"{side}_annual_use": use}
