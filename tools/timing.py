"""What the benchmarks share: timing a whole process, and workbooks with their stored results removed."""

import compileall
import os
import re
import signal
import subprocess
import sys
import zipfile
from functools import cache
from pathlib import Path
from typing import NamedTuple

import xlmodel
from xlmodel.workbook.address import a1
from xlmodel.workbook.load import load_workbook

ENGINE_SCRIPT = [sys.executable, str(Path(__file__).with_name("engines.py"))]

# A process inherits its parent's peak memory, so a small one stands between the benchmark and its subject.
_MEASURE = """
import os, subprocess, sys, time
start = time.perf_counter()
child = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
_, status, usage = os.wait4(child.pid, 0)
print(time.perf_counter() - start, usage.ru_maxrss / (1 << (20 if sys.platform == "darwin" else 10)), status)
"""
_CELL = re.compile(rb'<c r="([A-Z]+[0-9]+)"([^>]*[^/>])?>(.*?)</c>', re.DOTALL)
_RESULT = re.compile(rb"<v[ >].*?</v>|<v/>", re.DOTALL)
_TYPE = re.compile(rb' (?:t|vm)="\w+"')


class Timing(NamedTuple):
    """`failure` is "" for a process that ended well."""

    seconds: float
    megabytes: float
    failure: str = ""

    def __str__(self) -> str:
        return self.failure or f"{self.seconds:.2f} s"


@cache
def _compile_package() -> None:
    """An installed package has its bytecode, as the peers do. A checkout may not."""
    compileall.compile_dir(Path(xlmodel.__file__).parent, quiet=1)


def timed(command: list[str], repeats: int = 1, limit: float = 120) -> Timing:
    """The quickest of some runs, from start to exit. A slow run is not repeated."""
    _compile_package()
    runs: list[Timing] = []
    while len(runs) < repeats and (not runs or runs[-1].seconds < 6):
        process = subprocess.Popen(
            [sys.executable, "-c", _MEASURE, *command], stdout=subprocess.PIPE, start_new_session=True
        )
        try:
            seconds, megabytes, status = map(float, process.communicate(timeout=limit)[0].split())
        except subprocess.TimeoutExpired:
            os.killpg(process.pid, signal.SIGKILL)
            process.wait()
            return Timing(limit, 0, f"over {limit:g} s")
        if status:
            return Timing(seconds, megabytes, "fails")
        runs.append(Timing(seconds, megabytes))
    return min(runs)


def stripped(path: Path, folder: Path) -> Path:
    """A copy in which no formula has a stored result, so that no engine can pass one off as its own."""
    members = {
        sheet.part: {
            a1(*position).encode()
            for formula in sheet.formulas.values()
            if formula.area
            for position in formula.area.positions()
        }
        for sheet in load_workbook(path)
    }
    copy = folder / path.name
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(copy, "w", zipfile.ZIP_DEFLATED) as target:
        for name in source.namelist():
            data = source.read(name)
            target.writestr(name, _without_results(data, members[name]) if name in members else data)
    return copy


def _without_results(sheet: bytes, array_members: set[bytes]) -> bytes:
    def emptied(cell: re.Match[bytes]) -> bytes:
        address, attributes, content = cell.groups(b"")
        if b"<f" not in content and address not in array_members:
            return cell[0]
        return b'<c r="%s"%s>%s</c>' % (address, _TYPE.sub(b"", attributes), _RESULT.sub(b"", content))

    return _CELL.sub(emptied, sheet)


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_header(*names: str) -> None:
    print()
    print_row(*names)
    print_row("---", *["--:"] * (len(names) - 1))
