"""The command as a process, with streams and settings that do not work."""

import json
import os
import subprocess
import sys

import pytest

from tests.oracle import EXAMPLES

PAPER = str(EXAMPLES / "paper.json")
pytestmark = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")


def run(*words, redirect="", stdout=subprocess.PIPE, **variables):
    line = ["sh", "-c", f'exec "$@" {redirect}', "sh", sys.executable, "-m", "gmckp", *words]
    done = subprocess.run(
        line, stdout=stdout, stderr=subprocess.PIPE, text=True, env=os.environ | variables
    )
    assert "Traceback" not in done.stderr
    assert "Exception ignored" not in done.stderr
    return done


@pytest.mark.parametrize("redirect", [">&-", ">/dev/full"])
@pytest.mark.parametrize("words", [["solve", PAPER, PAPER], ["generate", "weak"], ["--help"]])
def test_output_that_cannot_be_written_is_an_error(words, redirect):
    done = run(*words, redirect=redirect)
    assert done.returncode == 2
    assert done.stderr.startswith("error: standard output: cannot be written")


def test_the_rows_are_saved_with_every_stream_closed(tmp_path):
    done = run("solve", PAPER, "-o", tmp_path / "a.json", redirect="<&- >&- 2>&-")
    assert (done.returncode, len(json.loads((tmp_path / "a.json").read_text()))) == (2, 5)


def test_a_pipe_with_no_reader_ends_the_command_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    done = run("solve", PAPER, stdout=writer)
    os.close(writer)
    assert (done.returncode, done.stderr) == (1, "")


@pytest.mark.parametrize("redirect", ["2>&-", "2>/dev/full"])
def test_a_lost_message_changes_neither_the_answer_nor_the_status(redirect):
    done = run("solve", PAPER, "--total", "4", "--total", "5", "--json", redirect=redirect)
    assert (done.returncode, json.loads(done.stdout)["objective"]) == (0, 34)
    done = run("solve", "--no-such-flag", redirect=redirect)
    assert (done.returncode, done.stdout) == (2, "")


def test_closed_input_is_an_error():
    done = run("solve", "-", redirect="<&-")
    assert done.returncode == 2
    assert done.stderr.startswith("error: standard input: cannot be read")


def test_a_plot_is_drawn_despite_the_users_settings(tmp_path):
    settings, picture = tmp_path / "matplotlibrc", tmp_path / "a.png"
    settings.write_text("text.usetex: True\ntext.latex.preamble: \\nosuchcommand\n")
    done = run("frontier", PAPER, "--plot", picture, MATPLOTLIBRC=str(settings), MPLBACKEND="none!")
    assert (done.returncode, picture.read_bytes()[:4]) == (0, b"\x89PNG")
    assert "default style" in done.stderr


def test_settings_that_matplotlib_cannot_read_are_an_error(tmp_path):
    settings = tmp_path / "matplotlibrc"
    settings.write_bytes("# r\xe9glages\n".encode("latin-1"))
    done = run("frontier", PAPER, "--plot", tmp_path / "a.png", MATPLOTLIBRC=str(settings))
    assert done.returncode == 2
    assert "check your matplotlibrc" in done.stderr
