"""The compiled kernels: Cython in pure Python mode, with the C types in a .pxd beside each."""

import os
from importlib.machinery import EXTENSION_SUFFIXES

KERNELS = {
    "numbers": "decimals short",
    "presolve": "table tighten residues cliques blocks duplicates parts patterns",
    "engines": "network packing",
    "engines/one_row": "rounds entry",
    "engines/one_row/root": "choose tiles sieve price grade shard corners",
    "engines/one_row/core": "core incumbent lattice swap",
    "engines/one_row/tree": "basis branch",
    "engines/one_row/dp": "states merge plan fence program halves",
    "engines/rows": "inverse node matrix fixing redundant_rows pool choices meet_in_middle "
    "branching tree root strong_branching",
    "engines/rows/lp": "safe_bound basis ratio_test dual_simplex",
    "engines/sparse": "factors simplex domain dual_bound cuts rounding_cuts cover_cuts "
    "branching tree",
    "engines/conflicts": "cover tree",
    "engines/priced": "inner knapsacks closure ascent tree",
    "engines/local": "moves greedy annealing",
}
PATHS = [f"{folder}/{name}" for folder, names in KERNELS.items() for name in names.split()]


def _is_built(path: str) -> bool:
    stem = os.path.join(os.path.dirname(__file__), path)
    return any(os.path.exists(stem + suffix) for suffix in EXTENSION_SUFFIXES)


COMPILED = all(map(_is_built, PATHS))


def why_missing() -> str:
    """What the build noted when it failed, which pip does not show if the install goes on."""
    note = os.path.join(os.path.dirname(__file__), "build_failure.txt")
    try:
        with open(note, encoding="utf-8", errors="replace") as file:
            return file.read().strip()
    except OSError:
        missing = sum(not _is_built(path) for path in PATHS)
        return f"{missing} of the {len(PATHS)} kernels have not been built for this Python."
