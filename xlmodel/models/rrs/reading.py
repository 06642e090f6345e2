"""A workbook's inputs in full: as its cells state them, with its quirks, and with what rounding destroyed."""

from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from xlmodel.errors import XlmodelError
from xlmodel.models.port import Computed, Note, Table
from xlmodel.models.rrs import layout
from xlmodel.models.rrs.checks import check, check_years
from xlmodel.models.rrs.detection.lifetimes import likely_lifetimes
from xlmodel.models.rrs.detection.quirks import quirk_notes, read_quirks
from xlmodel.models.rrs.detection.recovered import Recovered
from xlmodel.models.rrs.detection.recovery import Recovery
from xlmodel.models.rrs.inputs import RrsInputs
from xlmodel.models.rrs.notes import method_notes
from xlmodel.models.rrs.quirks import Quirks
from xlmodel.models.rrs.reader import refuse_uncalculated, stated_inputs
from xlmodel.models.rrs.rounding import is_rounded
from xlmodel.models.rrs.sources.quirks import dead_selectors, recover_target_share
from xlmodel.models.rrs.sources.tables import SourceTables
from xlmodel.models.rrs.stages.given import Delivered
from xlmodel.models.rrs.tables.workbook import calculation_sheets, input_sheets
from xlmodel.workbook.address import Cell, parse_position
from xlmodel.workbook.book import Workbook

_ROUNDING_NOTE = Note(
    "rounding",
    "8 decimals",
    "the numbers are rounded to 8 decimals, so each cell is compared at the precision that its inputs allow",
)


class Reading:
    """The scenario that a workbook's stored values were computed from."""

    def __init__(self, book: Workbook, *, text_as_error: bool = False) -> None:
        self.book = book
        refuse_uncalculated(book)
        self.stated = stated_inputs(book, text_as_error=text_as_error)
        check_years(self.stated)
        self.rounded = is_rounded(book)
        self.dead_selectors = dead_selectors(book, self.stated.sources, self.stated.pds_basis)
        self.delivered = Delivered(self.stated.sources, strict=not self.dead_selectors)
        printed = _with_target_share(book, self.stated) if self.rounded else self.stated
        self.printed = replace(printed, quirks=read_quirks(book, printed, self.delivered))

    @cached_property
    def upstream(self) -> SourceTables:
        return input_sheets(self.book, self.printed, self.delivered, self.rounded)

    @cached_property
    def recovered(self) -> list[Recovered]:
        series_bounds = (lambda: self.upstream.uncertainty) if self.rounded else None
        return Recovery(self.book, self.printed, self.delivered, series_bounds).found

    @cached_property
    def inputs(self) -> RrsInputs:
        inputs = self.printed
        for one in self.recovered:
            inputs = replace(inputs, **one.changes)
        return inputs

    def computed(self) -> Computed:
        inputs, bounds = self.inputs, None
        self._check_lifetimes()
        if self.rounded:
            bounds = dict[str, Any](self.upstream.uncertainty)
            for one in self.recovered:
                bounds |= one.bounds
        tables = calculation_sheets(self.book, inputs, self.delivered, bounds)
        for cell in filter(None, (one.cell for one in self.recovered)):
            tables = [_counting_as_input(table, cell) for table in tables]
        notes = [
            *self.dead_selectors,
            *self.upstream.notes,
            *quirk_notes(inputs.quirks),
            *method_notes(inputs),
        ]
        notes += [_ROUNDING_NOTE] * self.rounded + [one.note for one in self.recovered]
        return Computed([*self.upstream.tables, *tables], notes)

    def _check_lifetimes(self) -> None:
        """A lifetime that is not allowed is still judged where Excel has computed with it."""
        for side, shown in (("solution", "C15"), ("conventional", "E15")):
            lifetime = self.book[layout.FIRST_COST][shown]
            if isinstance(lifetime, float) and lifetime > 0:
                check(self.inputs, only=(f"{side}_lifetime_capacity", f"{side}_annual_use"))


def computed(book: Workbook) -> Computed:
    """Text in place of a number is refused, unless Excel has computed with it and shows the errors."""
    has_errors = bool(np.isnan(book[layout.CONTROLS].numbers("A4:F4")).any())
    return Reading(book, text_as_error=has_errors).computed()


def _with_target_share(book: Workbook, inputs: RrsInputs) -> RrsInputs:
    shares = recover_target_share(book, np.append(inputs.target_share, inputs.regional_target_share))
    return replace(inputs, target_share=float(shares[0]), regional_target_share=shares[1:])


def _counting_as_input(table: Table, cell: Cell) -> Table:
    if table.sheet != cell.sheet:
        return table
    top, left = parse_position(table.corner)
    shape = np.shape(np.asarray(table.values))
    if len(shape) != 2 or not (0 <= cell.row - top < shape[0] and 0 <= cell.column - left < shape[1]):
        return table
    read = np.zeros(shape, bool) | np.asarray(table.inputs)
    read[cell.row - top, cell.column - left] = True
    return replace(table, inputs=read)


class _Findings:
    """What a workbook's own scenario shows that holds for its other scenarios too."""

    def __init__(self, book: Workbook) -> None:
        self.stated: RrsInputs | None = None
        self.recovered: list[Recovered] = []
        self.quirks: Quirks | None = None
        # Its own scenario may be one that is refused, while the others are sound.
        with suppress(XlmodelError):
            reading = Reading(book, text_as_error=True)
            self.stated, self.quirks = reading.stated, reading.printed.quirks
            self.recovered = reading.recovered


_findings: WeakKeyDictionary[Workbook, _Findings] = WeakKeyDictionary()


def read_inputs(book: Workbook, loaded: Workbook | None = None) -> RrsInputs:
    """The inputs of `book`, or those of `loaded`: the same workbook with other values in its input cells."""
    with np.errstate(all="ignore"):
        inputs = Reading(book).inputs if loaded is None else _loaded_inputs(book, loaded)
    check(inputs)
    return inputs


def _loaded_inputs(book: Workbook, loaded: Workbook) -> RrsInputs:
    if book not in _findings:
        _findings[book] = _Findings(book)
    found, stated = _findings[book], stated_inputs(loaded)
    changes: dict[str, Any] = {}
    if is_rounded(book):
        stated = _with_target_share(book, stated)
        changes = likely_lifetimes(stated)
    for one in found.recovered:
        # Inputs that print as they do in the workbook's own scenario are taken to be the same.
        if all(getattr(stated, name) == getattr(found.stated, name) for name in one.rests_on):
            changes |= one.changes
    quirks = found.quirks or read_quirks(book, stated, Delivered(stated.sources))
    return replace(stated, quirks=quirks, **changes)
