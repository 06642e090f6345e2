import numpy as np
import pytest

from xlmodel.workbook.address import cell_key
from xlmodel.workbook.load import books_from_bytes, load_workbook
from xlmodel.workbook.values import ExcelError
from xlmodel.writeback.live import render
from xlmodel.writeback.styles import INPUT


def drawn(draw, stored=None):
    return books_from_bytes(render(draw, stored), "drawn.xlsx")[0]


@pytest.mark.parametrize(
    "value",
    [0.1 + 0.2, 20.000000000000004, 1e-300, 1e22, -3.0, np.float64(1 / 3), True, np.bool_(False)]
    + ["=1+1", "{=A1}", "https://example.org", "<r>x</r>", "_x000D_", " a\r\nb\x01", "#N/A"],
)
def test_a_constant_comes_back_as_it_was(value):
    def draw(book):
        book.sheet("S").put("A1", value, INPUT)
        book.sheet("Results").formula("A1", "S!A1")

    sheet = drawn(draw)["S"]
    assert sheet["A1"] == value
    assert not sheet.formulas


def test_fill_shifts_relative_references():
    sheet = drawn(lambda book: book.sheet("S").fill("B2:C3", "=A2*$A$1"))["S"]
    assert sheet.formulas[cell_key(3, 3)].text == "B3*$A$1"


def test_formulas_store_what_libreoffice_computed(libreoffice, tmp_path):
    def draw(book):
        sheet = book.sheet("S")
        sheet.column("A1", [2, 3])
        for row, text in enumerate(["A1*A2", '""', '"#N/A"', "1/0", "A1<A2"], 1):
            sheet.formula((row, 2), text)
        sheet.array("C1:C2", "A1:A2*10")

    (tmp_path / "draft.xlsx").write_bytes(render(draw))
    (calculated,) = libreoffice([tmp_path / "draft.xlsx"], tmp_path / "out")
    sheet = drawn(draw, load_workbook(calculated))["S"]
    assert sheet.rows("B1:B5") == [[6.0], [""], ["#N/A"], [ExcelError.DIV0], [True]]
    assert sheet.rows("C1:C2") == [[20.0], [30.0]]
