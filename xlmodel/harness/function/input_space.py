"""The values that one input cell may take: drawing them, and finding plainer ones."""

import math
import random
from collections.abc import Iterator
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

from xlmodel.errors import XlmodelError

# The share of draws that go to the ends of a range and to zero, where mistakes gather.
_EDGES = 0.15
_DIGITS = 6
_HALVINGS = 12


@dataclass(frozen=True)
class Choices:
    values: tuple[Any, ...]

    def draw(self, source: random.Random) -> Any:
        return source.choice(self.values)

    def plainer(self, value: Any, stored: Any) -> Iterator[Any]:
        return iter(self.values[: self.values.index(value)])


@dataclass(frozen=True)
class Interval:
    low: float
    high: float
    whole: bool

    def draw(self, source: random.Random) -> float:
        if source.random() < _EDGES:
            return source.choice([x for x in (self.low, self.high, 0) if self.low <= x <= self.high])
        return (
            source.randint(int(self.low), int(self.high))
            if self.whole
            else source.uniform(self.low, self.high)
        )

    def plainer(self, value: float, stored: Any) -> Iterator[float]:
        """Numbers with fewer digits, or with as many but nearer the stored one, the plainest first."""
        home = min(max(stored if type(stored) in (int, float) else 0, self.low), self.high)

        def plainness(number: float) -> tuple[int, float]:
            digits = next((d for d in range(1, _DIGITS) if float(f"{number:.{d}g}") == number), _DIGITS)
            return 0 if self.whole or number == 0 else digits, abs(number - home)

        # Halfway home, then ever nearer to the value itself.
        between = [home, value, *(value + (home - value) / 2**n for n in range(1, _HALVINGS))]
        numbers = {0.0, *(float(f"{x:.{digits}g}") for x in between for digits in range(1, _DIGITS))}
        if self.whole:
            numbers = {round(number) for number in (*numbers, *between)}
        plainer = (x for x in numbers if self.low <= x <= self.high and plainness(x) < plainness(value))
        return iter(sorted(plainer, key=plainness))


def space_of(name: str, spec: Any, stored: Any) -> Choices | Interval:
    """What `vary` says of an argument, or else the default around its stored value."""
    if isinstance(spec, list | range) and len(spec):
        return Choices(tuple(spec))
    if (
        isinstance(spec, tuple)
        and len(spec) == 2
        and all(isinstance(x, Real) and math.isfinite(x) for x in spec)
    ):
        if spec[0] <= spec[1]:
            whole = all(isinstance(x, Integral) for x in spec)
            kind = int if whole else float
            return Interval(kind(spec[0]), kind(spec[1]), whole)
    elif spec is None:
        if type(stored) is bool:
            return Choices((stored, not stored))
        if type(stored) not in (int, float) or not stored:
            return Choices((stored,))
        low, high = sorted((stored / 2, stored * 1.5))
        whole = type(stored) is int and stored > 1
        return Interval(math.ceil(low), math.floor(high), True) if whole else Interval(low, high, False)
    raise XlmodelError(f"vary[{name!r}] is {spec!r}. Give (low, high) or a list of choices")
