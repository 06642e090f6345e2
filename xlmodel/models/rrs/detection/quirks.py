"""Finding a workbook's quirks from its stored values.

Each switch is put to a vote among all the cells that can tell its variants apart. Every such value stands
in the workbook more than once, so no one changed cell can flip a switch. Where no cell can tell, a switch
stays at what is usual for workbooks of the same base year.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import fields, replace
from typing import Any

import numpy as np

from xlmodel.errors import XlmodelError
from xlmodel.models.fields import Array, described
from xlmodel.models.inputs_edit import with_changes
from xlmodel.models.port import Note
from xlmodel.models.rrs import layout
from xlmodel.models.rrs.inputs import RrsInputs
from xlmodel.models.rrs.quirks import Quirks
from xlmodel.models.rrs.sheets import unit_adoption
from xlmodel.models.rrs.sheets.arrays import running_total, world
from xlmodel.models.rrs.stages.adoption import Adoption
from xlmodel.models.rrs.stages.given import Delivered, Given
from xlmodel.workbook.book import Workbook

# A built workbook states its quirks in defined names with this prefix, such as Quirk_replacement_lag.
NAME_PREFIX = "quirk_"

# In an order in which each can be judged once those before it are known.
_ADOPTION_VARIANTS: tuple[tuple[str, tuple[Any, ...]], ...] = (
    ("share_of_2014_market", (False, True)),
    ("uncapped_ref", (False, True)),
    ("uncapped_pds", (False, True)),
    ("ref_history_from_pds", (False, True)),
    ("ref_2014", ("current", "series")),
    ("regional_ref_2014", ("current", "series")),
    ("pds_2014", ("ref", "current", "series")),
    ("regional_pds_2014", ("ref", "current", "series")),
    ("regional_pds_2060_repeats", (False, True)),
)


def lead(stored: Array, variant: Array, other: Array) -> int:
    """How many more cells side with `variant` than with `other`, among those in which the two differ."""
    gap = np.abs(variant - other)
    telling = gap > 1e-7 + 1e-7 * np.abs(other)
    near = 2e-8 + 0.01 * gap
    sides = (np.abs(stored - variant) < near).astype(int) - (np.abs(stored - other) < near)
    blank, variant_blank = np.isnan(stored), np.isnan(variant)
    by_blanks = np.where(blank == variant_blank, 1, -1)[variant_blank != np.isnan(other)]
    return int(sides[telling].sum() + by_blanks.sum())


def read_quirks(book: Workbook, inputs: RrsInputs, delivered: Delivered) -> Quirks:
    """`inputs` are those that the stored values of `book` were computed from."""
    quirks = _usual(inputs.base_year, **_line_years(book, inputs))
    # Sources that deliver nothing are refused where they are used, which another scenario may never do.
    with suppress(XlmodelError):
        quirks = _adoption_quirks(book, replace(inputs, quirks=quirks), delivered)
    found = {name: vote(book) for name, vote in _VOTES.items()}
    quirks = replace(quirks, **{name: value for name, value in found.items() if value is not None})
    return _with_stated(book, quirks)


def quirk_notes(quirks: Quirks) -> list[Note]:
    """A note for each switch that is not at its default."""
    return [
        Note("quirk", field.name, f"{field.name} is {getattr(quirks, field.name)}. {described(field).doc}")
        for field in fields(quirks)
        if getattr(quirks, field.name) != field.default
    ]


def _usual(base_year: Any, ref_line_year: int | None, pds_line_year: int | None) -> Quirks:
    quirks = Quirks(ref_line_year=ref_line_year, pds_line_year=pds_line_year)
    if (ref_line_year or base_year) == 2014:
        return quirks
    return replace(quirks, ref_2014="series", regional_ref_2014="series", replacement_lag=0)


def _line_years(book: Workbook, inputs: RrsInputs) -> Any:
    years = {name: book[layout.HELPER_TABLES][cell] for name, cell in layout.LINE_YEAR_CELLS.items()}
    return {
        name: int(year)
        if isinstance(year, float) and year != inputs.base_year and 2014 <= year < 2050
        else None
        for name, year in years.items()
    }


def _with_stated(book: Workbook, quirks: Quirks) -> Quirks:
    known = {NAME_PREFIX + field.name: field.name for field in fields(Quirks)}
    stated = {
        known[name.name.casefold()]: name.text.lstrip("=").strip('"')
        for name in book.names
        if name.name.casefold() in known
    }
    try:
        return with_changes(quirks, stated) if stated else quirks
    except XlmodelError as fault:
        raise XlmodelError(f"{book}: the defined name Quirk_{fault}") from fault


def _adoption_quirks(book: Workbook, inputs: RrsInputs, delivered: Delivered) -> Quirks:
    helper, units, controls = book[layout.HELPER_TABLES], book[layout.UNIT_ADOPTION], book[layout.CONTROLS]
    shown = controls.numbers(layout.control_area("B277:E323", inputs.edition)).T
    stored = [
        *(helper.numbers(area).T for area in ("C20:L20", "C22:L22", "C27:L73", "C91:L137")),
        *(units.numbers(area).T for area in ("C198:L244", "C135:L181", "R198:AA198", "C252:L298")),
        controls.numbers("B61:B70"),
        shown[3:],
        shown[:1],
    ]

    def cells(quirks: Quirks) -> Array:
        adoption = Adoption(Given(replace(inputs, quirks=quirks), delivered))
        share, ref, pds = adoption.share, adoption.ref, adoption.pds
        ours = (share, adoption.ref_in_2050, ref, pds, ref, pds, ref[:, :1], adoption.net)
        return np.concatenate([*ours, share, world(ref), world(pds)], axis=None)

    stored_cells = np.concatenate(stored, axis=None)
    best, best_cells = inputs.quirks, cells(inputs.quirks)
    for name, variants in _ADOPTION_VARIANTS:
        for variant in variants:
            if variant == getattr(best, name) or _all_but_one_agree(stored_cells, best_cells):
                continue
            trial = replace(best, **{name: variant})
            trial_cells = cells(trial)
            if lead(stored_cells, trial_cells, best_cells) > 0:
                best, best_cells = trial, trial_cells
    return best


def _all_but_one_agree(stored: Array, ours: Array) -> bool:
    return int((~np.isclose(stored, ours, rtol=1e-7, atol=1e-7, equal_nan=True)).sum()) <= 1


def _decided(votes: int) -> bool | None:
    return None if votes == 0 else votes > 0


def _replacement_lag(book: Workbook) -> int | None:
    sheet = book[layout.UNIT_ADOPTION]

    def votes() -> Iterator[int]:
        for new, in_use, lifetime, demand in (
            ("AH137:AQ182", "AY136:BH182", "AH129:AQ129", "C135:L181"),
            ("AH199:AQ244", "AY198:BH244", "AH191:AQ191", "C198:L244"),
            ("AH253:AQ298", "AY252:BH298", "AH252:AQ252", None),
        ):
            periods = np.median(sheet.numbers(lifetime)) + np.array([0.0, 1.0])[:, None, None]
            adoption = sheet.numbers(demand).T if demand else None
            prompt, late = unit_adoption.new_units(sheet.numbers(in_use).T, periods, adoption)
            yield lead(sheet.numbers(new).T, late, prompt)

    total = sum(votes())
    return None if abs(total) < 2 else int(total > 0)


def _counted_twice(book: Workbook) -> bool | None:
    sheet = book[layout.UNIT_ADOPTION]
    once = running_total(sheet.numbers("D135:L181").T)
    current = np.nan_to_num(book[layout.CONTROLS].numbers("C62:C70"))
    return _decided(lead(sheet.numbers("S135:AA181").T, once + current, once))


def _price_without_units(book: Workbook) -> bool:
    idle = book[layout.UNIT_ADOPTION].numbers("AY137:AY182")[:, 0] == 0
    price_and_cost = book[layout.FIRST_COST].numbers("C37:E82")[idle, ::2]
    return bool(np.isfinite(price_and_cost).sum() > max(price_and_cost.size / 2, 1))


def _ch4_live(book: Workbook) -> bool:
    return layout.CH4_CALCS in book and bool(
        np.isfinite(book[layout.CH4_CALCS].numbers("B11:B56")).mean() > 0.5
    )


def _comparison_reversed(book: Workbook) -> bool | None:
    if layout.NET_PROFIT_MARGIN not in book:
        return None
    solution, conventional, stored = book[layout.NET_PROFIT_MARGIN].numbers("B69:D114").T
    return _decided(lead(stored, conventional - solution, solution - conventional))


def _carbon_price_adds(book: Workbook) -> bool | None:
    """By the direction in which each price path moves the first cost. A cell that has moved the wrong
    way is still a mismatch, unless it did so by exactly the path's total."""
    if layout.CARBON_PRICE not in book:
        return None
    sheet = book[layout.CARBON_PRICE]
    blocks = [sheet.numbers(area) for area in ("F27:H74", "M27:O74", "T27:V74")]
    totals = np.array([np.median([block[0, 0], np.nansum(block[2:, 0]), block[0, 2]]) for block in blocks])
    plain = np.median([sheet.numbers("D3"), book[layout.CONTROLS].numbers("C4"), _marginal_first_cost(book)])
    moves = np.nan_to_num((sheet.numbers("D4:D6")[:, 0] - plain) * totals)
    return _decided(int(np.sign(moves).sum()))


def _marginal_first_cost(book: Workbook) -> Array:
    sheet = book[layout.FIRST_COST]
    return (sheet.numbers("F72") - sheet.numbers("R72")) / 1e9


_VOTES: dict[str, Callable[[Workbook], Any]] = {
    "replacement_lag": _replacement_lag,
    "current_adoption_counted_twice": _counted_twice,
    "pds_price_without_units": _price_without_units,
    "ch4_calcs_live": _ch4_live,
    "margin_comparison_reversed": _comparison_reversed,
    "carbon_price_adds_to_first_cost": _carbon_price_adds,
}
