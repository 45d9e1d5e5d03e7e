"""Builds wheels for Linux and Windows on one Linux machine, and tests them there.

Run it from the root of the checkout, as `python -m scripts.wheels`. See docs/install.md.
"""

import argparse
import os
import platform
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from backend import compilers
from backend.steps import BuildError, side_by_side
from backend.translation import kernel_paths, translate


@dataclass(frozen=True)
class Target:
    processor: str
    conda: str
    tag: str

    @property
    def windows(self) -> bool:
        return self.tag.startswith("win")

    @property
    def zig(self) -> str:
        return f"{self.processor}-{'windows-gnu' if self.windows else 'linux-gnu.2.28'}"


TARGETS = {
    "linux-x86_64": Target("x86_64", "linux-64", "manylinux_2_28_x86_64"),
    "linux-aarch64": Target("aarch64", "linux-aarch64", "manylinux_2_28_aarch64"),
    "windows": Target("x86_64", "win-64", "win_amd64"),
}


def call(*words: str | Path, **variables: str) -> None:
    subprocess.run(words, env=os.environ | variables, check=True)


def module(*words: str | Path, **variables: str) -> None:
    call(sys.executable, "-m", *words, **variables)


def emptied(folder: Path) -> Path:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    return folder


def python_for(target: Target, version: str, work: Path) -> Path:
    """The folder of the target's Python, which gives the headers and later runs the tests."""
    folder = work / f"python-{version}-{target.conda}"
    if not (folder / "conda-meta").exists():
        where = ["-p", str(folder), "-c", "conda-forge", "--platform", target.conda]
        abi = f"python_abi={version}=*_cp{version.replace('.', '')}"  # Not the free-threaded one.
        call("micromamba", "create", "-q", "-y", *where, f"python={version}", abi)
    return folder


def without_kernels(work: Path) -> Path:
    """A wheel of everything but the kernels. It is made from the sdist, so nothing stale enters."""
    folder = emptied(work / "plain")
    module("build", "--quiet", "--outdir", folder, ".", GMCKP_COMPILER="none")
    return next(folder.glob("*.whl"))


def build(target: Target, version: str, plain: Path, work: Path, out: Path) -> None:
    """Adds the target's kernels to the plain wheel, and tags it for the target."""
    python, digits = python_for(target, version, work), version.replace(".", "")
    if target.windows:
        library = python / "libs" / f"python{digits}.lib"
        compiler = compilers.zig(target.zig, [python / "include"], library)
        suffix = f".cp{digits}-{target.tag}.pyd"
    else:
        compiler = compilers.zig(target.zig, [python / "include" / f"python{version}"])
        suffix = f".cpython-{digits}-{target.processor}-linux-gnu.so"
    unpacked = emptied(work / "unpacked")
    module("wheel", "unpack", "--dest", unpacked, plain)
    (tree,) = unpacked.iterdir()
    (tree / "gmckp" / "build_failure.txt").unlink()

    def add(path: str) -> None:
        compiler.build(work / "cpp" / f"{path}.cpp", tree / "gmckp" / (path + suffix), path + ".py")

    side_by_side(add, kernel_paths())
    (about,) = tree.glob("*.dist-info/WHEEL")
    tag = f"Tag: cp{digits}-cp{digits}-{target.tag}"
    about.write_text(re.sub(r"(?m)^Tag: .*", tag, about.read_text()))
    out.mkdir(parents=True, exist_ok=True)
    module("wheel", "pack", "--dest-dir", out, tree)


def test(target: Target, version: str, work: Path, out: Path, tests: list[str]) -> None:
    """Installs the wheel in the target's Python and runs pytest there, emulated if need be."""
    python, digits = python_for(target, version, work), version.replace(".", "")
    wheels = out.glob(f"gmckp-*-cp{digits}-{target.tag}.whl")
    wheel = max(wheels, key=lambda path: path.stat().st_mtime, default=None)
    if wheel is None:
        raise SystemExit(f"{out} has no wheel for {target.tag} and Python {version}")
    site = emptied(work / f"site-{version}-{target.conda}")
    tags = [target.tag]
    if target.windows:
        needs = ["pytest", "colorama"]  # pip judges what Windows needs by this machine.
    else:
        needs = ["pytest"]
        tags += [target.tag.replace("_2_28", older) for older in ("_2_27", "_2_17", "2014")]
    options = ["--target", str(site), "--python-version", version, "--only-binary", ":all:"]
    options += [f"--platform={tag}" for tag in tags]
    module("pip", "install", "--quiet", "--no-compile", *options, wheel, *needs)

    variables = {"PYTHONPATH": str(site)}
    command: list[str | Path] = [python / "bin" / f"python{version}"]
    if target.windows:
        variables |= {"WINEPREFIX": str(work / "wine"), "WINEDEBUG": "-all"}
        call("winecfg", "-v", "win10", **variables)
        # Wine's own C library lacks functions that NumPy calls, so conda-forge's copy serves.
        # Wine 8 also aborts in the WMI query of Python's platform module, which can do without.
        variables["WINEDLLOVERRIDES"] = "ucrtbase=n,b;wbemprox=d"
        variables["WINEPATH"] = str(python / "Library" / "bin")
        command = ["wine", python / "python.exe"]
    elif target.processor != platform.machine():
        libraries = f"/usr/{target.processor}-linux-gnu"
        command = [f"qemu-{target.processor}", "-L", libraries, *command]
        # This test starts a second Python, which would not be emulated.
        allocation = "tests/engines/test_watch.py::test_a_failed_allocation_is_survived"
        tests = [*tests, "--deselect", allocation]
    check = "import gmckp.kernels as k; assert k.COMPILED, k.why_missing(); print(k.__file__)"
    call(*command, "-c", check, **variables)
    call(*command, "-m", "pytest", *tests, **variables)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("action", choices=["build", "test"], help="other words go to pytest")
    parser.add_argument("--target", choices=TARGETS, action="append", help="all, unless given")
    parser.add_argument("--python", default="3.13", help="the version of Python (%(default)s)")
    parser.add_argument("--out", type=Path, default="dist", help="where the wheels are kept")
    parser.add_argument("--work", type=Path, default="build/wheels", help="where the rest is kept")
    given, rest = parser.parse_known_args()
    if rest and given.action == "build":
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    work, out = given.work.resolve(), given.out.resolve()
    work.mkdir(parents=True, exist_ok=True)
    targets = [TARGETS[name] for name in given.target or TARGETS]
    if given.action == "build":
        plain = without_kernels(work)
        side_by_side(lambda path: translate(path, work / "cpp" / f"{path}.cpp"), kernel_paths())
        for target in targets:
            build(target, given.python, plain, work, out)
    else:
        for target in targets:
            test(target, given.python, work, out, rest or ["tests/engines"])


if __name__ == "__main__":
    try:
        main()
    except (BuildError, subprocess.CalledProcessError, FileNotFoundError) as error:
        sys.exit(str(error))
