"""A cost curve: bars in order of cost, each as wide as what it saves. The page is laid out in points."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle
from matplotlib.ticker import FuncFormatter

from xlmodel.plots.cost_curve_geometry import (
    NAME_SIZE,
    PLOT_HEIGHT,
    Bar,
    Names,
    Plot,
    View,
    dollars,
    place_names,
)
from xlmodel.plots.label_placement import fitted, spread, text_width
from xlmodel.plots.style import GREY, literal, styled

_INK, _LEADER = "#222222", "#999999"
_PAGE_WIDTH, _MARGIN, _LEFT = 756.0, 20.0, 78.0
_NUMBER_SIZE, _NUMBER_STRIP = 7.0, 30.0
_KEY_SIZE, _KEY_LINE, _KEY_COLUMN = 7.5, 11.0, 235.0
_LEGEND_SIZE, _LEGEND_LINE = 9.0, 15.0
_MOST_NAMES, _MOST_NUMBERS = 10, 200
_TYPED_HATCH = "////"


class Captions(NamedTuple):
    """`per` is the unit under the $. `whole` is the amount that the second scale calls 100%."""

    title: str
    subtitle: str
    x_label: str
    y_label: str
    per: str
    whole: float | None = None
    whole_label: str = ""
    footnotes: Sequence[str] = ()


def _tick(value: float, _: object = None) -> str:
    return (f"{value:,.10g}" if abs(value) < 1e7 else f"{value:.4g}").replace("-", "−")


def _draw_leaders(
    axes: Axes, plot: Plot, lines: Sequence[Sequence[tuple[float, float]]], width: float
) -> None:
    paths = [[plot.data(*point) for point in line] for line in lines]
    axes.add_collection(
        LineCollection(paths, colors=_LEADER, linewidths=width, clip_on=False, zorder=1), False
    )


def _draw_names(axes: Axes, plot: Plot, names: Names) -> None:
    for text, (box, _, align) in names:
        x = {"left": box.left, "right": box.right}.get(align, (box.left + box.right) / 2)
        look: dict[str, Any] = {"ha": align, "va": "center", "size": NAME_SIZE, "color": _INK}
        backing = {"facecolor": "white", "edgecolor": "none", "pad": 0.5}
        axes.text(*plot.data(x, (box.bottom + box.top) / 2), text, bbox=backing, **look)
    _draw_leaders(axes, plot, [(leader[:2], leader[2:]) for _, (_, leader, _) in names], 0.7)


def _number_pitch(count: int) -> float:
    return text_width("0" * len(str(count)), _NUMBER_SIZE) + 3.6


def _draw_numbers(axes: Axes, plot: Plot) -> None:
    top = plot.frame.top
    places = spread(plot.middles, _number_pitch(len(plot.bars)), 0.0, plot.frame.right)
    for number, x in enumerate(places, 1):
        where = plot.data(x, top + _NUMBER_STRIP - 9)
        axes.text(*where, str(number), ha="center", va="bottom", size=_NUMBER_SIZE, color=_INK)
    lines = [
        ((x, top + _NUMBER_STRIP - 10), (middle, top), (middle, box.top))
        for x, middle, box in zip(places, plot.middles, plot.boxes)
    ]
    _draw_leaders(axes, plot, lines, 0.35)


def _draw_bars(axes: Axes, plot: Plot, colours: Mapping[str, str]) -> None:
    for bar, box, x, left, right in zip(plot.bars, plot.boxes, plot.middles, plot.edges, plot.edges[1:]):
        colour, is_thin = colours[bar.group], box.right - box.left < 2.0
        # A white edge would wipe out a thin bar.
        edge: dict[str, Any] = {"edgecolor": colour if is_thin else "white", "zorder": 3 if is_thin else 2}
        hatch = _TYPED_HATCH if bar.is_typed else None
        height = min(max(bar.cost, 2 * plot.low - plot.high), 2 * plot.high - plot.low)
        axes.add_patch(
            Rectangle((left, 0), right - left, height, facecolor=colour, lw=0.8, hatch=hatch, **edge)
        )
        if plot.is_cut(bar):
            marker, y = ("^", plot.frame.top - 5) if bar.cost > plot.high else ("v", 5.0)
            axes.plot(*plot.data(x, y), marker, ms=6, mfc="white", mec=_INK, zorder=4, clip_on=False)
    axes.axhline(0, color=_INK, linewidth=0.8, zorder=3)
    if plot.average is not None:
        axes.axhline(plot.average, color=_INK, linewidth=1.2, linestyle=(0, (5, 3)), zorder=3)


def _draw_axes(axes: Axes, plot: Plot, captions: Captions) -> None:
    axes.set(
        xlim=(0, plot.x_max), ylim=(plot.low, plot.high), ylabel=captions.y_label, xlabel=captions.x_label
    )
    axes.grid(False, axis="x")
    axes.xaxis.set_major_formatter(FuncFormatter(_tick))
    axes.yaxis.set_major_formatter(FuncFormatter(_tick))
    axes.tick_params(labelsize=9, color=GREY)
    if not plot.has_widths:
        axes.set(xticks=[], xlabel="Measures in order of cost (no amounts were entered)")
    if whole := captions.whole:
        scale: Any = (lambda amount: amount / whole, lambda share: share * whole)
        shares = axes.secondary_xaxis(-42 / PLOT_HEIGHT, functions=scale)
        shares.set_xlabel(captions.whole_label)
        shares.xaxis.set_major_formatter(FuncFormatter(lambda share, _: f"{100 * share:,.6g}%"))
        shares.tick_params(labelsize=9, color=GREY)


def _legend(plot: Plot, colours: Mapping[str, str], per: str) -> list[Any]:
    handles: list[Any] = [
        Patch(facecolor=colour, label=literal(group, 32)) for group, colour in colours.items()
    ]
    if any(bar.is_typed for bar in plot.bars):
        handles.append(Patch(facecolor=GREY, edgecolor="white", hatch=_TYPED_HATCH, label="Typed in"))
    if plot.average is not None:
        label = f"Average: {dollars(plot.average)}/{per}"
        handles.append(Line2D([], [], color=_INK, linewidth=1.2, linestyle=(0, (5, 3)), label=label))
    return handles


def _legend_shape(handles: Sequence[Any], rows: int | None, room: float) -> tuple[int, float]:
    """The columns and the font size. Text shrinks a little for the rows that were asked for."""
    widths = [text_width(handle.get_label(), _LEGEND_SIZE) + 4.0 * _LEGEND_SIZE for handle in handles]
    for tried in range(min(rows or 1, len(handles)), len(handles) + 1):
        columns = math.ceil(len(handles) / tried)
        shrink = min(1.0, room / sum(sorted(widths)[-columns:]))
        if shrink >= (0.7 if rows else 0.95):
            break
    return columns, _LEGEND_SIZE * shrink


class _Page:
    """Writes on a figure, in points from its top left corner."""

    def __init__(self, width: float, height: float) -> None:
        self.width, self.height = width, height
        self.figure = Figure(figsize=(width / 72, height / 72))

    def at(self, x: float, y: float) -> tuple[float, float]:
        return x / self.width, 1 - y / self.height

    def write(self, x: float, y: float, text: str, size: float, colour: str = _INK, **look: Any) -> None:
        self.figure.text(*self.at(x, y), text, size=size, color=colour, va="baseline", **look)


def _draw_key(page: _Page, top: float, rows: int, plot: Plot, colours: Mapping[str, str], per: str) -> None:
    pitch = (page.width - 2 * _MARGIN) / ((page.width - 2 * _MARGIN) // _KEY_COLUMN)
    for index, bar in enumerate(plot.bars):
        x, y = _MARGIN + index // rows * pitch, top + (index % rows + 1) * _KEY_LINE
        cost = f"{dollars(bar.cost)}/{per}{'*' if bar.is_typed else ''}"
        page.write(x + 14, y, str(index + 1), _KEY_SIZE, ha="right")
        page.write(x + 17, y, "■", _KEY_SIZE, colours[bar.group])
        page.write(
            x + 27,
            y,
            fitted(literal(bar.name), _KEY_SIZE, pitch - 46 - text_width(cost, _KEY_SIZE)),
            _KEY_SIZE,
        )
        page.write(x + pitch - 14, y, cost, _KEY_SIZE, GREY, ha="right")


def _footnotes(plot: Plot, bars: Sequence[Bar], has_key: bool) -> list[str]:
    notes = {
        "A triangle marks a bar that runs off the axis.": any(map(plot.is_cut, plot.bars)),
        "Some bars lie beyond the right edge.": len(plot.bars) < len(bars),
        "A typed cost with no amount is a line.": plot.has_widths and not all(bar.width for bar in bars),
        "* Typed in.": has_key and any(bar.is_typed for bar in plot.bars),
    }
    return [note for note, applies in notes.items() if applies]


@styled()
def cost_curve(bars: Sequence[Bar], colours: Mapping[str, str], captions: Captions, view: View) -> Figure:
    """`colours` gives each group's colour, in the order of the legend."""
    bars = sorted(bars, key=lambda bar: bar.cost)
    width, names = _PAGE_WIDTH - _LEFT - _MARGIN, None
    if len(bars) <= {"auto": _MOST_NAMES, "names": 3 * _MOST_NAMES}.get(view.labels, 0):
        plot = Plot(bars, view, width, room_for_names=True)
        names = place_names(plot, view, captions.per)
    has_key = not names and view.labels != "none" and len(bars) <= _MOST_NUMBERS
    if not names:
        width = max(width, len(bars) * _number_pitch(len(bars))) if has_key else width
        plot = Plot(bars, view, width, room_for_names=False)

    page_width = width + _LEFT + _MARGIN
    room = page_width - 2 * _MARGIN
    handles = _legend(plot, colours, captions.per)
    columns, legend_size = _legend_shape(handles, view.legend_rows, room)
    key_rows = math.ceil(len(plot.bars) / (room // _KEY_COLUMN)) if has_key else 0
    footnotes = textwrap.wrap(" ".join([*_footnotes(plot, bars, has_key), *captions.footnotes]), 160)
    plot_bottom = 66 + (_NUMBER_STRIP if has_key else 0) + PLOT_HEIGHT
    legend_top = plot_bottom + (86 if captions.whole else 44)
    key_top = legend_top + math.ceil(len(handles) / columns) * _LEGEND_LINE + 4
    notes_top = key_top + key_rows * _KEY_LINE + (8 if has_key else 0)
    page = _Page(page_width, notes_top + len(footnotes) * _KEY_LINE + 12)

    page.write(_MARGIN, 30, fitted(captions.title, 15, room, "bold"), 15, weight="bold")
    page.write(_MARGIN, 48, fitted(captions.subtitle, 10, room), 10, GREY)
    axes = page.figure.add_axes((*page.at(_LEFT, plot_bottom), width / page.width, PLOT_HEIGHT / page.height))
    _draw_bars(axes, plot, colours)
    _draw_axes(axes, plot, captions)
    if names:
        _draw_names(axes, plot, names)
    if has_key:
        _draw_numbers(axes, plot)
        _draw_key(page, key_top, key_rows, plot, colours, captions.per)
    page.figure.legend(
        handles=handles,
        loc="upper center",
        bbox_to_anchor=page.at(page.width / 2, legend_top),
        ncols=columns,
        fontsize=legend_size,
        borderaxespad=0,
        handlelength=1.8,
        columnspacing=1.4,
    )
    for line, text in enumerate(footnotes, 1):
        page.write(_MARGIN, notes_top + line * _KEY_LINE, text, _KEY_SIZE, GREY)
    return page.figure
