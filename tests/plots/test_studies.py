import numpy as np
import pytest

from tests.batch.toy import ShopInputs, ShopPort
from tests.support import run, write_book
from xlmodel.api.sensitivity import monte_carlo, sensitivity
from xlmodel.batch.summary import spread_of
from xlmodel.plots.studies import sweep_figure


def figure_of(inputs, output):
    return sweep_figure(inputs, [output], [spread_of("out", [output], [50])])


def test_a_grid_of_two_inputs_is_a_curve_for_each_value_of_the_shorter():
    inputs = {"fuel": np.array(["gas"] * 3 + ["oil"] * 3, dtype=object), "x": np.array([3.0, 1, 2] * 2)}
    (axes,) = figure_of(inputs, np.arange(6.0)).axes
    assert {line.get_label(): line.get_ydata().tolist() for line in axes.lines} == {
        "gas": [1, 2, 0],
        "oil": [4, 5, 3],
    }


def test_draws_are_a_histogram_with_their_percentiles():
    draws = np.random.default_rng(0).random(301)
    (axes,) = figure_of({"x": draws}, draws).axes
    assert sum(bar.get_height() for bar in axes.patches) == pytest.approx(100)
    assert axes.lines[0].get_xdata()[0] == sorted(draws)[150]


def test_tornado_bars_run_from_the_base_and_skip_what_does_not_move():
    ranges = {"cost": (3, 6), "price": (9, 15)}
    profit, revenue = sensitivity(ShopInputs(), port=ShopPort(), ranges=ranges).plot().axes
    assert [(bar.get_x(), bar.get_width()) for bar in profit.patches] == [
        (600, -100),
        (600, 500),
        (600, 100),
        (600, -200),
    ]
    assert [label.get_text() for label in revenue.get_yticklabels()] == ["price\n9 to 15"]


def test_monte_carlo_draws_the_results_that_vary():
    (axes,) = monte_carlo(ShopInputs(), port=ShopPort(), ranges={"cost": (3, 6)}, samples=50).plot().axes
    assert axes.get_title("left") == "profit"


def test_sweep_plots_outputs_that_are_text_or_constant(tmp_path):
    book = write_book(tmp_path / "b.xlsx", {"S": {"A1": 1, "B1": '=A1&"$"', "B2": "=1", "B3": "=1/A1"}})
    options = ["--vary", "S!A1=integers(0,3)", "--get", "S!B1:B3", "--plot", tmp_path / "p.svg"]
    assert run("sweep", book, *options, "-o", tmp_path / "o.csv").exit_code == 0
    drawn = (tmp_path / "p.svg").read_text("utf-8")
    assert "No case gives a number" in drawn and "Always 1" in drawn and "256 cases give no number" in drawn
