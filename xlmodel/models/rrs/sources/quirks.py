"""The quirks of the input sheets. Each is found from several cells, so that no one changed cell flips it."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from xlmodel.errors import XlmodelError
from xlmodel.models.fields import Array
from xlmodel.models.port import Note
from xlmodel.models.rrs.layout import CONTROLS, edition_of
from xlmodel.models.rrs.sheets.s_curve_adoption import ALMOST_ALL, FIRST_YEAR, TARGET_YEAR, bass_step
from xlmodel.models.rrs.sources import layout
from xlmodel.models.rrs.sources.chain import markets, prognosticated
from xlmodel.models.rrs.sources.inputs import Anchored, SCurve, Sources
from xlmodel.workbook.address import Area
from xlmodel.workbook.book import Sheet, Workbook


def with_quirks(sources: Sources, book: Workbook) -> Sources:
    """`sources` with the switches that the stored values of `book` show."""
    electricity = edition_of(book[CONTROLS]) != "Core"
    return replace(
        sources,
        prognostications=replace(sources.prognostications, last_group_sd_over_all=electricity),
        s_curve=_curve_quirks(sources.s_curve, book[layout.S_CURVE]),
        custom_pds=replace(sources.custom_pds, uncapped_range=_exceeds_market(book)),
    )


def quirk_notes(sources: Sources) -> list[Note]:
    """The switches that are not at their default and that bear on this scenario's sheets."""
    curve, data = sources.s_curve, sources.prognostications
    whose = {"world": "the World's", "all": "every region's", "none": ""}
    found = {
        "logistic_from_base_year": curve.logistic_from_base_year != "none"
        and f"S-Curve Adoption: {whose[curve.logistic_from_base_year]} logistic starts in year A, not 2014",
        "bass_from_base_year": curve.bass_from_base_year != "none"
        and f"S-Curve Adoption: {whose[curve.bass_from_base_year]} Bass curve starts in year A, not 2014",
        "regional_base_year": curve.regional_base_year is not None
        and f"S-Curve Adoption: the regions' year A is {curve.regional_base_year}, unlike the World's",
        "eu_tail_under_usa": curve.eu_tail_under_usa
        and "S-Curve Adoption: after 2060 the EU's Bass curve stands in the USA's column",
        "uncapped_range": sources.custom_pds.uncapped_range
        and "Custom PDS Adoption: High and Low are not capped at the TAM",
        "last_group_sd_over_all": data.last_group_sd_over_all
        and data.source.startswith("100%")
        and f"Adoption Data: {data.source!r} takes its S.D. over all sources",
    }
    return [Note("quirk", name, message) for name, message in found.items() if message]


def dead_selectors(book: Workbook, sources: Sources, pds_basis: str) -> list[Note]:
    """A warning for a selector that names nothing, if Excel too found nothing and went on with zeros."""
    tam, adoption = (
        layout.blocks(book[layout.TAM], layout.TAM),
        layout.blocks(book[layout.ADOPTION], layout.ADOPTION),
    )
    checks: list[tuple[Callable[[Sources], object], str, list[layout.Block]]] = [
        (markets, layout.TAM, tam[:2])
    ]
    checks += [(prognosticated, layout.ADOPTION, adoption[:1])] * (pds_basis == "prognostications")
    notes = []
    for deliver, sheet, blocks in checks:
        if any(np.isnan(_stored_result(book[sheet], block)).mean() > 0.5 for block in blocks):
            try:
                deliver(sources)
            except XlmodelError as fault:
                notes.append(
                    Note("warning", "unknown source", f"Excel has computed with zeros, since {fault}")
                )
    return notes


def _stored_result(sheet: Sheet, block: layout.Block) -> Array:
    column = block.x + layout.RESULT
    return sheet.numbers(Area(block.row - 1, column, block.row + 45, column))


def recover_target_share(book: Workbook, target_share: Array) -> Array:
    """A rounded export prints `ALMOST_ALL` as 1. Only with the former does the logistic have numbers."""
    if not (target_share == 1).any():
        return target_share
    has_numbers = (~np.isnan(book[layout.S_CURVE].numbers("B24:K70"))).sum(axis=0) > 1
    return np.where((target_share == 1) & has_numbers, ALMOST_ALL, target_share)


def _exceeds_market(book: Workbook) -> bool:
    tam = book[layout.TAM]
    market = _stored_result(tam, layout.blocks(tam, layout.TAM)[1])
    return bool((book[layout.CUSTOM_PDS].numbers("AR25:AR71") > np.abs(market) * 1.000001).sum() > 1)


def _curve_quirks(curve: SCurve, sheet: Sheet) -> SCurve:
    eu, usa = (~np.isnan(sheet.numbers("J177:K216"))).mean(axis=0) > 0.5
    eu_until_2060 = (~np.isnan(sheet.numbers("J131:J176"))).mean() > 0.5
    curve = replace(curve, eu_tail_under_usa=bool(eu_until_2060 and usa and not eu))
    # Year A, its share and its adoption each stand in three places.
    copies = [sheet.numbers("B17:K19"), sheet.numbers("B120:K122"), sheet.numbers("AH17:BA19")[:, ::2]]
    years, _, adoption = np.sort(copies, axis=0)[1]
    if not ((years >= FIRST_YEAR) & (years < TARGET_YEAR)).all() or (years == FIRST_YEAR).all():
        return curve
    rows = (years - FIRST_YEAR).astype(int)
    regions = np.arange(len(rows))

    def lead(table: Array, expected: Array, years_after: int = 0) -> Array:
        """1 where the table has the expected value in year A, and -1 where it has it in 2014."""
        same = np.abs(table - expected) <= 1e-7 * np.abs(expected)
        return same[rows + years_after, regions].astype(float) - same[years_after]

    logistic, first_half = sheet.numbers("B24:K61"), sheet.numbers("AH24:BA61")[:, ::2]
    bass, ceiling = sheet.numbers("B130:K167"), sheet.numbers("B125:K125")[0]
    second_year = adoption + bass_step(adoption, ceiling, curve.innovation, curve.imitation)
    bass_leads = lead(bass, adoption) + lead(bass, second_year, 1)
    logistic_leads = lead(logistic, adoption) + lead(first_half, adoption)
    if np.isnan(logistic[:, 0]).sum() > len(logistic) / 2:
        # With no target share the logistic shows nothing. Authors moved both World curves or neither.
        logistic_leads[0] = bass_leads[0]
    return replace(
        curve,
        regional_base_year=int(years[1]) if years[1] != years[0] else None,
        logistic_from_base_year=_anchored(logistic_leads),
        bass_from_base_year=_anchored(bass_leads),
    )


def _anchored(leads: Array) -> Anchored:
    if leads[0] <= 0:
        return "none"
    return "all" if leads[1:].sum() > 0 else "world"
