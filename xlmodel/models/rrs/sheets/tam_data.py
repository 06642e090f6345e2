"""TAM Data: the total addressable market, in functional units a year.

The sheet has a block for the World REF (row 46), one for the World PDS (row 104) and one for each
region. `forecast` holds the arithmetic of a block.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from xlmodel.models.rrs.regions import MAIN_REGIONS
from xlmodel.models.rrs.sheets.forecast import Projection, Selection, project, regional_sum, select
from xlmodel.models.rrs.sources.inputs import DRAWDOWN_PREFIX, RegionalForecast, Source, Tam


def regional_market(forecast: RegionalForecast, *, pds: bool = False) -> Projection:
    """A region's block. The PDS has the same market as the REF, unless it names a source of its own."""
    selection = select(forecast.sources, (pds and forecast.pds_source) or forecast.source)
    return project(forecast, selection, selection, fit_2014=False)


def world_sources(tam: Tam, regions: Mapping[str, Projection]) -> Sequence[Source]:
    """C46:Q94: the World's sources, with the sum of the regions if B29 and B30 ask for it."""
    main = [regions[name].result for name in MAIN_REGIONS if name in regions]
    return (*tam.world.sources, regional_sum(main)) if tam.regional_sum and main else tam.world.sources


def ref_market(tam: Tam, sources: Sequence[Source]) -> Projection:
    """Rows 46 to 94."""
    history, future = select(sources, tam.current_source), select(sources, tam.ref_source)
    return project(tam.world, history, future, fit_2014=False)


def is_integrated(selector: str) -> bool:
    return selector.casefold().startswith(DRAWDOWN_PREFIX.casefold())


def from_ref_table(tam: Tam, sources: Sequence[Source]) -> Projection:
    """Q104:Q152 and V104:V152: what the PDS selector finds among the REF's sources."""
    history, future = select(sources, tam.current_source), select(sources, tam.pds_source)
    if is_integrated(tam.pds_source):
        future = Selection((), sources, single=True)
    return project(tam.world, history, future, fit_2014=False)


def pds_market(tam: Tam, sources: Sequence[Source]) -> Projection:
    """Rows 104 to 152. Up to 2014 its Medium is that of the REF."""
    if not is_integrated(tam.pds_source):
        return from_ref_table(tam, sources)
    future = select(tam.integrated, tam.pds_source)
    history = replace(select(sources, tam.current_source), spread_over=future.spread_over)
    return project(tam.world, history, future, fit_2014=False)
