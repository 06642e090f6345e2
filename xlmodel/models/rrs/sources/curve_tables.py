"""The computed cells of S-Curve Adoption, for `verify`."""

from dataclasses import dataclass, replace

import numpy as np

from xlmodel.models.fields import Array
from xlmodel.models.rrs.sheets import s_curve_adoption as sheet_math
from xlmodel.models.rrs.sources.bounds import TAM_RESULTS, SheetTables
from xlmodel.models.rrs.sources.chain import YEARS, CurveEnds, Markets, curve_start
from xlmodel.models.rrs.sources.inputs import SCurve
from xlmodel.workbook.book import Sheet

CURVE_YEARS = np.arange(2014.0, 2101.0)

# Each table's first row and column, and the tables that it is computed from.
_PLACES = {
    "logistic assumptions": (17, 2, TAM_RESULTS),
    "logistic halves": (24, 34, ("logistic assumptions",)),
    "logistic": (24, 2, ("logistic halves",)),
    "Bass assumptions": (120, 2, TAM_RESULTS),
    "Bass ceiling": (125, 2, TAM_RESULTS),
    "Bass coefficients": (127, 2, ()),
    "Bass": (130, 2, ("Bass assumptions", "Bass ceiling", "Bass coefficients")),
    "Bass steps": (130, 14, ("Bass",)),
}


@dataclass(frozen=True, eq=False)
class Curves:
    """All that the sheet computes from."""

    settings: SCurve
    market: Markets
    ends: CurveEnds

    def cells(self) -> dict[str, Array]:
        """Each table, with its columns and then its rows on the last axes."""
        settings, target = self.settings, self.ends.target_share
        start = curve_start(settings, self.market, self.ends, settings.logistic_from_base_year)
        first, second = sheet_math.logistic_halves(start, target, CURVE_YEARS)
        year_b = np.array(sheet_math.TARGET_YEAR)
        assumed = (start.year, start.share, start.adoption, year_b, target, target * start.ceiling)
        assumptions = np.stack(np.broadcast_arrays(*assumed), axis=-1)
        halves = np.stack(np.broadcast_arrays(first, second), axis=-2)
        start = curve_start(settings, self.market, self.ends, settings.bass_from_base_year)
        p, q = settings.innovation, settings.imitation
        bass = sheet_math.bass(start, p, q, CURVE_YEARS)
        return {
            "logistic assumptions": assumptions,
            "logistic halves": halves.reshape(*halves.shape[:-3], -1, len(CURVE_YEARS)),
            "logistic": sheet_math.logistic(first, second, settings.transition_years, CURVE_YEARS),
            "Bass assumptions": assumptions[..., :3],
            "Bass ceiling": start.ceiling[..., None],
            "Bass coefficients": np.stack([p, q], axis=-1),
            "Bass": _with_misplaced_tail(bass) if settings.eu_tail_under_usa else bass,
            "Bass steps": sheet_math.bass_steps(bass, start, p, q, CURVE_YEARS),
        }

    def nudged(self, rounding: float, ref: Array, pds: Array, share: Array | float) -> "Curves":
        """Six cases, in each of which one input is off by as much as it may be."""
        case = np.eye(6)[..., None]
        settings, market, ends = self.settings, self.market, self.ends

        def inwards(shares: Array, by: Array | float) -> Array:
            """A share stays one at which the logistic has a value, or one at which it has none."""
            exact = np.isin(shares, (0, 1, sheet_math.ALMOST_ALL))
            return np.where(exact, 0.0, np.where(shares > 0.5, -by, by))

        p, q = settings.innovation + case[0] * rounding, settings.imitation + case[1] * rounding
        return Curves(
            replace(settings, innovation=p, imitation=q),
            replace(
                market, ref=market.ref + case[2, ..., None] * ref, pds=market.pds + case[3, ..., None] * pds
            ),
            replace(
                ends,
                share=ends.share + case[4] * inwards(ends.share, share),
                target_share=ends.target_share + case[5] * inwards(ends.target_share, rounding),
            ),
        )


def s_curve_tables(
    out: SheetTables, sheet: Sheet, curves: Curves, ref: Array, pds: Array, share: Array | float
) -> Array:
    """Add the sheet's tables, given the uncertainty of the markets and of the share.

    Returns the sizes of the curve that J13 chooses.
    """
    cells = curves.cells()
    nudged = curves.nudged(out.rounding, ref, pds, share).cells() if out.rounding else None
    # Before its anchor the Bass curve is a difference, and so is each step.
    scales = {"Bass steps": np.abs(cells["Bass"]), "Bass": np.abs(cells["Bass assumptions"][:, 2:])}
    sizes = {}
    for name, (row, column, precedents) in _PLACES.items():
        if name == "Bass steps" and sheet["N127"] is None:
            continue
        values = cells[name]
        moved = np.nansum(np.abs(nudged[name] - values), axis=0) if nudged else np.zeros(values.shape)
        sizes[name] = np.stack(np.broadcast_arrays(scales.get(name, 0.0), moved))
        upstream = (one if one in TAM_RESULTS else out.full_name(one) for one in precedents)
        out.add(name, row, column, values.T, sizes[name].transpose(0, 2, 1), *upstream)
    return np.nan_to_num(sizes["Bass" if curves.settings.model == "bass" else "logistic"][..., : len(YEARS)])


def _with_misplaced_tail(bass: Array) -> Array:
    """After 2060, which nothing reads, the EU's column is empty and the USA's holds the EU's curve."""
    shown = bass.copy()
    shown[..., -1, len(YEARS) :] = bass[..., -2, len(YEARS) :]
    shown[..., -2, len(YEARS) :] = np.nan
    return shown
