import pickle
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from tests.models.rrs.simple import SIMPLE
from xlmodel.errors import XlmodelError
from xlmodel.models.inputs_edit import list_inputs, with_changes
from xlmodel.models.rrs.inputs import YEAR_INPUTS
from xlmodel.models.rrs.port import PORT

EXAMPLE = PORT.default_inputs()


def test_the_key_results_come_first_and_every_figure_has_a_unit():
    found = PORT.results(EXAMPLE)
    assert list(found.figures)[:6] == [
        "implementation_unit_increase",
        "functional_unit_increase",
        "marginal_first_cost",
        "net_operating_savings",
        "lifetime_operating_savings",
        "emissions_reduction",
    ]
    assert list(found.units) == list(found.figures) and all(found.units.values())


def varied(inputs, count):
    """A column of cases for every input that takes them."""
    random, columns = np.random.default_rng(1), {}
    for name, entry in list_inputs(inputs).items():
        if name in YEAR_INPUTS:
            columns[name] = entry.value + random.integers(0, 5, count)
        elif entry.takes_cases and entry.value is not None:
            columns[name] = (entry.value or 0.1) * random.uniform(0.8, 1.2, count)
    return columns


@pytest.mark.parametrize("basis", ["linear", "s-curve", "prognostications", "custom"])
def test_each_case_equals_its_own_run(basis):
    inputs = replace(EXAMPLE, pds_basis=basis, target_share=0.4, ref_from_regions=basis == "custom")
    columns = varied(inputs, 520)
    together = PORT.results(with_changes(inputs, columns)).figures
    for case in (0, 511, 519):
        alone = PORT.results(with_changes(inputs, {name: column[case] for name, column in columns.items()}))
        assert {name: column[case] for name, column in together.items()} == approx(
            alone.figures, rel=1e-10, nan_ok=True
        )


@pytest.mark.parametrize("name", ["report_end", "purchase_year", "solution_lifetime_capacity", "fuel_saved"])
def test_one_varied_input_gives_every_result_its_cases(name):
    values = getattr(EXAMPLE, name) - np.array([0.0, 0.0 if name == "fuel_saved" else 1.0]) * (
        name in YEAR_INPUTS
    )
    found, alone = PORT.results(replace(EXAMPLE, **{name: values})), PORT.results(EXAMPLE)
    assert {column.shape for column in found.figures.values()} == {(2,)}
    for cases, single in zip(found.series, alone.series, strict=True):
        assert cases.values[0] == approx(single.values, nan_ok=True)


def test_series_cover_the_regions_that_have_data():
    series = {(one.variable, one.region): one for one in PORT.results(SIMPLE).series}
    assert {region for _, region in series} == {"World"}
    adoption = series["Adoption|PDS", "World"]
    assert (adoption.years[36], adoption.values[36]) == approx((2050, 460))
    assert len({one.region for one in PORT.results(EXAMPLE).series}) == 10


def test_results_can_go_to_another_process():
    assert pickle.loads(pickle.dumps(PORT.results(SIMPLE))).series[0].values[0] == 1000


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"report_end": 2070.0}, r"report_end \('Advanced Controls'!I4\) is 2070, .* from 2015 to 2060"),
        ({"report_start": 2020.5}, "must be a whole year"),
        ({"report_start": 2055.0}, "no later than report_end"),
        ({"base_year": np.nan}, "base_year"),
        ({"solution_lifetime_capacity": 0.0}, r"E113\) is 0, but must be above 0"),
        ({"solution_lifetime_capacity": 0.0, "edition": "ElectricityGeneration"}, "E128"),
        ({"conventional_annual_use": np.array([1.0, -1.0])}, "is -1 in case 2"),
        ({"discount_rate": -1.0}, "above -1"),
        ({"pds_basis": "quadratic"}, "must be one of 'linear'"),
        ({"pds_follows_ref": (2070,)}, "from 2014 to 2060"),
        ({"pds_follows_ref": (2020,), "ref_follows_pds": (2020,)}, "only one"),
        ({"carbon_prices": np.zeros(46)}, "must have 3 by 46"),
        ({"fuel_saved": np.zeros(2), "discount_rate": np.zeros(3)}, "as long as"),
    ],
)
def test_bad_inputs_are_refused_with_what_is_allowed(changes, message):
    with pytest.raises(XlmodelError, match=message):
        PORT.results(replace(SIMPLE, **changes))
