"""How far a computed cell of the input sheets may lie from the stored one.

Two sizes travel with each value: the scale of the numbers behind it, and the error that an export's
rounding may have put into it. Both add up in the same way, so they are the two rows of one array.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from xlmodel.models.fields import Array
from xlmodel.models.port import Table
from xlmodel.models.rrs.sources.layout import TAM
from xlmodel.workbook.address import a1

# Half of the last decimal of an export that is rounded to 8 of them.
HALF_STEP = 5e-9

_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?")

TAM_RESULTS = (f"{TAM}: World result", f"{TAM}: World PDS result")


@dataclass(frozen=True)
class SheetTables:
    """Collects one sheet's tables. `rounding` is how far a stored number may lie from Excel's own."""

    sheet: str
    rounding: float
    tables: list[Table]

    def full_name(self, name: str) -> str:
        return f"{self.sheet}: {name}"

    def repeat(self, name: str, address: str, texts: Sequence[str]) -> None:
        """Cells that repeat names, down from `address`. A copy of a blank is 0, and of a number a number."""
        values = [float(text) if _NUMBER.fullmatch(text) else text or 0.0 for text in texts]
        self.tables.append(Table(self.full_name(name), self.sheet, address, values))

    def add(
        self, name: str, row: int, column: int, values: Any, sizes: Array, *precedents: str, **more: Any
    ) -> str:
        """`values` and each row of `sizes` are laid out as on the sheet. Returns the table's full name."""
        name = self.full_name(name)
        scale, uncertainty = sizes[0], sizes[1] + self.rounding
        corner = a1(row, column)
        self.tables.append(
            Table(name, self.sheet, corner, values, scale, uncertainty, precedents=precedents, **more)
        )
        return name
