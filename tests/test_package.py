import shutil
import subprocess
import sys
from pathlib import Path

import gmckp
from tests.oracle import EXAMPLES


def python(*words, **options):
    return subprocess.run(
        [sys.executable, *words], capture_output=True, text=True, check=True, **options
    )


def test_importing_loads_no_heavy_library():
    loaded = set(python("-c", "import gmckp, sys; print(*sys.modules)").stdout.split())
    assert not loaded & {"scipy", "typer", "rich", "click", "pandas", "dask", "matplotlib"}


def test_without_the_compiled_engine_python_serves_with_one_warning(tmp_path):
    built = shutil.ignore_patterns("*.so", "*.pyd", "*.cpp")
    shutil.copytree(Path(gmckp.__file__).parent, tmp_path / "gmckp", ignore=built)
    assert "compiled engine is missing" in python("-m", "gmckp", "--version", cwd=tmp_path).stdout
    program = f"""
import gmckp
problem = gmckp.read({str(EXAMPLES / "paper.json")!r})
print(gmckp.solve(problem).stats.engine, gmckp.best(problem, 3)[2].objective)
print(gmckp.relax(problem).objective, gmckp.frontier(problem)[0].selected)
print(gmckp.solve(gmckp.Problem(maximize=[1 / 3, 0.1], weight=[0.1, 0.2], capacity=0.1)).objective)
"""
    done = python("-c", program, cwd=tmp_path)
    assert done.stdout == "python 35\n488/15 [0 1 6 7 8]\n0.3333333333333333\n"
    assert done.stderr.count("without its compiled engine") == 1
