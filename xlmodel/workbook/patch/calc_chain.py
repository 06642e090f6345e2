"""The calculation chain. An entry for a cell with no formula makes Excel repair the file.

Excel rebuilds a chain that is missing, so it is removed, together with its two listings.
"""

from collections.abc import Callable

from xlmodel.workbook.package import Package, relationships_part
from xlmodel.workbook.patch.content_types import CONTENT_TYPES
from xlmodel.workbook.patch.markup import attributes, editable, element


def without_calc_chain(package: Package, workbook_part: str) -> dict[str, bytes | None]:
    """The parts that change, None being one that goes."""
    links = package.relationships(workbook_part).values()
    chain = next((link.part for link in links if link.kind == "calcChain"), None)
    if chain is None:
        return {}
    listing = relationships_part(workbook_part)
    parts: dict[str, bytes | None] = {
        listing: _without(
            package.read(listing), "Relationship", lambda a: a.get("Type", "").endswith("/calcChain")
        )
    }
    if CONTENT_TYPES in package:
        parts[CONTENT_TYPES] = _without(
            package.read(CONTENT_TYPES),
            "Override",
            lambda a: a.get("PartName", "").lower() == f"/{chain.lower()}",
        )
    return parts | ({chain: None} if chain in package else {})


def _without(data: bytes, name: str, goes: Callable[[dict[str, str]], bool]) -> bytes:
    kept = element(name).sub(
        lambda match: "" if goes(attributes(match["attributes"])) else match[0], editable(data)
    )
    return kept.encode()
