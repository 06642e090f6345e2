"""When two values count as the same."""

import math
import sys
from dataclasses import dataclass

from xlmodel.errors import XlmodelError

DEFAULT_RTOL = 1e-9

# What rounding leaves of a result that cancels, as a share of the numbers that went into it.
ROUNDING_FLOOR = 256 * sys.float_info.epsilon


@dataclass(frozen=True)
class Tolerance:
    """Two numbers match if they are within `rtol` of the larger, within `atol`, or within the floor."""

    rtol: float = DEFAULT_RTOL
    atol: float = 0.0

    def __post_init__(self) -> None:
        for name, value in (("rtol", self.rtol), ("atol", self.atol)):
            if not (math.isfinite(value) and value >= 0):
                raise XlmodelError(f"{name} is {value}. Give a finite number that is zero or more")

    @property
    def floor(self) -> float:
        """The share of its operands' size by which a result near zero may be off."""
        return min(self.rtol, ROUNDING_FLOOR)

    def agree(self, first: object, second: object) -> bool:
        """Text, booleans and errors must be identical. The floor is for the caller to try."""
        if type(first) is float and type(second) is float:
            allowed = max(self.rtol * max(abs(first), abs(second)), self.atol)
            return abs(first - second) <= allowed < math.inf
        return type(first) is type(second) and first == second

    def __str__(self) -> str:
        absolute = f", {self.atol:g} absolute" if self.atol else ""
        return f"{self.rtol:g} relative{absolute}, and near zero {self.floor:.1e} of a cell's operands"
