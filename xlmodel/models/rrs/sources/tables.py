"""The computed cells of all the input sheets, for `verify`."""

from collections.abc import Sequence
from dataclasses import dataclass

from xlmodel.models.fields import Array
from xlmodel.models.port import Note, Table
from xlmodel.models.rrs.sources import layout
from xlmodel.models.rrs.sources.bounds import HALF_STEP, SheetTables
from xlmodel.models.rrs.sources.chain import CurveEnds, markets
from xlmodel.models.rrs.sources.curve_tables import Curves, s_curve_tables
from xlmodel.models.rrs.sources.custom_tables import custom_tables
from xlmodel.models.rrs.sources.forecast_tables import adoption_tables, tam_tables
from xlmodel.models.rrs.sources.inputs import Sources
from xlmodel.models.rrs.sources.quirks import quirk_notes
from xlmodel.models.rrs.sources.variable_tables import variable_tables
from xlmodel.workbook.book import Workbook


@dataclass(frozen=True, eq=False)
class SourceTables:
    """`uncertainty` says how far rounding may have moved each series of `chain`.

    Its keys are `ref_tam`, `pds_tam`, `prognosticated`, `s_curve`, `custom_pds` and `custom_ref`.
    """

    tables: Sequence[Table]
    notes: Sequence[Note]
    uncertainty: dict[str, Array]


def source_tables(
    book: Workbook,
    sources: Sources,
    ends: CurveEnds,
    *,
    rounded: bool,
    share_uncertainty: Array | float = 0.0,
) -> SourceTables:
    """`share_uncertainty` is that of `ends.share`. `book` only says where the tables sit."""
    tables: list[Table] = []

    def on(sheet: str) -> SheetTables:
        return SheetTables(sheet, HALF_STEP if rounded else 0.0, tables)

    market = markets(sources, strict=False)
    ref, pds = tam_tables(on(layout.TAM), book[layout.TAM], sources.tam)
    curves = Curves(sources.s_curve, market, ends)
    sizes = {
        "ref_tam": ref,
        "pds_tam": pds,
        "prognosticated": adoption_tables(
            on(layout.ADOPTION), book[layout.ADOPTION], sources.prognostications
        ),
        "s_curve": s_curve_tables(
            on(layout.S_CURVE), book[layout.S_CURVE], curves, ref[1], pds[1], share_uncertainty
        ),
        "custom_pds": custom_tables(
            on(layout.CUSTOM_PDS), book[layout.CUSTOM_PDS], sources.custom_pds, market.pds, pds
        ),
        "custom_ref": custom_tables(on(layout.CUSTOM_REF), book[layout.CUSTOM_REF], sources.custom_ref),
    }
    tables += variable_tables(book, HALF_STEP if rounded else 0.0)
    return SourceTables(tables, quirk_notes(sources), {name: size[1] for name, size in sizes.items()})
