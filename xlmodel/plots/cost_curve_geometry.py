"""Where a cost curve's bars and names go, and how far its axes reach."""

import math
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

from xlmodel.errors import XlmodelError
from xlmodel.plots.label_placement import Anchor, Box, Placed, place_labels, text_width
from xlmodel.plots.style import literal

LABELS = ("auto", "names", "numbers", "none")
LABEL_SIDES = ("axis", "end")

PLOT_HEIGHT = 300.0
NAME_SIZE, _NAME_LINE = 8.5, 10.8
# A cost this many times the next one would flatten the rest, so the axis stops short of it.
_EXTREME = 6.0


class Bar(NamedTuple):
    name: str
    group: str
    width: float
    cost: float
    is_typed: bool = False


@dataclass(frozen=True)
class View:
    """None leaves a choice to the plot.

    labels: "names" beside the bars, "numbers" with a key, or "none". Names give way to numbers where
        they do not fit, and "auto" tries them only for a few bars.
    label_side: names stand across the "axis" from their bar, or at its "end", `label_gap` points away.
    """

    y_min: float | None = None
    y_max: float | None = None
    x_max: float | None = None
    legend_rows: int | None = None
    labels: str = "auto"
    label_side: str = "axis"
    label_gap: float = 6.0

    def __post_init__(self) -> None:
        if any(not abs(limit or 0) < 1e15 for limit in (self.y_min, self.y_max, self.x_max)):
            raise XlmodelError("an axis limit is too large")
        if self.y_min is not None and self.y_max is not None and self.y_min >= self.y_max:
            raise XlmodelError("the cost axis's lower limit must be below its upper limit")
        if self.x_max is not None and self.x_max <= 0:
            raise XlmodelError("the horizontal axis's upper limit must be above 0")
        if self.legend_rows is not None and self.legend_rows < 1:
            raise XlmodelError("the legend needs at least 1 row")
        if self.labels not in LABELS or self.label_side not in LABEL_SIDES:
            raise XlmodelError(
                f"labels are one of {', '.join(LABELS)}, on the side {' or '.join(LABEL_SIDES)}"
            )
        if not 0 <= self.label_gap <= 200:
            raise XlmodelError("the labels' distance must be between 0 and 200 points")


def amount_text(amount: float) -> str:
    size = abs(amount)
    if size >= 1e9 or 0 < size < 0.1:
        return f"{amount:.3g}"
    return f"{amount:,.0f}" if size >= 100 or amount == round(amount) else f"{amount:.3g}"


def dollars(cost: float) -> str:
    size = abs(cost)
    figure = f"{size:.2f}" if 0.01 <= size < 10 else amount_text(size if size < 10 else round(size))
    return f"{'−' if cost < 0 else ''}${figure}"


def average_cost(bars: Sequence[Bar]) -> float | None:
    saved = sum(bar.width for bar in bars)
    return sum(bar.cost * bar.width for bar in bars) / saved if saved else None


def _cost_limits(bars: Sequence[Bar], view: View, room_for_names: bool) -> tuple[float, float]:
    sizes = sorted((abs(bar.cost) for bar in bars if bar.cost), reverse=True)
    gaps = range(1, max(1, len(sizes) // 10) + 1) if len(sizes) > 2 else ()
    cut = min((1.6 * sizes[n] for n in gaps if sizes[n - 1] > _EXTREME * sizes[n]), default=math.inf)
    low, high = max(-cut, min(0.0, bars[0].cost)), min(cut, max(0.0, bars[-1].cost))
    span = (high - low) or 1.0
    pad = span * (0.16 if room_for_names and view.label_side == "end" else 0.06)
    low, high = low - (pad if -cut < low < 0 else 0), high + (pad if 0 < high < cut else 0)
    if room_for_names:
        # Names stand across the axis from their bars.
        room = span * min(0.8, 0.14 + 0.04 * len(bars))
        low, high = min(low, -room if bars[-1].cost >= 0 else 0), max(high, room if bars[0].cost < 0 else 0)
    low = low if view.y_min is None else view.y_min
    high = high if view.y_max is None else view.y_max
    if low >= high:
        low, high = (high - span, high) if view.y_min is None else (low, low + span)
    return low, high


class Plot:
    """The bars in the plot's own points, with the origin at its lower left corner."""

    def __init__(self, bars: Sequence[Bar], view: View, width: float, room_for_names: bool) -> None:
        self.has_widths = any(bar.width for bar in bars)
        widths = [bar.width if self.has_widths else 1.0 for bar in bars]
        self.edges = [0.0, *accumulate(widths)]
        self.x_max = view.x_max or self.edges[-1] * 1.015
        self.low, self.high = _cost_limits(bars, view, room_for_names)
        self.frame = Box(0, 0, width, PLOT_HEIGHT)
        self.bars = [bar for bar, edge in zip(bars, self.edges) if edge < self.x_max]
        self.boxes = [
            Box(self.x(left), self.y(min(bar.cost, 0)), self.x(right), self.y(max(bar.cost, 0)))
            for bar, left, right in zip(self.bars, self.edges, self.edges[1:])
        ]
        self.middles = [(box.left + box.right) / 2 for box in self.boxes]
        self.average = average_cost(bars)

    def x(self, amount: float) -> float:
        return min(amount / self.x_max, 1.0) * self.frame.right

    def y(self, cost: float) -> float:
        return min(max((cost - self.low) / (self.high - self.low), 0.0), 1.0) * self.frame.top

    def data(self, x: float, y: float) -> tuple[float, float]:
        return x / self.frame.right * self.x_max, self.low + y / self.frame.top * (self.high - self.low)

    def is_cut(self, bar: Bar) -> bool:
        return not self.low <= bar.cost <= self.high


Names = list[tuple[str, Placed]]


def place_names(plot: Plot, view: View, per: str) -> Names | None:
    obstacles = [*plot.boxes, Box(0, plot.y(0), plot.frame.right, plot.y(0))]
    if plot.average is not None:
        obstacles.append(Box(0, plot.y(plot.average), plot.frame.right, plot.y(plot.average)))
    anchors = []
    for bar, box, x in zip(plot.bars, plot.boxes, plot.middles):
        up, down = Anchor(x, box.top, 1), Anchor(x, box.bottom, -1)
        anchors.append([up, down] if (bar.cost < 0) == (view.label_side == "axis") else [down, up])
    # Savings are labelled from the right and costs from the left, so that flags stack towards the edges.
    order = sorted(range(len(plot.bars)), key=lambda i: -i if plot.bars[i].cost < 0 else i)
    attempts = []
    for wrap in (28, 16, 60):
        texts = []
        for bar in (plot.bars[index] for index in order):
            name = textwrap.wrap(literal(bar.name), wrap, break_long_words=False, break_on_hyphens=False)
            texts.append(("\n" if wrap < 60 else ", ").join([*name, f"{dollars(bar.cost)}/{per}"]))
        lines = [text.split("\n") for text in texts]
        sizes = [(max(text_width(s, NAME_SIZE) for s in text), len(text) * _NAME_LINE) for text in lines]
        if placed := place_labels(sizes, [anchors[i] for i in order], obstacles, plot.frame, view.label_gap):
            attempts.append(list(zip(texts, placed)))

    def untidiness(names: Names) -> float:
        """Long leaders, many lines, and above all a name that lies along another's bar."""
        total = 0.0
        for (text, (box, leader, _)), bar in zip(names, (plot.boxes[index] for index in order)):
            overhang = max(0.0, bar.left - box.left) + max(0.0, box.right - bar.right)
            total += leader.top - leader.bottom + 8 * text.count("\n") + 0.25 * overhang
            around = box._replace(bottom=box.bottom - _NAME_LINE, top=box.top + _NAME_LINE)
            total += 30 * sum(around.meets(other) for other in plot.boxes if other is not bar)
        return total

    return min(attempts, key=untidiness, default=None)
