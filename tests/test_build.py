"""The choice of a compiler, and what a failed build tells the user. Nothing here builds in full."""

import os
import shutil
import subprocess
import sys
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

import pytest

import gmckp
from backend import choice, compilers
from backend.steps import MOST_LINES, BuildError, run

pytest.importorskip("setuptools", minversion="77")
pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs a shell script as a compiler")

ROOT = Path(__file__).parent.parent
needs_gcc = pytest.mark.skipif(not shutil.which("g++"), reason="needs g++")


@pytest.fixture(autouse=True)
def _usual_settings(monkeypatch):
    for name in ("GMCKP_COMPILER", "CXXFLAGS"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("CXX", "g++")


@needs_gcc
def test_a_working_compiler_needs_no_download():
    assert choice.requirements() == []
    assert choice.choose().name == "g++"


@pytest.mark.parametrize("compiler", ["false", "no-such-compiler", "g++ -D__int128=unknown"])
def test_zig_is_asked_for_when_the_probe_fails(monkeypatch, compiler):
    monkeypatch.setenv("CXX", compiler)
    assert choice.requirements() == [choice.ZIGLANG]


def test_zig_is_not_asked_for_where_it_cannot_help(monkeypatch):
    monkeypatch.setenv("CXX", "false")
    with monkeypatch.context() as patch:
        patch.setattr("platform.machine", lambda: "sparc64")
        assert choice.requirements() == []
    monkeypatch.setattr(compilers, "python_headers", list)
    assert choice.requirements() == []
    with pytest.raises(BuildError, match=r"Python\.h was not found"):
        choice.choose()


def test_the_setting_overrides_the_probe(monkeypatch):
    monkeypatch.setenv("GMCKP_COMPILER", "zig")
    assert choice.requirements() == [choice.ZIGLANG]
    monkeypatch.setenv("CXX", "false")
    monkeypatch.setenv("GMCKP_COMPILER", "system")
    assert choice.requirements() == []
    monkeypatch.setenv("GMCKP_COMPILER", "gcc")
    with pytest.raises(SystemExit, match="must be one of auto, system, zig, none"):
        choice.requirements()


def test_the_users_flags_cannot_change_the_arithmetic(monkeypatch):
    monkeypatch.setenv("CXXFLAGS", "-ffp-contract=fast -fno-wrapv")
    words = compilers.system().command(Path("in.cpp"), Path("out.so"))
    assert words.index("-ffp-contract=off") > words.index("-ffp-contract=fast")
    assert words.index("-fwrapv") > words.index("-fno-wrapv")


def test_a_long_message_is_cut_down_to_its_first_error():
    program = "print('warning\\n' * 99 + 'error: the cause' + '\\nnote' * 99); exit(1)"
    with pytest.raises(BuildError, match="error: the cause") as caught:
        run([sys.executable, "-c", program], "it failed")
    assert len(str(caught.value).splitlines()) == 1 + MOST_LINES


def test_a_kernel_that_fails_says_why_in_the_version_and_the_warning(tmp_path):
    pytest.importorskip("Cython")
    built = shutil.ignore_patterns("*.so", "*.pyd", "__pycache__")
    shutil.copytree(Path(gmckp.__file__).parent, tmp_path / "src" / "gmckp", ignore=built)
    shutil.copytree(ROOT / "backend", tmp_path / "backend")
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, tmp_path)
    compiler = tmp_path / "fussy"
    compiler.write_text(
        '#!/bin/sh\ncase "$*" in *probe.cpp*) ;; *) echo "error: out of tea"; exit 1;; esac\n'
    )
    compiler.chmod(0o755)
    stale = tmp_path / f"src/gmckp/numbers/short{EXTENSION_SUFFIXES[0]}"
    stale.touch()

    def python(*words):
        path = os.pathsep.join([str(tmp_path / "src"), os.environ.get("PYTHONPATH", "")])
        variables = os.environ | {"CXX": str(compiler), "PYTHONPATH": path}
        options = {"cwd": tmp_path, "env": variables, "capture_output": True, "text": True}
        return subprocess.run([sys.executable, *words], check=True, **options)

    python("-c", "import setuptools; setuptools.setup()", "build_ext", "--inplace")
    assert not stale.exists()
    reason = "could not compile numbers/decimals.py:\nerror: out of tea"
    assert reason in python("-m", "gmckp", "--version").stdout
    solve = "import gmckp; gmckp.solve(gmckp.Problem(maximize=[1], weight=[1], capacity=1))"
    assert reason in python("-c", solve).stderr
