import pytest

from tests.support import write_book
from xlmodel.workbook.address import parse_position
from xlmodel.workbook.labels import label
from xlmodel.workbook.load import load_workbook

CELLS = {
    **{"A1": "Discount rate", "B1": 0.05, "A3": "Carbon price", "B3": 80},
    **{"B5": "Fuel", "C5": "Saving", "C6": "kWh/yr"},
    **{"A7": "Boiler", "B7": "Natural gas", "C7": 1, "A8": "Heat pump", "B8": "Electricity", "C8": 2},
    **{"E10": "World", "D11": 2020, "E11": 5, "D12": 2021, "E12": 6},
    **{"I20": 2030, "J20": 2040, "G21": "IX.a", "H21": "Domestic\nheating", "I21": 1, "J21": 2},
}


@pytest.mark.parametrize(
    ("address", "expected"),
    [
        ("B3", "Carbon price"),
        ("C8", "Heat pump / Saving, kWh/yr"),
        ("E12", "2021 / World"),
        ("J21", "Domestic heating / 2040"),
        ("A1", ""),
    ],
)
def test_a_cell_is_labelled_as_a_reader_would(tmp_path, address, expected):
    sheet = load_workbook(write_book(tmp_path / "book.xlsx", {"S": CELLS}))["S"]
    assert label(sheet, *parse_position(address)) == expected
