"""The solar model's formulas."""

from xlmodel.models.solar.hot_water import GJ_PER_KWH, GJ_PER_LITRE_KELVIN, YEARS
from xlmodel.models.solar.mains import SEASON_DAYS
from xlmodel.models.solar.port import PORT
from xlmodel.writeback.declared import Chart, Design
from xlmodel.writeback.declared_formulas import Formulas, Varied, number_of

_IN_REGION = "{by_site.region_number:all}"
_DEPTH = "{mains.depth}/{totals.damping_depth}"


def _mains_on(day: int) -> str:
    phase = f"2*PI()*({day}-{{mains.coldest_day}})/365-{_DEPTH}-PI()/2"
    return f"MAX({{temperature}}+{{amplitude}}*EXP(-{_DEPTH})*SIN({phase}),{{mains.lowest_temperature}})"


def _backup(heater: str) -> str:
    conventional = f"{{heat}}/{{{heater}.recovery_efficiency}}"
    floor = f"{{hot_water.least_backup}}*{conventional}"
    return f"MAX({conventional}-{{hot_water.system_efficiency}}*{{sun}},{floor})"


def _mean(values: str) -> str:
    return f"SUMPRODUCT(({_IN_REGION}={{#}})*{{sites.population:all}}*{values})/{{population}}"


def _solar_fraction(heater: str) -> str:
    return f"1-{_mean(f'{{by_site.{heater}_backup:all}}')}/({{heat}}/{{{heater}.recovery_efficiency}})"


def _best(name: str) -> str:
    values = f"{{by_site.{name}:all}}"
    return f'IF(COUNTIFS({_IN_REGION},{{#}},{values},">=0")=0,"",_xlfn.MAXIFS({values},{_IN_REGION},{{#}}))'


def _conventional(heater: str) -> str:
    capital = "PMT({discount_rate},{conventional_life},-{conventional_cost})"
    return f"{capital}+{{{heater}.price}}*{{by_region.heat}}/{{{heater}.energy_factor}}"


def _solar(heater: str) -> str:
    capital = "PMT({discount_rate},{solar_life},-{solar_cost})"
    return f"{capital}+{{{heater}.price}}*{{by_region.heat}}*{{by_region.{heater}_input}}"


def _weights(*costs: str) -> str:
    return "(" + "+".join(f"{{{cost}}}^{{logit_exponent}}" for cost in costs) + ")"


_BACKUP_FUEL = 'IF(ISNUMBER({csp_solar_share}),(1-{csp_solar_share})/{csp.backup_efficiency},"")'
_PEOPLE = "{by_region.population:all}"

FORMULAS: Formulas = {
    "by_site": {
        "region_number": number_of("{region}", "regions"),
        **{season: _mains_on(day) for season, day in SEASON_DAYS.items()},
        "mains": "AVERAGE({spring},{summer},{autumn},{winter})",
        "heat": f"{GJ_PER_LITRE_KELVIN:.9f}*{{hot_water.draw}}*365*({{hot_water.set_point}}-{{mains}})",
        "sun": f"{{irradiance}}*{{hot_water.collector_area}}*365*{GJ_PER_KWH}",
        "gas_backup": _backup("gas"),
        "electric_backup": _backup("electric"),
        "uncrowded": "1-MEDIAN(0,({density}-{roofs.open_density})"
        "/({roofs.closed_density}-{roofs.open_density}),1)",
        "unshaded": "(1-{forest}*(1-{roofs.unshaded_in_forest}))*(1-{roofs.otherwise_shaded})",
        "suitable": "{uncrowded}*{unshaded}*{totals.roofs_facing_sun}",
        "effective_population": "IF({density}>{pv.density_cutoff},0,"
        "{population}*{pv.density_cap}/MAX({density},{pv.density_cap}))",
        "csp_solar_share": 'IF(ISNUMBER({dull_days}),(1-{dull_days}/365)*(1-{csp.auxiliary_share}),"")',
        "csp_backup_fuel": _BACKUP_FUEL,
        "csp_yield": "IF(COUNT({direct_irradiance},{dull_days})=2,"
        "MAX({direct_irradiance}*365-{csp.dull_irradiance}*{dull_days},0)*({dull_days}<365)"
        '*{csp.solar_efficiency}*(1-{csp.lost_share}),"")',
    },
    "by_region": {
        "population": f"SUMIF({_IN_REGION},{{#}},{{sites.population:all}})",
        "irradiance": _mean("{sites.irradiance:all}"),
        "mains": _mean("{by_site.mains:all}"),
        "heat": _mean("{by_site.heat:all}"),
        "solar_fraction_gas": _solar_fraction("gas"),
        "solar_fraction_electric": _solar_fraction("electric"),
        "gas_input": "(1-{solar_fraction_gas})/{gas.energy_factor}",
        "electric_input": "(1-{solar_fraction_electric})/{electric.energy_factor}",
        "too_dense": _mean("(1-{by_site.uncrowded:all})"),
        "suitable": _mean("{by_site.suitable:all}"),
        "pv_by_irradiance": "{pv.us_resource}*{irradiance}/{pv.us_irradiance}",
        "pv_by_population": "{pv_by_irradiance}"
        f"*SUMIF({_IN_REGION},{{#}},{{by_site.effective_population:all}})"
        "/{pv.us_population}",
        "pv_resource": "{pv_by_population}"
        "*IF(ISNUMBER({household_size}),{pv.us_household_size}/{household_size},1)",
        "csp_solar_share": _best("csp_solar_share"),
        "csp_backup_fuel": _BACKUP_FUEL,
        "csp_yield": _best("csp_yield"),
    },
    "shares": {
        "solar_cost": "{hot_water.solar_cost}*(1-{early_decline})^(MIN({year},{turning_year})-{year:first})"
        "*(1-{late_decline})^MAX({year}-{turning_year},0)",
        "gas": _conventional("gas"),
        "electric": _conventional("electric"),
        "solar_gas": _solar("gas"),
        "solar_electric": _solar("electric"),
        "logit": f"{_weights('solar_gas', 'solar_electric')}"
        f"/{_weights('gas', 'electric', 'solar_gas', 'solar_electric')}",
        "solar_share": "MIN({logit},{by_region.suitable})",
        "gas_share": f"(1-{{solar_share}})*{{gas}}^{{logit_exponent}}/{_weights('gas', 'electric')}",
        "electric_share": f"(1-{{solar_share}})*{{electric}}^{{logit_exponent}}"
        f"/{_weights('gas', 'electric')}",
    },
    "growth": {"resource": "{by_region.pv_resource}*(1+{pv.resource_growth})^({year}-{year:first})"},
    "totals": {
        "roofs_facing_sun": "{roofs.flat}+(1-{roofs.flat})"
        "*({roofs.gabled}*{roofs.gabled_facing_sun}+1-{roofs.gabled})",
        "soil_diffusivity": "AVERAGE({mains.damp_heavy_soil},{mains.dry_heavy_soil},{mains.damp_light_soil},"
        "{mains.dry_light_soil})*86400",
        "damping_depth": "SQRT(2*{soil_diffusivity}/(2*PI()/365))",
        "suitable_homes": f"SUMPRODUCT({{by_region.suitable:all}},{_PEOPLE})/SUM({_PEOPLE})",
        "final_solar_cost": "{shares.solar_cost:last}",
        "final_solar_share": f"SUMPRODUCT(MMULT({{shares.solar_share:last,each}},{_PEOPLE}))/SUM({_PEOPLE})",
        "total_pv_resource": "SUM({by_region.pv_resource:all})",
    },
}

DESIGN = Design(
    PORT,
    years=Varied(f"{{year:before}}+{YEARS[1] - YEARS[0]:g}", first_row=f"{YEARS[0]:g}"),
    formulas=FORMULAS,
    charts=(
        Chart("Solar's share of hot water", ["shares.solar_share"]),
        Chart("Rooftop PV resource", ["growth.resource"]),
    ),
)
draw = DESIGN.draw
