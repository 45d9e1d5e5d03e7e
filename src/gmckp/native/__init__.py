"""The compiled kernels: Cython in pure Python mode, with the C types in a .pxd beside each.

They take a standard form whose sums stay within `standard.MAX_SUM`, so that a difference of two
sums fits 64 bits and a product of two differences fits 128.
"""

from importlib.machinery import EXTENSION_SUFFIXES
from importlib.util import find_spec

_entry = find_spec(f"{__name__}.entry")
COMPILED = _entry is not None and str(_entry.origin).endswith(tuple(EXTENSION_SUFFIXES))
