"""Placing labels so that none meets another. All lengths are in points."""

import warnings
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

_CLEARANCE = 2.0
_STEP = 4.0


class Box(NamedTuple):
    left: float
    bottom: float
    right: float
    top: float

    def meets(self, other: "Box") -> bool:
        return (
            self.left - _CLEARANCE < other.right
            and other.left < self.right + _CLEARANCE
            and self.bottom - _CLEARANCE < other.top
            and other.bottom < self.top + _CLEARANCE
        )

    def holds(self, other: "Box") -> bool:
        inside_across = self.left + _CLEARANCE <= other.left and other.right <= self.right
        return inside_across and self.bottom + _CLEARANCE <= other.bottom and other.top <= self.top


class Anchor(NamedTuple):
    """A point from which a label may hang upwards (1) or downwards (-1)."""

    x: float
    y: float
    direction: int


class Placed(NamedTuple):
    """`align` is the side of the box at which the leader line stands, or "center"."""

    box: Box
    leader: Box
    align: str


@lru_cache(maxsize=2048)
def text_width(text: str, size: float, weight: str = "normal") -> float:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        font = FontProperties(size=size, weight=weight)
        # Hinting can widen text a little on screen.
        return 1.03 * text_to_path.get_text_width_height_descent(text, font, ismath=False)[0]


def fitted(text: str, size: float, room: float, weight: str = "normal") -> str:
    """Text, shortened if need be."""
    while len(text) > 2 and (width := text_width(text, size, weight)) > room:
        text = text[: min(len(text) - 2, int(len(text) * room / width))].rstrip() + "…"
    return text


def spread(wanted: Sequence[float], pitch: float, low: float, high: float) -> list[float]:
    """The positions nearest to rising `wanted` that are `pitch` apart and between `low` and `high`."""
    # Less each one's place in a full row, the positions need only rise: pool neighbours that do not.
    pools: list[list[float]] = []
    for index, position in enumerate(wanted):
        pools.append([position - index * pitch])
        while len(pools) > 1 and sum(pools[-2]) / len(pools[-2]) > sum(pools[-1]) / len(pools[-1]):
            pools[-2:] = [pools[-2] + pools[-1]]
    starts = [sum(pool) / len(pool) for pool in pools for _ in pool]
    last_start = high - (len(wanted) - 1) * pitch
    return [max(low, min(start, last_start)) + index * pitch for index, start in enumerate(starts)]


def _candidates(anchor: Anchor, size: tuple[float, float], gap: float, reach: float) -> Iterator[Placed]:
    (x, y, direction), (width, height) = anchor, size
    lefts = {"center": x - width / 2, "left": x + _CLEARANCE + 1, "right": x - width - _CLEARANCE - 1}
    for step in range(int(reach / _STEP)):
        near = y + direction * (gap + step * _STEP)
        far = near + direction * height
        for align, left in lefts.items():
            # A label beside its leader flies from it like a flag.
            end = near if align == "center" else far
            box = Box(left, min(near, far), left + width, max(near, far))
            yield Placed(box, Box(x, min(y, end), x, max(y, end)), align)


def place_labels(
    sizes: Sequence[tuple[float, float]],
    anchors: Sequence[Sequence[Anchor]],
    obstacles: Sequence[Box],
    frame: Box,
    gap: float,
) -> list[Placed] | None:
    """Each label as near as it can be to the first of its anchors that has room. None if one has none."""
    # Keep a stub above each anchor free, or an early label could shut a later one in.
    stubs = [Box(a.x, min(a.y, a.y + a.direction * frame.top), a.x, max(a.y, a.y + a.direction * frame.top))
             for a, *_ in anchors]  # fmt: skip
    placed: list[Placed] = []
    for index, (size, choices) in enumerate(zip(sizes, anchors)):
        for taken in ([*obstacles, *stubs[index + 1 :]], obstacles):
            blocked = [*taken, *(box for label in placed for box in label[:2])]
            fitting = (
                label
                for anchor in choices
                for label in _candidates(anchor, size, gap, frame.top)
                if frame.holds(label.box)
                and not any(map(label.box.meets, blocked))
                and not any(label.leader.meets(other.box) for other in placed)
            )
            if found := next(fitting, None):
                placed.append(found)
                break
        else:
            return None
    return placed
