"""Cases a second on one core, for a compiled model and for the peers, which set inputs and recalculate.

Loading and the first calculation are left out for every engine. The LCAC workbook also gets its
whole-process `verify` timed beside `formulas` and LibreOffice.
"""

import argparse
import math
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from tools.corpus import corpus_files
from tools.engines import ENGINES
from tools.libreoffice import convert_command
from tools.timing import ENGINE_SCRIPT, print_header, print_row, stripped, timed
from xlmodel import Engine
from xlmodel.engine.compiled import compile_model
from xlmodel.workbook.address import Cell

PEERS = ("formualizer", "formulon", "ironcalc")
PEER_SECONDS = 5


def peer_rate(
    name: str, book: Path, inputs: list[Cell], outputs: list[Cell], cases: np.ndarray, ours: np.ndarray
):
    """Cases a second, and whether the peer's results are ours."""
    peer = ENGINES[name](str(book))
    peer.calculate()
    start, results = time.perf_counter(), []
    for case in cases.tolist():
        for cell, number in zip(inputs, case):
            peer.set(*cell, number)
        peer.calculate()
        results += [peer.get(*cell) for cell in outputs]
        if time.perf_counter() - start > PEER_SECONDS:
            break
    rate = len(results) / len(outputs) / (time.perf_counter() - start)
    return rate, all(
        isinstance(r, float) and math.isclose(r, o, rel_tol=1e-9) for r, o in zip(results, ours.flat)
    )


def sweep(
    title: str, book: Path, inputs: list[Cell], outputs: list[Cell], cases: np.ndarray, peers: list[str]
) -> None:
    model = compile_model(book, list(map(str, inputs)), list(map(str, outputs)))
    model(cases[0])
    start = time.perf_counter()
    ours = model(cases)
    rate = len(cases) / (time.perf_counter() - start)
    engine = Engine(book)
    for cell, number in zip(inputs, cases[-1]):
        engine.set(cell, number)
    if [engine.value(cell) for cell in outputs] != ours[-1].tolist():
        raise SystemExit("the last case differs from a plain recalculation")
    print_header(f"{title}, {len(cases):,} cases", "cases a second", "xlmodel is faster by", "same results")
    print_row("xlmodel", f"{rate:,.0f}", "", "")
    for name in peers:
        theirs, same = peer_rate(name, book, inputs, outputs, cases, ours)
        print_row(name, f"{theirs:,.2f}", f"{rate / theirs:,.0f}", "yes" if same else "no")


def lcac(folder: Path, peers: list[str]) -> None:
    [path] = corpus_files("lcac/lcac-2024-03-29.xlsx")
    book = stripped(path, folder)
    sheet, chance = "Assessment Recommendations", np.random.default_rng(0)
    # The carbon price, and the discount rate of each of the six measures.
    inputs = [Cell(sheet, 23, 5), *(Cell(sheet, row, 19) for row in range(32, 38))]
    cases = np.column_stack([chance.uniform(0, 200, 100_000), *[chance.uniform(0.06, 0.2, 100_000)] * 6])
    sweep("LCAC", book, inputs, [Cell(sheet, row, 40) for row in range(32, 38)], cases, peers)
    if peers:
        ours = timed([sys.executable, "-m", "xlmodel", "verify", str(path)], 5)
        print_header("LCAC, whole process", "time", "xlmodel is faster by")
        print_row("xlmodel verify", ours, "")
        others = {
            "formulas": [*ENGINE_SCRIPT, "formulas", str(book)],
            "LibreOffice": convert_command([book], folder / "out", folder / "profile"),
        }
        for name, command in others.items():
            theirs = timed(command, 3)
            print_row(name, theirs, "" if theirs.failure else f"{theirs.seconds / ours.seconds:.1f}")


def uk_2050(folder: Path, peers: list[str]) -> None:
    [path] = corpus_files("models/uk-2050.xlsx")
    control = Engine(path).book["Control"]
    levers = [Cell("Control", row, 5) for row in range(5, 58) if isinstance(control.value(row, 5), float)]
    # Every lever has at least the settings 1 and 2, and most have four.
    highest = [sum(control.value(cell.row, column) is not None for column in range(8, 12)) for cell in levers]
    cases = (
        np.random.default_rng(0).integers(1, np.maximum(highest, 2) + 1, (1000, len(levers))).astype(float)
    )
    emissions = [Cell("Intermediate output", row, 17) for row in (141, 151)]
    sweep(f"UK 2050, {len(levers)} levers", stripped(path, folder), levers, emissions, cases, peers)


def main() -> None:
    models = {"lcac": lcac, "uk-2050": uk_2050}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--models", nargs="+", choices=models, default=list(models))
    parser.add_argument("--peers", nargs="*", choices=PEERS, default=list(PEERS))
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        for name in options.models:
            models[name](Path(folder), options.peers)


if __name__ == "__main__":
    main()
