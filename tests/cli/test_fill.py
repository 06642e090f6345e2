"""`fill` on LCAC workbooks. LibreOffice and `verify` are the judges of what is stored."""

import csv
import random
import shutil
import zipfile
from dataclasses import replace

import pytest

from tests.support import FIXTURES, WORKBOOKS, run, write_book
from tests.writeback.files import without_formulas
from xlmodel.api.extract import extract
from xlmodel.api.fill import fill
from xlmodel.models.inputs_edit import with_changes
from xlmodel.models.lcac.port import PORT
from xlmodel.models.port import FormulaText
from xlmodel.workbook.address import Cell
from xlmodel.workbook.load import load_workbook
from xlmodel.writeback.filled import recalculated

EXAMPLE = WORKBOOKS / "lcac-example.xlsx"
MEASURES = FIXTURES / "lcac" / "measures.csv"


def random_measures(path, seed, count):
    """The guide's kinds of measure, with other figures."""
    chance = random.Random(seed)
    with open(MEASURES, newline="") as file:
        kinds = list(csv.DictReader(file))
    with open(path, "w", newline="") as file:
        table = csv.DictWriter(file, list(kinds[0]))
        table.writeheader()
        for number in range(count):
            kind = chance.choice(kinds)
            figures = {
                name: float(text) * chance.uniform(0.5, 2)
                for name, text in kind.items()
                if text[:1].isdigit()
            }
            table.writerow(kind | figures | {"name": f"=measure {number}", "lifetime": chance.randint(3, 30)})
    return path


def assert_stores_what_libreoffice_computes(paths, libreoffice, folder):
    for path, resaved in zip(paths, libreoffice(paths, folder)):
        ours, theirs = load_workbook(path), load_workbook(resaved)
        for sheet in ours:
            for key in sheet.formulas:
                value, expected = sheet.values[key], theirs[sheet.name].values.get(key)
                assert value == (pytest.approx(expected, rel=1e-9) if type(expected) is float else expected)
        assert run("verify", path).exit_code == 0


def test_measures_replace_the_old_ones(tmp_path):
    output = tmp_path / "filled.xlsx"
    result = run("fill", EXAMPLE, "--measures", random_measures(tmp_path / "m.csv", 0, 3), "-o", output)
    assert result.exit_code == 0
    names = [measure.name for measure in PORT.read(load_workbook(output)).measures]
    assert names == ["=measure 0", "=measure 1", "=measure 2"]
    assert run("verify", output).exit_code == 0


def test_every_published_version_takes_random_measures(corpus, tmp_path, libreoffice):
    outputs = []
    for seed, path in enumerate(sorted((corpus / "lcac").glob("*.xlsx"))):
        table = random_measures(tmp_path / "m.csv", seed, 4 + 5 * seed)
        outputs.append(tmp_path / path.name)
        assert run("fill", path, "--measures", table, "-o", outputs[-1]).exit_code == 0
        assert len(PORT.read(load_workbook(outputs[-1])).measures) == 4 + 5 * seed
    assert_stores_what_libreoffice_computes(outputs, libreoffice, tmp_path / "out")


def test_inputs_give_the_guides_figures_for_a_carbon_price(tmp_path):
    """The figure is LibreOffice's, for the publisher's workbook."""
    inputs = with_changes(extract(EXAMPLE).inputs, {"carbon_price": 100})
    assert fill(EXAMPLE, tmp_path / "filled.xlsx", inputs=inputs).notes == ()
    stored = [value for sheet in load_workbook(tmp_path / "filled.xlsx") for value in sheet.values.values()]
    assert pytest.approx(-537.645109, abs=5e-7) in stored


def test_inputs_that_the_workbook_has_no_cell_for_are_reported(tmp_path):
    inputs = extract(EXAMPLE).inputs
    states = tuple(replace(one, average=one.marginal) for one in inputs.factors.states)
    other_grid = replace(inputs, factors=replace(inputs.factors, states=states))
    (note,) = fill(EXAMPLE, tmp_path / "filled.xlsx", inputs=other_grid).notes
    assert "do not give the model's results" in note


def test_an_inputs_own_formula_stays_while_it_gives_the_value(tmp_path):
    book, price = load_workbook(EXAMPLE), Cell("Assessment Recommendations", 23, 5)
    recalculated(book, {price: FormulaText("40+60")}).save(tmp_path / "mine.xlsx")
    for wanted, kept in ((100, True), (90, False)):
        inputs = with_changes(PORT.read(book), {"carbon_price": wanted})
        notes = fill(tmp_path / "mine.xlsx", tmp_path / "filled.xlsx", inputs=inputs).notes
        sheet = load_workbook(tmp_path / "filled.xlsx")[price.sheet]
        assert (sheet["E23"], price.key in sheet.formulas, "E23" in "".join(notes)) == (
            wanted,
            kept,
            not kept,
        )


def test_bad_usage_names_the_cause(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_book("plain.xlsx", {"S": {"A1": 1}})
    (tmp_path / "values.xlsx").write_bytes(without_formulas(EXAMPLE.read_bytes()))
    shutil.copy("plain.xlsx", "table.xlsx")
    with zipfile.ZipFile("export.zip", "w") as export:
        export.writestr("PDS1/First Cost", "1,2\n")
    for book, options, cause in [
        (EXAMPLE, [], "give one of"),
        (EXAMPLE, ["--scenario", "a", "--measures", MEASURES], "give one of"),
        (EXAMPLE, ["--save-as", "mine"], "save no scenarios"),
        (EXAMPLE, ["--inputs", "absent.toml"], "absent.toml"),
        (EXAMPLE, ["--measures", "table.xlsx", "-o", "table.xlsx"], "also an input"),
        (WORKBOOKS / "solar-example.xlsx", ["--measures", MEASURES], "LCAC"),
        ("values.xlsx", ["--measures", MEASURES], "lost its formulas"),
        ("plain.xlsx", ["--scenario", "a"], "not a workbook of any model"),
        ("export.zip", ["--scenario", "PDS1"], "xlmodel build"),
    ]:
        result = run("fill", book, "-o", "out.xlsx", *options)
        assert result.exit_code == 2 and cause in result.stderr, options
    assert not (tmp_path / "out.xlsx").exists()
