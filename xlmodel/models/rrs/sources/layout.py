"""Where things sit on the input sheets, and which cells of Advanced Controls steer them."""

from typing import NamedTuple

from xlmodel.errors import XlmodelError
from xlmodel.models.rrs.layout import control_area
from xlmodel.models.rrs.sources.inputs import Trend
from xlmodel.workbook.address import Area
from xlmodel.workbook.book import Sheet
from xlmodel.workbook.values import Value

TAM = "TAM Data"
ADOPTION = "Adoption Data"
S_CURVE = "S-Curve Adoption"
CUSTOM_PDS = "Custom PDS Adoption"
CUSTOM_REF = "Custom REF Adoption"

YEAR_ROWS = 49  # 2012 to 2060
FIRST_SOURCE_COLUMN = 3

# The row of 2012 in each block: World, the World PDS on TAM Data only, and then the nine regions.
BLOCK_ROWS = {
    TAM: (46, 104, 164, 228, 291, 354, 417, 480, 544, 608, 673),
    ADOPTION: (46, 106, 170, 233, 296, 359, 422, 486, 550, 615),
}
# Where each sheet repeats its selectors. The ElectricityGeneration edition has Adoption Data's a row lower.
SELECTOR_COPIES = {
    TAM: {"up to 2014": "B34", "REF": "B35", "PDS": "B36"},
    ADOPTION: {"up to 2014": "B35", "from 2015": "B37"},
}
REGIONAL_SUM_SWITCHES = {TAM: ("B29", "B30"), ADOPTION: ("B30", "B31")}
ADOPTION_OUTPUT_BELOW = 58  # from the last block's 2012 to the 2014 of `OUTPUT TABLES ALL REGIONS`

# How far right of a block's `Years` column each of its tables starts.
SPREAD, BANDS, CHART_LINE, FLAGS, FIT_POINTS, RESULT, EQUATION = 1, 5, 44, 86, 89, 109, 113
FITS: dict[Trend, int] = {"Linear": 54, "2nd Poly": 61, "3rd Poly": 69, "Exp": 78}

CUSTOM_TABLE_ROWS = tuple(range(77, 617, 54))
CUSTOM_NAME_ROWS = range(25, 35)


class Block(NamedTuple):
    """One block of TAM Data or Adoption Data. All that is computed sits at a fixed distance from `x`."""

    row: int  # of 2012
    last_source: int

    @property
    def x(self) -> int:
        """The column headed `Years`."""
        return self.last_source + 5

    @property
    def names(self) -> Area:
        """The row of group names and the row of source names."""
        return Area(self.row - 2, FIRST_SOURCE_COLUMN, self.row - 1, self.last_source)

    @property
    def data(self) -> Area:
        return Area(self.row, FIRST_SOURCE_COLUMN, self.row + YEAR_ROWS - 1, self.last_source)


class Settings(NamedTuple):
    """The cells that steer one block."""

    trend: str
    growth: str
    high_sd: str
    low_sd: str
    included: str = ""
    source: str = ""
    pds_source: str = ""


WORLD_SETTINGS = Settings("B19", "C19", "B24", "B25")


def regional_settings(region: int) -> Settings:
    """For region 1 (OECD90) to 9 (USA)."""
    row = 13 + 3 * region
    return Settings(
        f"L{row + 1}", f"M{row + 1}", f"Q{row}", f"Q{row + 1}", f"J{row + 1}", f"V{row}", f"V{row + 1}"
    )


def blocks(sheet: Sheet, kind: str) -> list[Block]:
    """The blocks of TAM Data or Adoption Data, found by their headers if rows were inserted."""
    rows = BLOCK_ROWS[kind]
    if any(sheet.value(row, 2) != 2012 for row in rows):
        years = sheet.numbers(Area(1, 2, 2 * rows[-1], 2))[:, 0]
        starts = [int(row) for row in (years == 2012).nonzero()[0] + 1]
        rows = tuple(row for row in starts if _last_source(sheet, row))[: len(rows)]
    found = [Block(row, _last_source(sheet, row)) for row in rows]
    if len(found) < len(BLOCK_ROWS[kind]) or not all(block.last_source for block in found):
        raise XlmodelError(
            f"{sheet.name} should have {len(BLOCK_ROWS[kind])} tables, each with 2012 in column B "
            "under a row of source names that ends in `Functional Unit`"
        )
    return found


def _last_source(sheet: Sheet, row: int) -> int:
    for column in range(FIRST_SOURCE_COLUMN + 1, 200):
        header = sheet.value(row - 1, column)
        if isinstance(header, str) and header.strip().casefold() == "functional unit":
            return column - 1
    return 0


def custom_table_rows(sheet: Sheet) -> dict[int, int]:
    """The title row of each custom table, by its number."""
    usual = dict(enumerate(CUSTOM_TABLE_ROWS, 1))
    if all(sheet.value(row, 1) == f"Scenario {number}" for number, row in usual.items()):
        return usual
    titles = {f"Scenario {number}": number for number in usual}
    found: dict[int, int] = {}
    for row, (title,) in enumerate(sheet.rows(Area(72, 1, max(sheet.extent[0], 72), 1)), 72):
        if isinstance(title, str) and title.strip() in titles and sheet.value(row + 2, 1) == 2012:
            found.setdefault(titles[title.strip()], row)
    return found


def custom_table(title_row: int) -> Area:
    return Area(title_row + 2, 2, title_row + 1 + YEAR_ROWS, 11)


# The cells of Advanced Controls that the input sheets read, in the Core edition.
SELECTORS = {
    "current_tam": "B53",
    "ref_tam": "B54",
    "pds_tam": "B55",
    "basis": "B228",
    "years_a": "B238:B247",
    "bass": "J238:K247",
    "prognostication": "B250",
    "trend": "B255",
    "growth": "C255",
    "custom_pds": "H250",
    "custom_ref": "B267",
}


def selectors(edition: str) -> dict[str, str]:
    return {name: str(control_area(core, edition)) for name, core in SELECTORS.items()}


def as_name(value: Value) -> str:
    """A cell that names something. A name such as 2017 is a number to Excel."""
    if value is None:
        return ""
    return f"{value:.15g}" if isinstance(value, float) else str(value)


def is_yes(value: Value) -> bool:
    return isinstance(value, str) and value.strip().casefold() in ("y", "yes")


def column_names(sheet: Sheet, block: Block) -> list[tuple[str, str]]:
    """The group and the name of each source column. A group's name stands over its first column."""
    named, group = [], ""
    for heading, name in zip(*sheet.rows(block.names)):
        group = as_name(heading) or group
        named.append((group, as_name(name)))
    return named
