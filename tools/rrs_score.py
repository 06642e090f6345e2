"""How the RRS port fares on the corpus: the figures of docs/rrs.md."""

import argparse
from collections import Counter, defaultdict
from statistics import median

import numpy as np

from tools.corpus import corpus_files
from tools.timing import print_header, print_row
from xlmodel.api.verify import verify
from xlmodel.models.rrs import layout
from xlmodel.models.rrs.reader import stated_inputs
from xlmodel.models.rrs.tables.axes import axis_tables
from xlmodel.workbook.load import load_books

FIVE_SHEETS = (
    layout.HELPER_TABLES,
    layout.UNIT_ADOPTION,
    layout.FIRST_COST,
    layout.OPERATING_COST,
    layout.CO2_CALCS,
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("name", nargs="?", default="", help="only exports with this in their name")
    scenarios: dict[tuple[str, str | None], Counter[str]] = defaultdict(Counter)
    causes: Counter[tuple[str, str]] = Counter()
    for path in corpus_files("rrs/*.zip", parser.parse_args().name):
        found = verify(path)
        for problem in found.problems:
            print(problem)
        for check in found.checks:
            tally = scenarios[path.stem, check.scenario]
            tally.update(matched=check.matched, mismatched=check.mismatched, skipped=check.skipped)
            tally["on five sheets"] += check.mismatched * (check.sheet in FIVE_SHEETS)
            tally["full"] |= check.sheet == layout.DETAILED_RESULTS
        for book in load_books(path):
            axes = axis_tables(book, stated_inputs(book))
            scenarios[path.stem, book.scenario]["axes"] = sum(np.size(table.values) for table in axes)
        for cause in found.root_causes:
            causes[path.stem, cause.sheet] += cause.count + cause.followers

    tallies = list(scenarios.values())
    matched, mismatched, skipped, axes = (
        np.array([tally[name] for tally in tallies]) for name in ("matched", "mismatched", "skipped", "axes")
    )
    compared, full = matched + mismatched, np.array([tally["full"] for tally in tallies], bool)
    print_header("figure", "value")
    print_row("scenarios", len(tallies))
    print_row("with no mismatch on any sheet", f"{(mismatched == 0).sum()} ({(mismatched == 0).mean():.1%})")
    print_row("with none on the five sheets", sum(not tally["on five sheets"] for tally in tallies))
    print_row("cells compared", f"{compared.sum():,}")
    print_row("of them matched", f"{matched.sum() / compared.sum():.3%}")
    print_row("the same without years and counters", f"{1 - mismatched.sum() / (compared - axes).sum():.3%}")
    print_row("cells skipped", f"{skipped.sum():,}")
    for label, chosen in (("full", full), ("15-sheet", ~full)):
        if chosen.any():
            print_row(f"cells compared in the median {label} export", f"{median(compared[chosen]):,.0f}")
            print_row("the same without years and counters", f"{median((compared - axes)[chosen]):,.0f}")
    print_header("export", "where the differences start", "cells")
    for (name, sheet), cells in causes.items():
        print_row(name, sheet, f"{cells:,}")


if __name__ == "__main__":
    main()
