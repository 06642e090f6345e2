"""Check that `extract` and then `run` gives exactly what `batch` gives, for every saved scenario.

python -m tools.extract_then_run PATH...
"""

import argparse
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from xlmodel.api.batch import run_batch
from xlmodel.api.extract import extract
from xlmodel.api.run import run
from xlmodel.batch.result_files import field_value
from xlmodel.errors import XlmodelError
from xlmodel.workbook.load import find_files, load_workbook


def outcomes(path: Path, folder: Path) -> Iterator[tuple[str, str]]:
    """Each scenario that `batch` can recompute, with what differs, or with "" if nothing does."""
    table, book = run_batch(path, series=False, jobs=1).columns(), load_workbook(path)
    for row, name in enumerate(table["scenario"]):
        if table["status"][row] != "ok":
            continue
        try:
            extracted = extract(book, scenario=str(table["entry"][row]))
            extracted.save(folder / "inputs.toml")
            figures = run(extracted.model, folder / "inputs.toml").columns
        except XlmodelError as fault:
            yield name, str(fault)
            continue
        pairs = {key: (field_value(value), field_value(table[key][row])) for key, [value] in figures.items()}
        yield (
            name,
            ", ".join(f"{key} {one} != {other}" for key, (one, other) in pairs.items() if one != other),
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("paths", nargs="+", metavar="PATH")
    count = differing = 0
    with tempfile.TemporaryDirectory() as folder:
        for path in find_files(parser.parse_args().paths):
            for name, difference in outcomes(path, Path(folder)):
                count += 1
                if difference:
                    differing += 1
                    print(f"{path} [{name}]: {difference}", flush=True)
    print(f"{count - differing} of {count} scenarios are the same.")
    sys.exit(1 if differing or not count else 0)


if __name__ == "__main__":
    main()
