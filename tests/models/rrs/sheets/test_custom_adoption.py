"""Expected values are worked by hand."""

import numpy as np
import pytest

from xlmodel.errors import XlmodelError
from xlmodel.models.rrs.sheets.custom_adoption import adoption
from xlmodel.models.rrs.sources.chain import custom_notes, custom_ref
from xlmodel.models.rrs.sources.inputs import CustomAdoption, CustomScenario, Sources

TABLES = (
    CustomScenario("none", np.zeros(49), 1),
    CustomScenario("some", np.full(49, 10.0), 2),
    CustomScenario("left out", np.full(49, 500.0), 3, included=False),
)


def world_in_2030(choice, market=None, **settings):
    cap = None if market is None else np.full((10, 47), float(market))
    return adoption(CustomAdoption(choice, scenarios=TABLES, **settings), cap)[..., 0, 18]


@pytest.mark.parametrize(
    ("choice", "market", "expected"),
    [
        ("Average of All Custom PDS Scenarios", None, 5),
        ("High of All Custom Scenarios", None, 10),
        ("Low of All", None, 0),
        ("High of All", 8, 8),
        ("Average of All", 2, 2),
        # The deviation is taken from the capped average: sqrt((2^2 + 8^2) / 2).
        ("Low of All", 2, 2 - 34**0.5),
        ("LEFT OUT", 8, 500),
    ],
)
def test_the_choice_gives_a_table_as_it_is_or_a_capped_summary(choice, market, expected):
    assert world_in_2030(choice, market) == pytest.approx(expected)


def test_a_name_that_matches_nothing_gives_high_with_a_warning():
    assert world_in_2030("gone") == 10
    (note,) = custom_notes(CustomAdoption("gone", scenarios=TABLES), "Custom PDS Adoption")
    assert note.kind == "warning"
    assert "'gone'" in note.message
    assert "'some'" in note.message


def test_a_misspelt_name_is_refused_unless_the_workbook_itself_holds_it():
    with pytest.raises(
        XlmodelError, match="custom_ref.choice: no table is named 'sume'. Did you mean 'some'"
    ):
        custom_ref(Sources(custom_ref=CustomAdoption("sume", scenarios=TABLES)))
    assert (
        custom_ref(Sources(custom_ref=CustomAdoption("sume", lost_name="sume", scenarios=TABLES)))[0, 9] == 10
    )


def test_a_region_without_data_is_zero_in_a_table_and_has_no_average():
    assert adoption(CustomAdoption("some", scenarios=TABLES))[1, 18] == 0
    assert np.isnan(adoption(CustomAdoption("Average of All", scenarios=TABLES))[1, 18])


def test_the_multiple_may_be_an_array_of_cases():
    assert world_in_2030("High of All", high_sd=np.array([0.0, 3.0])) == pytest.approx([5, 20])
