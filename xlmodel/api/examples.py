"""The example workbooks that come with xlmodel."""

from pathlib import Path

from xlmodel.errors import XlmodelError
from xlmodel.workbook.atomic import replacing
from xlmodel.workbook.load import PathLike, read_file

_PACKAGE = Path(__file__).parents[1]


def example_files() -> list[Path]:
    """They are inside the package in a wheel, and beside it in a checkout."""
    for folder in (_PACKAGE / "workbooks", _PACKAGE.parent / "workbooks"):
        if found := sorted(path for path in folder.glob("*") if not path.name.startswith((".", "~$"))):
            return [path for path in found if path.is_file()]
    raise XlmodelError("this installation has no example workbooks. Install xlmodel again")


def copy_examples(folder: PathLike, *, overwrite: bool = False) -> list[Path]:
    """Copy the examples into `folder`. If a file there differs, nothing is copied without `overwrite`."""
    contents = {Path(folder, source.name): read_file(source) for source in example_files()}
    changed = [path for path, data in contents.items() if path.exists() and read_file(path) != data]
    if changed and not overwrite:
        raise XlmodelError(
            f"{', '.join(map(str, changed))}: already there, and not the same as the example. "
            "Name another folder, or add --overwrite"
        )
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as fault:
        raise XlmodelError(f"{folder}: cannot make this folder ({fault.strerror})") from fault
    for path, data in contents.items():
        if path in changed or not path.exists():
            with replacing(path) as temporary:
                temporary.write_bytes(data)
    return list(contents)
