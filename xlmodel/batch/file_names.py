"""Names for the workbooks that a batch or a sweep writes."""

import re
import unicodedata
from pathlib import Path

from xlmodel.errors import XlmodelError
from xlmodel.workbook.atomic import refuse_overwriting, replacing
from xlmodel.workbook.load import PathLike

_LONGEST_BYTES = 150
_DEVICES = re.compile(r"(?:con|prn|aux|nul|com\d|lpt\d)(?![^.])", re.IGNORECASE)


def safe_stem(text: str) -> str:
    """Any text as the name of a plain file on Windows, macOS and Linux."""
    stem = re.sub(r"[^\w.]+", "-", unicodedata.normalize("NFKC", text))
    stem = re.sub(r"\.{2,}", ".", stem).encode()[:_LONGEST_BYTES].decode(errors="ignore").strip("-.")
    return f"_{stem}" if _DEVICES.match(stem) else stem or "unnamed"


class WorkbookFolder:
    """Writes files under names that differ even where letter case is ignored, and never over `sources`."""

    def __init__(self, path: PathLike, sources: list[PathLike]) -> None:
        self.path = Path(path)
        self._sources = sources
        self._taken: set[str] = set()
        if self.path.exists() and not self.path.is_dir():
            raise XlmodelError(f"{path}: this is a file. Name a folder for the workbooks")

    def write(self, label: str, suffix: str, data: bytes) -> Path:
        stem = name = safe_stem(label)
        copy = 1
        while name.casefold() in self._taken:
            copy += 1
            name = f"{stem}-{copy}"
        self._taken.add(name.casefold())
        target = self.path / f"{name}{suffix}"
        try:
            self.path.mkdir(parents=True, exist_ok=True)
        except OSError as fault:
            raise XlmodelError(f"{self.path}: cannot make the folder ({fault.strerror})") from fault
        refuse_overwriting(target, *self._sources)
        with replacing(target) as temporary:
            temporary.write_bytes(data)
        return target
