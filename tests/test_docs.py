"""The examples in the README, the manual and the docstrings."""

import doctest
import pkgutil
import re
import shlex
import shutil
from importlib import import_module
from pathlib import Path

import pytest
from typer.testing import CliRunner

import gmckp
from gmckp.cli.app import app
from gmckp.kernels import PATHS

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def pages_with(text):
    pages = [page for page in PAGES if text in page.read_text(encoding="utf-8")]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


@pytest.fixture(autouse=True)
def _in_a_copy(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "docs" / "examples", tmp_path / "docs" / "examples")
    monkeypatch.chdir(tmp_path)


@pages_with(">>>")
def test_python_examples(page):
    assert not doctest.testfile(str(page), module_relative=False, encoding="utf-8").failed


@pages_with("```console")
def test_commands(page):
    for block in re.findall(r"```console\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL):
        for line, expected in re.findall(r"(?m)^\$ gmckp (.*)\n((?:(?!\$).*\n)*)", block):
            done = CliRunner().invoke(app, shlex.split(line))
            untimed = re.sub(r"(?m)^search .*", "search ...", expected)
            assert done.exit_code == 0, done.output
            assert doctest.OutputChecker().check_output(untimed, done.stdout, doctest.ELLIPSIS), (
                done.stdout
            )


@pages_with("](")
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8")):
        assert (page.parent / target).exists(), target


def test_docstrings():
    names = [module.name for module in pkgutil.walk_packages(gmckp.__path__, "gmckp.")]
    skipped = {"gmckp.build", *("gmckp." + path.replace("/", ".") for path in PATHS)}
    results = [doctest.testmod(import_module(name)) for name in names if name not in skipped]
    assert sum(result.attempted for result in results) > 10
    assert not any(result.failed for result in results)
