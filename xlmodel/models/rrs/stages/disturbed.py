"""How firm each computed cell is, measured by disturbing the inputs along the axis of cases.

Case 0 is the scenario itself. The next few move every number by a tiny share of its size, which shows
the size of the numbers behind each cell. For a rounded export, the rest move every number up or down by
as much as rounding may have, which shows how far the cell can lie from Excel's.
"""

import zlib
from collections.abc import Mapping
from functools import cached_property, lru_cache

import numpy as np

from xlmodel.models.fields import Array
from xlmodel.models.rrs.inputs import RrsInputs
from xlmodel.models.rrs.sheets.arrays import quotient
from xlmodel.models.rrs.sources.bounds import HALF_STEP
from xlmodel.models.rrs.stages.given import Delivered, Given

_SCALE_CASES = 3
_ROUNDING_CASES = 16
_TINY_SHARE = 2.0**-34

# The largest of the random moves is about twice their standard deviation. Rounding errors are spread
# evenly, not piled at the ends, so this many times the largest is some ten deviations of the real error.
_MARGIN = 3.0

# An export also keeps no more than 15 digits.
_LAST_DIGIT = 5e-15

_EXACT = frozenset(
    {"report_start", "report_end", "base_year", "purchase_year", "learning_multiple"}
    | {"first_cost_factor", "fixed_cost_factor", "variable_cost_factor", "fuel_conversion"}
)
# The error of a fitted curve goes with its largest value, not with each year's own.
_FITTED = frozenset({"ref_tam", "pds_tam", "prognosticated"})


@lru_cache(maxsize=256)
def _directions(name: str, shape: tuple[int, ...]) -> tuple[Array, Array]:
    """The same for an input in every run: shares for the scale cases, and signs for the rounding cases."""
    random = np.random.default_rng(zlib.crc32(name.encode()))
    shares = random.uniform(-2.0, 2.0, (_SCALE_CASES, *shape))
    return shares, random.choice([-1.0, 1.0], (_ROUNDING_CASES, *shape))


class Disturbed(Given):
    """`bounds` is None for a workbook at full precision. For a rounded one, it holds the error of each
    number or series whose error is not simply half of the last decimal."""

    def __init__(
        self,
        inputs: RrsInputs,
        delivered: Delivered,
        bounds: Mapping[str, Array | float] | None,
        *,
        regional: bool = True,
    ) -> None:
        super().__init__(inputs, delivered, regional=regional)
        self.bounds = bounds

    def read(self, name: str, value: Array) -> Array:
        if name in _EXACT:
            return value
        value = value.reshape(value.shape[-2:])
        size = np.abs(np.nan_to_num(value))
        shares, signs = _directions(name, value.shape)
        scale = size.max(axis=-1, keepdims=True) if name in _FITTED else size
        moves = [np.zeros((1, *value.shape)), shares * (scale * _TINY_SHARE)]
        if self.bounds is not None:
            bound = np.nan_to_num(self.bounds.get(name, HALF_STEP)) + _LAST_DIGIT * size
            # A blank is exact. A number that was rounded to 0 is recovered, or else it shows nowhere.
            moves.append(signs * np.where(size > 0, bound, 0.0))
        return value + np.concatenate(moves)

    def inexact(self, name: str, value: Array, size: Array) -> Array:
        moves = np.zeros((1 + _SCALE_CASES + (self.bounds is not None) * _ROUNDING_CASES, *value.shape[-2:]))
        shares = _directions(name, value.shape[-2:])[0]
        moves[1 : 1 + _SCALE_CASES] = shares * (np.abs(self.firm(size)) * _TINY_SHARE)
        return value + moves

    def firm(self, value: Array) -> Array:
        return value[:1] if value.ndim == 3 else value

    def _lifetime(self, side: str) -> Array:
        lifetime = quotient(getattr(self, f"{side}_lifetime_capacity"), getattr(self, f"{side}_annual_use"))
        known = self.bounds is not None and f"{side}_lifetime" in self.bounds
        return self.read(f"{side}_lifetime", self.firm(lifetime)) if known else lifetime

    @cached_property
    def solution_lifetime(self) -> Array:
        return self._lifetime("solution")

    @cached_property
    def conventional_lifetime(self) -> Array:
        return self._lifetime("conventional")

    def measure(self, cases: Array) -> tuple[Array, Array | float, Array | float]:
        """A table's values, the scale of each, and how far rounding may have moved each."""
        values = self.firm(cases).reshape(cases.shape[-2:])
        printed = 0.0 if self.bounds is None else HALF_STEP
        if cases.ndim == 2 or len(cases) == 1:
            return values, 0.0, printed
        moved = np.abs(cases[1:] - values)
        scale = np.fmax.reduce(moved[:_SCALE_CASES]) / _TINY_SHARE
        if self.bounds is None:
            return values, scale, printed
        return values, scale, printed + _MARGIN * np.fmax.reduce(moved[_SCALE_CASES:], initial=0.0)
