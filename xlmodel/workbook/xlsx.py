"""An xlsx or xlsm package to a `Workbook`: its sheets, names, tables, links and settings."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, partial
from xml.etree.ElementTree import Element

from xlmodel.errors import XlmodelError
from xlmodel.workbook.address import cell_key, parse_area, parse_position
from xlmodel.workbook.book import Calculation, DefinedName, ListTable, Sheet, SheetContent, Workbook
from xlmodel.workbook.package import XML_FAULTS, Package, local_name
from xlmodel.workbook.sheet_xml import TRUE, SheetReader, active_filter
from xlmodel.workbook.strings import read_shared_strings, unescape
from xlmodel.workbook.values import ERRORS_BY_TEXT, ExcelError, Value


def read_xlsx(package: Package, part: str) -> Workbook:
    """Read the workbook whose main part is `part`. Each sheet's cells are read when first used."""
    root = package.tree(part)
    if local_name(root.tag) != "workbook":
        raise XlmodelError(f"{package.path}: this is an Office document, but not a workbook")
    links = package.relationships(part)
    parts = {link.kind: link.part for link in links.values()}
    with _faults_in(package, part):
        calculation = _calculation(root)

        @cache
        def sheet_reader() -> SheetReader:
            strings = read_shared_strings(package, parts.get("sharedStrings"))
            marks = _dynamic_marks(package, parts.get("sheetMetadata"))
            return SheetReader(package.path, strings, marks, calculation.date1904)

        def read_sheet(name: str, sheet_part: str) -> SheetContent:
            with _faults_in(package, f"sheet {name!r}"):
                return sheet_reader().read(package.read_xml(sheet_part))

        book = Workbook(package.path, [], calculation=calculation, source=package.data)
        for entry in _descend(root, "sheets", "sheet"):
            name, link = unescape(entry.attrib["name"]), links.get(_relationship_id(entry))
            if link is None or link.kind != "worksheet":
                book.sheets.append(Sheet(name))  # a chart or macro sheet: it has a place, but no cells
                continue
            book.sheets.append(Sheet(name, partial(read_sheet, name, link.part), link.part))
            for kind, table_part in package.relationships(link.part).values():
                if kind == "table":
                    book.tables.append(_table(package.tree(table_part), name))
        for entry in _descend(root, "definedNames", "definedName"):
            scope = entry.get("localSheetId")
            sheet = None if scope is None else book.sheets[int(scope)].name
            book.names.append(DefinedName(unescape(entry.attrib["name"]), unescape(entry.text or ""), sheet))
        for entry in _descend(root, "externalReferences", "externalReference"):
            link = links.get(_relationship_id(entry))
            book.links.append(_linked_book(package, link.part) if link else Workbook("", []))
    return book


@contextmanager
def _faults_in(package: Package, place: str) -> Iterator[None]:
    try:
        yield
    except (*XML_FAULTS, OverflowError) as fault:
        raise package.damaged(f"{place}: {fault}") from fault
    except XlmodelError as fault:
        if str(fault).startswith(package.path):
            raise
        raise package.damaged(f"{place}: {fault}") from fault


def _descend(element: Element, *tags: str) -> list[Element]:
    found = [element]
    for tag in tags:
        found = [child for parent in found for child in parent if local_name(child.tag) == tag]
    return found


def _relationship_id(element: Element) -> str:
    return next((value for name, value in element.attrib.items() if name.endswith("}id")), "")


def _calculation(root: Element) -> Calculation:
    settings: dict[str, str] = {}
    for element in _descend(root, "calcPr") + _descend(root, "workbookPr"):
        settings.update(element.attrib)
    return Calculation(
        manual=settings.get("calcMode") == "manual",
        iterate=settings.get("iterate") in TRUE,
        iterate_count=min(int(settings.get("iterateCount", 100)), 32_767),
        iterate_delta=float(settings.get("iterateDelta", 0.001)),
        full_precision=settings.get("fullPrecision", "1") in TRUE,
        date1904=settings.get("date1904") in TRUE,
    )


def _dynamic_marks(package: Package, part: str | None) -> set[str]:
    """The values of a cell's `cm` that mark its array formula as one that spills."""
    if part is None:
        return set()
    root = package.tree(part)
    types = [entry.get("name") for entry in _descend(root, "metadataTypes", "metadataType")]
    return {
        str(number)
        for number, block in enumerate(_descend(root, "cellMetadata", "bk"), 1)
        if any(types[int(record.attrib["t"]) - 1] == "XLDAPR" for record in _descend(block, "rc"))
    }


def _table(root: Element, sheet: str) -> ListTable:
    return ListTable(
        name=unescape(root.get("displayName") or root.attrib["name"]),
        sheet=sheet,
        area=parse_area(root.attrib["ref"]),
        columns=tuple(unescape(c.attrib["name"]) for c in _descend(root, "tableColumns", "tableColumn")),
        header_rows=int(root.get("headerRowCount", 1)),
        totals_rows=int(root.get("totalsRowCount", 0)),
        filtered=any(active_filter(child) for child in root),
    )


def _linked_book(package: Package, part: str) -> Workbook:
    """What the file remembers of a linked workbook. The link's target is never opened."""
    book = Workbook(part, [])
    for cached in _descend(package.tree(part), "externalBook") if part in package else []:
        book.sheets = [Sheet(name.get("val", "")) for name in _descend(cached, "sheetNames", "sheetName")]
        for entry in _descend(cached, "definedNames", "definedName"):
            scope = entry.get("sheetId")
            sheet = None if scope is None else book.sheets[int(scope)].name
            book.names.append(DefinedName(entry.attrib["name"], entry.get("refersTo", "").lstrip("="), sheet))
        for data in _descend(cached, "sheetDataSet", "sheetData"):
            values = book.sheets[int(data.attrib["sheetId"])].values
            for cell in _descend(data, "row", "cell"):
                for stored in _descend(cell, "v"):
                    key = cell_key(*parse_position(cell.attrib["r"]))
                    values[key] = _linked_value(cell.get("t", "n"), stored.text or "")
    return book


def _linked_value(kind: str, text: str) -> Value:
    if kind == "b":
        return text in TRUE
    if kind == "e":
        return ERRORS_BY_TEXT.get(text, ExcelError.UNKNOWN)
    return float(text) if kind == "n" and text else unescape(text)
