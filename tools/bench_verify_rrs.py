"""Time `verify` on a folder of RRS exports beside merely unzipping and parsing them.

python -m tools.bench_verify_rrs $XLMODEL_CORPUS/rrs
"""

import csv
import gc
import io
import sys
import time
import zipfile
from pathlib import Path

from xlmodel.api.verify import verify


def parse(path):
    """Every field of every member, as a number where it is one, with the standard library alone."""
    with zipfile.ZipFile(path) as archive:
        for member in archive.namelist():
            for record in csv.reader(io.StringIO(archive.read(member).decode("utf-8-sig"), newline="")):
                for field in filter(None, record):
                    try:  # noqa: SIM105 (`suppress` would slow the baseline down)
                        float(field)
                    except ValueError:
                        pass


def main(folder):
    gc.set_threshold(200_000, 50, 100)  # as the command does
    seconds = {"parse": 0.0, "verify": 0.0}
    cells = 0
    for path in sorted(Path(folder).glob("*.zip")):
        started = time.process_time()
        parse(path)
        parsed = time.process_time()
        found = verify(path)
        seconds["parse"] += parsed - started
        seconds["verify"] += time.process_time() - parsed
        cells += found.matched + found.mismatched
    print(f"unzip and parse: {seconds['parse']:.1f} CPU seconds")
    print(f"verify:          {seconds['verify']:.1f} CPU seconds for {cells:,} cells")
    print(f"ratio:           {seconds['verify'] / seconds['parse']:.2f}")


if __name__ == "__main__":
    main(sys.argv[1])
