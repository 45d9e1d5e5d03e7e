"""The columns of a standard form in one call, for whole numbers that need no scaling."""

from typing import Any

import cython
from cython.cimports.gmckp.numbers.wide import address, bit_length, bits_of, i64
from numpy import empty, int64

SUM_BITS = cython.declare(cython.int, 60)  # of `scaling.MAX_SUM`


def plain_columns(model: Any) -> Any:
    """The cost, the weight and the high counts, from int64 columns that are in group order.

    None means that a group is too small for its count, or that a sum may be too large.
    """
    groups: i64 = len(model.low)
    fitted = empty(groups, int64)
    start = cython.cast(cython.pointer[i64], address(model.start))
    low = cython.cast(cython.pointer[i64], address(model.low))
    high = cython.cast(cython.pointer[i64], address(model.high))
    out = cython.cast(cython.pointer[i64], address(fitted))
    most: i64 = 0
    for group in range(groups):
        out[group] = min(high[group], start[group + 1] - start[group])
        if out[group] < low[group]:
            return None
        most += out[group]
    cost = _signed(model.objective, model.sense, most)
    weight = _signed(model.weight, model.direction, most)
    return None if cost is None or weight is None else (cost, weight, fitted)


def _signed(values: Any, sign: cython.int, most: i64) -> Any:
    size: i64 = len(values)
    data = cython.cast(cython.pointer[i64], address(values))
    if sign > 0:
        return values if bits_of(data, size) + bit_length(most) <= SUM_BITS else None
    negated = empty(size, int64)
    out = cython.cast(cython.pointer[cython.ulonglong], address(negated))
    changes: cython.ulonglong = 0
    for index in range(size):  # `bits_of`, in the same pass
        value: cython.ulonglong = data[index]
        changes |= value ^ (value << 1)
        out[index] = -value
    return negated if bit_length(changes >> 1) + bit_length(most) <= SUM_BITS else None
