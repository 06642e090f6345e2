"""An assessment in words and rounded figures, the same in the terminal and on the web page."""

from xlmodel.models.lcac.assessment import Assessment, MeasureResult
from xlmodel.models.lcac.findings import Figure, figure_text, same_figure


def curve_columns(energy: str | None) -> tuple[str, str]:
    """The figures that give a bar's width and its height. `energy` is MMBtu or MWh, or None for CO2e."""
    return (f"energy_{energy.lower()}", f"lcce_{energy.lower()}") if energy else ("avoided_co2e", "lcac")


def _text(value: Figure, decimals: int = 2) -> str:
    if isinstance(value, float) and decimals < 2 and abs(value) >= 1:
        return f"{value:,.{decimals}f}"
    return "" if value is None else figure_text(value)


def note(measure: MeasureResult, energy: str | None = None) -> str:
    typed = [
        column.replace("_", " ").replace("lcac", "LCAC").replace("co2e", "CO2e") for column in measure.typed
    ]
    saved, cost = (getattr(measure, column) for column in curve_columns(energy))
    reason = measure.reason
    if energy:
        saves = isinstance(saved, float) and saved > 0
        reason = ("" if isinstance(cost, float) else "has no cost figure") if saves else "conserves no energy"
    parts = [f"typed in: {', '.join(typed)}" if typed else "", reason and f"not drawn: {reason}"]
    return "; ".join(filter(None, parts))


def result_table(assessment: Assessment, energy: str | None = None) -> tuple[list[str], list[list[str]]]:
    """A header and a row for each measure: its name, its figures and a note."""
    width, height = curve_columns(energy)
    measures = assessment.measures
    if energy:
        titles = {width: f"Conserved {energy}/yr", height: f"LCCE $/{energy}"}
    else:
        titles = {"annualized_cost": "Annualized cost $/yr", width: "Avoided t CO2e/yr", height: "LCAC $/t"}
    columns = [
        (title, [_text(getattr(m, c), 1 if c == "annualized_cost" else 2) for m in measures])
        for c, title in titles.items()
    ]
    for column in (width, height):
        pairs = [(getattr(measure, column), measure.corrected[column]) for measure in measures]
        if not all(same_figure(*pair) for pair in pairs):
            title = f"Corrected {titles[column].split(' ', 1)[1]}"
            columns.append((title, [_text(right) for _, right in pairs]))
    rows = [[m.name, *(texts[i] for _, texts in columns), note(m, energy)] for i, m in enumerate(measures)]
    return ["Measure", *(title for title, _ in columns), "Note" if any(row[-1] for row in rows) else ""], rows


def summary(assessment: Assessment) -> str:
    if assessment.average_lcac is None:
        return "No measure has both an LCAC and an amount of CO2e avoided."
    return (
        f"Together the measures avoid {figure_text(assessment.total_avoided_co2e)} t CO2e a year, "
        f"at an average of {figure_text(assessment.average_lcac)} $/t."
    )
