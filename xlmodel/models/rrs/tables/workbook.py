"""Every computed cell of an RRS workbook."""

from collections.abc import Callable, Mapping

import numpy as np

from xlmodel.models.fields import Array
from xlmodel.models.port import Table
from xlmodel.models.rrs import layout
from xlmodel.models.rrs.chain import Chain
from xlmodel.models.rrs.checks import check_one_case
from xlmodel.models.rrs.inputs import RrsInputs
from xlmodel.models.rrs.sources.chain import CurveEnds
from xlmodel.models.rrs.sources.tables import SourceTables, source_tables
from xlmodel.models.rrs.stages.adoption import Adoption
from xlmodel.models.rrs.stages.disturbed import Disturbed
from xlmodel.models.rrs.stages.given import Delivered
from xlmodel.models.rrs.tables import adoption, costs, emissions, results
from xlmodel.models.rrs.tables.axes import axis_tables
from xlmodel.models.rrs.tables.placer import Placer
from xlmodel.workbook.book import Workbook

_SHEETS: dict[str, Callable[[Placer, Chain], None]] = {
    layout.HELPER_TABLES: adoption.helper_tables,
    layout.EMISSIONS_FACTORS: adoption.emissions_factors,
    layout.UNIT_ADOPTION: adoption.unit_adoption_calculations,
    layout.FIRST_COST: costs.first_cost,
    layout.OPERATING_COST: costs.operating_cost,
    layout.NET_PROFIT_MARGIN: costs.net_profit_margin,
    layout.CO2_CALCS: emissions.co2_calculations,
    layout.CH4_CALCS: emissions.ch4_calculations,
    layout.CARBON_PRICE: emissions.carbon_price_analysis,
    layout.CONTROLS: results.advanced_controls,
    layout.DETAILED_RESULTS: results.detailed_results,
}


def input_sheets(book: Workbook, inputs: RrsInputs, delivered: Delivered, rounded: bool) -> SourceTables:
    """The tables of the sheets that come before Helper Tables."""
    given = Disturbed(inputs, delivered, {} if rounded else None)
    start = Adoption(given)
    share, _, uncertainty = given.measure(start.share)
    ends = CurveEnds(inputs.base_year, share[:, 0], given.firm(start.target_share).ravel())
    share_uncertainty = np.ravel(uncertainty) if rounded else 0.0
    return source_tables(book, inputs.sources, ends, rounded=rounded, share_uncertainty=share_uncertainty)


def calculation_sheets(
    book: Workbook, inputs: RrsInputs, delivered: Delivered, bounds: Mapping[str, Array | float] | None
) -> list[Table]:
    """The tables of those calculation sheets that `book` has. `bounds` is as for `Disturbed`."""
    given = Disturbed(inputs, delivered, bounds)
    chain, tables = Chain(given), []
    for sheet, place in _SHEETS.items():
        if sheet in book:
            out = Placer(sheet, given, book[sheet])
            place(out, chain)
            tables += out.tables
    return [*tables, *axis_tables(book, inputs)]


def all_tables(book: Workbook, inputs: RrsInputs) -> list[Table]:
    """For inputs that are taken as exact."""
    check_one_case(inputs)
    delivered = Delivered(inputs.sources)
    upstream = input_sheets(book, inputs, delivered, rounded=False)
    return [*upstream.tables, *calculation_sheets(book, inputs, delivered, None)]
