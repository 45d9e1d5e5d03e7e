"""The setuptools command that builds the kernels. Nothing imports this at run time."""

from pathlib import Path

from setuptools import Extension
from setuptools.command.build_ext import build_ext

from backend.choice import choose
from backend.steps import BuildError, side_by_side
from backend.translation import kernel_paths, translate

NOTE = "build_failure.txt"  # kernels.py reads it.


class BuildKernels(build_ext):  # type: ignore[misc]
    """Builds all the kernels or none. With none, a note says why, and the Python engine serves."""

    def finalize_options(self) -> None:
        self.distribution.ext_modules = [
            Extension(_module(path), [f"src/gmckp/{path}.py"], optional=True)
            for path in kernel_paths()
        ]
        super().finalize_options()

    def run(self) -> None:
        built = Path(self.build_lib, "gmckp")
        packages = [built, Path("src/gmckp")] if self.inplace else [built]
        for package in packages:
            (package / NOTE).unlink(missing_ok=True)
        try:
            super().run()
        except BuildError as error:
            self.warn(f"gmckp will have no compiled engine. {error}")
            for package in packages:
                self._leave_note(package, str(error))

    def build_extensions(self) -> None:
        compiler = choose()
        print(f"compiling the kernels with {compiler.name}", flush=True)

        def build(path: str) -> None:
            source = Path(self.build_temp, path + ".cpp")
            translate(path, source)
            compiler.build(source, Path(self.get_ext_fullpath(_module(path))), path + ".py")

        side_by_side(build, kernel_paths())

    def _leave_note(self, package: Path, reason: str) -> None:
        """Kernels from an earlier build are removed, or they would hide the failure."""
        for path in kernel_paths():
            (package.parent / self.get_ext_filename(_module(path))).unlink(missing_ok=True)
        package.mkdir(parents=True, exist_ok=True)
        (package / NOTE).write_text(reason + "\n", encoding="utf-8")


def _module(path: str) -> str:
    return "gmckp." + path.replace("/", ".")
