"""Formula text as it reads from another cell, without building a tree."""

import re
from collections.abc import Hashable

from xlmodel.formula.printer import corners_text
from xlmodel.formula.tokens import (
    BRACKETS,
    COLUMN,
    END_OF_REFERENCE,
    NAME_CHARACTER,
    QUOTED_SHEET,
    QUOTED_TEXT,
    ROW,
    TOKEN,
    read_corners,
)
from xlmodel.workbook.address import column_number, key_position
from xlmodel.workbook.book import Formula

# All up to the next cell, a word or a quotation at a time, and then that cell.
_UP_TO_CELL = re.compile(
    r"""((?:[-+*/^&=<>(),:;! ]++"""
    rf"|(?!\$?[A-Za-z]{{1,3}}+\$?[0-9]){NAME_CHARACTER}++|{QUOTED_TEXT}|{QUOTED_SHEET}|{BRACKETS}"
    rf"|(?!{COLUMN}{ROW}{END_OF_REFERENCE})(?:{NAME_CHARACTER}++|.))*+)(?:(\$?[A-Za-z]++)(\$?[0-9]++))?",
    re.DOTALL,
)
_WHOLE_LINES = re.compile(r":\$?(?:[A-Za-z]++(?![$0-9])|[0-9]++)")
_FILE_PREFIXES = re.compile(rf"({QUOTED_TEXT}|{QUOTED_SHEET})|_xl(?:fn|ws|pm|op|udf|eta)\.")


def shifted(text: str, origin: tuple[int, int], target: tuple[int, int]) -> str:
    """A formula copied from one (row, column) to another. All but its references stays as written."""

    def moved(match: re.Match[str]) -> str:
        reference = match["reference"]
        if reference is None:
            return match[0]
        return match[0].removesuffix(reference) + corners_text(*read_corners(reference, *origin), *target)

    return text if origin == target else TOKEN.sub(moved, text)


def formula_at(formula: Formula, key: int) -> str:
    """The text of the cell `key`, which may be any member of a shared formula."""
    return shifted(formula.text, key_position(formula.origin), key_position(key))


def as_shown(text: str) -> str:
    """A formula without the prefixes that only the file has, such as `_xlfn.`."""
    return _FILE_PREFIXES.sub(r"\1", text) if "_xl" in text else text


def relative_form(text: str, row: int, column: int) -> Hashable:
    """A key that is equal only for formulas with the same tree, at a small part of the cost of parsing."""
    parts: list[str | int] = []
    for before, letters, digits in _UP_TO_CELL.findall(text):
        if letters:
            parts += (
                before,
                letters if letters[0] == "$" else column_number(letters) - column,
                digits if digits[0] == "$" else int(digits) - row,
            )
        else:
            parts.append(before)
    if ":" in text and (lines := _WHOLE_LINES.findall(text)):
        # Whole rows and columns stay as text, so they are only the same from the same row or column.
        parts += [row if line[-1].isdigit() else column for line in lines]
    return tuple(parts)
