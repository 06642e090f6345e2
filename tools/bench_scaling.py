"""Time and memory from 100,000 to 1,000,000 formulas, as a whole process, on generated workbooks."""

import argparse
import tempfile
from pathlib import Path

import xlsxwriter

from tools.timing import ENGINE_SCRIPT, print_header, print_row, timed

# Columns A to C hold a key, an amount and a group. Each shape adds formulas for row {r} of {n}, from D.
SHAPES = {
    "arithmetic and chains": [
        "=A{r}*B{r}+1",
        "=D{r}+E{above}",
        "=IF(D{r}>F{below},D{r},F{below})",
        "=E{r}-F{r}",
    ],
    "running totals": ["=SUM(B$2:B{r})", "=MAX(D$2:D{r})", "=COUNTIF(C$2:C{r},C{r})", "=SUM(B{r}:B${n})"],
    "lookups": [
        "=VLOOKUP({n}+2-A{r},$A$2:$B${n},2,FALSE)",
        "=INDEX(B:B,MATCH(A{r}+0.5,A:A))",
        "=SUMIF($C$2:$C${n},C{r},$B$2:$B${n})",
        "=SUMIFS(B:B,C:C,C{r},A:A,{n}+2-A{r})",
    ],
}


def write(path: Path, formulas: list[str], count: int) -> None:
    last = count // len(formulas) + 1
    with xlsxwriter.Workbook(path, {"constant_memory": True}) as book:
        sheet = book.add_worksheet()
        # XlsxWriter looks for new functions in every formula, which would take most of the time here.
        sheet._prepare_formula = lambda formula, *_: formula.lstrip("=")
        for row in range(2, last + 1):
            sheet.write_row(row - 1, 0, [row, row * 7 % 101, f"group {row % 50}"])
            places = {"r": row, "n": last, "above": row - 1, "below": row + 1}
            for column, formula in enumerate(formulas, 3):
                sheet.write_formula(row - 1, column, formula.format(**places), None, "")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", nargs="+", type=int, default=[100_000, 300_000, 1_000_000])
    parser.add_argument("--peer", default="ironcalc", help="an engine to run beside xlmodel, or none")
    options = parser.parse_args()
    print_header("shape", "formulas", "xlmodel", "µs a formula", "peak MB", options.peer)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "book.xlsx")
        for shape, formulas in SHAPES.items():
            theirs = None
            for count in options.sizes:
                write(path, formulas, count)
                ours = timed([*ENGINE_SCRIPT, "xlmodel", str(path)], limit=300)
                if options.peer != "none" and not (theirs and theirs.failure):
                    theirs = timed([*ENGINE_SCRIPT, options.peer, str(path)], limit=30)
                print_row(
                    shape,
                    f"{count:,}",
                    ours,
                    f"{ours.seconds / count * 1e6:.0f}",
                    f"{ours.megabytes:.0f}",
                    theirs,
                )


if __name__ == "__main__":
    main()
