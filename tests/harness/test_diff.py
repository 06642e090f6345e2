import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support import run, write_book
from xlmodel.api.diff import diff
from xlmodel.harness.diff.alignment import Alignment
from xlmodel.workbook.address import cell_key


def model(rows=(3, 4, 5, 6), total=7, columns="ABC", sheet="Data", rate=2):
    """One small model, laid out on the given rows and columns."""
    name, base, cost = columns
    cells = {f"{name}1": "Rate", f"{base}1": rate, f"{base}2": "Base", f"{cost}2": "Cost"}
    for number, row in enumerate(rows, 1):
        cells |= {f"{name}{row}": f"Plant {number}", f"{base}{row}": 10 * number}
        cells[f"{cost}{row}"] = (f"={base}{row}*${base}$1", 10 * number * rate)
    cells[f"{cost}{total}"] = (f"=SUM({cost}{rows[0]}:{cost}{rows[-1]})", 100 * rate)
    sheets = {sheet: cells, "Out": {"A1": (f"={sheet}!{cost}{total}/4", 25 * rate)}}
    return sheets, {"Rate": f"={sheet}!${base}$1"}


@pytest.fixture
def changes(tmp_path):
    def compare(old, new):
        paths = [write_book(tmp_path / f"{n}.xlsx", *book) for n, book in enumerate((old, new))]
        return [
            (c.kind, c.place, *((c.label,) if c.kind == "structure" else (c.old, c.new)))
            for c in diff(*paths)
        ]

    return compare


def test_what_only_moved_is_no_change(changes):
    assert changes(model(), model()) == []
    moved = model(rows=(3, 4, 7, 8), total=9, columns="ABD", sheet="Plants")
    assert changes(model(), moved) == [
        ("structure", "Plants", "sheet renamed from 'Data'"),
        ("structure", "Plants!5:6", "rows inserted, empty"),
        ("structure", "Plants!C:C", "column inserted, empty"),
    ]
    assert [change[0] for change in changes(moved, model())] == ["structure"] * 3


def test_an_input_and_its_results_across_an_inserted_row(changes):
    found = changes(model(), model(rows=(3, 5, 6, 7), total=8, rate=3))
    assert found[1:3] == [("input", "Data!B1", 2, 3), ("result", "Data!C3", 20, 30)]
    assert [change[0] for change in found].count("result") == len(found) - 2 == 6


def test_formulas_edited_alike_are_one_change(changes):
    sheets, names = model(columns="ACD")
    sheets["Data"] |= {f"D{row}": (f"=C{row}*$C$1+0", 20 * (row - 2)) for row in (3, 4, 5)} | {"D6": 80}
    assert changes(model(), (sheets, names | {"Rate": "=Data!$C$3"}))[1:] == [
        ("name", "Rate", "=Data!$C$1", "=Data!$C$3"),
        ("formula", "Data!D3:D5", "=C3*$C$1", "=C3*$C$1+0"),
        ("formula", "Data!D6", "=C6*$C$1", 80),
    ]


def test_a_reference_that_did_not_follow_its_cell_is_a_change(changes):
    sheets, names = model(rows=(3, 5, 6, 7), total=8)
    sheets["Out"]["A1"] = ("=Data!C7/4", 50)
    assert changes(model(), (sheets, names))[1:] == [("formula", "Out!A1", "=Data!C8/4", "=Data!C7/4")]


@settings(max_examples=20)
@given(st.sets(st.integers(1, 240), max_size=6), st.sets(st.integers(1, 240), max_size=6))
def test_rows_are_matched_whatever_is_inserted_and_deleted(only_old, only_new):
    versions = [[n for n in range(1, 241) if n not in absent] for absent in (only_new, only_old)]
    old, new = (
        {cell_key(row, column): (f"{n}.{column}",) for row, n in enumerate(version, 1) for column in (1, 2)}
        for version in versions
    )
    rows = Alignment(old, new).rows
    for n in set(versions[0]) & set(versions[1]):
        assert rows.get(versions[0].index(n) + 1) == versions[1].index(n) + 1


def test_the_command(tmp_path):
    old, new = (write_book(tmp_path / f"{rate}.xlsx", *model(rate=rate)) for rate in (2, 3))
    assert (run("diff", old, old).exit_code, run("diff", old, tmp_path / "absent.xlsx").exit_code) == (0, 2)
    result = run("diff", old, new)
    assert (result.exit_code, result.stdout.splitlines()[-1]) == (1, "1 input change, 6 result changes.")
    assert json.loads(run("diff", old, new, "--json").stdout)["changes"][0]["cells"] == ["B1"]


def test_two_lcac_versions_show_the_inserted_column_and_both_fixes(corpus):
    found = diff(corpus / "lcac" / "lcac-2025-03-04.xlsx", corpus / "lcac" / "lcac-2025-05-12.xlsx")
    formulas = {change.cells: change for change in found if change.kind == "formula"}
    assert [change.cells for change in found if change.kind == "structure"] == [("AM:AM",)]
    assert len(formulas) < 20
    share, carbon = formulas["Z25:Z87",], formulas["AN25:AN87",]
    assert share.old.replace("$O$12/100", "$O$12") == share.new
    assert "+('Inputs for Avoided CO2'!AF25*" in carbon.old
    assert "AF25*AK25" in carbon.new.partition("-")[2]
