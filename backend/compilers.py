"""The commands that turn C++ into an extension module: the machine's own, and Zig's."""

import os
import sys
import sysconfig
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.util import find_spec
from itertools import dropwhile
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from backend.steps import BuildError, run

# The kernels' bounds on float error assume that each operation is rounded once, as written, and
# signed integers are to wrap around. These flags come last, so that they override the user's.
FLAGS = ["-std=c++17", "-O3", "-g0", "-DNDEBUG", "-ffp-contract=off", "-fwrapv", "-Isrc"]

# Left alone, Zig may use every instruction of this processor and trap on undefined behaviour.
ZIG_FLAGS = ["-mcpu=baseline", "-fno-sanitize=undefined", "-fvisibility=hidden", "-shared", "-s"]

# This needs C++17, its library, and the run-time support for dividing 128-bit integers.
PROBE = """
#include <new>
#include <utility>
long long* probe(__int128 top, __int128 bottom) {
    auto [whole, rest] = std::pair(top / bottom, top % bottom);
    return new long long(whole + rest);
}
"""


@dataclass(frozen=True)
class Compiler:
    name: str
    before: Sequence[str]  # The program, and the words that precede the source file.
    after: Sequence[str]  # The words for the linker.

    def command(self, source: Path, output: Path) -> list[str | Path]:
        return [*self.before, source, "-o", output, *self.after, *FLAGS]

    def build(self, source: Path, output: Path, what: str) -> None:
        output.parent.mkdir(parents=True, exist_ok=True)
        run(self.command(source, output), f"{self.name} could not compile {what}")
        # Zig leaves an import library beside a module for Windows, and nothing needs it.
        output.with_name(source.stem + ".lib").unlink(missing_ok=True)

    def probe(self) -> None:
        """Raises a BuildError unless this compiler can compile and link what the kernels use."""
        with TemporaryDirectory() as folder:
            source = Path(folder, "probe.cpp")
            source.write_text(PROBE, encoding="ascii")
            self.build(source, Path(folder, "probe.so"), "a test of C++17 with 128-bit integers")


def python_headers() -> list[Path]:
    folders = dict.fromkeys(map(sysconfig.get_path, ("include", "platinclude")))
    return [Path(folder) for folder in folders]


def system() -> Compiler:
    """The compiler that setuptools would use, with CXX, CXXFLAGS and LDFLAGS taken into account."""
    if os.name == "nt":
        raise BuildError("Microsoft's compiler lacks the 128-bit integers that the kernels need.")
    import setuptools  # noqa: F401, I001  # It provides distutils, so it must come first.
    from distutils.ccompiler import new_compiler
    from distutils.sysconfig import customize_compiler

    usual: Any = new_compiler()
    customize_compiler(usual)
    words = usual.compiler_so_cxx
    linking = list(dropwhile(lambda word: not word.startswith("-"), usual.linker_so_cxx))
    return Compiler(words[0], [*words, *(f"-I{folder}" for folder in python_headers())], linking)


def zig(target: str, headers: Sequence[Path], library: Path | None = None) -> Compiler:
    """Zig's Clang, for a target such as aarch64-linux-gnu.2.28. Windows needs Python's library."""
    spec = find_spec("ziglang")
    if spec is None or spec.origin is None:
        raise BuildError("The ziglang package, which could compile the kernels, is not installed.")
    program = Path(spec.origin).with_name("zig.exe" if sys.platform == "win32" else "zig")
    words = [str(program), "c++", "-target", target, *ZIG_FLAGS]
    words += [f"-I{folder}" for folder in headers]
    if library is not None:
        threads = ["-DPy_GIL_DISABLED=1"] if library.stem.endswith("t") else []
        return Compiler("zig", [*words, "-DMS_WIN64=", *threads], [str(library)])
    # Debian keeps pyconfig.h in a folder beside the headers, where Zig would not look.
    words += ["-fPIC", "-idirafter", str(headers[0].parent)]
    return Compiler("zig", words, ["-undefined", "dynamic_lookup"] if "macos" in target else [])
