"""The compiled kernels: Cython in pure Python mode, with the C types in a .pxd beside each."""

import os
from importlib.machinery import EXTENSION_SUFFIXES

KERNELS = {
    "numbers": "decimals short",
    "engines/root": "choose tiles sieve price grade shard corners",
    "engines/core": "core incumbent lattice swap",
    "engines/tree": "basis branch",
    "engines/program": "states merge plan fence program halves",
    "engines/one_row": "rounds entry",
    "engines/rows": "inverse node build proof basis walk relax reduce spent "
    "pool choices halves branch tree root scout",
}
PATHS = [f"{folder}/{name}" for folder, names in KERNELS.items() for name in names.split()]


def _is_built(path: str) -> bool:
    stem = os.path.join(os.path.dirname(__file__), path)
    return any(os.path.exists(stem + suffix) for suffix in EXTENSION_SUFFIXES)


COMPILED = all(map(_is_built, PATHS))
