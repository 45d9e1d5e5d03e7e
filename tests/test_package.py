import pickle
import re
import shutil
import subprocess
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import gmckp
from tests.oracle import EXAMPLES
from tests.release.problems import RULED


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


def test_no_import_circle_runs_through_the_kernels():
    """import-linter cannot see a cimport."""
    root, needs = Path(gmckp.__file__).parent, {}
    for path in [*root.rglob("*.py"), *root.rglob("*.pxd")]:
        module = path.relative_to(root).with_suffix("").parts
        for name in re.findall(r"from (?:cython\.cimports\.)?gmckp\.([\w.]+)", path.read_text()):
            other = tuple(name.split("."))
            depth = 1 + sum(module[:n] == other[:n] for n in range(1, len(other) + 1))
            if other != module and other != module[: len(other)]:
                needs.setdefault(module[:depth], set()).add(other[:depth])
    order = list(TopologicalSorter(needs).static_order())
    assert order.index(("engines", "one_row", "core")) < order.index(("engines", "one_row", "tree"))


def test_a_pickle_names_only_public_classes(paper):
    result = next(gmckp.solve_many(iter([paper])))
    ruled = gmckp.Problem(**RULED)
    walk = gmckp.Relaxation(paper)
    walk.fix(4, 1)
    things = [ruled, gmckp.solve(ruled), result, gmckp.frontier(paper), gmckp.compare(paper), walk]
    saved = pickle.dumps(things)
    assert b"gmckp." not in saved
    loaded = pickle.loads(saved)
    assert list(map(str, loaded[:5])) == list(map(str, things[:5]))
    assert (loaded[5].steps, loaded[5].result.objective) == (walk.steps, walk.result.objective)
