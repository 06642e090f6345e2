import pytest

from tests.models.lcac.books import CORRECTED, EXAMPLE, MEASURES, NOVEMBER, edited, load, published
from tools.check_lcac import filled_against_libreoffice
from xlmodel.api.lcac import lcac
from xlmodel.errors import XlmodelError
from xlmodel.models.lcac.cells import measure_cells
from xlmodel.writeback.filled import recalculated


def filled(book, table):
    return recalculated(book, measure_cells(book, table), replace_formulas=True).book


def test_a_filled_workbook_holds_libreoffices_values(corpus, libreoffice, tmp_path):
    assert filled_against_libreoffice([published(corpus, NOVEMBER)], tmp_path) == []


def test_leftovers_go_and_overtyped_formulas_come_back():
    used = edited(load(EXAMPLE), {"AN32": 5, "S33": 0.2, "U34": 0.3, "E60": "Old", "K60": 9, "AN60": 1})
    assert [m.lcac for m in lcac(filled(used, MEASURES)).measures] == pytest.approx(CORRECTED, abs=1e-6)


def test_a_switch_typed_on_the_second_sheet_does_not_outlive_its_measure(corpus, tmp_path):
    table = tmp_path / "t.csv"
    table.write_text("name,fuel,fuel saved,capex\n" + "=1+1,coal,100,1000\n" * 5)
    book = filled(published(corpus, NOVEMBER), table)
    assert [book["Inputs for Avoided CO2"][cell] for cell in ("E28", "I28", "E30", "F30")] == [
        "=1+1",
        "",
        "",
        None,
    ]
    assert [measure.avoided_co2e for measure in lcac(book).measures] == pytest.approx([9.61] * 5)


def test_too_many_measures_are_refused(tmp_path):
    table = tmp_path / "t.csv"
    table.write_text("name,lcac\n" + "a,1\n" * 64)
    with pytest.raises(XlmodelError, match="room for 63 measures, not 64"):
        measure_cells(load(EXAMPLE), table)
