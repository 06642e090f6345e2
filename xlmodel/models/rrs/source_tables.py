"""The computed cells of all the input sheets, for `verify`."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from xlmodel.models.fields import Array
from xlmodel.models.port import Note, Table
from xlmodel.models.rrs import source_chain as chain
from xlmodel.models.rrs import source_layout as layout
from xlmodel.models.rrs.forecast_tables import adoption_tables, tam_tables
from xlmodel.models.rrs.sheets import custom_adoption, s_curve_adoption
from xlmodel.models.rrs.sheets.forecast import BASE
from xlmodel.models.rrs.source_bounds import HALF_STEP, SheetTables
from xlmodel.models.rrs.source_chain import CurveEnds, Markets
from xlmodel.models.rrs.sources import CustomAdoption, SCurve, Sources
from xlmodel.workbook.book import Workbook

CURVE_YEARS = np.arange(2014.0, 2101.0)
TAM_RESULTS = (f"{layout.TAM}: World result", f"{layout.TAM}: World PDS result")


@dataclass(frozen=True, eq=False)
class SourceTables:
    """`uncertainty` says how far rounding may have moved each series of `source_chain`.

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

    market = chain.markets(sources)
    ref_sizes, pds_sizes = tam_tables(on(layout.TAM), book[layout.TAM], sources.tam)
    sizes = {
        "ref_tam": ref_sizes,
        "pds_tam": pds_sizes,
        "prognosticated": adoption_tables(
            on(layout.ADOPTION), book[layout.ADOPTION], sources.prognostications
        ),
        "custom_pds": _custom_tables(on(layout.CUSTOM_PDS), sources.custom_pds, market.pds, pds_sizes),
        "custom_ref": _custom_tables(on(layout.CUSTOM_REF), sources.custom_ref, None, 0 * pds_sizes),
    }
    curves = _Curves(sources.s_curve, market, ends)
    sizes["s_curve"] = _s_curve_tables(
        on(layout.S_CURVE), curves, ref_sizes[1], pds_sizes[1], share_uncertainty
    )
    return SourceTables(tables, [], {name: size[1] for name, size in sizes.items()})


def _custom_tables(
    out: SheetTables, custom: CustomAdoption, market: Array | None, market_sizes: Array
) -> Array:
    """Returns the sizes of the chosen adoption."""
    average, sd = custom_adoption.average_and_sd(custom)
    which = custom_adoption.chosen_summary(custom)
    band = which if which == "Low" else "High"
    multiple = np.abs(custom.low_sd if band == "Low" else custom.high_sd)
    sizes = np.stack([np.abs(average) + sd, np.full(average.shape, out.rounding)]) * (1 + multiple)
    uncapped = average + (1 if band == "High" else -1) * multiple * sd
    if market is not None:
        at_cap = np.fmax(average, uncapped)[:, BASE:] >= market - market_sizes[1] - sizes[1, :, BASE:]
        sizes[..., BASE:] = np.where(at_cap, np.fmax(sizes[..., BASE:], market_sizes), sizes[..., BASE:])
    upstream = TAM_RESULTS if market is not None else ()
    laid_out = sizes.transpose(0, 2, 1)
    mean = out.add(
        "average", 23, 29, custom_adoption.summary(custom, "Average", market).T, laid_out, *upstream
    )
    spread = out.add("high or low", 23, 44, custom_adoption.summary(custom, band, market).T, laid_out, mean)
    if custom_adoption.chosen_table(custom):
        sizes = np.stack([np.zeros(average.shape), np.full(average.shape, out.rounding)])
    out.add(
        "chosen adoption",
        23,
        2,
        custom_adoption.adoption(custom, market).T,
        sizes.transpose(0, 2, 1),
        mean,
        spread,
    )
    return np.nan_to_num(sizes[..., BASE:])


@dataclass(frozen=True, eq=False)
class _Curves:
    """All that S-Curve Adoption computes from."""

    settings: SCurve
    market: Markets
    ends: CurveEnds

    def cells(self) -> dict[str, Array]:
        """Each table, with regions and then its rows on the last axes."""
        settings, target = self.settings, self.ends.target_share
        start = chain.curve_start(self.market, self.ends, settings.logistic_from_base_year)
        first, second = s_curve_adoption.logistic_halves(start, target, CURVE_YEARS)
        year_b = np.array(s_curve_adoption.TARGET_YEAR)
        assumed = (start.year, start.share, start.adoption, year_b, target, target * start.ceiling)
        assumptions = np.stack(np.broadcast_arrays(*assumed), axis=-1)
        start = chain.curve_start(self.market, self.ends, settings.bass_from_base_year)
        p, q = settings.innovation, settings.imitation
        bass = s_curve_adoption.bass(start, p, q, CURVE_YEARS)
        return {
            "logistic assumptions": assumptions,
            "logistic halves": np.stack([first, second], axis=-2).reshape(
                *first.shape[:-2], -1, len(CURVE_YEARS)
            ),
            "logistic": s_curve_adoption.logistic(first, second, settings.transition_years, CURVE_YEARS),
            "Bass assumptions": assumptions[..., :3],
            "Bass ceiling": start.ceiling[..., None],
            "Bass coefficients": np.stack([p, q], axis=-1),
            "Bass": bass,
            "Bass steps": s_curve_adoption.bass_step(
                bass, start.ceiling[..., None], p[..., None], q[..., None]
            ),
        }

    def nudged(self, rounding: float, ref: Array, pds: Array, share: Array | float) -> "_Curves":
        """Six cases, in each of which one input is off by as much as it may be."""
        case = np.eye(6)[..., None]

        def moved(values: Array, index: int, by: Array | float) -> Array:
            # Towards the middle, and not from 0, so that a share stays one at which the curve has a value.
            return values + case[index] * np.where(values == 0, 0.0, np.where(values > 0.5, -by, by))

        settings, market, ends = self.settings, self.market, self.ends
        return _Curves(
            replace(
                settings,
                innovation=settings.innovation + case[0] * rounding,
                imitation=settings.imitation + case[1] * rounding,
            ),
            Markets(market.ref + case[2][..., None] * ref, market.pds + case[3][..., None] * pds),
            CurveEnds(
                ends.year,
                moved(ends.share, 4, share),
                moved(
                    ends.target_share,
                    5,
                    np.where(ends.target_share == s_curve_adoption.ALMOST_ALL, 0, rounding),
                ),
            ),
        )


_CURVE_PLACES = {
    "logistic assumptions": (17, 2, TAM_RESULTS),
    "logistic halves": (24, 34, ("logistic assumptions",)),
    "logistic": (24, 2, ("logistic halves",)),
    "Bass assumptions": (120, 2, TAM_RESULTS),
    "Bass ceiling": (125, 2, TAM_RESULTS),
    "Bass coefficients": (127, 2, ()),
    "Bass": (130, 2, ("Bass assumptions", "Bass ceiling", "Bass coefficients")),
    "Bass steps": (130, 14, ("Bass",)),
}


def _s_curve_tables(out: SheetTables, curves: _Curves, ref: Array, pds: Array, share: Array | float) -> Array:
    """Returns the sizes of the curve that J13 chooses."""
    cells = curves.cells()
    nudged = curves.nudged(out.rounding, ref, pds, share).cells() if out.rounding else None
    ceiling = cells["Bass ceiling"]
    sizes = {}
    for name, (row, column, precedents) in _CURVE_PLACES.items():
        values = cells[name]
        moved = np.nansum(np.abs(nudged[name] - values), axis=0) if nudged else np.zeros(values.shape)
        scale = (
            np.abs(cells["Bass"]) + ceiling * (name == "Bass steps")
            if name in ("Bass", "Bass steps")
            else 0 * moved
        )
        sizes[name] = np.stack([scale, moved])
        upstream = (one if one in TAM_RESULTS else f"{out.sheet}: {one}" for one in precedents)
        out.add(name, row, column, values.T, sizes[name].transpose(0, 2, 1), *upstream)
    return np.nan_to_num(
        sizes["Bass" if curves.settings.model == "bass" else "logistic"][..., : len(chain.YEARS)]
    )
