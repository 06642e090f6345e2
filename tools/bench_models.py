"""Load plus full recalculation of each corpus model, as a whole process, beside the other engines.

Stored results are stripped from the files first. The share that agrees with Excel is from a second run.
"""

import argparse
import json
import math
import tempfile
from pathlib import Path

from tools.corpus import corpus_files
from tools.engines import ENGINES
from tools.libreoffice import convert_command
from tools.timing import ENGINE_SCRIPT, Timing, print_header, print_row, stripped, timed
from xlmodel.workbook.address import key_position
from xlmodel.workbook.load import load_workbook
from xlmodel.workbook.values import ExcelError, plain


def excel_results(path: Path) -> dict[tuple[str, int, int], object]:
    return {
        (sheet.name, *position): sheet.value(*position)
        for sheet in load_workbook(path)
        for key, formula in sheet.formulas.items()
        for position in (formula.area.positions() if formula.area else [key_position(key)])
    }


def agrees(excel: object, other: object) -> bool:
    """Lenient, since the engines differ in how they hand over errors and empty results."""
    if isinstance(excel, ExcelError):
        return str(other).startswith("#")
    if isinstance(excel, float) and isinstance(other, int | float | None):
        return math.isclose(excel, other or 0.0, rel_tol=1e-9, abs_tol=1e-9)
    return excel == other or (excel in ("", None) and other in ("", None))


def measure(engine: str, book: Path, cells: list[tuple[str, int, int]], options: argparse.Namespace):
    """An engine's time, and its values if they are wanted."""
    folder = book.parent
    if engine == "libreoffice":
        timing = timed(
            convert_command([book], folder / "out", folder / "profile"), options.repeats, options.limit
        )
        if timing.failure or options.times_only:
            return timing, None
        saved = load_workbook(folder / "out" / book.name)
        sheets = {name: saved.find(name) for name in {cell[0] for cell in cells}}
        return timing, [sheets[name] and plain(sheets[name].value(*at)) for name, *at in cells]
    command = [*ENGINE_SCRIPT, engine, str(book)]
    timing = timed(command, options.repeats, options.limit)
    if timing.failure or options.times_only:
        return timing, None
    wanted, found = folder / "cells.json", folder / "values.json"
    wanted.write_text(json.dumps(cells))
    failed = timed([*command, str(wanted), str(found)], limit=3 * options.limit).failure
    return timing, None if failed else json.loads(found.read_text())


def shown(timing: Timing, values: list[object] | None, expected: list[object]) -> str:
    if values is None:
        return str(timing)
    # Rounded down, so that 100.0% means every cell.
    return f"{timing}, {1000 * sum(map(agrees, expected, values)) // len(expected) / 10}%"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("name", nargs="?", default="", help="only models with this in their name")
    parser.add_argument("--engines", nargs="+", default=[*ENGINES, "libreoffice"])
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--limit", type=float, default=60, help="seconds after which a run is stopped")
    parser.add_argument("--times-only", action="store_true")
    options = parser.parse_args()
    peers = [engine for engine in options.engines if engine != "xlmodel"]
    print_header("model", "cells", "xlmodel", "peak MB", *peers, "xlmodel / fastest peer")
    with tempfile.TemporaryDirectory() as folder:
        for path in corpus_files("models/*.xlsx", options.name):
            expected = excel_results(path)
            book = stripped(path, Path(folder))
            runs = [measure(engine, book, list(expected), options) for engine in ("xlmodel", *peers)]
            texts = [shown(timing, values, list(expected.values())) for timing, values in runs]
            ours = runs[0][0]
            fastest = min((timing.seconds for timing, _ in runs[1:] if not timing.failure), default=math.nan)
            ratio = f"{ours.seconds / fastest:.2f}"
            print_row(path.stem, f"{len(expected):,}", texts[0], f"{ours.megabytes:.0f}", *texts[1:], ratio)


if __name__ == "__main__":
    main()
