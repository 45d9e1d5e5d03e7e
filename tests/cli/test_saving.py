"""Saved files: they read back, do not replace one another, and leave no drafts."""

import os
import signal
import subprocess
import sys

import pytest

from gmckp.formats.files.saving import save
from tests.cli.test_rules import fields, run
from tests.oracle import FAULTS

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and links")


def test_a_name_like_a_formula_survives_conversion(tmp_path):
    run(f"convert apostrophe.csv {tmp_path}/a.csv --capacity 1")
    assert (
        fields(f"solve {tmp_path}/a.csv --exclude '=SUM(1)' -o {tmp_path}/b.csv")["objective"] == 5
    )
    assert (tmp_path / "b.csv").read_text().splitlines()[1].startswith("'-C,")


@pytest.mark.parametrize("suffix", ["csv", "json"])
def test_the_chosen_records_read_back(suffix, tmp_path):
    run(f"solve records.json --capacity 9 -o {tmp_path}/a.{suffix}")
    assert fields(f"solve {tmp_path}/a.{suffix} --capacity 99")["objective"] == 11


@posix
@pytest.mark.parametrize(
    "line",
    [
        "solve -o a.csv --certificate a.csv",
        "solve -o a.csv --certificate ./a.csv",
        "solve -o a.csv --certificate link.png",
        "frontier -o a.csv --plot link.png",
    ],
)
def test_two_outputs_that_are_one_file_are_refused(line, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    os.symlink("a.csv", "link.png")
    assert "would both write this file" in run(f"{line} - --capacity 5", status=2).stderr
    assert os.listdir() == ["link.png"]


def test_standard_output_is_an_output_too(tmp_path):
    words = ["solve", FAULTS / "two-bags.csv", "--capacity", "5", "-o", tmp_path / "a.csv"]
    with (tmp_path / "a.csv").open("w") as file:
        done = subprocess.run(
            [sys.executable, "-m", "gmckp", *words], stdout=file, stderr=subprocess.PIPE
        )
    assert (done.returncode, b"standard output and -o" in done.stderr) == (2, True)


@posix
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_a_signal_leaves_the_old_file_and_no_draft(name, tmp_path):
    program = f"""
import signal
from gmckp.formats.files.saving import saving
signal.signal(signal.{name}, signal.SIG_DFL)
with saving("a.csv") as file:
    file.write(b"new")
    signal.raise_signal(signal.{name})
"""
    (tmp_path / "a.csv").write_text("old")
    done = subprocess.run([sys.executable, "-c", program], cwd=tmp_path)
    assert done.returncode == -getattr(signal, name)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize("handler", [signal.SIG_DFL, signal.SIG_IGN, print])
def test_saving_leaves_the_programs_handler_in_place(handler, tmp_path):
    before = signal.signal(signal.SIGTERM, handler)
    save(tmp_path / "a.csv", "new")
    assert signal.signal(signal.SIGTERM, before) is handler
