"""`build`, and `fill` on RRS workbooks."""

import pytest

from tests.support import WORKBOOKS, run
from tests.writeback.files import without_formulas
from xlmodel.api.extract import extract
from xlmodel.api.fill import fill
from xlmodel.api.recalc import recalc
from xlmodel.harness.recalculate import scenario_inputs
from xlmodel.models.rrs.port import PORT
from xlmodel.workbook.load import load_books, load_workbook
from xlmodel.writeback.rrs.workbook import plan_from

EXAMPLE = WORKBOOKS / "rrs-example.xlsx"
CONTROLS = "Advanced Controls"


@pytest.fixture(scope="module")
def example():
    return load_workbook(EXAMPLE)


def key_results(book):
    return book[CONTROLS].rows("A4:F4")[0]


def saved_results(book, name):
    """Those of an entry of the example were computed by the port."""
    (entry,) = [entry for entry in PORT.scenarios(book) if entry.name == name]
    return pytest.approx(list(entry.stored.values())[:6], rel=1e-9)


def test_a_workbook_built_from_an_inputs_file_verifies(tmp_path, example):
    extract(example, scenario="Logistic").save(tmp_path / "mine.toml")
    assert run("build", tmp_path / "mine.toml", "-o", tmp_path / "built.xlsx").exit_code == 0
    built = load_workbook(tmp_path / "built.xlsx")
    assert key_results(built) == saved_results(example, "Logistic")
    assert [entry.name for entry in PORT.scenarios(built)] == ["mine"]
    assert run("verify", tmp_path / "built.xlsx", "--method", "port").exit_code == 0


def test_a_scenario_is_loaded_and_saved_again(tmp_path, example):
    """This one has another PDS market, which the port must put on TAM Data for the formulas to read."""
    result = fill(
        example, tmp_path / "out.xlsx", scenario="City pledges", save_as="=Mine", description="Again"
    )
    assert (result.notes, result.uncomputed) == ((), {})
    filled = load_workbook(tmp_path / "out.xlsx")
    assert key_results(filled) == saved_results(example, "City pledges")
    assert key_results(filled) == saved_results(filled, "=Mine")
    assert filled[CONTROLS].formulas == example[CONTROLS].formulas
    assert "OUT OF DATE" not in filled[CONTROLS]["A51"]
    assert PORT.scenarios(filled)[-1].description == "Again"


def test_a_workbook_with_only_values_is_filled_by_the_port(tmp_path, example):
    (tmp_path / "values.xlsx").write_bytes(without_formulas(EXAMPLE.read_bytes()))
    extract(example, scenario="Linear").save(tmp_path / "linear.toml")
    result = run(
        "fill", tmp_path / "values.xlsx", "--inputs", tmp_path / "linear.toml", "-o", tmp_path / "out.xlsx"
    )
    assert result.exit_code == 0 and "no formulas" in result.stderr
    assert key_results(load_workbook(tmp_path / "out.xlsx")) == saved_results(example, "Linear")
    assert run("verify", tmp_path / "out.xlsx").exit_code == 0


def test_a_source_chosen_by_hand_gives_no_results(example):
    wanted = [f"'{CONTROLS}'!A51", "emissions_reduction"]
    warning, result = recalc(example, {f"'{CONTROLS}'!B54": "ALL SOURCES"}, get=wanted).values.values()
    assert warning.startswith("OUT OF DATE") and result == "-"


def test_an_exports_entries_load_in_the_built_workbook_as_in_the_export(corpus):
    export = load_books(corpus / "rrs" / "electricbikes-9bda62.zip")[0]
    built = plan_from(export, PORT.read(export), export.scenario).draft
    assert PORT.scenarios(built) == PORT.scenarios(export)
    for entry in PORT.scenarios(export)[-2:]:
        ours, theirs = (
            PORT.results(scenario_inputs(book, PORT, entry)[0]).figures for book in (built, export)
        )
        assert ours == pytest.approx(theirs, rel=1e-9, nan_ok=True)


def test_bad_usage_names_the_cause(tmp_path):
    (tmp_path / "notes.txt").write_text("nothing = [")
    for arguments, cause in [
        (["build", EXAMPLE, "-o", tmp_path / "out.xlsm"], ".xlsx"),
        (["build", EXAMPLE, "-o", EXAMPLE], "also an input"),
        (["build", WORKBOOKS / "lcac-example.xlsx", "-o", tmp_path / "out.xlsx"], "only RRS"),
        (["build", tmp_path / "notes.txt", "-o", tmp_path / "out.xlsx"], "notes.txt"),
        (["fill", EXAMPLE, "--scenario", "Lineer", "-o", tmp_path / "out.xlsx"], "Did you mean 'Linear'"),
    ]:
        result = run(*arguments)
        assert result.exit_code == 2 and cause in result.stderr, arguments
