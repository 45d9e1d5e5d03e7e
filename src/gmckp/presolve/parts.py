"""Which columns hang together through the rows, found by union-find."""

from typing import Any

import cython
import numpy as np
from cython.cimports.gmckp.numbers.wide import address, i64
from cython.cimports.gmckp.presolve.table import Table
from cython.cimports.libcpp.vector import vector


def components(table: Table, linking: Any) -> Any:
    """For each column, the least column that it hangs together with, but for the linking rows."""
    parent = np.arange(table.width)
    up = cython.cast(cython.pointer[i64], address(parent))
    spared = cython.declare(vector[cython.char])
    spared.assign(table.height, False)
    for number in linking:
        spared[number] = True
    for row in range(table.height):
        root: i64 = -1
        for at in range(table.row_start[row], 0 if spared[row] else table.row_start[row + 1]):
            other: i64 = table.by_row[at].index
            while up[other] != other:
                up[other] = up[up[other]]
                other = up[other]
            root = other if root < 0 else root
            up[max(root, other)] = min(root, other)
            root = min(root, other)
    for column in range(table.width):
        up[column] = up[up[column]]
    return parent
