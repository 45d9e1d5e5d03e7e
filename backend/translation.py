"""From a kernel's Cython to C++, which is the same for every platform and every Python."""

import runpy
import sys
from pathlib import Path

from backend.steps import run

DIRECTIVES = "language_level=3,infer_types=True,cdivision=True,auto_pickle=False"


def kernel_paths() -> list[str]:
    """The list is read without importing gmckp, whose dependencies a build does not have."""
    return list(runpy.run_path("src/gmckp/kernels.py")["PATHS"])


def translate(path: str, output: Path) -> None:
    output.parent.mkdir(parents=True, exist_ok=True)
    cython = [sys.executable, "-m", "cython", "--cplus", "-X", DIRECTIVES, "-I", "src"]
    run([*cython, f"src/gmckp/{path}.py", "-o", output], f"Cython could not translate {path}.py")
