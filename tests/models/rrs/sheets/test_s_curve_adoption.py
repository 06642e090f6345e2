"""Expected values are worked by hand, with the `math` module, from the curves' definitions."""

import math

import numpy as np
import pytest

from xlmodel.models.rrs.sheets.s_curve_adoption import ALMOST_ALL, CurveStart, bass, logistic, logistic_halves

YEARS = np.arange(2014.0, 2061.0)


def start(year=2014.0, anchor=2014.0, share=0.1):
    return CurveStart(*(np.array([value]) for value in (year, share, share * 100, 200.0, anchor)))


def curve(begin, target):
    return logistic(*logistic_halves(begin, np.array([target]), YEARS), 16.0, YEARS)[0]


def test_the_logistic_starts_at_the_current_adoption_and_blends_its_halves_in_2050():
    # In 2050 the bare curve is 0.9 x 200 x 0.5 = 90. The halves add 0.1 x 0.5 x 200 and 10 / 0.5.
    assert curve(start(), 0.5)[[0, 36]] == pytest.approx([10, (100 + 110) / 2])
    assert curve(start(), 0.5)[46] == pytest.approx(180 / (1 + math.exp(-math.log(9) * 10 / 36)) + 20)


def test_a_logistic_anchored_in_year_a_passes_through_the_adoption_there():
    assert curve(start(2018.0, anchor=2018.0), 0.5)[4] == pytest.approx(10)
    assert curve(start(2018.0), 0.5)[0] == pytest.approx(10)


@pytest.mark.parametrize(("share", "target"), [(0.0, 0.5), (0.1, 0.0), (0.1, 1.0)])
def test_the_logistic_has_no_value_at_a_share_of_none_or_all(share, target):
    assert np.isnan(curve(start(share=share), target)).all()
    assert np.isfinite(curve(start(), ALMOST_ALL)).all()


def test_bass_adds_innovators_and_imitators_each_year():
    # (0.01 + 0.2 x 10/200) x 190 = 3.8, and then (0.01 + 0.2 x 13.8/200) x 186.2.
    assert bass(start(), np.array([0.01]), np.array([0.2]), YEARS)[0, :3] == pytest.approx(
        [10, 13.8, 18.23156]
    )


def test_bass_runs_backwards_before_its_anchor():
    values = bass(start(2018.0, anchor=2018.0), np.array([0.01]), np.array([0.2]), YEARS)
    assert values[0, 3:6] == pytest.approx([6.2, 10, 13.8])


def test_bass_takes_cases_on_a_leading_axis():
    values = bass(start(), np.array([[0.01], [0.0]]), np.array([0.2]), YEARS)
    assert values[:, 0, 1] == pytest.approx([13.8, 11.9])
