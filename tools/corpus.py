"""Where the corpus of real workbooks is."""

import os
from pathlib import Path

CORPUS = Path(os.environ.get("XLMODEL_CORPUS", Path(__file__).parents[2] / "shared" / "corpus"))


def corpus_files(pattern: str, name: str = "") -> list[Path]:
    files = sorted(file for file in CORPUS.glob(pattern) if name in file.name)
    if not files:
        raise SystemExit(f"no file matches {CORPUS / pattern}. Set XLMODEL_CORPUS to the corpus folder")
    return files
