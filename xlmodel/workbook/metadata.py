"""What a cell's `cm` and `vm` attributes point to: spills, and the errors that are newer than the format."""

from typing import NamedTuple
from xml.etree.ElementTree import Element

from xlmodel.workbook.package import Package, descend, local_name
from xlmodel.workbook.values import ExcelError


class Metadata(NamedTuple):
    """`spills` holds the `cm` of dynamic arrays. `errors` gives the true error behind a `vm`."""

    spills: set[str]
    errors: dict[str, ExcelError]


def read_metadata(package: Package, parts: dict[str, str]) -> Metadata:
    """`parts` are the workbook's parts, by kind."""
    if "sheetMetadata" not in parts:
        return Metadata(set(), {})
    root = package.tree(parts["sheetMetadata"])
    spills = set(_records(root, "cellMetadata", "XLDAPR"))
    if "rdRichValue" not in parts or "rdRichValueStructure" not in parts:
        return Metadata(spills, {})
    errors = _rich_errors(package.tree(parts["rdRichValue"]), package.tree(parts["rdRichValueStructure"]))
    places = [
        int(element.attrib["i"])
        for future in descend(root, "futureMetadata")
        if future.get("name") == "XLRICHVALUE"
        for element in future.iter()
        if local_name(element.tag) == "rvb"
    ]
    marks = _records(root, "valueMetadata", "XLRICHVALUE")
    return Metadata(spills, {mark: errors[places[at]] for mark, at in marks.items() if places[at] in errors})


def _records(root: Element, section: str, kind: str) -> dict[str, int]:
    types = [entry.get("name") for entry in descend(root, "metadataTypes", "metadataType")]
    return {
        str(mark): int(record.attrib["v"])
        for mark, block in enumerate(descend(root, section, "bk"), 1)
        for record in descend(block, "rc")
        if types[int(record.attrib["t"]) - 1] == kind
    }


def _rich_errors(values: Element, structures: Element) -> dict[int, ExcelError]:
    fields = [[key.get("n") for key in structure] for structure in descend(structures, "s")]
    # The file numbers the errors from 0, in the order of ERROR.TYPE.
    by_number = {str(number): error for number, error in enumerate(list(ExcelError)[:14])}
    errors = {}
    for place, value in enumerate(descend(values, "rv")):
        content = dict(zip(fields[int(value.attrib["s"])], (field.text for field in descend(value, "v"))))
        if error := by_number.get(content.get("errorType") or ""):
            errors[place] = error
    return errors
