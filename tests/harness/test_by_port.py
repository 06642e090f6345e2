import numpy as np
import pytest

from tests.support import write_book
from xlmodel.api.verify import verify
from xlmodel.models.port import Port, Table
from xlmodel.workbook.values import ExcelError

NAN = float("nan")


class Fixed(Port):
    """A port that returns the tables it is given."""

    name = "fixed"

    def __init__(self, *tables):
        self.given = tables

    def recognises(self, book):
        return True

    def read(self, book):
        return None

    def tables(self, inputs, book):
        return self.given

    def results(self, inputs):
        raise NotImplementedError


def judged(tmp_path, cells, *tables, **options):
    path = write_book(tmp_path / "book.xlsx", {"S": cells})
    return verify(path, method="port", port=Fixed(*tables), **options)


def counts(found):
    return found.matched, found.mismatched, found.skipped


@pytest.mark.parametrize(
    ("stored", "ours", "expected"),
    [
        (1.0, 1 + 9e-10, (1, 0, 0)),
        (1.0, 1 + 2e-9, (0, 1, 0)),
        (1e-12, 2e-12, (0, 1, 0)),
        (None, NAN, (0, 0, 0)),
        (None, 0.0, (0, 1, 0)),
        (("=1/0", "#DIV/0!"), NAN, (1, 0, 0)),
        (("=1/0", "#DIV/0!"), np.inf, (1, 0, 0)),
        (("=1/0", "#DIV/0!"), ExcelError.NA, (0, 1, 0)),
        (("=1/0", "#DIV/0!"), 1.0, (0, 1, 0)),
        (0.0, NAN, (0, 1, 0)),
        (1.0, np.inf, (0, 1, 0)),
        ("text", NAN, (0, 1, 0)),
        ("text", "text", (1, 0, 0)),
        ("1", 1.0, (0, 1, 0)),
        (True, True, (1, 0, 0)),
        (True, 1.0, (0, 1, 0)),
        (1.0, True, (0, 1, 0)),
        ("=1+1", 2.0, (0, 0, 1)),
    ],
)
def test_what_counts_as_a_match(tmp_path, stored, ours, expected):
    assert counts(judged(tmp_path, {"B2": stored, "A1": ("=1", 1)}, Table("t", "S", "B2", ours))) == expected


@pytest.mark.parametrize(
    ("table", "options", "matches"),
    [
        ({"scale": 1e6}, {}, True),
        ({"scale": 1e3}, {}, False),
        ({"scale": np.inf}, {}, False),
        ({"scale": 1e6}, {"rtol": 0}, False),
        ({"uncertainty": 5e-9}, {}, True),
        ({}, {"atol": 1e-8}, True),
    ],
)
def test_the_floor_near_zero_is_rounding_error_alone(tmp_path, table, options, matches):
    assert judged(tmp_path, {"A1": 0}, Table("t", "S", "A1", 1e-9, **table), **options).ok is matches


def test_a_cell_in_two_tables_counts_once_and_inputs_not_at_all(tmp_path):
    found = judged(
        tmp_path,
        {"A1": 1, "A2": 2, "A3": 3, "A4": 4},
        Table("a", "S", "A1", np.array([1.0, 2, 3, 4]), inputs=np.array([True, False, False, False])),
        Table("b", "S", "A1", np.array([1.0, 2, 9, 4]), skipped=np.arange(4) == 3, skip_reason="lost"),
    )
    assert counts(found) == (1, 1, 1)
    assert [(d.cell, d.excel, d.ours, d.table) for d in found.differences] == [("A3", 3, 9, "b")]
    assert "1 skipped (lost)" in found.verdict


def test_tables_that_follow_a_differing_one_are_folded_under_it(tmp_path):
    found = judged(
        tmp_path,
        {"A1": 1, "B1": 2, "C1": 3, "D1": 4, "D2": 5},
        Table("last", "S", "D1", [0, 0], precedents=("agrees",)),
        Table("agrees", "S", "C1", 3, precedents=("root",)),
        Table("root", "S", "B1", 0, precedents=("first", "root")),
        Table("first", "S", "A1", 1),
    )
    assert [(c.table, c.kind, c.cells, c.followers) for c in found.root_causes] == [
        ("root", "departure", ("B1",), 2)
    ]
    assert {d.root for d in found.differences} == {"S!B1"}


def test_a_number_where_the_port_computes_is_an_overwritten_formula(tmp_path):
    found = judged(tmp_path, {"A1": ("=1+1", 2), "A2": 7}, Table("t", "S", "A1", [2, 3]))
    assert [(cause.kind, cause.cells) for cause in found.root_causes] == [("overwritten", ("A2",))]


def test_a_port_that_crashes_is_a_problem_and_no_pass(tmp_path):
    found = judged(tmp_path, {"A1": 1}, Table("t", "S", "A1", 2.0, scale="big"))
    assert found.status == "incomplete"
    assert "the port failed with ValueError" in found.problems[0].message
