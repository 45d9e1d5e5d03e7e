"""The compiled kernels: Cython in pure Python mode, with the C types in a .pxd beside each.

They take a standard form whose sums stay within `scaling.MAX_SUM`, so that a difference of two
sums fits 64 bits and a product of two differences fits 128.
"""

import os
from importlib.machinery import EXTENSION_SUFFIXES

_files = set(os.listdir(os.path.dirname(__file__)))
_kernels = {name[:-3] for name in _files if name.endswith(".py")} - {"__init__"}
COMPILED = all(any(name + suffix in _files for suffix in EXTENSION_SUFFIXES) for name in _kernels)
