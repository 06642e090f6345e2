"""The cells of Advanced Controls and Detailed Results."""

import numpy as np

from xlmodel.models.rrs import layout
from xlmodel.models.rrs.chain import PAYBACKS, Chain
from xlmodel.models.rrs.sheets.arrays import (
    BILLION,
    TARGET_YEAR,
    YEARS,
    in_year,
    quotient,
    running_total,
    world,
)
from xlmodel.models.rrs.sheets.helper_tables import regional_sum, with_world
from xlmodel.models.rrs.tables.adoption import UA
from xlmodel.models.rrs.tables.costs import FC, NPM, OC
from xlmodel.models.rrs.tables.emissions import AC, CO2
from xlmodel.models.rrs.tables.placer import NEVER, Placer
from xlmodel.workbook.address import a1

_CAUGHT = "-"
_REDUCTION = CO2 + "CO2-eq reduced"

# Each result's cell on Advanced Controls, and the tables that it is computed from.
RESULT_CELLS = {
    "implementation_unit_increase": ("A4", UA + "PDS units", UA + "REF units"),
    "functional_unit_increase": ("B4", UA + "net adoption"),
    "marginal_first_cost": ("C4", FC + "cumulative PDS first cost", FC + "cumulative REF first cost"),
    "net_operating_savings": (
        "D4",
        OC + "comparison",
        OC + "solution cumulative",
        OC + "conventional cumulative",
    ),
    "lifetime_operating_savings": ("E4", OC + "savings"),
    "emissions_reduction": ("F4", _REDUCTION),
    "implementation_units": ("A9", UA + "PDS units"),
    "functional_units": ("B9", UA + "PDS adoption"),
    "base_year_share": ("C9", "current share"),
    "first_year_share": ("D9", UA + "PDS adoption", UA + "PDS TAM"),
    "last_year_share": ("E9", UA + "PDS adoption", UA + "PDS TAM"),
    "cumulative_first_cost": ("A14", FC + "cumulative PDS first cost"),
    "unit_npv": ("B14", OC + "unit NPV"),
    "abatement_cost": ("C14", OC + "discounted cash flow", "emissions_reduction"),
    **{name: (f"{column}14", OC + name.replace("_", " ")) for name, column in zip(PAYBACKS, "DEFG")},
    "max_annual_reduction": ("A19", _REDUCTION),
    "last_year_reduction": ("B19", _REDUCTION),
    "ppm": ("C19", CO2 + "CO2-eq ppm"),
    "ppm_rate": ("D19", CO2 + "CO2-eq ppm"),
    "direct_reduction": ("E19", "emissions_reduction", CO2 + "indirect"),
    "indirect_reduction": ("F19", CO2 + "indirect"),
    "energy_reduction": ("G19", UA + "electricity saved", UA + "electricity used", UA + "fuel avoided"),
}

# The rows of Detailed Results in the Core edition, and the results along each.
_DETAILED_ROWS = {
    9: ("implementation_unit_increase", "functional_unit_increase"),
    14: (
        "implementation_units",
        "functional_units",
        "base_year_share",
        "first_year_share",
        "last_year_share",
    ),
    40: ("marginal_first_cost", "net_operating_savings", "lifetime_operating_savings"),
    45: ("cumulative_first_cost", "unit_npv", "abatement_cost", *PAYBACKS),
    50: ("npv", "unit_profit_npv", "profit_npv", *(f"profit_{name}" for name in PAYBACKS)),
    79: ("emissions_reduction",),
    84: tuple(name for name, (cell, *_) in RESULT_CELLS.items() if cell.endswith("19")),
}
_DETAILED_ONLY = {
    "npv": OC + "NPV",
    "unit_profit_npv": NPM + "unit NPV",
    "profit_npv": NPM + "NPV",
    **{f"profit_{name}": NPM + name.replace("_", " ") for name in PAYBACKS},
}


def _result(out: Placer, chain: Chain, name: str, cell: str, *precedents: str) -> None:
    figure = chain.figures[name]
    if "payback" in name:
        out.down(name, cell, out.value(figure), *precedents, error_text=NEVER)
    else:
        scale = chain.given.inputs.atmosphere.co2_ppm if name.startswith("ppm") else 0.0
        out.down(name, cell, figure, *precedents, error_text=_CAUGHT, scale=scale)


def advanced_controls(out: Placer, chain: Chain) -> None:
    given, adoption = chain.given, chain.adoption

    def at(core: str) -> str:
        return str(layout.control_area(core, given.inputs.edition))

    for name, (cell, *precedents) in RESULT_CELLS.items():
        _result(out, chain, name, cell, *precedents)
    out.across("current share", "B61", adoption.share, UA + "REF TAM")
    out.across("share in year A", at("C238"), adoption.share, "current share")
    if isinstance(shown := out.labels["E53"], float):
        out.down("current market", "F53", in_year(world(adoption.ref_tam), shown, 2014), UA + "REF TAM")
    out.down("REF market of 2050", "F54", in_year(world(adoption.ref_tam), TARGET_YEAR, 2014), UA + "REF TAM")
    out.down("PDS market of 2050", "F55", in_year(world(adoption.pds_tam), TARGET_YEAR, 2014), UA + "PDS TAM")
    for cell, year in (("C119", 2020), ("C121", 2030), ("C123", 2050)):
        price = in_year(chain.first_costs.pds_price, year) / given.first_cost_factor
        out.down(f"first cost in {year}", at(cell), price, FC + "PDS price")

    pds, ref = world(adoption.pds), world(adoption.ref)
    out.down("PDS adoption", at("B277"), pds, "Helper Tables: PDS adoption")
    out.down("PDS share", at("C277"), quotient(pds, world(adoption.pds_tam)), "PDS adoption", UA + "PDS TAM")
    out.down("PDS growth", at("D278"), quotient(np.diff(pds), pds[..., :-1]), "PDS adoption", scale=1.0)
    out.down("REF adoption", at("E277"), ref, "Helper Tables: REF adoption")
    _regional_charts(out, chain)


def _regional_charts(out: Placer, chain: Chain) -> None:
    """The data of two charts, whose series can be toggled off."""
    pds = chain.adoption.pds
    first, second = (332, 387) if chain.given.inputs.edition == "Core" else (356, 411)
    for name, row, table in (
        ("regional PDS chart", first, with_world(pds, regional_sum(pds))[..., :6, :]),
        ("country PDS chart", second, pds[..., 6:, :]),
    ):
        if all(out.labels.value(row - 2, 2 + column) == "Y" for column in range(table.shape[-2])):
            out.down(name, a1(row, 2), table, "Helper Tables: PDS adoption")


def detailed_results(out: Placer, chain: Chain) -> None:
    given, figures = chain.given, chain.figures
    core = given.inputs.edition == "Core"
    out.down("first year", "E3", given.report_start)
    out.down("last year", "G3", given.report_end)
    for row, names in _DETAILED_ROWS.items():
        for column, name in enumerate(names, 1):
            if core or "profit" not in name:
                _result(
                    out,
                    chain,
                    name,
                    a1(row if core else row - 2, column),
                    _DETAILED_ONLY.get(name, AC + name),
                )

    emissions = chain.emissions
    cumulative = running_total(world(emissions.co2eq)) / 1000
    out.down("cumulative reduction", "S42", cumulative, _REDUCTION)
    axis, length = np.arange(101.0), out.value(figures["emissions_reduction"])
    bar = np.where(axis <= length, figures["abatement_cost"], 0.0)
    out.down("abatement cost bar", "P41", bar, "abatement_cost", "emissions_reduction")
    last = (axis > length) & (axis <= length + 0.5)
    out.skip(last.T, "some workbooks round the length of this chart's bar, and no other cell shows which do")
    cash = chain.operating.cash_flow.discounted[..., : len(YEARS)] / BILLION
    yearly_cost = quotient(-cash, world(emissions.co2eq_all_years) / 1000)
    sources = (OC + "discounted cash flow", CO2 + "CO2-eq in all years")
    out.down("abatement cost by year", "AE96", yearly_cost, *sources)
