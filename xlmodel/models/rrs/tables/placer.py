"""From the chain's arrays to `Table`s."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from xlmodel.models.fields import Array
from xlmodel.models.port import Table
from xlmodel.models.rrs.sheets.arrays import Mask
from xlmodel.models.rrs.stages.disturbed import Disturbed
from xlmodel.workbook.address import a1, parse_position
from xlmodel.workbook.book import Sheet

NEVER = "Never"

# What the last bits leave of a sum that cancels, as a share of its terms.
_NOISE = 1e-14


class Placer:
    """Collects one sheet's tables, whose full names are "sheet: name".

    A precedent on the same sheet goes by its short name.
    """

    def __init__(self, sheet: str, given: Disturbed, labels: Sheet) -> None:
        """`labels` is the sheet itself, for the headings and toggles that say what a table shows."""
        self.sheet, self.given, self.labels = sheet, given, labels
        self.tables: list[Table] = []

    def down(self, name: str, corner: str, cases: Array, *precedents: str, **more: Any) -> None:
        """A table with its years down the rows, or a single cell."""
        self._place(name, corner, np.swapaxes(cases, -1, -2), precedents, **more)

    def across(self, name: str, corner: str, cases: Array, *precedents: str, **more: Any) -> None:
        """A table that lies on the sheet as it does in its array."""
        self._place(name, corner, cases, precedents, **more)

    def words(self, name: str, corner: str, values: Any, *precedents: str) -> None:
        """Text, or numbers that are exact, as they lie on the sheet."""
        self.tables.append(
            Table(self._full(name), self.sheet, corner, values, precedents=self._all(precedents))
        )

    def value(self, cases: Array) -> Array:
        """A table without its disturbed cases."""
        return self.given.firm(cases).reshape(cases.shape[-2:])

    def may_be_zero(self, cases: Array) -> Mask:
        """Where a number is 0, or not, by rounding alone. One that nothing goes into is simply 0."""
        values, scale, uncertainty = self.given.measure(cases)
        return (np.asarray(scale) > 0) & (np.abs(values) <= _NOISE * scale + uncertainty)

    def skip(self, where: Mask, reason: str) -> None:
        """Marks cells of the latest table as beyond judging."""
        if where.any():
            self.tables[-1] = replace(self.tables[-1], skipped=where, skip_reason=reason)

    def _place(
        self,
        name: str,
        corner: str,
        cases: Array,
        precedents: Sequence[str],
        scale: Array | float = 0.0,
        error_text: str | None = None,
    ) -> None:
        """`scale` is that of constants in the formula. `error_text` is what the sheet shows for an error."""
        values: Any
        values, measured, uncertainty = self.given.measure(cases)
        if error_text is not None and not np.isfinite(values).all():
            values = np.where(np.isfinite(values), values.astype(object), error_text)
        table = Table(
            self._full(name),
            self.sheet,
            corner,
            values,
            np.fmax(measured, scale),
            uncertainty,
            precedents=self._all(precedents),
        )
        self.tables.append(table)

    def _full(self, name: str) -> str:
        return name if ": " in name else f"{self.sheet}: {name}"

    def _all(self, names: Sequence[str]) -> tuple[str, ...]:
        return tuple(map(self._full, names))


def moved(corner: str, rows: int = 0, columns: int = 0) -> str:
    row, column = parse_position(corner)
    return a1(row + rows, column + columns)


def in_every_region(number: Array) -> Array:
    return np.broadcast_to(number, (*number.shape[:-2], 10, 1))
