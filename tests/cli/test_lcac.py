import json

import pytest

from tests.models.lcac.books import CORRECTED, EXAMPLE, MEASURES
from tests.support import WORKBOOKS, run, write_book
from xlmodel.workbook.load import load_workbook


def test_json_has_the_contracts_shape():
    document = json.loads(run("lcac", EXAMPLE, "--json").stdout)
    assert [measure["lcac"] for measure in document["measures"]] == pytest.approx(CORRECTED, abs=1e-6)
    assert {"name", "pillar", "annualized_cost", "avoided_co2e"} <= set(document["measures"][0])
    assert document["defects"] == []


def test_a_defect_is_told_with_the_corrected_figure_beside_it(corpus):
    result = run("lcac", corpus / "lcac" / "lcac-2024-03-29.xlsx", "--strict")
    assert result.exit_code == 1
    assert result.stdout.splitlines()[1].split()[-4:] == ["6.92", "-246.38", "3.48", "-490.29"]
    assert "50% acts as 0.5%" in " ".join(result.stdout.split())


def test_a_table_gives_every_file_with_its_names_as_typed(tmp_path):
    names = ["<script>", "=1+1", "$5 to $9"]
    table = tmp_path / "t.csv"
    table.write_text("name,fuel,fuel saved,capex\n" + "".join(f"{name},coal,100,1000\n" for name in names))
    plot, results, book = (tmp_path / name for name in ("curve.pdf", "results.xlsx", "book.xlsx"))
    result = run("lcac", table, "--carbon-price", "$40", "--plot", plot, "-o", results, "--workbook", book)
    assert result.exit_code == 0 and all(name in result.stdout for name in names)
    assert plot.read_bytes().startswith(b"%PDF")
    assert [row[0] for row in load_workbook(results).sheets[0].rows("A2:A4")] == names
    sheet = load_workbook(book).sheets[0]
    assert [row[0] for row in sheet.rows("E32:E34")] == names
    assert sheet["AN32"] == pytest.approx(load_workbook(results).sheets[0]["E2"])


def test_bad_input_exits_with_2(tmp_path):
    other = write_book(tmp_path / "other.xlsx", {"S": {"A1": 1}})
    for arguments, message in [
        ([tmp_path / "absent.xlsx"], "no such file"),
        ([other], "neither an LCAC workbook nor a table"),
        ([MEASURES], "--state"),
        ([MEASURES, "--state", "CA", "-o", MEASURES], "also an input"),
        ([MEASURES, "--carbon-price", "much"], "not a number"),
        ([MEASURES, "--state", "CA", "--plot", tmp_path / "curve.gif"], ".png, .svg or .pdf"),
    ]:
        result = run("lcac", *arguments)
        assert result.exit_code == 2 and message in result.stderr


def test_examples_are_copied_but_never_over_a_changed_file(tmp_path):
    folder = tmp_path / "new" / "examples"
    assert run("examples", folder).exit_code == run("examples", folder).exit_code == 0
    assert {path.name for path in folder.iterdir()} >= {path.name for path in WORKBOOKS.glob("*.xlsx")}
    copy = folder / EXAMPLE.name
    copy.write_bytes(b"my work")
    refused = run("examples", folder)
    assert refused.exit_code == 2 and "--overwrite" in refused.stderr and copy.read_bytes() == b"my work"
    assert run("examples", folder, "--overwrite").exit_code == 0
    assert copy.read_bytes() == EXAMPLE.read_bytes()
