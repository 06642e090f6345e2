import json
import math

import pytest

from tests.support import run, write_book
from xlmodel.api.seek import seek
from xlmodel.errors import XlmodelError


def solve(tmp_path, formula, goal, start=1, **options):
    book = write_book(tmp_path / "b.xlsx", {"S": {"A1": start, "B1": formula}})
    return seek(book, target="S!B1", goal=goal, change="S!A1", **options)


@pytest.mark.parametrize(
    ("formula", "goal", "start", "answer"),  # each solved by algebra
    [
        ("=A1^2", 2, 1, 2**0.5),
        ("=A1^2", 2, -1, -(2**0.5)),
        ("=-100+121/(1+A1)^2", 0, 0.05, 0.1),
        ("=LN(A1)", -9, 1, math.exp(-9)),
        ("=1/A1", -4, 1, -0.25),
        ("=A1*1E-12", 3e-3, 0, 3e9),
        ("=A1*1E9-1E-3", 0, 0, 1e-12),
        ("=A1+1E9", 1e9 + 7, 1, 7),
        ("=(A1-3.3)^2", 0, 1, 3.3),
        ("=MAX(0,A1)", 0, -5, -5),
    ],
)
def test_goals_are_reached(tmp_path, formula, goal, start, answer):
    found = solve(tmp_path, formula, goal, start)
    assert found.reached and found.input == pytest.approx(answer, rel=1e-6, abs=0)


@pytest.mark.parametrize(
    ("formula", "goal"),
    [("=A1^2+1", 0), ("=INT(A1)", 2.5), ("=1/(A1-2.2)", 0), ("=5", 4), ("=IF(A1<2,-1E-12,1E-12)", 0)],
)
def test_a_step_a_pole_or_a_gap_is_no_answer(tmp_path, formula, goal):
    assert not solve(tmp_path, formula, goal).reached


def test_bounds_choose_among_answers(tmp_path):
    assert solve(tmp_path, "=SIN(A1)", 0, between=(6, 7)).input == pytest.approx(2 * math.pi)
    with pytest.raises(XlmodelError, match="a finite low"):
        solve(tmp_path, "=A1", 0, between=(7, 6))


@pytest.mark.parametrize(("formula", "cause"), [('="a"&A1', "makes it a number"), ("=NOPE(A1)", "NOPE")])
def test_a_target_that_is_never_a_number_is_refused(tmp_path, formula, cause):
    with pytest.raises(XlmodelError, match=cause):
        solve(tmp_path, formula, 0)


def test_the_command(book):
    arguments = ["seek", book, "--target", "S!C1=21", "--change", "S!A1", "--set", "rate=4"]
    result = run(*arguments, "--json")
    assert result.exit_code == 0 and json.loads(result.stdout)["input"] == pytest.approx(5)
    result = run(*arguments, "--between", "-1", "100%")
    assert result.exit_code == 1 and "S!A1 = 1\nS!C1 = 5" in result.stdout
