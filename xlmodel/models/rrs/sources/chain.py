"""From `Sources` to the series that Helper Tables starts from.

Every series is in functional units a year, with the ten regions and then the years 2014 to 2060 on
its last axes. NaN is "no number". A selector that names nothing is refused, or without
`strict` gives no numbers, as in Excel.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches

import numpy as np

from xlmodel.errors import XlmodelError
from xlmodel.models.fields import Array, Cases
from xlmodel.models.port import Note
from xlmodel.models.rrs.regions import REGIONS
from xlmodel.models.rrs.sheets import adoption_data, custom_adoption, s_curve_adoption, tam_data
from xlmodel.models.rrs.sheets.forecast import BASE, by_region, select
from xlmodel.models.rrs.sheets.s_curve_adoption import CurveStart
from xlmodel.models.rrs.sources.inputs import (
    ALL_SOURCES,
    SOURCE_YEARS,
    Anchored,
    CustomAdoption,
    SCurve,
    Source,
    Sources,
)

YEARS = SOURCE_YEARS[BASE:]
_TARGET = int(s_curve_adoption.TARGET_YEAR - YEARS[0])


@dataclass(frozen=True, eq=False)
class Markets:
    """The total addressable market in the two scenarios."""

    ref: Array
    pds: Array
    left_out: np.ndarray  # for each region, whether TAM Data excludes it


@dataclass(frozen=True, eq=False)
class CurveEnds:
    """What the S-curves take from Advanced Controls. The shares have the ten regions on their last axis."""

    year: Cases  # D60
    share: Array  # B61:B70
    target_share: Array  # E238:E247


def markets(sources: Sources, *, strict: bool = True) -> Markets:
    """TAM Data's results."""
    tam = sources.tam
    ref = {forecast.region: tam_data.regional_market(forecast) for forecast in tam.regions}
    pds = ref | {one.region: tam_data.regional_market(one, pds=True) for one in tam.regions if one.pds_source}
    world = tam_data.world_sources(tam, ref)
    if strict:
        pds_table = tam.integrated if tam_data.is_integrated(tam.pds_source) else world
        _require(world, tam.current_source, "sources.tam.current_source (Advanced Controls B53)")
        _require(world, tam.ref_source, "sources.tam.ref_source (Advanced Controls B54)")
        _require(pds_table, tam.pds_source, "sources.tam.pds_source (Advanced Controls B55)")
    ref["World"], pds["World"] = tam_data.ref_market(tam, world), tam_data.pds_market(tam, world)
    left_out = [forecast.region for forecast in tam.regions if not forecast.included]
    return Markets(by_region(ref), by_region(pds), np.isin(REGIONS, left_out))


def prognosticated(sources: Sources, *, strict: bool = True) -> Array:
    """Adoption Data's results."""
    data = sources.prognostications
    blocks = {forecast.region: adoption_data.regional_adoption(forecast) for forecast in data.regions}
    world = adoption_data.world_sources(data, blocks)
    if strict:
        _require(world, data.source, "sources.prognostications.source (Advanced Controls B250 or B265)")
    return by_region(blocks | {"World": adoption_data.world_adoption(data, world)})


def custom_pds(sources: Sources, market: Markets) -> Array:
    """Custom PDS Adoption B25:K71."""
    _require_table(sources.custom_pds, "sources.custom_pds.choice")
    return custom_adoption.adoption(sources.custom_pds, market.pds)[..., BASE:]


def custom_ref(sources: Sources) -> Array:
    """Custom REF Adoption B25:K71."""
    _require_table(sources.custom_ref, "sources.custom_ref.choice")
    return custom_adoption.adoption(sources.custom_ref)[..., BASE:]


def custom_notes(custom: CustomAdoption, sheet: str) -> list[Note]:
    """A warning if the workbook's own choice names nothing. Published scenarios do that."""
    if custom_adoption.is_known(custom):
        return []
    names = ", ".join(repr(table.name) for table in custom.scenarios) or "none"
    message = (
        f"{sheet} has no table named {custom.choice!r}, so the High of all tables is used, as in Excel. "
        f"Its tables are {names}"
    )
    return [Note("warning", "unknown custom adoption", message)]


def unconfirmed_paths(sources: Sources, pds_basis: str) -> dict[str, str]:
    """The settings in use that follow the guide, and that no published workbook exercises."""
    tam, data, curve = sources.tam, sources.prognostications, sources.s_curve
    regions = (*tam.regions, *(data.regions if pds_basis == "prognostications" else ()))
    logistic = pds_basis == "s-curve" and curve.model == "logistic"
    paths = {
        "regional_pds_source": (any(one.pds_source for one in tam.regions), "a region's own PDS TAM"),
        "region_left_out": (
            any(one.sources and not one.included for one in regions),
            "leaving out a region that has data",
        ),
        "adoption_regional_sum": (
            pds_basis == "prognostications" and data.regional_sum,
            "the regions' sum as a source of World adoption",
        ),
        "transition_years": (
            logistic and np.any(np.asarray(curve.transition_years) != 16),
            "a logistic whose transition is not 16 years",
        ),
    }
    return {name: what for name, (taken, what) in paths.items() if taken}


def curve_start(curve: SCurve, market: Markets, ends: CurveEnds, anchored: Anchored) -> CurveStart:
    world = np.arange(len(REGIONS)) == 0
    year = np.asarray(ends.year, dtype=float)[..., None]
    year = np.where(world, year, curve.regional_base_year or year)
    from_year_a = world if anchored == "world" else anchored == "all"
    return CurveStart(
        year=year,
        share=ends.share,
        adoption=ends.share * np.nan_to_num(market.ref[..., 0]),
        ceiling=np.where(market.left_out, np.nan, np.nan_to_num(market.pds[..., _TARGET])),
        anchor=np.where(from_year_a, year, s_curve_adoption.FIRST_YEAR),
    )


def s_curve(sources: Sources, market: Markets, ends: CurveEnds) -> Array:
    """S-Curve Adoption B24:K70 or B130:K176, as J13 chooses."""
    curve = sources.s_curve
    if curve.model == "bass":
        start = curve_start(curve, market, ends, curve.bass_from_base_year)
        return s_curve_adoption.bass(start, curve.innovation, curve.imitation, YEARS)
    start = curve_start(curve, market, ends, curve.logistic_from_base_year)
    first, second = s_curve_adoption.logistic_halves(start, ends.target_share, YEARS)
    return s_curve_adoption.logistic(first, second, curve.transition_years, YEARS)


def _require(sources: Sequence[Source], selector: str, place: str) -> None:
    if select(sources, selector).chosen:
        return
    if not sources:
        raise XlmodelError(f"{place}: {selector!r} selects from a table that holds no data")
    groups = dict.fromkeys(source.group for source in sources if source.group)
    allowed = [ALL_SOURCES, *groups, *(source.name for source in sources)]
    raise XlmodelError(
        f"{place}: no source or group with data is named {selector!r}. {_offer(selector, allowed)}"
    )


def _require_table(custom: CustomAdoption, place: str) -> None:
    if not custom_adoption.is_known(custom) and custom.choice != custom.lost_name:
        allowed = [table.name for table in custom.scenarios]
        allowed += [f"{word} of All" for word in custom_adoption.SUMMARIES]
        raise XlmodelError(f"{place}: no table is named {custom.choice!r}. {_offer(custom.choice, allowed)}")


def _offer(name: str, allowed: list[str]) -> str:
    close = get_close_matches(name, allowed, n=1)
    return f"{f'Did you mean {close[0]!r}? ' if close else ''}Allowed: {', '.join(map(repr, allowed))}"
