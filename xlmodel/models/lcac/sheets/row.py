"""One measure's row as it is being computed. NaN stands for an error or empty text."""

from typing import Any

import numpy as np

from xlmodel.models.fields import Cases
from xlmodel.models.lcac.inputs import NUMBER_ENTRIES, Entries, Measure
from xlmodel.models.lcac.quirks import Defect, Variant

# What the columns of the energy sheet begin with, in quirks and typed values.
ENERGY_SHEET = "energy_"


class Row:
    """Numbers by column name. Setting a column that the user typed over keeps what was typed."""

    def __init__(self, measure: Measure, on_energy_sheet: bool = False) -> None:
        self.formulas = measure.formulas
        self.entries: Entries = (on_energy_sheet and measure.energy_entries) or measure
        self._prefix = ENERGY_SHEET if on_energy_sheet else ""
        self._typed = {typed.column: typed.value for typed in measure.typed}
        self._values: dict[str, Any] = {}
        self._empty: dict[str, Any] = {}
        for name in NUMBER_ENTRIES:
            entry = getattr(self.entries, name)
            blank = np.nan if self._prefix + name in self.formulas.empty_text else 0.0
            self._values[name] = np.asarray(blank if entry is None else entry, dtype=float)
            self._empty[name] = entry is None

    def __getitem__(self, column: str) -> Any:
        return self._values[column]

    def __setitem__(self, column: str, value: Cases) -> None:
        self.put(column, value)

    def __contains__(self, column: str) -> bool:
        return column in self._values

    def put(self, column: str, value: Cases, empty: Any = False) -> None:
        """Set a column, which shows empty text where `empty` holds."""
        if self.is_typed(column):
            value, empty = self._typed[self._prefix + column], False
        self._values[column] = np.where(np.isfinite(value) & np.logical_not(empty), value, np.nan)
        self._empty[column] = empty

    def is_empty(self, column: str) -> Any:
        """Where the column is blank or empty text, as opposed to a number or an error."""
        return self._empty[column]

    def is_typed(self, column: str) -> bool:
        return self._prefix + column in self._typed

    def has(self, quirk: Defect | Variant, column: str) -> bool:
        return f"{quirk}@{self._prefix}{column}" in self.formulas.quirks

    def counted(self, column: str, entry: str) -> str:
        """The column from which `column` takes an entry: the entry's own, or its "effective" one."""
        return f"effective_{entry}" if self.has(Variant.EFFECTIVE, column) else entry

    def product(self, column: str, amount: str, factor: Cases, skip_zero: bool = False) -> Cases:
        """One term of `column`. A formula that skips an absent amount is safe from an error in its factor."""
        skipped = self.is_empty(amount) if self.has(Variant.SKIPS_BLANK, f"{column}.{amount}") else False
        if skip_zero or self.has(Variant.SKIPS_ZERO, f"{column}.{amount}"):
            skipped = skipped | (self[amount] == 0)
        return np.where(skipped, 0.0, self[amount] * factor)
