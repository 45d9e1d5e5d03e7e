"""Passes over short columns, where starting NumPy costs more than the pass itself."""

from typing import Any

import cython
from cython.cimports.gmckp.numbers.wide import address, i64


def largest_integer(values: Any) -> int:
    """The greatest magnitude in a contiguous int64 array."""
    data = cython.cast(cython.pointer[i64], address(values))
    least, most = data[0], data[0]
    for index in range(len(values)):
        least, most = min(least, data[index]), max(most, data[index])
    return max(cython.cast(object, most), -cython.cast(object, least))


def chosen_sum(values: Any, chosen: Any) -> int:
    """The sum of a contiguous int64 array over a contiguous mask. It must fit 64 bits."""
    data = cython.cast(cython.pointer[i64], address(values))
    marks = cython.cast(cython.p_char, address(chosen))
    total: i64 = 0
    for index in range(len(values)):
        total += data[index] & -cython.cast(i64, marks[index])
    return total
