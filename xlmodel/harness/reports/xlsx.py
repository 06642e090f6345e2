"""The report as a workbook, with every difference on a row that can be filtered."""

from collections.abc import Iterable, Sequence
from itertools import islice
from pathlib import Path
from typing import Any

import xlsxwriter

from xlmodel.harness.reports import content
from xlmodel.harness.sheet_map import MATCHED, MISMATCHED, SKIPPED
from xlmodel.harness.verification import FORMAT_VERSION, Check, Verification, book_name
from xlmodel.harness.wording import listed
from xlmodel.workbook.address import MAX_ROW

_WHERE = {"File": 30, "Scenario": 18, "Witness": 10, "Sheet": 24}
_COLOURS = {MATCHED: "#9CCBC9", SKIPPED: "#E8B339", MISMATCHED: "#C0341D"}
_MOST_MAPS = 80


def write_xlsx_report(found: Verification, path: Path) -> None:
    # The file is opened here so that a full disk is an OSError, and no error of XlsxWriter's own.
    with open(path, "wb") as file, xlsxwriter.Workbook(file, {"constant_memory": True}) as book:
        _table(book, "Summary", {"Verification report": 24, "": 130}, _summary(found), filtered=False)
        _table(
            book,
            "Root causes",
            {**_WHERE, "Cells": 14, "Cause": 30, "Followers": 11, "Label": 36, "Formula": 36, "Evidence": 90},
            (
                (
                    *_where(c),
                    listed(c.cells, 50),
                    c.title,
                    c.followers,
                    c.table or c.label,
                    c.formula,
                    c.evidence,
                )
                for c in found.root_causes
            ),
        )
        _table(
            book,
            "Sheets",
            {**_WHERE, "Matched": 12, "Mismatched": 14, "Skipped": 12, "Why skipped": 60},
            (
                (*_where(c), c.matched, c.mismatched, c.skipped, listed(c.skip_reasons, 20))
                for c in found.checks
            ),
        )
        _table(
            book,
            "Differences",
            {**_WHERE, "Cell": 9, "Excel": 20, "Ours": 20, "Row / column": 44, "Root cause": 30},
            ((*_where(d), d.cell, d.excel, d.ours, d.label, d.root) for d in found.differences),
        )
        _table(
            book,
            "Notes",
            {"Workbook": 40, "Kind": 16, "Name": 30, "Meaning": 110},
            ((book_name(note), note.kind, note.name, note.message) for note in found.notes),
        )
        _table(book, "Files", {"File": 50, "Bytes": 12, "SHA-256": 68, "Port": 14}, found.files)
        _maps(book, found.checks)


def _where(item: Any) -> tuple[str | None, ...]:
    return item.file, item.scenario, item.method, item.sheet


def _summary(found: Verification) -> Iterable[tuple[str, object]]:
    yield "Verdict", found.verdict
    yield from (("Matched", found.matched), ("Mismatched", found.mismatched), ("Skipped", found.skipped))
    yield from content.facts(found)
    yield from (("Not judged", problem.message) for problem in found.problems)
    for reason, cells, sheets in content.skips(found):
        yield "Not checked", f"{cells:,} skipped on {listed(sheets)}: {reason}"
    yield from (("Not checked", text) for text in content.beyond_reach(found))
    if len(found.differences) >= MAX_ROW:
        yield "Left out", f"A sheet holds only the first {MAX_ROW - 1:,} differences. --json gives all."
    yield "Report format", FORMAT_VERSION
    yield from (("", None), ("Reviewed by", None), ("Date", None), ("Signature", None))


def _table(
    book: Any, name: str, widths: dict[str, int], rows: Iterable[Sequence[object]], filtered: bool = True
) -> None:
    sheet = book.add_worksheet(name)
    heading = book.add_format({"bold": True, "bottom": 1})
    left = None if filtered else book.add_format({"align": "left", "text_wrap": True, "valign": "top"})
    for column, (title, width) in enumerate(widths.items()):
        sheet.set_column(column, column, width, left)
        sheet.write_string(0, column, title, heading)
    last = 0
    for last, row in enumerate(islice(rows, MAX_ROW - 1), 1):
        for column, value in enumerate(row):
            if isinstance(value, int | float):
                sheet.write(last, column, value)
            elif value is not None:
                sheet.write_string(last, column, _text(value))
    sheet.freeze_panes(1, 0)
    if filtered:
        sheet.autofilter(0, 0, last, len(widths) - 1)


def _text(value: object) -> str:
    # In its constant-memory mode XlsxWriter copies text of this form into the file as markup.
    text = content.printable(value)
    return text + " " if text.startswith("<r>") and text.endswith("</r>") else text


def _maps(book: Any, checks: list[Check]) -> None:
    sheet = book.add_worksheet("Maps")
    sheet.hide_gridlines(2)
    sheet.set_column_pixels(0, 100, 10)
    fills = {state: book.add_format({"bg_color": colour}) for state, colour in _COLOURS.items()}
    sheet.write_string(0, 0, "Green matched, amber skipped, red mismatched. Sheets that differ come first.")
    row = 2
    for check in sorted(checks, key=lambda check: not check.mismatched)[:_MOST_MAPS]:
        if tiles := check.map:
            scale = f"a tile is {tiles.tile_rows} by {tiles.tile_columns} cells"
            sheet.write_string(
                row, 0, _text(f"{check.sheet} by {check.method}, {book_name(check)} ({scale})")
            )
            for line in range(tiles.height):
                row += 1
                sheet.set_row_pixels(row, 4)
                for column, state in enumerate(tiles.states[line * tiles.width : (line + 1) * tiles.width]):
                    if state:
                        sheet.write_blank(row, column, None, fills[state])
            row += 2
