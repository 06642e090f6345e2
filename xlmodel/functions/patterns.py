"""Regular expressions. Excel's are PCRE2's, which the `regex` package follows closely and can time out."""

import math
import re
from collections.abc import Iterator
from itertools import islice
from typing import Any

from xlmodel import limits
from xlmodel.errors import LimitError
from xlmodel.functions.grid import Grid
from xlmodel.functions.parameters import Integer, Text
from xlmodel.functions.registry import excel_function
from xlmodel.functions.signals import Fail, require
from xlmodel.functions.text import check_length
from xlmodel.workbook.values import ExcelError, Value

_SECONDS = 1.0
_MOST_COPIES = 200_000
_COUNTED_REPEAT = re.compile(r"([)}]?)\s*\{\s*([0-9]{1,20})")
_IN_REPLACEMENT = re.compile(r"\$(?:(\$)|([0-9]{1,9})|\{(\w{1,32})\}|([A-Za-z_]\w*)|(&))?")
_FIRST_MATCH, _ALL_MATCHES, _GROUPS = range(3)


def _check_repeats(pattern: str) -> None:
    """Compiling writes counted repeats out, and the timeout does not cover that."""
    repeats = [(bool(closer), max(int(count), 1)) for closer, count in _COUNTED_REPEAT.findall(pattern)]
    single = sum(count for of_group, count in repeats if not of_group)
    copies = (single + len(pattern)) * math.prod(count for of_group, count in repeats if of_group)
    limits.check(min(copies, 10**18), _MOST_COPIES, "repeats in a regular expression")


def matches(text: str, pattern: str, insensitive: int) -> Iterator[Any]:
    import regex

    require(insensitive in (0, 1), ExcelError.VALUE)
    _check_repeats(pattern)
    try:
        compiled = regex.compile(pattern, regex.IGNORECASE if insensitive else 0)
    except (regex.error, KeyError, ValueError):
        raise Fail(ExcelError.VALUE) from None
    except RecursionError:
        raise LimitError("a regular expression is nested too deeply") from None
    try:
        yield from compiled.finditer(text, timeout=_SECONDS)
    except (TimeoutError, MemoryError):
        raise LimitError(f"a regular expression needs more than {_SECONDS:g} s or too much memory") from None


@excel_function("REGEXTEST")
def regex_test(text: Text, pattern: Text, insensitive: Integer = 0) -> bool:
    return any(matches(text, pattern, insensitive))


@excel_function("REGEXEXTRACT")
def regex_extract(
    text: Text, pattern: Text, mode: Integer = _FIRST_MATCH, insensitive: Integer = 0
) -> Value | Grid:
    require(mode in (_FIRST_MATCH, _ALL_MATCHES, _GROUPS), ExcelError.VALUE)
    found = list(islice(matches(text, pattern, insensitive), None if mode == _ALL_MATCHES else 1))
    require(found, ExcelError.NA)
    if mode == _FIRST_MATCH:
        return found[0][0]
    parts = list(found[0].groups("")) if mode == _GROUPS else []
    return Grid.from_rows([parts or [match[0] for match in found]])


def _expanded(replacement: str, match: Any) -> str:
    length = 0

    def group(reference: re.Match[str]) -> str:
        nonlocal length
        require(reference.lastindex, ExcelError.VALUE)
        name = reference[reference.lastindex or 0].replace("&", "0")
        try:
            text = "$" if name == "$" else match[int(name) if name.isdecimal() else name] or ""
        except IndexError:
            raise Fail(ExcelError.VALUE) from None
        check_length(length := length + len(text))
        return text

    return _IN_REPLACEMENT.sub(group, replacement)


@excel_function("REGEXREPLACE")
def regex_replace(
    text: Text, pattern: Text, replacement: Text, occurrence: Integer = 0, insensitive: Integer = 0
) -> str:
    found = list(matches(text, pattern, insensitive))
    if occurrence:
        found = [found[occurrence - (occurrence > 0)]] if abs(occurrence) <= len(found) else []
    limits.check(len(found) * replacement.count("$"), _MOST_COPIES, "groups copied by REGEXREPLACE")
    result, at = "", 0
    for match in found:
        result += text[at : match.start()] + _expanded(replacement, match)
        check_length(len(result))
        at = match.end()
    check_length(len(result) + len(text) - at)
    return result + text[at:]
