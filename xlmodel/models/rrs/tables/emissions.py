"""The cells of CO2 Calcs, CH4 Calcs and Carbon Price Analysis."""

import numpy as np

from xlmodel.models.rrs.chain import Chain
from xlmodel.models.rrs.sheets import ch4_calcs, co2_calcs
from xlmodel.models.rrs.sheets.arrays import YEARS, in_year, pulses, quotient, total, world
from xlmodel.models.rrs.tables.adoption import UA
from xlmodel.models.rrs.tables.placer import Placer, moved

CO2 = "CO2 Calcs: "
AC = "Advanced Controls: "

_GRID = ("reduced grid", "replaced grid", "increased grid")
_GRID_SOURCES = (UA + "electricity saved", UA + "net adoption", UA + "electricity used")
_CO2_PER_CARBON = 3.666


def co2_calculations(out: Placer, chain: Chain) -> None:
    emissions, inputs = chain.emissions, chain.given.inputs
    for gas, row, tables, factors in (
        ("CO2", 235, emissions.grid_co2, ()),
        ("CO2-eq", 289, emissions.grid_co2eq, ("Emissions Factors: World grid CO2-eq",)),
    ):
        for name, column, table, source in zip(_GRID, ("B", "S", "AJ"), tables, _GRID_SOURCES):
            out.down(f"{name} {gas}", f"{column}{row}", table, source, *factors)
    shift = 0 if inputs.edition == "Core" else 3
    out.down("direct", "B345", emissions.direct, UA + "direct CO2", UA + "direct CH4", UA + "direct N2O")
    out.down("fuel", moved("S345", 0, shift), emissions.fuel, UA + "net adoption")
    by_unit = (UA + "new PDS units", UA + "new REF units", UA + "new displaced units")
    basis = by_unit if inputs.indirect_basis == "implementation" else (UA + "net adoption",)
    out.down("indirect", moved("AN345", 0, shift), emissions.indirect, *basis)

    def parts(gas: str) -> tuple[str, ...]:
        return (*(f"{name} {gas}" for name in _GRID), "direct", "fuel", "indirect")

    out.down("CO2 reduced", "B10", emissions.co2, *parts("CO2"))
    out.down("CO2-eq reduced", "B65", emissions.co2eq, *parts("CO2-eq"))
    out.down("CO2-eq in all years", "M65", world(emissions.co2eq_all_years), *parts("CO2-eq"))
    _concentrations(out, chain)
    if inputs.edition != "Core":
        _mitigation_by_2045(out, chain)


def _concentrations(out: Placer, chain: Chain) -> None:
    emissions, air = chain.emissions, chain.given.inputs.atmosphere
    pulse = "CO2-eq reduced" if chain.given.inputs.ppm_from_co2eq else "CO2 reduced"
    out.across("pulses", "D120", pulses(emissions.pulse, co2_calcs.RESPONSE), pulse)
    out.down("airborne", "C120", emissions.co2_airborne, "pulses")
    out.down("ppm", "B120", emissions.co2_ppm, "airborne")
    out.down("CO2 ppm", "C172", emissions.co2_ppm, "ppm")
    methane = ("CH4 Calcs: ppb",) if chain.given.quirks.ch4_calcs_live else ()
    out.down("CH4 ppb", "D172", emissions.ch4_ppb, *methane)
    # Each of these is a small difference between two terms of this size.
    out.down("CO2 forcing", "E172", emissions.co2_forcing, "CO2 ppm", scale=5.35)
    out.down("CH4 forcing", "F172", emissions.ch4_forcing, "CH4 ppb", scale=2.3)
    out.down("CO2-eq ppm", "B172", emissions.co2eq_ppm, "CO2 forcing", "CH4 forcing", scale=air.co2_ppm)


def _mitigation_by_2045(out: Placer, chain: Chain) -> None:
    emissions = chain.emissions
    gigatonnes = total(emissions.co2eq, YEARS <= 2045) / 1000
    out.down("CO2-eq by 2045", "G224", gigatonnes, "CO2-eq reduced")
    out.down("CO2 by 2045", "G225", total(emissions.co2, YEARS <= 2045) / 1000, "CO2 reduced")
    out.down("carbon by 2045", "G226", gigatonnes / _CO2_PER_CARBON, "CO2-eq by 2045")
    ppm = in_year(emissions.co2eq_ppm, 2045)
    out.down("ppm in 2045", "G227", ppm, "CO2-eq ppm", scale=chain.given.inputs.atmosphere.co2_ppm)


def ch4_calculations(out: Placer, chain: Chain) -> None:
    given, emissions = chain.given, chain.emissions
    out.down("first year", "O19", given.report_start)
    out.down("last year", "O22", given.report_end)
    if given.quirks.ch4_calcs_live:
        out.down("CH4 reduced", "B11", emissions.ch4_tonnes, UA + "direct CH4")
        out.across("pulses", "D65", pulses(emissions.ch4_tonnes, ch4_calcs.RESPONSE), "CH4 reduced")
        out.down("airborne", "C65", emissions.ch4_airborne, "pulses")
        out.down("ppb", "B65", emissions.ch4_ppb, "airborne")
    else:
        out.words("CH4 reduced", "B11", np.full(len(YEARS), np.nan))
        out.words("ppb", "B65", np.full((len(YEARS), len(YEARS) + 2), np.nan), "CH4 reduced")


def carbon_price_analysis(out: Placer, chain: Chain) -> None:
    given, figures, value = chain.given, chain.figures, chain.emissions.carbon_value
    for column, name in zip("BC", ("implementation_units", "emissions_reduction")):
        out.down(name, f"{column}3", figures[name] + np.zeros(4), AC + name)
    for column, name in zip("DEF", ("marginal_first_cost", "net_operating_savings", "unit_npv")):
        out.down(name, f"{column}3", figures[name], AC + name)
    if given.inputs.edition == "Core":
        out.down("abatement_cost", "G3", figures["abatement_cost"], AC + "abatement_cost")
    else:
        cost = quotient(-figures["unit_npv"], figures["emissions_reduction"])
        out.down("abatement_cost", "G3", cost, "unit_npv", "emissions_reduction")

    columns = {
        "operating": (value.operating, CO2 + "CO2-eq in all years"),
        "first cost": (value.first_cost, CO2 + "indirect"),
        "discounted operating": (value.discounted_operating, "operating {}"),
        "discounted first cost": (value.discounted_first_cost, "first cost {}"),
    }
    totals = []
    for path, corner in enumerate(("E29", "L29", "S29"), 1):
        for offset, (name, (table, source)) in enumerate(columns.items()):
            yearly = table[..., path - 1 : path, :]
            shown = yearly if name.startswith("discounted") else np.where(given.reported, yearly, np.nan)
            out.down(f"{name} {path}", moved(corner, 0, offset), shown, source.format(path), CO2 + "indirect")
            totals.append(f"total {name} {path}")
            out.down(totals[-1], moved(corner, -2, offset), total(yearly), f"{name} {path}")
    for column, (name, priced) in zip("DEFG", chain.carbon_priced.items()):
        own = ("priced unit_npv", "emissions_reduction") if column == "G" else (name, *totals)
        out.across(f"priced {name}", f"{column}4", priced, *own)
