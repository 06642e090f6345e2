import json

import numpy as np
import pandas as pd
import pytest

from tests.batch.toy import ShopInputs, ShopPort, write_shop
from tests.support import run
from xlmodel.api.sensitivity import monte_carlo, sensitivity
from xlmodel.batch.summary import spread_of
from xlmodel.models.inputs_file import write_inputs

pytestmark = pytest.mark.filterwarnings("ignore:units cannot be")


def test_each_variable_at_its_low_and_high_in_the_order_of_swing():
    with pytest.warns(UserWarning, match="units cannot be -10, so that end of its range is 0"):
        table = sensitivity(ShopInputs(), port=ShopPort()).table.loc["profit"]
    assert table.index.tolist() == ["units", "price", "cost"]
    assert table[["result_at_low", "result_at_base", "result_at_high"]].values.tolist() == [
        [0, 600, 660],
        [400, 600, 1000],
        [700, 600, 500],
    ]


def test_a_changed_input_is_held():
    table = sensitivity(ShopInputs(), port=ShopPort(), changes={"units": 1}, results="profit").table
    assert table["swing"].to_dict() == {("profit", "price"): 6, ("profit", "cost"): 2}


def test_own_ranges_from_a_saved_scenario_with_an_input_that_has_no_case_axis(shop, tmp_path):
    path = write_shop(tmp_path / "shop.xlsx", [("dear", 20, 10, 0)])
    ranges = ["--range", "years=1:3", "--range", "cost=0:900%", "--result", "profit"]
    result = run("sensitivity", path, "--scenario", "dear", *ranges, "-o", tmp_path / "out.csv")
    assert result.exit_code == 0 and result.stdout.startswith("profit: 120 $")
    table = pd.read_csv(tmp_path / "out.csv")[["variable", "result_at_low", "result_at_high"]]
    assert table.values.tolist() == [["years", 120, 360], ["cost", 200, 110]]


@pytest.mark.parametrize(
    ("distribution", "mean", "sd"),  # of a price from 9 to 13, by each distribution's textbook formulas
    [("uniform", 11, 4 / 12**0.5), ("triangular", 32 / 3, (13 / 18) ** 0.5), ("normal", 11, 2)],
)
def test_monte_carlo_distributions(distribution, mean, sd):
    options = {"ranges": {"price": (9, 13)}, "distribution": distribution, "samples": 3000}
    summary = monte_carlo(ShopInputs(), port=ShopPort(), **options).summary
    assert summary.loc["revenue", ["mean", "sd"]].tolist() == pytest.approx([100 * mean, 100 * sd], rel=0.01)


def test_monte_carlo_rows_follow_from_their_draws_and_the_seed():
    ranges = {"price": "lognormal(2,0.1)", "years": (1, 4)}
    first, again, other = (
        monte_carlo(ShopInputs(), port=ShopPort(), ranges=ranges, samples=40, seed=seed).table
        for seed in (1, 1, 2)
    )
    assert first.equals(again) and not first.equals(other)
    assert first["years"].value_counts().to_dict() == dict.fromkeys([1, 2, 3, 4], 10)
    np.testing.assert_allclose(first["profit"], (first["price"] - 4) * 100 * first["years"])


def test_a_payback_that_never_comes_counts_in_the_percentiles():
    spread = spread_of("payback", [np.array([1, 2, np.inf, np.inf, np.inf, np.nan])], [12.5, 25, 40, 95])
    assert list(spread.statistics.values())[2:] == [1, 1.5, 2, np.inf, np.inf, np.inf]
    assert spread.varies and spread.others == {"no number": 1}


def test_monte_carlo_from_an_inputs_file(shop, tmp_path):
    write_inputs(tmp_path / "in.toml", "shop", ShopInputs(price=20.0))
    result = run("sensitivity", tmp_path / "in.toml", "--range", "units=0:10", "--samples", 1000, "--json")
    assert json.loads(result.stdout)["outputs"][1]["statistics"]["p95"] == pytest.approx(190, abs=0.5)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--range prise=1:2", "price"),
        ("--range price=2:1", "above the high"),
        ("--range price=0:1", "above 0"),
        ("--range price=1", "LOW:HIGH"),
        ("--range price=normal(1,5) --samples 9", "above 0"),
        ("--result proft", "It has profit"),
        ("--seed 1", "--samples"),
        ("--set price=[1,2]", "one case"),
        ("--set price=1 --set cost=1 --set units=1", "--range"),
        ("--scenario a", "workbook"),
        ("--plot a.txt", ".png"),
    ],
)
def test_bad_input_is_refused(shop, tmp_path, options, cause):
    write_inputs(tmp_path / "in.toml", "shop", ShopInputs())
    result = run("sensitivity", tmp_path / "in.toml", *options.split())
    assert result.exit_code == 2 and cause in result.stderr
