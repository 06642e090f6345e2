"""The table of measures, column by column. D to AN are where the guide's workbook has them."""

from typing import NamedTuple

_AMOUNT, _MONEY, _RATE = "#,##0;(#,##0);-", "$#,##0;($#,##0);-", "0.0%"
_FACTOR, _WORTH, _TENTHS, _PRICE = "0.000000", "0.000", "#,##0.0;(#,##0.0)", "$#,##0.00;($#,##0.00)"


class Column(NamedTuple):
    """In `formula`, a word in braces is another column of the row, a setting or a table of factors."""

    heading: str
    unit: str = ""
    number_format: str = "General"
    formula: str = ""
    width: float = 13


def _with_lifetime(formula: str) -> str:
    return f'IF(ISTEXT({{lifetime}}),"",{formula})'


def _default(value: str) -> str:
    return f'IF({{name}}<>"",{value},"")'


def _source_factor(source: str) -> str:
    listed = f"IFERROR(VLOOKUP({{{source}}},{{fuels}},2,FALSE),0)"
    return f'IF({{{source}}}="Electricity",{{electricity_factor}},{listed})'


def _forecast(kind: str) -> str:
    states, averages, years = (f"{{{kind}_{part}}}" for part in ("states", "averages", "years"))
    forecast = f"INDEX({averages},MATCH({{state}},{states},0),MATCH({{lifetime}},{years},0))"
    fallback = "INDEX({fallback_rates},MATCH({state},{static_states},0))"
    rate = f"IF(ISNUMBER(MATCH({{state}},{states},0)),{forecast},{fallback})"
    custom = "{custom_factor}*{decline_sum}/{lifetime}"
    return _with_lifetime(f'IF({{custom_factor}}<>"",{custom},{rate}*0.000001*(1-{{clean_share}}))')


def _series(escalation: str) -> str:
    i, e, n = "{discount_rate}", f"{{{escalation}}}", "{lifetime}"
    return _with_lifetime(f"IF({i}={e},{n}/(1+{i}),(1-((1+{e})/(1+{i}))^{n})/({i}-{e}))")


def _emitted(amount: str, factor: str) -> str:
    return f"IF({{{amount}}}<>0,{{{amount}}}*{{{factor}}},0)"


def _levelized(cost: str, saved: str) -> str:
    return f'IF(OR({{annualized_cost}}="",{{{saved}}}=""),"",IF({{{saved}}}>0,{cost}/{{{saved}}},""))'


_NO_ENERGY = "COUNTA({electricity_saved}:{switched_consumption})=0"
_COST_WITHOUT_CARBON = "({annualized_cost}+{carbon_saved}*{carbon_espwf}/{spwf})"

COLUMNS = {
    "number": Column("Assessment Recommendation No.", "", "0", _default("ROW()-ROW({units_row})")),
    "name": Column("Assessment Recommendation", width=34),
    "pillar": Column("Decarbonization Pillar", "optional", width=28),
    "primary_source": Column("Primary Energy Source", "saved, or switched from", width=15),
    "secondary_source": Column("Secondary Energy Source", "if two are saved", width=15),
    "switched_source": Column("Switched Energy Source", "switched to", width=15),
    "electricity_saved": Column("Annual Electricity Saved", "kWh/yr", _AMOUNT),
    "primary_fuel_saved": Column("Annual Primary Fuel Saved", "MMBtu/yr", _AMOUNT),
    "secondary_fuel_saved": Column("Annual Secondary Fuel Saved", "MMBtu/yr", _AMOUNT),
    "switched_consumption": Column("Switched Fuel Energy Consumption", "kWh/yr or MMBtu/yr", _AMOUNT),
    "switched_cost": Column("Annual Switched Fuel Energy Cost", "$/yr", _MONEY),
    "electricity_cost_saved": Column("Annual Electricity Cost Savings", "$/yr", _MONEY),
    "fuel_cost_saved": Column("Annual Fuel Cost Savings", "$/yr", _MONEY),
    "implementation_cost": Column("Implementation Cost", "$", _MONEY, width=16),
    "om_cost": Column("Annual Fixed Operation and Maintenance Cost", "$/yr, without energy", _MONEY),
    "discount_rate": Column("Discount Rate", "a year", _RATE, _default("5%"), 10),
    "lifetime": Column("Project Lifetime", "years", "0", _default("10"), 10),
    "electricity_escalation": Column("Electricity Cost Escalation Rate", "a year", _RATE, _default("3.5%")),
    "fuel_escalation": Column("Fuel Cost Escalation Rate", "a year", _RATE, _default("3.5%")),
    "carbon_escalation": Column("Carbon Cost Escalation Rate", "a year", _RATE, _default("7.5%")),
    "primary_factor": Column("Primary Fuel Emissions", "t/MMBtu", _FACTOR, _source_factor("primary_source")),
    "secondary_factor": Column(
        "Secondary Fuel Emissions", "t/MMBtu", _FACTOR, _source_factor("secondary_source")
    ),
    "average_factor": Column(
        "Project Lifetime Average Electricity Emissions", "t/kWh", _FACTOR, _forecast("average")
    ),
    "marginal_factor": Column(
        "Project Lifetime Marginal Electricity Emissions", "t/kWh", _FACTOR, _forecast("marginal")
    ),
    "electricity_factor": Column(
        "Annualized Electricity Emissions as per User Choice",
        "t/kWh",
        _FACTOR,
        'IF(OR({custom_factor}<>"",{forecast}={average_choice}),{average_factor},'
        "IF({forecast}={static_choice},{static_factor},"
        "IF({forecast}={marginal_choice},{marginal_factor},{average_factor})))",
    ),
    "switched_factor": Column(
        "Switched Fuel Emissions", "t/kWh or t/MMBtu", _FACTOR, _source_factor("switched_source")
    ),
    "annualized_cost": Column(
        "Annualized Total Costs", "$/yr", _MONEY, 'IF({present_value}="","",{present_value}/{spwf})'
    ),
    "avoided_co2e": Column(
        "Annualized Avoided CO2e",
        "t CO2e/yr",
        _TENTHS,
        f'IF({_NO_ENERGY},"",{_emitted("electricity_saved", "electricity_factor")}'
        f"+{_emitted('primary_fuel_saved', 'primary_factor')}"
        f"+{_emitted('secondary_fuel_saved', 'secondary_factor')}"
        f"""-IF({{switched_source}}="",0,{_emitted("switched_consumption", "switched_factor")}))""",
    ),
    "carbon_saved": Column(
        "Annual Carbon Cost Savings",
        "$/yr",
        _MONEY,
        'IF({carbon_price}=0,0,IF({avoided_co2e}="",0,{avoided_co2e}*{carbon_price}))',
    ),
    "pwf": Column("Present Worth Factor", "", _WORTH, _with_lifetime("(1+{discount_rate})^(-{lifetime})")),
    "spwf": Column(
        "Series Present Worth Factor",
        "",
        _WORTH,
        _with_lifetime("IF({discount_rate}=0,{lifetime},(1-{pwf})/{discount_rate})"),
    ),
    "electricity_espwf": Column(
        "Escalated SPWF for Electricity", "", _WORTH, _series("electricity_escalation")
    ),
    "fuel_espwf": Column("Escalated SPWF for Fuel", "", _WORTH, _series("fuel_escalation")),
    "carbon_espwf": Column("Escalated SPWF for Carbon Dioxide", "", _WORTH, _series("carbon_escalation")),
    "decline_sum": Column(
        "Escalated SPWF for Custom Grid Emissions",
        "",
        _WORTH,
        _with_lifetime("IF({de_escalation}=0,{lifetime},((1+{de_escalation})^{lifetime}-1)/{de_escalation})"),
    ),
    "present_value": Column(
        "Present Value of Lifetime Costs",
        "$",
        _MONEY,
        'IF(COUNTA({switched_cost}:{om_cost})=0,"",{implementation_cost}+{om_cost}*{spwf}'
        '+{switched_cost}*IF({switched_source}="Electricity",{electricity_espwf},{fuel_espwf})'
        "-{electricity_cost_saved}*{electricity_espwf}-{fuel_cost_saved}*{fuel_espwf}"
        "-{carbon_saved}*{carbon_espwf})",
    ),
    "lcac": Column(
        "Levelized Cost of Avoided CO2e", "$/t CO2e", _PRICE, _levelized("{annualized_cost}", "avoided_co2e")
    ),
    "energy_mmbtu": Column(
        "Annual Conserved Energy - MMBtu",
        "MMBtu/yr",
        _TENTHS,
        f'IF({_NO_ENERGY},"",{{electricity_saved}}*0.00341214+{{primary_fuel_saved}}+{{secondary_fuel_saved}}'
        '-{switched_consumption}*IF({switched_source}="Electricity",0.00341214,1))',
    ),
    "lcce_mmbtu": Column(
        "Levelized Cost of Conserved Energy - MMBtu",
        "$/MMBtu",
        _PRICE,
        _levelized(_COST_WITHOUT_CARBON, "energy_mmbtu"),
    ),
    "energy_mwh": Column(
        "Annual Conserved Energy - MWh", "MWh/yr", _TENTHS, 'IF({energy_mmbtu}="","",{energy_mmbtu}/3.41214)'
    ),
    "lcce_mwh": Column(
        "Levelized Cost of Conserved Energy - MWh",
        "$/MWh",
        _PRICE,
        _levelized(_COST_WITHOUT_CARBON, "energy_mwh"),
    ),
}

# Each group of columns, by its first.
GROUPS = {
    "number": "Measure",
    "primary_source": "Energy sources",
    "electricity_saved": "Energy saved",
    "switched_consumption": "Fuel switching",
    "electricity_cost_saved": "Cost savings",
    "implementation_cost": "Financial inputs",
    "electricity_escalation": "Escalation",
    "primary_factor": "Emission factors",
    "annualized_cost": "Results",
    "carbon_saved": "Present worth",
    "lcac": "Levelized costs",
}
