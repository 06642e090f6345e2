"""The sheets of emission factors. Each function returns the references that other formulas need."""

from xlmodel.models.lcac.inputs import ELECTRICITY, Factors
from xlmodel.workbook.address import Area, a1, column_letters, quote_sheet
from xlmodel.writeback import styles
from xlmodel.writeback.live import LiveSheet

_FORECASTS = {"average": "Average emission rate", "marginal": "Long-run marginal emission rate"}


def fixed(area: Area, sheet: LiveSheet | None = None) -> str:
    """An anchored reference, for use on another sheet if `sheet` is given."""
    corners = dict.fromkeys(f"${column_letters(column)}${row}" for row, column in (area[:2], area[2:]))
    return (f"{quote_sheet(sheet.name)}!" if sheet else "") + ":".join(corners)


def draw_fuels(sheet: LiveSheet, factors: Factors, static_factor: str, credit: str) -> dict[str, str]:
    sheet.widths({"A": 2, "B": 48, "C:D": 16})
    sheet.put("B1", "Emission factors", styles.TITLE)
    sheet.row("B2", ["Energy Source", "Emissions", "Unit"], styles.HEADER)
    sheet.row("B3", [ELECTRICITY, None, "t CO2e/kWh"])
    sheet.formula("C3", static_factor, styles.CALCULATED.number("0.000000"))
    for row, fuel in enumerate(factors.fuels, 4):
        sheet.row((row, 2), [fuel.name, None, "t CO2e/MMBtu"])
        sheet.put((row, 3), fuel.factor, styles.INPUT.number("0.000000"))
    last = 3 + len(factors.fuels)
    sheet.merged(Area(last + 2, 2, last + 4, 4), credit, styles.NOTE.but(text_wrap=True, valign="top"))
    return {
        "fuels": fixed(Area(4, 2, last, 3), sheet),
        "sources": fixed(Area(3, 2, last, 2), sheet),
        "static_factor": fixed(Area(3, 3, 3, 3), sheet),
    }


def draw_static(sheet: LiveSheet, factors: Factors) -> dict[str, str]:
    last, right = 3 + len(factors.states), 2 + len(factors.baselines)
    sheet.widths({"A": 2, f"B:{column_letters(right)}": 14})
    sheet.put("B1", "Grid emissions by state and baseline year, kg CO2e/MWh", styles.TITLE)
    sheet.row("B3", ["State", *factors.baselines], styles.HEADER)
    sheet.height(3, 48)
    sheet.column("B4", [state.state for state in factors.states], styles.YEAR)
    sheet.grid("C4", [state.static for state in factors.states], styles.DATA.number("0.0"))
    sheet.raw.freeze_panes(3, 2)
    fallback = 3 + factors.fallback_baseline
    return {
        "static_states": fixed(Area(4, 2, last, 2), sheet),
        "baselines": fixed(Area(3, 3, 3, right), sheet),
        "static_rates": fixed(Area(4, 3, last, right), sheet),
        "fallback_rates": fixed(Area(4, fallback, last, fallback), sheet),
    }


def draw_forecasts(sheet: LiveSheet, factors: Factors) -> dict[str, str]:
    """Each forecast: the averages over a lifetime on the left, from the yearly rates on the right."""
    references: dict[str, str] = {}
    head = 4
    for kind, title in _FORECASTS.items():
        rates = {s.state: getattr(s, kind) for s in factors.states if getattr(s, kind) is not None}
        years = len(next(iter(rates.values())))
        averages = Area(head + 1, 3, head + len(rates), 2 + years)
        yearly = averages.shifted(columns=years + 4)
        for area, caption, label in (
            (averages, f"{title}, mean over a project's life, kg CO2e/MWh", "Lifetime"),
            (yearly, f"{title} in each year, kg CO2e/MWh", "Year"),
        ):
            sheet.put((head - 2, area.left - 1), caption, styles.CAPTION)
            sheet.row((head, area.left - 1), [label, *range(1, years + 1)], styles.HEADER)
            sheet.column((area.top, area.left - 1), rates, styles.YEAR)
        sheet.grid(yearly[:2], rates.values(), styles.DATA.number("0.0"))
        first = a1(yearly.top, yearly.left)
        sheet.fill(averages, f"SUM(${first}:{first})/C${head}", styles.CALCULATED.number("0.0"))
        references |= {
            f"{kind}_states": fixed(averages._replace(left=2, right=2), sheet),
            f"{kind}_years": fixed(averages._replace(top=head, bottom=head), sheet),
            f"{kind}_averages": fixed(averages, sheet),
        }
        head = averages.bottom + 5
    sheet.widths({"A": 2})
    sheet.raw.freeze_panes(0, 2)
    return references
