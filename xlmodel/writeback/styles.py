"""How the cells of a built workbook look. Colour says what a cell is: an input, data, or a result."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

INK = "#1F3864"
GREY = "#595959"
RULE = "#BFBFBF"
# Okabe and Ito's palette, which colour-blind readers can tell apart.
SERIES_COLOURS = ("#0072B2", "#E69F00", "#009E73", "#D55E00", "#56B4E9", "#CC79A7", "#F0E442", "#7F7F7F")


@dataclass(frozen=True)
class Style:
    """XlsxWriter format properties."""

    properties: tuple[tuple[str, Any], ...] = ()

    def but(self, **properties: Any) -> Style:
        return Style(tuple(sorted({**dict(self.properties), **properties}.items())))

    def number(self, number_format: str) -> Style:
        return self.but(num_format=number_format)


PLAIN = Style().but(valign="vcenter")
_BOXED = PLAIN.but(border=1, border_color=RULE)

TITLE = PLAIN.but(bold=True, font_size=16, font_color=INK)
SECTION = PLAIN.but(bold=True, font_size=12, font_color="#FFFFFF", bg_color=INK)
CAPTION = PLAIN.but(bold=True, font_color=INK)
HEADER = _BOXED.but(bold=True, font_color=INK, bg_color="#D9E1F2", text_wrap=True, align="center")
LABEL = PLAIN
NOTE = PLAIN.but(italic=True, font_color=GREY)
YEAR = PLAIN.but(bold=True, font_color=GREY, align="center", num_format="0")

INPUT = _BOXED.but(font_color="#0000FF", bg_color="#FFF2CC")
DATA = PLAIN.but(font_color="#0000FF")
CALCULATED = PLAIN
RESULT = _BOXED.but(bold=True, bg_color="#E2EFDA")

LEGEND = (
    ("Input: change it", INPUT),
    ("Data, held as values", DATA),
    ("Formula", CALCULATED),
    ("Key result", RESULT),
)
