"""Adoption Data: published projections of adoption, in functional units a year.

The sheet has a block for the World (row 46) and one for each region. `forecast` holds the
arithmetic of a block.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from xlmodel.models.rrs.regions import MAIN_REGIONS
from xlmodel.models.rrs.sheets.forecast import Projection, project, regional_sum, select
from xlmodel.models.rrs.sources.inputs import Prognostications, RegionalForecast, Source


def regional_adoption(forecast: RegionalForecast) -> Projection:
    """A region's block. Unlike the World's, it follows its trend line in 2014 too."""
    selection = select(forecast.sources, forecast.source)
    return project(forecast, selection, selection, fit_2014=True)


def world_sources(data: Prognostications, regions: Mapping[str, Projection]) -> Sequence[Source]:
    """C46:Q94: the World's sources, with the sum of the regions if B30 and B31 ask for it."""
    main = [regions[name].result for name in MAIN_REGIONS if name in regions]
    return (*data.world.sources, regional_sum(main)) if data.regional_sum and main else data.world.sources


def world_adoption(data: Prognostications, sources: Sequence[Source]) -> Projection:
    """Rows 46 to 94."""
    selection = select(sources, data.source)
    if data.last_group_sd_over_all and data.source.startswith("100%"):
        selection = replace(selection, spread_over=sources)
    return project(data.world, selection, selection, fit_2014=False)
