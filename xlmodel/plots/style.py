"""The look that every plot shares, and saving one. Nothing here touches pyplot or its settings.

with styled():
    figure = new_figure()
    figure.subplots().plot(years, values, label=literal(name))
save_figure(figure, "plot.png")
"""

import os
import re
import textwrap
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from matplotlib.text import Text

from xlmodel.errors import XlmodelError
from xlmodel.workbook.atomic import replacing

# Okabe and Ito's palette, which people with any common colour blindness can tell apart.
BLUE, ORANGE, GREEN, VERMILION = "#0072B2", "#E69F00", "#009E73", "#D55E00"
SKY, PURPLE, YELLOW, GREY = "#56B4E9", "#CC79A7", "#F0E442", "#666666"
COLOURS = (BLUE, ORANGE, GREEN, VERMILION, SKY, PURPLE, GREY, YELLOW)

FORMATS = ("png", "svg", "pdf")

_LOOK: dict[Any, Any] = {
    "axes.prop_cycle": cycler(linestyle=["-", "--", ":"]) * cycler(color=COLOURS),
    "axes.axisbelow": True,
    "axes.edgecolor": GREY,
    "axes.formatter.limits": (-4, 7),
    "axes.formatter.use_mathtext": False,
    "axes.formatter.useoffset": False,
    "axes.grid": True,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 11,
    "axes.titleweight": "bold",
    "figure.titleweight": "bold",
    "font.size": 10,
    "grid.color": "#E5E5E5",
    "legend.fontsize": 9,
    "legend.frameon": False,
    "lines.linewidth": 2,
    "savefig.dpi": 150,
    "svg.hashsalt": "xlmodel",
    "text.parse_math": False,
    "text.usetex": False,
}
# Without a date, the same results give the same file.
_UNDATED: dict[str, dict[str, Any]] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]")
_settings_in_use = threading.RLock()  # matplotlib's settings are global, and the web page draws in threads


@contextmanager
def styled() -> Iterator[None]:
    """Draw in the shared look, with `$` as plain text. As `@styled()` it decorates a function."""
    with _settings_in_use, matplotlib.rc_context(_LOOK):
        yield


def new_figure(width: float = 9.0, height: float = 5.0) -> Figure:
    """An empty figure, sized in inches, that makes room for its labels."""
    return Figure(figsize=(width, height), layout="constrained")


def literal(text: object, width: int = 60) -> str:
    """Users' text as a label: on one line, shortened, and not hidden from a legend by a leading `_`."""
    line = " ".join(_CONTROL.sub(" ", str(text)).split())
    line = line if len(line) <= width else f"{line[: width - 1].rstrip()}…"
    return f" {line}" if line.startswith("_") else line


def wrapped(text: object, width: int = 40) -> str:
    """Users' text as a title of up to three lines."""
    return textwrap.fill(literal(text, 3 * width), width)


def figure_format(path: str | os.PathLike[str]) -> str:
    """The format that a path asks for. Call it before a long run, to refuse a wrong one early."""
    extension = Path(path).suffix.lower().lstrip(".")
    if extension not in FORMATS:
        raise XlmodelError(f"{path}: a plot's file name must end in .png, .svg or .pdf")
    return extension


def figure_bytes(figure: Figure, extension: str) -> bytes:
    """A figure in one of `FORMATS`."""
    buffer = BytesIO()
    with styled(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        for text in figure.findobj(Text):
            text.set_parse_math(False)
        figure.savefig(buffer, format=extension, metadata=_UNDATED[extension])
    return buffer.getvalue()


def save_figure(figure: Figure, path: str | os.PathLike[str]) -> None:
    data = figure_bytes(figure, figure_format(path))
    with replacing(path) as temporary:
        temporary.write_bytes(data)
