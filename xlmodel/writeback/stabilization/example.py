"""The stabilization model's formulas."""

from xlmodel.models.stabilization.port import PORT
from xlmodel.models.stabilization.trendlines import FOR_EVER
from xlmodel.writeback.declared import Chart, Design
from xlmodel.writeback.declared_formulas import Formulas, Varied, number_of

_IS_ENERGY = '{role}="alternative energy"'
_LATER = '{owner:all},{owner},{points.year:all},">"&{points.year}'
_FROM_TABLE = (
    "SUMPRODUCT(({segments.owner:all}={#})*({points.year:all}<={year})*({year}<{segments.until:all})"
    "*({points.reduction:all}+{segments.slope:all}*({year}-{points.year:all})))"
)


def _logistic(elapsed: str) -> str:
    return f"1/(1+EXP(-{{steepness}}/{{curves.span}}*({elapsed}-{{curves.steepest}})))"


def _trendlines_of(role: str) -> str:
    return f'SUMIF({{trendlines.reduction:role}},"{role}",{{trendlines.reduction:each}})'


def _so_far(name: str, yearly: str) -> Varied:
    return Varied(f"{{{name}:before}}+{{{yearly}}}", first_row=f"{{{yearly}}}")


def _learnt(name: str, experience: str) -> Varied:
    before = f"{{{experience}:before}}"
    step = f"IF({before}>0,{{progress}}^LOG({{{experience}}}/{before},2),1)"
    return Varied(f"{{{name}:before}}*{step}", first_row="1")


FORMULAS: Formulas = {
    "curves": {
        "span": "{end_year}-{start_year}",
        "steepest": 'IF({shape}="upper sigmoid",0,IF(ISNUMBER({inflection}),{inflection},{span}/2))',
        "bottom": _logistic("0"),
        "top": _logistic("{span}"),
    },
    "segments": {
        "owner": number_of("{name}", "technologies"),
        "until": f"IF(COUNTIFS({_LATER})=0,{FOR_EVER:g},_xlfn.MINIFS({{points.year:all}},{_LATER}))",
        "slope": f"IF({{until}}={FOR_EVER:g},0,"
        "(SUMIFS({reduction:all},{owner:all},{owner},{points.year:all},{until})-{reduction})"
        "/({until}-{points.year}))",
    },
    "trendlines": {
        "elapsed": "MEDIAN(0,{year}-{start_year},{curves.span})",
        "reduction": f'IF({{shape}}="none",0,IF({{shape}}="table",{_FROM_TABLE},{{target}}*'
        'IF({shape}="linear",{elapsed}/{curves.span},'
        'IF({shape}="exponential",(EXP({steepness}*{elapsed}/{curves.span})-1)/(EXP({steepness})-1),'
        f"({_logistic('{elapsed}')}-{{curves.bottom}})/({{curves.top}}-{{curves.bottom}})))))",
    },
    "plan": {
        "business_as_usual": "{first_emissions}*(1+{emissions_growth})^({year}-{first_year})",
        "net": f"{{business_as_usual}}-{_trendlines_of('agroforestry')}",
        "required": "IF({year}>{stabilization_year},"
        "MAX({net}-INDEX({net:all},{stabilization_year}-{first_year}+1),0),0)",
        "alternative_share": "{first_alternative_share}+({final_alternative_share}-{first_alternative_share})"
        "*MEDIAN(0,({year}-{stabilization_year})/({final_share_year}-{stabilization_year}),1)",
        "alternative": "{required}*{alternative_share}",
        "other": "{required}*(1-{alternative_share})",
        "alternative_gap": f"MAX({{alternative}}-{_trendlines_of('alternative energy')},0)",
        "other_gap": f"MAX({{other}}-{_trendlines_of('reduction')},0)",
        "reduction": "{trendlines.reduction}"
        f"+{{gap_share}}*IF({_IS_ENERGY},{{alternative_gap}},{{other_gap}})",
        "emissions": "{business_as_usual}-SUM({reduction:each})",
        "energy_needed": "SUMPRODUCT({reduction:each},{reduction:energy_use})",
    },
    "plants": {
        "work": f"{{plan.reduction}}+IF({_IS_ENERGY},{{gap_share}}*{{plan.energy_needed}}/{{coal_energy}},0)",
        "power": f"IF({_IS_ENERGY},{{work}}*{{coal_energy}}/(8760*3600)/{{capacity_factor}},0)",
        "total_power": "SUM({power:each})",
        "standing": Varied(
            f"MAX({{standing:before}},IF({_IS_ENERGY},{{power}}/{{plant_kw}},{{work}}/{{plant_tonnes}}))",
            first_row=f"IF({_IS_ENERGY},{{power}}/{{plant_kw}},{{work}}/{{plant_tonnes}})",
        ),
        "built": Varied("{standing}-{standing:before}", first_row="{standing}"),
    },
    "learning": {
        "progress": "1-{learning_rate}"
        "-IF(ISNUMBER({final_learning_rate}),({final_learning_rate}-{learning_rate})"
        "*MEDIAN(0,({year}-{drift_start_year})/({drift_end_year}-{drift_start_year}),1),0)",
        "past_output": _so_far("past_output", "plants.work"),
        "plant_years": _so_far("plant_years", "plants.standing"),
        "variable": _learnt("variable", "past_output"),
        "capital": _learnt("capital", "plants.standing"),
        "maintenance": _learnt("maintenance", "plant_years"),
    },
    "spending": {
        "variable_unlearnt": "{plants.work}*({cost_per_tonne}"
        f"+IF({_IS_ENERGY},{{cost_per_mwh}}*{{coal_energy}}/3600000,0))",
        "capital_unlearnt": "{plants.built}*{plant_cost}",
        "maintenance_unlearnt": "{plants.standing}"
        "*({technologies.maintenance}+IF(ISNUMBER({plant_life}),{plant_cost}/{plant_life},0))",
        "variable": "{variable_unlearnt}*{learning.variable}",
        "capital": "{capital_unlearnt}*{learning.capital}",
        "maintenance": "{maintenance_unlearnt}*{learning.maintenance}",
        "total": "{variable}+{capital}+{maintenance}",
    },
    "costs": {
        "total": "SUM({spending.total:each})",
        "total_unlearnt": "SUM({spending.variable_unlearnt:each},{spending.capital_unlearnt:each},"
        "{spending.maintenance_unlearnt:each})",
        "gdp": "{first_gdp}*(1+{gdp_growth})^({year}-{first_year})",
        "share_of_gdp": "{total}/{gdp}",
    },
    "by_technology": {
        "reduction": "SUM({plan.reduction:all})",
        "plants": "{plants.standing:last}",
        "variable": "SUM({spending.variable:all})",
        "capital": "SUM({spending.capital:all})",
        "maintenance": "SUM({spending.maintenance:all})",
        "unit_cost": 'IF({reduction}>0,({variable}+{capital}+{maintenance})/{reduction},"")',
    },
    "totals": {
        "total_reduction": "SUM({by_technology.reduction:all})",
        "final_emissions": "{plan.emissions:last}",
        "total_cost": "SUM({costs.total:all})",
        "total_cost_without_learning": "SUM({costs.total_unlearnt:all})",
        "peak_share_of_gdp": "MAX({costs.share_of_gdp:all})",
        "peak_power": "MAX({plants.total_power:all})",
    },
}

DESIGN = Design(
    PORT,
    years=Varied("{year:before}+1", first_row="{first_year}"),
    formulas=FORMULAS,
    charts=(
        Chart("Emissions", ["plan.business_as_usual", "plan.net", "plan.emissions"]),
        Chart("Reduction by technology", ["plan.reduction"]),
        Chart("Cost as a share of world GDP", ["costs.share_of_gdp"]),
    ),
)
draw = DESIGN.draw
