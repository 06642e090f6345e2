"""LibreOffice as an independent engine, for tests, benchmarks and the example workbooks."""

import subprocess
import tempfile
from collections.abc import Iterable
from pathlib import Path

# LibreOffice trusts stored values unless its profile says otherwise.
_ALWAYS_RECALCULATE = """<?xml version="1.0" encoding="UTF-8"?>
<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Calc/Formula/Load">
<prop oor:name="OOXMLRecalcMode" oor:op="fuse"><value>0</value></prop></item>
</oor:items>
"""


def convert_command(paths: Iterable[Path], folder: Path, profile: Path, to: str = "xlsx") -> list[str]:
    settings = profile / "user" / "registrymodifications.xcu"
    if not settings.exists():
        settings.parent.mkdir(parents=True, exist_ok=True)
        settings.write_text(_ALWAYS_RECALCULATE)
    options = [f"-env:UserInstallation={profile.as_uri()}", "--headless", "--convert-to", to]
    return ["soffice", *options, "--outdir", str(folder), *map(str, paths)]


def recalculated(paths: Iterable[Path], folder: Path, to: str = "xlsx") -> list[Path]:
    """Recalculate each workbook in full and save it in `folder`. Pass many at once: starting is slow."""
    paths = [Path(path) for path in paths]
    with tempfile.TemporaryDirectory() as profile:
        command = convert_command(paths, folder, Path(profile), to)
        subprocess.run(command, check=True, capture_output=True, timeout=1800)
    saved = [Path(folder) / f"{path.stem}.{to}" for path in paths]
    if missing := [path.name for path in saved if not path.exists()]:
        raise RuntimeError(f"LibreOffice could not open {', '.join(missing)}")
    return saved
