"""The plot of `run substitution`."""

from matplotlib.figure import Figure

from xlmodel.models.port import Results
from xlmodel.plots.series import draw_lines, named, panels, under
from xlmodel.plots.style import styled


@styled()
def figure(results: Results) -> Figure:
    drawn, (*markets, co2, power, fuel) = panels("Substitution", 6, results)
    for axes, market in zip(markets, ("Electricity", "Transport", "Hydrogen")):
        draw_lines(axes, f"{market} supply", "EJ/yr", under(results, f"{market}|Supply"))
    draw_lines(co2, "CO2 from the three markets", "Gt/yr", named(results, "Emissions|CO2"), 1000)
    draw_lines(
        power, "The paper's example of electricity", "% of demand", under(results, "Electricity example")
    )
    draw_lines(fuel, "The paper's example of transport", "% of demand", under(results, "Transport example"))
    return drawn
