"""What this process may use of its machine, and the defaults that follow from it."""

import os
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path, PurePosixPath

MOST_DEFAULT_MEMORY = 4 * 2**30
MOST_DEFAULT_THREADS = 8
MEMORY_SHARES = 4  # a search takes one of them by default

# By the type of the file system: version 1 of Linux's control groups, and version 2.
LIMIT_FILES = {"cgroup": "memory.limit_in_bytes", "cgroup2": "memory.max"}
USUAL_FOLDERS = {"cgroup": "sys/fs/cgroup/memory", "cgroup2": "sys/fs/cgroup"}
MOUNT = re.compile(r"(?:\S+ ){3}(?P<top>\S+) (?P<folder>\S+) .* - (?P<kind>cgroup2?) .*")


@cache
def default_memory(root: Path = Path("/")) -> int:
    """A quarter of the machine's memory, or of its container's, up to a ceiling."""
    sizes = [MEMORY_SHARES * MOST_DEFAULT_MEMORY, *_cgroup_limits(root)]
    if hasattr(os, "sysconf"):
        sizes.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    return min(sizes) // MEMORY_SHARES


@cache
def default_threads() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, MOST_DEFAULT_THREADS)


def _cgroup_limits(root: Path) -> Iterator[int]:
    """The memory limits of this process's control group and of those above it, which all bind."""
    own = _own_cgroups(root)
    for kind, top, folder in _mounts(root):
        group = own.get(kind, top)
        inner = group.relative_to(top) if group.is_relative_to(top) else PurePosixPath()
        for level in (inner, *inner.parents):
            limit = _read(folder / level / LIMIT_FILES[kind]).strip()
            if limit.isdecimal():  # "max" is no limit
                yield int(limit)


def _own_cgroups(root: Path) -> dict[str, PurePosixPath]:
    """This process's group for memory, in each version that is in use."""
    own = {}
    for line in _read(root / "proc/self/cgroup").splitlines():
        match line.split(":", 2):
            case ["0", "", group]:
                own["cgroup2"] = PurePosixPath(group)
            case [_, controllers, group] if "memory" in controllers.split(","):
                own["cgroup"] = PurePosixPath(group)
    return own


def _mounts(root: Path) -> list[tuple[str, PurePosixPath, Path]]:
    """Each tree's version, the group at its top, and its folder. A container sees only a branch."""
    lines = _read(root / "proc/self/mountinfo").splitlines()
    listed = [
        (mount["kind"], _mounted_path(mount["top"]), root / _mounted_path(f".{mount['folder']}"))
        for mount in filter(None, map(MOUNT.fullmatch, lines))
    ]
    usual = [(kind, PurePosixPath("/"), root / folder) for kind, folder in USUAL_FOLDERS.items()]
    return listed or usual


def _mounted_path(field: str) -> PurePosixPath:
    """The table of mounts spells a space or a backslash in octal."""
    return PurePosixPath(re.sub(r"\\([0-7]{3})", lambda code: chr(int(code[1], 8)), field))


def _read(path: Path) -> str:
    try:
        return os.fsdecode(path.read_bytes())
    except OSError:  # not Linux, or no such group
        return ""
