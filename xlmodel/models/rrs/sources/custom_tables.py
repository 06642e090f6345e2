"""The computed cells of Custom PDS Adoption and Custom REF Adoption, for `verify`."""

import numpy as np

from xlmodel.models.fields import Array
from xlmodel.models.rrs.sheets import custom_adoption
from xlmodel.models.rrs.sheets.forecast import BASE
from xlmodel.models.rrs.sources.bounds import TAM_RESULTS, SheetTables
from xlmodel.models.rrs.sources.inputs import CustomAdoption
from xlmodel.models.rrs.sources.layout import CUSTOM_NAME_ROWS
from xlmodel.workbook.book import Sheet

FIRST_ROW = 23
CHOSEN_COLUMN, AVERAGE_COLUMN, RANGE_COLUMN = 2, 29, 44


def custom_tables(
    out: SheetTables,
    sheet: Sheet,
    custom: CustomAdoption,
    market: Array | None = None,
    market_sizes: Array | None = None,
) -> Array:
    """Add one sheet's tables. Returns the sizes of the chosen adoption from 2014."""
    average, sd = custom_adoption.average_and_sd(custom, market)
    choice = custom_adoption.chosen_summary(custom)
    out.repeat("choice", "A19", [custom.choice])
    out.repeat("range", "AO22", ["Low" if choice == "Low" else "High"])
    for table in custom.scenarios:
        out.repeat(f"name {table.number}", f"O{CUSTOM_NAME_ROWS[table.number - 1]}", [table.name])
    upstream = () if market is None else TAM_RESULTS

    def add(name: str, column: int, values: Array, multiple: float, *precedents: str) -> tuple[str, Array]:
        sizes = np.stack([np.abs(average) + sd, np.full(average.shape, out.rounding)]) * (1 + multiple)
        if market is not None and market_sizes is not None:
            near_cap = np.fmax(values, average)[:, BASE:] >= market - market_sizes[1] - sizes[1, :, BASE:]
            sizes[..., BASE:] += near_cap * market_sizes * (1 + multiple)
        return out.add(name, FIRST_ROW, column, values.T, sizes.transpose(0, 2, 1), *precedents), sizes

    mean, mean_sizes = add(
        "average", AVERAGE_COLUMN, custom_adoption.summary(custom, "Average", market), 0, *upstream
    )
    values = custom_adoption.summary(custom, "Low" if choice == "Low" else "High", market)
    multiple = float(np.abs(custom.low_sd if choice == "Low" else custom.high_sd))
    spread, sizes = add("high or low", RANGE_COLUMN, values, multiple, mean)
    precedents: tuple[str, ...] = (spread,)
    chosen = custom_adoption.adoption(custom, market)
    if named := custom_adoption.chosen_table(custom):
        typed = ~np.isnan(custom_adoption.all_regions(named.values))
        sizes, precedents = np.stack([np.zeros(typed.shape), typed * out.rounding]), ()
        chosen[~typed.any(axis=1) & _without_formulas(sheet)] = np.nan
    elif choice == "Average":
        sizes, precedents = mean_sizes, (mean,)
    out.add("chosen adoption", FIRST_ROW, CHOSEN_COLUMN, chosen.T, sizes.transpose(0, 2, 1), *precedents)
    return np.nan_to_num(sizes[..., BASE:])


def _without_formulas(sheet: Sheet) -> np.ndarray:
    """For each region, whether the authors cleared its column of the result. The model reads that as 0."""
    cleared = np.isnan(sheet.numbers("B23:K71")).mean(axis=0) > 0.5
    return cleared & ~cleared[0]
