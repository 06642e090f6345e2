import csv
import json
import zipfile

import openpyxl
import pandas as pd
import pytest

from tests.batch.toy import ShopPort, write_shop
from tests.support import WORKBOOKS, run
from xlmodel.api.batch import run_batch
from xlmodel.batch.entry_table import entry_table
from xlmodel.batch.file_names import WorkbookFolder, safe_stem
from xlmodel.batch.recompute import Entry
from xlmodel.batch.stale import disagreeing, is_stale
from xlmodel.errors import XlmodelError
from xlmodel.models.port import Results, Scenario
from xlmodel.workbook.values import ExcelError

ENTRIES = [("fresh", 10, 100, 600), ("old", 20, 100, 1000), ("noted", 20, "B1*2", 480)]


def rows_of(path):
    return list(csv.DictReader(path.read_text("utf-8").splitlines()))


def test_every_entry_gets_a_row_with_its_stored_result(shop, tmp_path):
    path = write_shop(tmp_path / "shop.xlsx", ENTRIES)
    result = run("batch", path, "-o", tmp_path / "out.csv", "--iamc", tmp_path / "iamc.csv")
    assert result.exit_code == 0 and "3 recomputed, 1 stale, 0 failed" in result.stdout
    rows = rows_of(tmp_path / "out.csv")
    assert list(rows[0])[:7] == ["file", "scenario", "status", "stale", "profit", "revenue", "stored_profit"]
    assert [list(row.values())[1:7] for row in rows] == [
        ["fresh", "ok", "FALSE", "600", "1000", "600"],
        ["old", "ok", "TRUE", "1200", "2000", "1000"],
        ["noted", "ok", "FALSE", "480", "800", "480"],
    ]
    assert rows[1]["stale_results"] == "profit" and "built from the guide" in rows[2]["notes"]
    assert list(rows_of(tmp_path / "iamc.csv")[1].values()) == [
        "shop",
        "old",
        "World",
        "Profit",
        "$",
        "1200",
        "2400",
    ]


def test_no_column_takes_the_place_of_another():
    results = Results({"npv": 1.0, "unit_npv": 2.0, "npv_unit": 3.0, "status": 4.0}, {"npv": "$"})
    table = entry_table([Entry("f", Scenario("s"), results=results)])
    assert [table[name] for name in ("unit_npv", "npv_unit", "npv_unit_", "status_")] == [
        [2],
        [3],
        ["$"],
        [4],
    ]


def test_only_the_key_results_make_an_entry_stale():
    ours = dict.fromkeys("abcdefg", 1.0)
    assert is_stale(ours, ours, ["f"]) and not is_stale(ours, ours, ["g"])
    assert is_stale({"g": 2.0}, ours, ["g"])


def test_an_export_counts_as_one_saved_file(shop, tmp_path):
    with zipfile.ZipFile(tmp_path / "shop.zip", "w") as export:
        for scenario, cost in (("a", 4), ("b", 9)):
            export.writestr(f"{scenario}/Shop", f",1\n,1\n,{cost}\n")
            export.writestr(f"{scenario}/Saved", "a,10,100,600\nb,20,B1/2,\n")
    table = run_batch([tmp_path, tmp_path / "shop.zip"]).table
    assert table["profit"].droplevel("file").to_dict() == {"a": 600, "b": 160}
    assert table["stale"].tolist() == [False, pd.NA]


def test_what_fails_gets_its_own_row_and_the_rest_goes_on(shop, tmp_path):
    folder = tmp_path / "in"
    folder.mkdir()
    (folder / "a.xlsx").write_text("not a workbook")
    write_shop(folder / "b.xlsx", [("refused", 1, 1, 1), ("buggy", 1, 1, 1), ("free", 0, 1, 1), ENTRIES[0]])
    result = run("batch", folder, tmp_path / "absent.xlsx", "-o", tmp_path / "out.csv", "--json")
    assert result.exit_code == 1 and json.loads(result.stdout)["failed"] == 5
    causes = ["", "this entry is damaged", "KeyError", "price", "ok", "no such file"]
    for row, cause in zip(rows_of(tmp_path / "out.csv"), causes, strict=True):
        assert cause in row["status"] and (row["status"] == "ok") == (row["profit"] == "600")


def test_a_pool_gives_the_same_rows_and_outlives_a_fatal_entry(tmp_path):
    good = write_shop(tmp_path / "good.xlsx", ENTRIES)
    fatal = write_shop(tmp_path / "fatal.xlsx", [("fatal", 1, 1, 1)])
    pooled = run_batch([good, fatal], port=ShopPort(), jobs=2)
    assert not pooled.ok and "died" in pooled.table["status"].iloc[3]
    assert pooled.table["profit"].tolist()[:3] == [600, 1200, 480]


def test_changes_apply_to_all_and_leave_stale_alone(shop, tmp_path):
    path = write_shop(tmp_path / "shop.xlsx", ENTRIES)
    result = run_batch(path, changes={"cost": "0"}, scenario=["Fresh ", "old"])
    assert result.table["profit"].tolist() == [1000, 2000]
    assert result.table["stale"].tolist() == [False, True]
    assert result.series.loc[("shop", "old", "World", "Profit", "$"), 2021] == 4000


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("shop.xlsx --set prise=1", "price"),
        ("shop.xlsx --set price=-1", "above 0"),
        ("shop.xlsx --set price=[1,2]", "one value"),
        ("shop.xlsx --scenario frsh", "There are 'fresh'"),
        ("shop.xlsx --iamc out.csv", "two outputs"),
        ("shop.xlsx --iamc shop.xlsx", "also an input"),
        ("shop.xlsx --workbooks shop.xlsx", "this is a file"),
        ("absent.xlsx", "no such file"),
        ("empty.xlsx", "no scenario"),
    ],
)
def test_a_hopeless_request_is_bad_input(shop, tmp_path, monkeypatch, options, cause):
    monkeypatch.chdir(tmp_path)
    write_shop("shop.xlsx", ENTRIES)
    write_shop("empty.xlsx", [])
    result = run("batch", "-o", "out.csv", *options.split())
    assert result.exit_code == 2 and cause in result.stderr and not (tmp_path / "out.csv").exists()


def test_a_filled_workbook_for_each_scenario(shop, tmp_path):
    write_shop(tmp_path / "shop.xlsx", [("../a/b", 10, 1, 6), ("../A/B", 20, 1, 12)])
    for _ in range(2):  # the second run must not take the first one's workbooks for inputs
        table = run_batch(tmp_path, changes={"units": 3}, workbooks=tmp_path / "filled").table
    assert sorted(map(str, (tmp_path / "filled").iterdir())) == table["workbook"].tolist()
    stored = [openpyxl.load_workbook(file, data_only=True)["Shop"]["B4"].value for file in table["workbook"]]
    assert stored == table["profit"].tolist() == [18, 36]


def test_a_model_with_no_record_has_one_scenario(tmp_path):
    table = run_batch(
        WORKBOOKS / "lcac-example.xlsx", changes={"carbon_price": 100}, workbooks=tmp_path
    ).table
    sheet = openpyxl.load_workbook(table["workbook"].item(), data_only=True).worksheets[0]
    assert sheet["E23"].value == 100
    assert sheet["AN32"].value == pytest.approx(table["Air Compressor Efficiency|lcac"].item())


def test_scenarios_lists_the_entries(shop, tmp_path):
    path = write_shop(tmp_path / "shop.xlsx", ENTRIES)
    assert run("scenarios", path).stdout.split()[3:] == ["1", "fresh", "2", "old", "3", "noted"]
    (tmp_path / "bad.xlsx").write_text("no")
    result = run("scenarios", tmp_path, "--json")
    assert result.exit_code == 1 and json.loads(result.stdout)["scenarios"][1]["stored"] == {"profit": 1000}
    assert run("scenarios", tmp_path / "bad.xlsx").exit_code == 2


@pytest.mark.parametrize(
    ("stored", "ours", "rounded", "stale"),
    [
        (1 / 3, 1 / 3 + 1e-7, False, False),
        (1 / 3, 1 / 3 + 1e-5, False, True),
        (1 / 3, 1 / 3 + 1e-5, True, False),
        (0.00000025, 0.000000254, False, False),
        (0.00000025, 0.000000256, False, True),
        (0.865, 0.865026, False, False),
        (100.0, 100.3, False, True),
        (0.0, 1e-15, False, False),
        (0.0, float("nan"), False, True),
        ("-", float("nan"), False, False),
        (ExcelError.DIV0, "-", False, False),
        ("-", 0.0, False, True),
        ("Never", "never", False, False),
        ("Never", "-", False, True),
        ("Never", float("inf"), False, False),
        ("-", float("inf"), False, True),
    ],
)
def test_stale_allows_for_the_precision_of_the_stored_result(stored, ours, rounded, stale):
    assert disagreeing({"x": stored}, {"x": ours, "unsaved": 1.0}, rounded) == ["x"] * stale


@pytest.mark.parametrize(
    ("text", "stem"),
    [
        ("../../a/b", "a-b"),
        ('PDS 50%: "x"? ', "PDS-50-x"),
        ("con", "_con"),
        ("..", "unnamed"),
        ("é" * 200, "é" * 75),
    ],
)
def test_names_are_safe(text, stem):
    assert safe_stem(text) == stem


def test_names_differ_whatever_their_case_and_spare_the_inputs(tmp_path):
    (tmp_path / "in.xlsx").touch()
    folder = WorkbookFolder(tmp_path, [tmp_path / "in.xlsx"])
    assert [folder.write(name, ".xlsx", b"").stem for name in ("a b", "A/B", "a-b-2")] == [
        "a-b",
        "A-B-2",
        "a-b-2-2",
    ]
    with pytest.raises(XlmodelError, match="also an input"):
        folder.write("in", ".xlsx", b"")
