from dataclasses import replace

import numpy as np
import pytest

from xlmodel.errors import XlmodelError
from xlmodel.models.rrs.port import PORT
from xlmodel.plots.rrs import figure


def panels(inputs):
    return figure(PORT.results(inputs), inputs).axes


def test_the_panels_draw_the_results():
    inputs = PORT.default_inputs()
    figures = PORT.results(inputs).figures
    adoption, costs, emissions = panels(inputs)
    pds = next(line for line in adoption.lines if line.get_label().endswith("up (PDS)"))
    assert pds.get_ydata()[2050 - 2014] == figures["functional_units"]
    assert np.nansum(costs.lines[0].get_ydata()) == pytest.approx(figures["marginal_first_cost"])
    assert sum(emissions.containers[0].datavalues) == pytest.approx(1000 * figures["emissions_reduction"])


def test_a_scenario_without_costs_says_so():
    inputs = replace(PORT.default_inputs(), solution_annual_use=None, conventional_annual_use=None)
    assert [text.get_text() for text in panels(inputs)[1].texts] == ["These inputs give no costs"]


def test_several_cases_are_refused():
    with pytest.raises(XlmodelError, match="one case"):
        panels(replace(PORT.default_inputs(), discount_rate=np.array([0.01, 0.02])))
