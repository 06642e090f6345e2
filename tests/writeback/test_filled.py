"""A sample of what `tools.check_writeback` does for the whole corpus."""

import pytest

from tools.check_writeback import faults_of_copy


@pytest.mark.parametrize("pattern", ["models/lbnl-pinch.xlsx", "functions/**/FILTER_ERRORS.xlsx"])
def test_a_copy_loses_nothing(corpus, tmp_path, pattern):
    assert faults_of_copy(next(corpus.glob(pattern)), tmp_path / "copy.xlsx") == []
