"""Which compiler builds the kernels on this machine."""

import os
import platform
import sys
import sysconfig
from pathlib import Path

from backend import compilers
from backend.compilers import Compiler
from backend.steps import BuildError

ZIGLANG = "ziglang>=0.17.1,<0.18"  # Zig's command line still changes between its releases.
SETTINGS = ("auto", "system", "zig", "none")
GLIBC = (2, 28)  # What Zig builds runs on this version and on every later one.
PROCESSORS = {"x86_64": "x86_64", "amd64": "x86_64", "aarch64": "aarch64", "arm64": "aarch64"}


def requirements() -> list[str]:
    """Zig is a large download, so it is asked for only where it is needed and can help."""
    setting = _setting()
    if setting in ("system", "none") or not zig_target() or not _has_headers():
        return []
    if setting == "auto":
        try:
            compilers.system().probe()
        except BuildError:
            return [ZIGLANG]
        return []
    return [ZIGLANG]


def choose() -> Compiler:
    """The first compiler that passes the probe. If none does, the error says why for each."""
    setting = _setting()
    if setting == "none":
        raise BuildError("GMCKP_COMPILER was set to none.")
    if not _has_headers():
        raise BuildError("Python.h was not found. Install Python's headers, such as python3-dev.")
    reasons = []
    for name, find in (("system", compilers.system), ("zig", _own_zig)):
        if setting in ("auto", name):
            try:
                compiler = find()
                compiler.probe()
            except BuildError as error:
                reasons.append(str(error))
            else:
                return compiler
    raise BuildError("\n".join(reasons))


def zig_target() -> str | None:
    """Zig's name for the platform of this Python, if the kernels can be built for it with Zig."""
    if sys.maxsize < 2**32:  # There are no 128-bit integers on 32-bit platforms.
        return None
    windows = sysconfig.get_platform().startswith("win-")
    # On Windows, platform.machine() names the hardware even when this Python is emulated.
    machine = sysconfig.get_platform().removeprefix("win-") if windows else platform.machine()
    processor = PROCESSORS.get(machine)
    if processor is None:
        return None
    if windows:
        return f"{processor}-windows-gnu"
    if platform.system() == "Darwin":
        return f"{processor}-macos"
    if platform.system() != "Linux":
        return None
    library, version = platform.libc_ver()
    if library != "glibc":
        return f"{processor}-linux-musl"
    major, minor = min(GLIBC, tuple(map(int, version.split(".")[:2])))
    return f"{processor}-linux-gnu.{major}.{minor}"


def _own_zig() -> Compiler:
    target = zig_target()
    if target is None:
        raise BuildError(f"The build cannot use Zig on {sysconfig.get_platform()}.")
    library = None
    if "windows" in target:
        threads = "t" if sysconfig.get_config_var("Py_GIL_DISABLED") else ""
        name = f"python{sys.version_info.major}{sys.version_info.minor}{threads}.lib"
        library = Path(sys.base_prefix, "libs", name)
    return compilers.zig(target, compilers.python_headers(), library)


def _has_headers() -> bool:
    return any((folder / "Python.h").exists() for folder in compilers.python_headers())


def _setting() -> str:
    setting = os.environ.get("GMCKP_COMPILER") or "auto"
    if setting not in SETTINGS:
        raise SystemExit(f"GMCKP_COMPILER is {setting!r}; it must be one of {', '.join(SETTINGS)}")
    return setting
