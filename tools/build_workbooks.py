"""Build the examples in workbooks/, with stored values from LibreOffice.

    python -m tools.build_workbooks [MODEL]...

Each `xlmodel/writeback/<model>/example.py` gives `draw(book)`, which becomes `<model>-example.xlsx`.
"""

import argparse
import tempfile
from importlib import import_module
from pathlib import Path

from tools.libreoffice import recalculated
from xlmodel import writeback
from xlmodel.workbook.atomic import replacing
from xlmodel.workbook.load import load_workbook
from xlmodel.writeback.live import render

WORKBOOKS = Path(__file__).parents[1] / "workbooks"


def models_with_examples() -> list[str]:
    return sorted(path.parent.name for path in Path(writeback.__path__[0]).glob("*/example.py"))


def build_examples(models: list[str], folder: Path) -> list[Path]:
    """LibreOffice only lends its results: the file that is kept is XlsxWriter's."""
    draws = {
        f"{model}-example.xlsx": import_module(f"{writeback.__name__}.{model}.example").draw
        for model in models
    }
    with tempfile.TemporaryDirectory() as scratch:
        drafts = [Path(scratch, name) for name in draws]
        for draft in drafts:
            draft.write_bytes(render(draws[draft.name]))
        for calculated in recalculated(drafts, Path(scratch, "calculated")):
            with replacing(folder / calculated.name) as temporary:
                temporary.write_bytes(render(draws[calculated.name], load_workbook(calculated)))
    return [folder / name for name in draws]


def main() -> None:
    known = models_with_examples()
    parser = argparse.ArgumentParser(description="Build the example workbooks.")
    parser.add_argument("models", nargs="*", metavar="MODEL", help=f"by default all of {', '.join(known)}")
    parser.add_argument("--folder", type=Path, default=WORKBOOKS)
    arguments = parser.parse_args()
    if unknown := set(arguments.models) - set(known):
        parser.error(f"no example for {', '.join(sorted(unknown))}")
    for path in build_examples(arguments.models or known, arguments.folder):
        print(path)


if __name__ == "__main__":
    main()
