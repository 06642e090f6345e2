"""Making small workbooks and running the command, for any test."""

from pathlib import Path

import xlsxwriter
from click.testing import CliRunner

from xlmodel.cli import cli

ROOT = Path(__file__).parents[1]
WORKBOOKS = ROOT / "workbooks"
FIXTURES = ROOT / "fixtures"


def write_book(path, sheets, names=None):
    """Write `{sheet: {address: content}}`. A formula is "=...", or ("=...", its stored value)."""
    with xlsxwriter.Workbook(path) as book:
        for name, cells in sheets.items():
            sheet = book.add_worksheet(name)
            for address, content in cells.items():
                if isinstance(content, tuple):
                    sheet.write_formula(address, content[0], None, content[1])
                elif isinstance(content, str) and content.startswith("="):
                    sheet.write_formula(address, content, None, "")
                else:
                    sheet.write(address, content)
        for name, formula in (names or {}).items():
            book.define_name(name, formula)
    return path


def run(*arguments):
    """Run `xlmodel ...` in this process. The result has `exit_code`, `stdout` and `stderr`."""
    return CliRunner().invoke(cli, [str(argument) for argument in arguments], catch_exceptions=False)
