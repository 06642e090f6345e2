"""How the cells of a built workbook look. Colour says what a cell is: an input, data, or a result."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

INK = "#1F3864"
GREY = "#595959"
RULE = "#BFBFBF"
# Okabe and Ito's palette, which colour-blind readers can tell apart.
SERIES_COLOURS = ("#0072B2", "#E69F00", "#009E73", "#D55E00", "#56B4E9", "#CC79A7", "#F0E442", "#7F7F7F")
# For a cell that may hold a number of any size. Only General never shows a small one as 0.
ANY_NUMBER = "[>=1000]#,##0;[<=-1000]-#,##0;General"


class Style(NamedTuple):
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


def fitted(style: Style, values: Iterable[object]) -> Style:
    """`style` with a number format that shows the largest of `values` to four digits or more."""
    numbers = [abs(value) for value in values if isinstance(value, float) and math.isfinite(value)]
    if "num_format" in dict(style.properties) or not numbers:
        return style
    largest = max(numbers)
    if largest >= 1e15 or 0 < largest < 1e-5:
        return style.number("0.000E+00")
    if largest >= 1e9:
        return style.number('#,##0.000,,," bn";-#,##0.000,,," bn";0')
    if all(number.is_integer() for number in numbers):
        return style.number(ANY_NUMBER)
    decimals = "0" * (3 - math.floor(math.log10(largest)))
    return style.number(f"#,##0.{decimals};-#,##0.{decimals};0" if decimals else "#,##0")


def for_number(style: Style, number: object) -> Style:
    """`style` for a cell whose number may be changed to one of any size. A long fraction is cut short."""
    if not isinstance(number, float) or len(repr(float(number))) < 9 or not 0.01 <= abs(number) < 1000:
        return style.number(ANY_NUMBER)
    return style.number("[>=1000]#,##0;[<0.01]General;0.0###" if number > 0 else "#,##0.0###")
