"""A sample of what `tools.check_writeback` does for the whole corpus."""

import pytest

from tools.check_writeback import faults_of_copy


@pytest.mark.filterwarnings("ignore:.*extension is not supported")
@pytest.mark.parametrize("name", ["models/lbnl-pinch.xlsx", "functions/ironcalc-filter-errors.xlsx"])
def test_a_copy_loses_nothing(corpus, tmp_path, name):
    assert faults_of_copy(corpus / name, tmp_path / "copy.xlsx") == []
