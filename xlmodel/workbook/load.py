"""Paths to workbooks. What a file is follows from its content, never from its extension."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import TypeAlias

from xlmodel import limits
from xlmodel.errors import XlmodelError
from xlmodel.workbook.book import Workbook
from xlmodel.workbook.export import read_export
from xlmodel.workbook.package import Package
from xlmodel.workbook.xlsx import read_xlsx

PathLike: TypeAlias = str | os.PathLike[str]

_SUFFIXES = {".xlsx", ".xlsm", ".xltx", ".xltm", ".zip", ".xls", ".xlsb"}


def find_files(paths: Iterable[PathLike]) -> list[Path]:
    """Each path, with a folder replaced by the workbooks and exports in and below it."""
    files = []
    for path in map(Path, paths):
        if not path.is_dir():
            files.append(path)
            continue
        found = sorted(
            file
            for file in path.rglob("*")
            # Excel and macOS leave lock and metadata files under a workbook's extension.
            if file.suffix.lower() in _SUFFIXES and not file.name.startswith(("~$", ".")) and file.is_file()
        )
        if not found:
            raise XlmodelError(f"{path}: this folder holds no .xlsx, .xlsm or export .zip file")
        files += found
    return files


def read_file(path: PathLike) -> bytes:
    try:
        with open(path, "rb") as file:
            size = os.fstat(file.fileno()).st_size
            limits.check(size, limits.FILE_BYTES, f"{path}: file size in bytes")
            # A pipe or a device states no size.
            data = file.read(size or limits.FILE_BYTES + 1)
    except FileNotFoundError as fault:
        raise XlmodelError(f"{path}: there is no such file. Check the path") from fault
    except IsADirectoryError as fault:
        raise XlmodelError(f"{path}: this is a folder. Name one file in it") from fault
    except OSError as fault:
        raise XlmodelError(f"{path}: cannot read the file ({fault.strerror})") from fault
    limits.check(len(data), limits.FILE_BYTES, f"{path}: file size in bytes")
    return data


def books_from_bytes(data: bytes, name: str) -> list[Workbook]:
    """The one workbook in an xlsx or xlsm file, or one for each scenario of an export."""
    package = Package(name, data)
    if part := package.workbook_part():
        return [read_xlsx(package, part)]
    if "[Content_Types].xml" in package:
        raise package.damaged("it names no workbook part")
    return read_export(package)


def load_books(path: PathLike) -> list[Workbook]:
    return books_from_bytes(read_file(path), os.fspath(path))


def load_workbook(path: PathLike, scenario: str | None = None) -> Workbook:
    """Open an xlsx or xlsm workbook, or one scenario of an export zip (by default its first)."""
    books = load_books(path)
    if scenario is None or books[0].scenario is None:
        return books[0]
    for book in books:
        if (book.scenario or "").strip() == scenario.strip():
            return book
    known = ", ".join(repr(book.scenario) for book in books)
    raise XlmodelError(f"{path}: no scenario {scenario!r} was exported. It holds {known}")


def as_workbook(book: Workbook | PathLike) -> Workbook:
    return book if isinstance(book, Workbook) else load_workbook(book)
