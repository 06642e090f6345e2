"""Where the inputs of an RRS workbook sit. This is data only, and imports nothing heavy."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from xlmodel.workbook.address import Area, Range, parse_area
from xlmodel.workbook.book import Sheet, Workbook

CONTROLS = "Advanced Controls"
DETAILED_RESULTS = "Detailed Results"
HELPER_TABLES = "Helper Tables"
EMISSIONS_FACTORS = "Emissions Factors"
UNIT_ADOPTION = "Unit Adoption Calculations"
FIRST_COST = "First Cost"
OPERATING_COST = "Operating Cost"
NET_PROFIT_MARGIN = "Net Profit Margin"
CO2_CALCS = "CO2 Calcs"
CH4_CALCS = "CH4 Calcs"
CARBON_PRICE = "Carbon Price Analysis"

REQUIRED_SHEETS = (
    CONTROLS,
    "TAM Data",
    "Adoption Data",
    "S-Curve Adoption",
    "Custom PDS Adoption",
    "Custom REF Adoption",
    HELPER_TABLES,
    EMISSIONS_FACTORS,
    UNIT_ADOPTION,
    FIRST_COST,
    OPERATING_COST,
    CO2_CALCS,
)

# Drawdown's other model families share most sheet names with RRS. These are their own.
_FAMILY_SHEETS = {"Land": ("AEZ Data", "TLA Data"), "Ocean": ("DEZ Data", "TOA Data")}


@dataclass(frozen=True)
class Control:
    """The cell of one input, or its cells for the nine regions.

    core: its address in the Core edition. `control_area` moves it for the other.
    choices: for a drop-down list, the input's value for each entry. The first entry for a value is
        the one that is written.
    """

    core: str
    choices: Mapping[str, object] = field(default_factory=dict)
    sheet: str = CONTROLS


_Y_N = {"Y": True, "N": False, "Yes": True, "No": False}
_YES_NO = {"Yes": True, "No": False, "Y": True, "N": False}

# By the name of the field of `RrsInputs`.
INPUT_CELLS = {
    "report_start": Control("H4"),
    "report_end": Control("I4"),
    "solution": Control("C40"),
    "functional_unit": Control("C41"),
    "implementation_unit": Control("C42"),
    "repeated_first_cost": Control("C43", _YES_NO),  # only where `has_repeat_switch`
    "base_year": Control("D60"),
    "current_adoption": Control("C61"),
    "regional_current_adoption": Control("C62:C70"),
    "conventional_first_cost": Control("B98"),
    "conventional_learning_rate": Control("C98"),
    "conventional_lifetime_capacity": Control("E98"),
    "conventional_annual_use": Control("F98"),
    "conventional_variable_cost": Control("H98"),
    "conventional_fixed_cost": Control("I98"),
    "conventional_fuel_cost": Control("K98"),
    "solution_first_cost": Control("B113"),
    "solution_learning_rate": Control("C113"),
    "solution_lifetime_capacity": Control("E113"),
    "solution_annual_use": Control("F113"),
    "solution_variable_cost": Control("H113"),
    "solution_fixed_cost": Control("I113"),
    "solution_fuel_cost": Control("K113"),
    "below_conventional": Control("C117", _Y_N),
    "discount_rate": Control("B126"),
    "solution_kind": Control(
        "A144", {"REDUCTION": "reduction", "REPLACEMENT": "replacement", "NOT APPLICABLE": "not applicable"}
    ),
    "conventional_electricity": Control("B144"),
    "electricity_saved": Control("C144"),
    "solution_electricity": Control("D144"),
    "conventional_fuel": Control("F144"),
    "fuel_saved": Control("G144"),
    "conventional_fuel_emissions": Control("I144"),
    "solution_fuel_emissions": Control("I148"),
    "conventional_direct_emissions": Control("C159"),
    "solution_direct_emissions": Control("D159"),
    "conventional_indirect_emissions": Control("F159"),
    "solution_indirect_emissions": Control("G159"),
    "ch4_reduced": Control("I159"),
    "n2o_reduced": Control("J159"),
    "indirect_basis": Control("F169", {"Functional": "functional", "Implementation": "implementation"}),
    "ch4_as_co2eq": Control("I169", {"CH4-CO2eq": True, "CH4": False}),
    "n2o_as_co2eq": Control("J169", {"N2O-CO2eq": True, "N2O": False}),
    "warming_potentials": Control(
        "I170", {"AR5 with feedback": "AR5 with feedback", "AR4 ": "AR4", "SAR": "SAR"}
    ),
    "ppm_from_co2eq": Control("B174", _YES_NO),
    "grid_source": Control("C174", {"Meta-Analysis": "meta-analysis", "IPCC Only": "ipcc"}),
    "grid_range": Control("D174", {"Mean": "mean", "Median": "mean", "High": "high", "Low": "low"}),
    "pds_basis": Control(
        "B228",
        {
            "DEFAULT Linear": "linear",
            "DEFAULT S-Curve": "s-curve",
            "Existing Adoption Prognostications": "prognostications",
            "Fully Customized PDS": "custom",
        },
    ),
    "pds_from_regions": Control("B231", _Y_N),
    "target_share": Control("E238"),
    "regional_target_share": Control("E239:E247"),
    "ref_basis": Control("B264", {"Default": "default", "Custom": "custom"}),
    "ref_from_regions": Control("B269", _Y_N),
    "first_cost_factor": Control("F15", sheet=FIRST_COST),
    "learning_multiple": Control("C25", sheet=FIRST_COST),
    "fixed_cost_factor": Control("E13", sheet=OPERATING_COST),
    "variable_cost_factor": Control("E14", sheet=OPERATING_COST),
    "purchase_year": Control("I121", sheet=OPERATING_COST),
    "indirect_to_first_cost": Control("M13", _Y_N, CARBON_PRICE),
}

# "Adjustment?" for 2014 to 2060: N, or a mark that names the table that is overwritten.
ADJUSTMENTS = "F277:F323"
ADJUSTMENT_MARKS = {"pds_follows_ref": "Y-PDS", "ref_follows_pds": "Y-REF"}

CONVENTIONAL_FUEL_NAME = "H144"
SOLUTION_FUEL_NAME = "H148"

# Inputs that sit among the additional inputs, two rows below a title with these words.
ADDITIONAL_TITLES = ("B190:H190", "B205:H205")
TITLED_INPUTS = {
    "conventional_revenue": ("conventional", "revenue per"),
    "solution_revenue": ("solution", "revenue per"),
    "solution_margin": ("solution", "profit margin"),
}

# Tables of data, with years down the rows. By the name of the field of the inputs' parts.
GRID_AREAS = {"meta_analysis": "B291:D336", "ipcc": "G291:I336", "regional": "C12:K57", "co2": "B67:K112"}
DEMOGRAPHIC_AREAS = {
    "ref_population": "Q17:Z63",
    "pds_population": "Q69:Z115",
    "ref_gdp": "AC17:AL63",
    "pds_gdp": "AC69:AL115",
}
TAM_TOLERANCE = "A121"
ATMOSPHERE_CELLS = {"ch4_ppb": "H171", "n2o_ppb": "H172", "co2_ppm": "H173", "ch4_forcing_scalar": "H174"}
CARBON_PRICE_AREAS = ("C29:C74", "J29:J74", "Q29:Q74")
LINE_YEAR_CELLS = {"ref_line_year": "B21", "pds_line_year": "B85"}
FUEL_TABLE = "Q21:Z50"

# Each schedule's sheet, its Y/N switch and its cells.
SCHEDULE_CELLS = {
    "pds_first_cost": (FIRST_COST, "B105", "B107:B152"),
    "ref_first_cost": (FIRST_COST, "C105", "C107:C152"),
    "conventional_first_cost_by_year": (FIRST_COST, "D105", "D107:D152"),
    "solution_variable_cost_by_age": (OPERATING_COST, "B531", "B587:B632"),
    "conventional_variable_cost_by_age": (OPERATING_COST, "C531", "P587:P632"),
    "solution_fixed_cost_by_age": (OPERATING_COST, "B534", "B639:B684"),
    "conventional_fixed_cost_by_age": (OPERATING_COST, "C534", "P639:P684"),
    "solution_margin_by_age": (NET_PROFIT_MARGIN, "B531", "B587:B632"),
    "conventional_margin_by_age": (NET_PROFIT_MARGIN, "C531", "P587:P632"),
}


def other_family(book: Workbook) -> str | None:
    """Which other family of Drawdown workbooks this is one of, by its title or its sheets."""
    if CONTROLS not in book:
        return None
    title = " ".join(str(value) for value in book[CONTROLS].rows("A1:D1")[0]).upper()
    words = set(re.findall(r"[A-Z]+", title))
    if "RRS" in words and "TAM Data" in book:
        return None
    if words & {"OCEAN", "OCEANS"}:
        return "Ocean"
    by_sheets = (family for family, sheets in _FAMILY_SHEETS.items() if any(name in book for name in sheets))
    return next(by_sheets, "Land" if words & {"LAND", "BIOSEQUESTRATION", "BIOSEQ"} else None)


def edition_of(controls: Sheet) -> Literal["Core", "ElectricityGeneration"]:
    """By where the emissions inputs begin, or else by the title."""
    if str(controls["A142"]).startswith("Is this primarily"):
        return "Core"
    moved = str(controls["A157"]).startswith("Is this primarily")
    named = "electricitygeneration" in str(controls["B1"]).replace(" ", "").casefold()
    return "ElectricityGeneration" if moved or named else "Core"


def has_repeat_switch(controls: Sheet) -> bool:
    """Older workbooks use C43 for the measurement system."""
    return "repeated first cost" in f"{controls['A43']} {controls['B43']}".casefold()


def control_area(core: str, edition: str) -> Area:
    """Where cells of the Core edition's Advanced Controls are in `edition`."""
    area = parse_area(core)
    if edition == "Core" or area.top < 89:
        return area
    return area.shifted(-3 if area.top < 110 else 15)


def input_range(name: str, edition: str) -> Range:
    control = INPUT_CELLS[name]
    on_controls = control.sheet == CONTROLS
    return Range(control.sheet, control_area(control.core, edition if on_controls else "Core"))


def titled_area(controls: Sheet, name: str) -> Area | None:
    """The cell of one of `TITLED_INPUTS`, if the workbook has it."""
    for titles in ADDITIONAL_TITLES:
        for row, column in control_area(titles, edition_of(controls)).positions():
            title = str(controls.value(row, column)).casefold()
            if all(word in title for word in TITLED_INPUTS[name]):
                return Area(row + 2, column, row + 2, column)
    return None
