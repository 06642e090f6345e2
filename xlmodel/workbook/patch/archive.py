"""The zip: a copy of a workbook's file in which only the parts that must change are rewritten."""

import io
import zipfile
from collections.abc import Mapping

from xlmodel.errors import XlmodelError
from xlmodel.workbook.book import SheetContent, Workbook
from xlmodel.workbook.package import Package
from xlmodel.workbook.patch.calc_chain import without_calc_chain
from xlmodel.workbook.patch.edits import array_cells, edits_between
from xlmodel.workbook.patch.workbook_part import with_full_calculation
from xlmodel.workbook.patch.worksheet import patch_worksheet

# Twice as fast as the default, for files about a tenth larger.
_COMPRESSION_LEVEL = 3


def source_package(book: Workbook) -> Package:
    if book.source is None:
        raise XlmodelError(
            f"{book.path}: an export holds only values, and is not a workbook that can be filled or "
            "recalculated. Make one from it with `xlmodel build`"
        )
    return Package(book.path, book.source)


def is_signed(package: Package) -> bool:
    """Whether a signature covers the sheets. One on the macros alone survives changes to cells."""
    return any(name.lower().startswith("_xmlsignatures/") for name in package.archive.namelist())


def patched(book: Workbook, after: Workbook) -> bytes:
    """`book`'s file, holding the values and formulas of `after`, which is a changed copy of `book`.

    Excel is asked to calculate on opening, so that a file which it saves again holds its own results.
    """
    package = source_package(book)
    workbook_part = package.workbook_part() or ""
    parts: dict[str, bytes | None] = {workbook_part: with_full_calculation(package.read(workbook_part))}
    chain_holds = True
    for old, new in zip(book, after, strict=True):
        if old.content is not new.content and (edits := edits_between(old.content, new.content)):
            try:
                parts[old.part] = patch_worksheet(package.read(old.part), edits)
            except (ValueError, LookupError) as fault:
                raise package.damaged(f"sheet {old.name!r}: {fault}") from fault
            chain_holds = chain_holds and _formula_cells(old.content) == _formula_cells(new.content)
    if not chain_holds:
        parts |= without_calc_chain(package, workbook_part)
    return _rezipped(package, {package.member(part).filename: data for part, data in parts.items()})


def _formula_cells(content: SheetContent) -> set[int]:
    return content.formulas.keys() | array_cells(content).keys()


def _rezipped(package: Package, parts: Mapping[str, bytes | None]) -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.comment = package.archive.comment
        # Of two members with one name, the reader takes the last.
        for name, member in {member.filename: member for member in package.archive.infolist()}.items():
            data = parts[name] if name in parts else package.read(member)
            if data is not None:
                copy = zipfile.ZipInfo(name, member.date_time)
                copy.create_system, copy.external_attr = member.create_system, member.external_attr
                archive.writestr(copy, data, member.compress_type, _COMPRESSION_LEVEL)
    return file.getvalue()
