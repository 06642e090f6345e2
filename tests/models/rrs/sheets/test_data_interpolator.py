import numpy as np
import pytest

from xlmodel.errors import XlmodelError
from xlmodel.models.rrs.sheets.data_interpolator import interpolate

YEARS = np.array([2015, 2020, 2030, 2040, 2050])


@pytest.mark.parametrize(
    ("trend", "curve"),
    [
        ("Linear", lambda t: 4 + 2 * t),
        ("2nd Poly", lambda t: 4 + t**2),
        ("3rd Poly", lambda t: 4 - t + t**3),
        ("Exp", lambda t: 4 * 1.1**t),
    ],
)
def test_points_on_a_curve_give_that_curve_for_every_year(trend, curve):
    yearly = interpolate(YEARS, curve(YEARS - 2000.0), trend=trend)
    np.testing.assert_allclose(yearly, curve(np.arange(12.0, 61.0)), rtol=1e-10)


def test_piecewise_joins_the_points_and_carries_the_ends_on():
    values = interpolate(
        [2030, 2020, 2025, 2050], [30, 10, np.nan, 40], trend="Piecewise", at=[2015, 2025, 2060]
    )
    assert values == pytest.approx([0, 20, 45])


@pytest.mark.parametrize(
    ("years", "values", "trend", "message"),
    [
        ([2020, 2030, 2030], [1, 2, 3], "2nd Poly", "needs values for 3 different years, but has 2"),
        ([2020, 2030], [1, 0], "Exp", "that of 2030 is 0"),
        ([2020, 2030], [1], "Linear", "one finite value for each"),
        ([2020, 2030], [1, 2], "Cubic", "not one of Linear"),
        ([2020, 2030, 2030], [1, 2, 3], "Piecewise", "each year once"),
    ],
)
def test_bad_points_are_refused(years, values, trend, message):
    with pytest.raises(XlmodelError, match=message):
        interpolate(years, values, trend=trend)
