"""Text as xlsx stores it: escapes, rich-text runs and the shared string table."""

import re
from xml.etree.ElementTree import Element

from xlmodel.workbook.package import Package, local_name

_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")


def unescape(text: str) -> str:
    """Decode `_xHHHH_`, each of which is one UTF-16 unit."""
    if "_x" not in text:
        return text
    units = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
    return units.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def rich_text(item: Element) -> str:
    """The text of an `<si>` or `<is>`: its runs joined, without phonetic hints."""
    pieces = []
    for child in item:
        tag = local_name(child.tag)
        if tag == "t":
            pieces.append(child.text or "")
        elif tag == "r":
            pieces += [part.text or "" for part in child if local_name(part.tag) == "t"]
    return unescape("".join(pieces))


def read_shared_strings(package: Package, part: str | None) -> list[str]:
    if part is None:
        return []
    return [rich_text(item) for item in package.tree(part) if local_name(item.tag) == "si"]
