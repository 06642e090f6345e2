"""The cells of Helper Tables, Emissions Factors and Unit Adoption Calculations."""

import numpy as np

from xlmodel.models.fields import Array
from xlmodel.models.rrs.chain import Chain
from xlmodel.models.rrs.inputs import Demographics
from xlmodel.models.rrs.regions import REGIONS
from xlmodel.models.rrs.sheets import unit_adoption
from xlmodel.models.rrs.sheets.arrays import (
    TARGET_YEAR,
    in_year,
    quotient,
    running_total,
    whole,
    world,
)
from xlmodel.models.rrs.sheets.helper_tables import with_world
from xlmodel.models.rrs.tables.placer import Placer, in_every_region, moved

UA = "Unit Adoption Calculations: "
_REF, _PDS = "Helper Tables: REF adoption", "Helper Tables: PDS adoption"
_SHARE = "Advanced Controls: current share"
_REGIONAL_TAM = tuple(f"TAM Data: {region} result" for region in REGIONS[1:])


def _pds_precedents(chain: Chain) -> tuple[str, ...]:
    inputs = chain.given.inputs
    curve = "Bass" if inputs.sources.s_curve.model == "bass" else "logistic"
    return {
        "linear": ("PDS in 2050",),
        "s-curve": (f"S-Curve Adoption: {curve}",),
        "prognostications": tuple(f"Adoption Data: {region} result" for region in REGIONS),
        "custom": ("Custom PDS Adoption: chosen adoption",),
    }[inputs.pds_basis]


def helper_tables(out: Placer, chain: Chain) -> None:
    adoption, inputs = chain.adoption, chain.given.inputs
    out.down("REF TAM in 2050", "C19", in_year(adoption.ref_tam, TARGET_YEAR, 2014), UA + "REF TAM")
    out.down("share held", "C20", adoption.share, _SHARE)
    out.down("REF in the base year", "C21", adoption.current)
    out.down("REF in 2050", "C22", adoption.ref_in_2050, "REF TAM in 2050", "share held")
    out.down("PDS TAM in 2050", "C83", in_year(adoption.pds_tam, TARGET_YEAR, 2014), UA + "PDS TAM")
    out.down("target share", "C84", adoption.target_share)
    out.down("PDS in the base year", "C85", adoption.current)
    out.down("PDS in 2050", "C86", adoption.pds_in_2050, "PDS TAM in 2050", "target share")

    custom_ref = inputs.ref_basis == "custom"
    ref_from = ["Custom REF Adoption: chosen adoption" if custom_ref else "REF in 2050", UA + "REF TAM"]
    if inputs.ref_follows_pds or inputs.quirks.ref_history_from_pds:
        ref_from.append(_PDS)
    out.down("REF adoption", "C27", adoption.ref, *ref_from)
    out.down("PDS adoption", "C91", adoption.pds, *_pds_precedents(chain), UA + "PDS TAM", _REF)
    out.words("REF basis", "F15", [float(not custom_ref), float(custom_ref)])
    default_pds = inputs.pds_basis in ("linear", "s-curve")
    out.words("PDS basis", "F79", [float(default_pds), float(not default_pds)])


def emissions_factors(out: Placer, chain: Chain) -> None:
    """The regions' factors, and those for CO2 alone, are data."""
    out.down("chosen source", "B242", chain.emissions.grid_estimates)
    out.down("World grid CO2-eq", "B12", world(chain.emissions.co2eq_factors), "chosen source")


def unit_adoption_calculations(out: Placer, chain: Chain) -> None:
    _markets(out, chain)
    if demographics := chain.given.inputs.demographics:
        _demographics(out, chain, demographics)
    _functional_units(out, chain)
    _implementation_units(out, chain)
    _savings(out, chain)


def _markets(out: Placer, chain: Chain) -> None:
    ref, pds = chain.adoption.ref_tam, chain.adoption.pds_tam
    out.down("REF TAM", "B17", ref, "TAM Data: World result", *_REGIONAL_TAM)
    out.down("PDS TAM", "B69", pds, "TAM Data: World PDS result", *_REGIONAL_TAM)
    out.down("REF TAM growth", "BZ18", np.diff(ref), "REF TAM")
    out.down("PDS TAM growth", "BZ70", np.diff(pds), "PDS TAM")


def _demographics(out: Placer, chain: Chain, data: Demographics) -> None:
    for case, rows, tam in (("REF", 0, chain.adoption.ref_tam), ("PDS", 52, chain.adoption.pds_tam)):
        people, gdp = (
            chain.given.read(name, getattr(data, name))
            for name in (f"{case.lower()}_population", f"{case.lower()}_gdp")
        )
        wealth, wealth_name = quotient(gdp, people), f"{case} GDP per capita"
        out.down(wealth_name, moved("AO17", rows), wealth)
        out.down(f"{case} TAM per capita", moved("BB17", rows), quotient(tam, people), f"{case} TAM")
        relative = quotient(tam, wealth)
        out.down(f"{case} TAM per GDP per capita", moved("BN17", rows), relative, f"{case} TAM", wealth_name)

    forecast, chosen = unit_adoption.forecast_2014(chain.adoption.pds_tam), chain.adoption.ref_tam[..., :1]
    out.down("forecast TAM of 2014", "B118", forecast, "PDS TAM")
    out.down("chosen TAM of 2014", "B119", chosen, "REF TAM")
    excess = out.value(np.abs(forecast - chosen) - data.tam_tolerance * forecast).T
    words = np.where(np.isnan(excess), np.array(None), np.where(excess <= 0, "OKAY", "CHECK VALUE"))
    out.words("TAM check", "B120", words, "forecast TAM of 2014", "chosen TAM of 2014")


def _functional_units(out: Placer, chain: Chain) -> None:
    adoption = chain.adoption
    out.down("PDS adoption", "C135", adoption.pds, _PDS)
    out.down("REF adoption", "C198", adoption.ref, _REF)
    out.down("net adoption", "C252", adoption.net, "PDS adoption", "REF adoption")
    cumulative = running_total(adoption.pds)
    if chain.given.quirks.current_adoption_counted_twice:
        cumulative = with_world(cumulative + adoption.current, world(cumulative))
    out.down("cumulative PDS adoption", "R135", cumulative, "PDS adoption")
    out.down("cumulative REF adoption", "R198", running_total(adoption.ref), "REF adoption")


def _summary(out: Placer, chain: Chain, case: str, corner: str, adoption: Array) -> None:
    """AH127:AQ132 and AH189:AQ194."""
    given, capacity = chain.given, chain.given.solution_lifetime_capacity
    out.down(f"{case} lifetime capacity", corner, in_every_region(capacity))
    out.down(f"{case} annual use", moved(corner, 1), in_every_region(given.solution_annual_use))
    out.down(
        f"{case} lifetime", moved(corner, 2), in_every_region(whole(given.firm(given.solution_lifetime)))
    )
    cumulative = running_total(adoption)
    demand = in_year(cumulative, given.report_end, 2014) - in_year(cumulative, given.report_start - 1, 2014)
    out.down(f"{case} total demand", moved(corner, 3), demand, f"cumulative {case} adoption")
    out.down(f"{case} units for that", moved(corner, 4), quotient(demand, capacity), f"{case} total demand")
    demand = world(demand) if case == "PDS" else demand
    ratio = quotient(quotient(demand, capacity), demand)
    out.down(f"{case} unit ratio", moved(corner, 5), ratio, f"{case} units for that")
    out.skip(out.may_be_zero(demand).T, "it is a number or an error by whether a sum cancels to the last bit")


def _implementation_units(out: Placer, chain: Chain) -> None:
    given, units = chain.given, chain.units
    _summary(out, chain, "PDS", "AH127", chain.adoption.pds)
    _summary(out, chain, "REF", "AH189", chain.adoption.ref)
    out.down("PDS units", "AY136", units.pds, "PDS adoption", "PDS annual use")
    out.down("REF units", "AY198", units.ref, "REF adoption", "REF annual use")
    out.down("new PDS units", "AH137", units.new_pds, "PDS units", "PDS lifetime")
    out.down("new REF units", "AH199", units.new_ref, "REF units", "REF lifetime")
    out.down("units in the rest of the world", "BO136", unit_adoption.rest_of_world(units.pds), "PDS units")
    out.down("units by country", "BP136", units.pds[..., 6:, :], "PDS units")
    out.down("conventional units", "R252", units.conventional, "REF TAM", "REF adoption")
    out.down("displaced units", "AY252", units.displaced, "net adoption")
    lifetime = whole(given.firm(given.conventional_lifetime))
    out.down("conventional lifetime", "AH252", in_every_region(lifetime))
    out.down("new displaced units", "AH253", units.new_displaced, "displaced units", "conventional lifetime")


def _savings(out: Placer, chain: Chain) -> None:
    units = chain.units
    out.down("electricity saved", "C308", units.electricity_saved, "net adoption")
    out.down("electricity used", "R308", units.electricity_used, "net adoption")
    out.down("fuel avoided", "AE308", units.fuel_avoided, "net adoption")
    out.down("direct CO2", "AU308", units.direct_co2, "net adoption")
    out.down("direct CH4", "BG308", units.ch4, "net adoption")
    out.down("direct N2O", "BS308", units.n2o, "net adoption")
