"""The scenario axis: a value that differs from case to case.

Code with an array form (`lane_forms`) works on all lanes at once. Any other code raises `Diverged` on
meeting one, and the engine then runs it again for each group of lanes that agree.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from xlmodel.functions.grid import Grid
from xlmodel.workbook.values import Value

if TYPE_CHECKING:
    from numpy.typing import NDArray


class Lanes:
    """A value for each case, not all the same. The array holds floats, booleans or, when mixed, objects."""

    __slots__ = ("array",)

    def __init__(self, array: NDArray[Any]) -> None:
        self.array = array

    def __bool__(self) -> bool:
        raise Diverged(self)


class Diverged(Exception):
    """One value is needed, and `lanes` has several."""

    def __init__(self, lanes: Lanes) -> None:
        self.lanes = lanes


def uniform(values: list[Any]) -> list[Value]:
    """`values`, if each is the same in all lanes."""
    if Lanes in map(type, values):
        raise Diverged(next(value for value in values if type(value) is Lanes))
    return values


class LaneGrid(Grid):
    """An array in which some values are `Lanes`."""

    __slots__ = ("_raw",)

    def __init__(self, height: int, width: int, raw: list[Any]) -> None:
        self.height, self.width, self._raw = height, width, raw

    @property
    def raw(self) -> list[Any]:
        return self._raw

    @property
    def cells(self) -> list[Value]:  # type: ignore[override]
        return uniform(self._raw)

    def part(self, row: int, column: int, height: int, width: int) -> Grid:
        return grid_of(
            height, width, Grid(self.height, self.width, self._raw).part(row, column, height, width).cells
        )


def grid_of(height: int, width: int, raw: list[Any]) -> Grid:
    return LaneGrid(height, width, raw) if Lanes in map(type, raw) else Grid(height, width, raw)
