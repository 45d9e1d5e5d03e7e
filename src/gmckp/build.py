"""How setuptools compiles the kernels. Nothing imports this at run time."""

import os
import runpy
import subprocess
import sys
from pathlib import Path
from typing import Any

from setuptools import Extension
from setuptools.command.build_ext import build_ext
from setuptools.errors import CompileError

DIRECTIVES = "language_level=3,infer_types=True,cdivision=True,auto_pickle=False"
# The kernels' bounds on float error assume that each operation is rounded once, as written.
FLAGS = ["-std=c++17", "-O3", "-g0", "-ffp-contract=off"]


class BuildKernels(build_ext):  # type: ignore[misc]
    """Side by side. Each kernel is optional: with no compiler, the Python engine serves."""

    def finalize_options(self) -> None:
        paths = runpy.run_path(str(Path(__file__).with_name("kernels.py")))["PATHS"]
        self.distribution.ext_modules = [
            Extension(
                "gmckp." + path.replace("/", "."),
                [f"src/gmckp/{path}.py"],
                include_dirs=["src"],
                extra_compile_args=FLAGS,
                optional=True,
            )
            for path in paths
        ]
        super().finalize_options()
        self.parallel = os.cpu_count()

    def build_extension(self, extension: Any) -> None:
        translated = Path(self.build_temp, extension.name + ".cpp")
        translated.parent.mkdir(parents=True, exist_ok=True)
        cython = [sys.executable, "-m", "cython", "--cplus", "-X", DIRECTIVES, "-I", "src"]
        if subprocess.run([*cython, *extension.sources, "-o", translated]).returncode:
            raise CompileError(f"Cython failed on {extension.name}")
        extension.sources = [str(translated)]
        super().build_extension(extension)
