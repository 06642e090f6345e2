import csv
import random

import pytest

from tests.models.lcac import books
from tests.models.lcac.books import CORRECTED, EXAMPLE, MEASURES, NOVEMBER, VERSIONS, edited, load, published
from xlmodel.api.lcac import lcac
from xlmodel.api.verify import verify
from xlmodel.errors import XlmodelError
from xlmodel.models.lcac.cells import measure_cells, setting_cells
from xlmodel.models.lcac.layout import ENTRIES, require_layout
from xlmodel.workbook.load import load_workbook
from xlmodel.writeback.filled import recalculated


def filled(book, table):
    return recalculated(book, measure_cells(book, table), replace_formulas=True).book


def write_measures(path, measures):
    with open(path, "w", newline="") as file:
        csv.writer(file).writerows([ENTRIES, *([getattr(m, entry) for entry in ENTRIES] for m in measures)])
    return path


def assert_filled_like_libreoffice(originals, libreoffice, folder):
    paths = []
    for number, book in enumerate(originals):
        rng = random.Random(100 + number)
        measures = [books.random_measure(rng, n) for n in range(rng.choice([3, 12, 25]))]
        changes = measure_cells(book, write_measures(folder / "measures.csv", measures))
        changes |= setting_cells(require_layout(book), books.random_settings(rng))
        paths.append(folder / f"{number}.xlsx")
        recalculated(book, changes, replace_formulas=True).save(paths[-1])
    for path, theirs in zip(paths, map(load_workbook, libreoffice(paths, folder / "calculated"))):
        ours = load_workbook(path)
        assert verify(ours).ok and verify(theirs, method="port").ok
        for sheet in ours:
            stored, other = (
                [s.values.get(key, "") for key in sheet.formulas] for s in (sheet, theirs[sheet.name])
            )
            assert stored == books.close_to(other), f"{path.name}, {sheet.name}"


def test_the_filled_example_holds_libreoffices_values(libreoffice, tmp_path):
    assert_filled_like_libreoffice([load(EXAMPLE)], libreoffice, tmp_path)


def test_filled_published_versions_hold_libreoffices_values(corpus, libreoffice, tmp_path):
    assert_filled_like_libreoffice(
        [published(corpus, version) for version in VERSIONS], libreoffice, tmp_path
    )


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
