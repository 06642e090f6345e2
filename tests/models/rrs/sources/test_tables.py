"""The input sheets against Excel, in one export for each quirk and each rare setting."""

import pytest

from xlmodel.harness.by_port import compare_tables
from xlmodel.harness.tolerance import Tolerance
from xlmodel.models.rrs.reading import Reading
from xlmodel.models.rrs.sources.writer import source_cells
from xlmodel.workbook.load import load_workbook


@pytest.mark.parametrize(
    ("name", "quirks"),
    [
        ("greenroofs-235976", {"logistic_from_base_year", "bass_from_base_year"}),
        ("bioplastic-f0e7bd", {"logistic_from_base_year", "bass_from_base_year", "uncapped_range"}),
        ("hfc_replacement-25ebf0", {"regional_base_year"}),
        ("solarpvutil-0c519b", {"eu_tail_under_usa"}),  # an integrated PDS market
        ("recycledpaper-fc382c", set()),  # the regions' sum as a source
        ("biochar-741fac", set()),  # raw estimates
    ],
)
def test_every_cell_matches_and_the_inputs_write_back_unchanged(corpus, name, quirks):
    book = load_workbook(corpus / "rrs" / f"{name}.zip")
    reading = Reading(book)
    found = compare_tables(book, reading.upstream.tables, Tolerance())
    assert not found.differences
    assert found.matched > 5000
    assert {note.name for note in reading.upstream.notes} == quirks
    cells = source_cells(book, reading.stated.sources)
    assert {cell: book[cell.sheet].value(cell.row, cell.column) for cell in cells} == cells
