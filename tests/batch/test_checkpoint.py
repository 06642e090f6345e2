import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.support import write_book
from xlmodel.api.sweep import sweep_to_file
from xlmodel.batch.checkpoint import Checkpoint
from xlmodel.errors import XlmodelError
from xlmodel.workbook.values import ExcelError, Uncomputed

JOB = {"vary": {"S!A1": "uniform(0,2)", "rate": "0,1"}, "samples": 50, "get": ["S!C1:C3"], "chunk_size": 10}


def interrupt(book, output, after=30, **options):
    def progress(done, total):
        if done >= after:
            raise KeyboardInterrupt

    with pytest.warns(UserWarning, match=f"{after} of 100 cases are kept"), pytest.raises(KeyboardInterrupt):
        sweep_to_file(book, output, progress=progress, **(JOB | options))
    assert not output.exists()
    return Path(f"{output}.checkpoint")


@pytest.mark.parametrize(
    ("damage", "kept"),
    [
        (lambda data: data, 30),
        (lambda data: data[:-7], 20),
        (lambda data: data.replace(b'"stop": 20', b'"stop": 21'), 10),
    ],
    ids=["whole", "cut short", "corrupt"],
)
def test_resuming_gives_the_same_file(book, tmp_path, damage, kept):
    sweep_to_file(book, tmp_path / "whole.csv", **JOB)
    checkpoint = interrupt(book, tmp_path / "out.csv")
    checkpoint.write_bytes(damage(checkpoint.read_bytes()))
    assert sweep_to_file(book, tmp_path / "out.csv", **(JOB | {"chunk_size": 7})).resumed == kept
    assert (tmp_path / "out.csv").read_bytes() == (tmp_path / "whole.csv").read_bytes()
    assert not checkpoint.exists()


def test_the_clock_stands_still_across_a_break(book, tmp_path):
    interrupt(book, tmp_path / "out.csv", get="S!C5")
    time.sleep(1.1)
    sweep_to_file(book, tmp_path / "out.csv", **(JOB | {"get": "S!C5"}))
    table = pd.read_csv(tmp_path / "out.csv")
    assert np.ptp(table["S!C5"] - table["S!A1"]) < 1e-9


@pytest.mark.parametrize(
    ("other", "what"),
    [({"seed": 1}, "cases or seed"), ({"get": "S!C1"}, "outputs"), ({"changes": {"S!D1": 1}}, "cases")],
)
def test_a_different_job_is_refused_until_restarted(book, tmp_path, other, what):
    checkpoint = interrupt(book, tmp_path / "out.csv")
    kept = checkpoint.read_bytes()
    with pytest.raises(XlmodelError, match=rf"different sweep \(not the same {what}\).*--restart"):
        sweep_to_file(book, tmp_path / "out.csv", **(JOB | other))
    assert checkpoint.read_bytes() == kept
    assert sweep_to_file(book, tmp_path / "out.csv", resume=False, **(JOB | other)).resumed == 0


def test_an_edited_workbook_is_a_different_job(book, tmp_path):
    interrupt(book, tmp_path / "out.csv")
    write_book(book, {"S": {"C1": "=A1", "C2": 1, "C3": 1}}, {"rate": "=S!$B$1"})
    with pytest.raises(XlmodelError, match="not the same workbook"):
        sweep_to_file(book, tmp_path / "out.csv", **JOB)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("notes", "not a sweep's"),
        ("[]", "not a sweep's"),
        ('{"format": "xlmodel sweep checkpoint", "version": 9}', "version 9"),
    ],
)
def test_a_foreign_checkpoint_is_refused(tmp_path, text, cause):
    (tmp_path / "out.csv.checkpoint").write_text(text)
    with pytest.raises(XlmodelError, match=cause):
        Checkpoint(tmp_path / "out.csv", {})


def test_every_kind_of_value_survives(tmp_path):
    values = [0.1 + 0.2, "#N/A", ExcelError.NA, True, None, "é\n", Uncomputed("why", "S!A1")]
    Checkpoint(tmp_path / "o", {}).append([np.array(values, dtype=object)])
    ((_, _, (column,)),) = Checkpoint(tmp_path / "o", {}).chunks()
    assert [(type(value), value) for value in column] == [(type(value), value) for value in values]


@pytest.mark.skipif(sys.platform == "win32", reason="needs process groups")
@pytest.mark.parametrize("how", ["ctrl-c", "kill"])
def test_a_pooled_command_that_is_stopped_ends_cleanly_and_resumes(book, tmp_path, how):
    output, scratch = tmp_path / "out.csv", tmp_path / "scratch"
    scratch.mkdir()
    command = [sys.executable, "-m", "xlmodel", "sweep", book, "--vary", "S!A1=1:50000", "--get", "S!C1"]
    process = subprocess.Popen(
        [*command, "-o", output, "--jobs", "2", "--chunk-size", "1"],
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        env=os.environ | {"TMPDIR": str(scratch)},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    checkpoint = Path(f"{output}.checkpoint")
    while process.poll() is None and not (checkpoint.exists() and checkpoint.stat().st_size > 2000):
        time.sleep(0.01)
    if how == "kill":
        process.kill()
    else:
        os.killpg(process.pid, signal.SIGINT)
    # The pipe closes only when the workers have ended too.
    _, stderr = process.communicate(timeout=60)
    assert "Traceback" not in stderr and not output.exists()
    if how == "ctrl-c":
        assert process.returncode == 130 and "cases are kept" in stderr and not list(scratch.iterdir())
    assert sweep_to_file(book, output, vary={"S!A1": "1:50000"}, get="S!C1").resumed > 0
    assert pd.read_csv(output)["S!C1"].tolist() == list(range(4, 150_002, 3))
