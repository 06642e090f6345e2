"""The list of content types, which says what kind of workbook a file is."""

from xlmodel.workbook.package import Package

CONTENT_TYPES = "[Content_Types].xml"

_SUFFIXES = {
    "application/vnd.ms-excel.sheet.macroenabled.main+xml": ".xlsm",
    "application/vnd.ms-excel.template.macroenabled.main+xml": ".xltm",
    "application/vnd.ms-excel.addin.macroenabled.main+xml": ".xlam",
    "application/vnd.openxmlformats-officedocument.spreadsheetml.template.main+xml": ".xltx",
}


def proper_suffix(package: Package) -> str:
    """The one extension under which Excel opens this file."""
    entries = list(package.tree(CONTENT_TYPES)) if CONTENT_TYPES in package else []
    part = f"/{package.workbook_part()}".lower()
    own = [entry for entry in entries if entry.get("PartName", "").lower() == part]
    by_extension = [
        entry for entry in entries if entry.get("Extension", "").lower() == part.rpartition(".")[2]
    ]
    stated = (own or by_extension)[0].get("ContentType", "") if own or by_extension else ""
    return _SUFFIXES.get(stated.lower(), ".xlsx")
