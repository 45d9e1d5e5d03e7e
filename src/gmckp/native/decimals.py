# cython: language_level=3, infer_types=True, cdivision=True, auto_pickle=False
"""The exact sum of floats, each read as its shortest decimal.

A float is m / 2**s. With k places it is m * 5**k / 2**(s - k), and the nearest integer to that
reads back as the float if it is within half the float's spacing. The first such k, counting up
from 15 digits, gives the shortest form.
"""

from typing import Any

import cython
from cython.cimports.gmckp.native.base import address, i64, i128
from cython.cimports.gmckp.native.decimals import FIVES, PLACES
from cython.cimports.libc.math import fabs, floor, frexp

for _places in range(PLACES):
    FIVES[_places] = 5 * FIVES[_places - 1] if _places else 1


def decimal_sum(values: Any) -> tuple[Any, Any, list[float]]:
    """A numerator, a denominator, and the floats that were too large or small to add here."""
    data = cython.cast(cython.pointer[cython.double], address(values))
    sums = cython.declare(i128[PLACES])
    places: cython.int
    for places in range(PLACES):
        sums[places] = 0
    rest = []
    for index in range(len(values)):
        if data[index] != 0 and not _add_shortest(data[index], sums):
            rest.append(data[index])  # noqa: PERF401
    top, bottom = cython.cast(object, 0), cython.cast(object, 1)
    for places in range(PLACES):
        if sums[places]:
            high = cython.cast(object, cython.cast(i64, sums[places] >> 64))
            low = cython.cast(object, cython.cast(cython.ulonglong, sums[places]))
            power = cython.cast(object, 10) ** cython.cast(object, places)
            top, bottom = top * (power // bottom) + (high << 64) + low, power
    return top, bottom, rest


def _add_shortest(value: cython.double, sums: cython.pointer[i128]) -> cython.bint:
    exponent: cython.int = 0
    mantissa = cython.cast(i64, frexp(fabs(value), cython.address(exponent)) * 2.0**53)
    first = 14 - cython.cast(cython.int, floor(exponent * 0.30103))
    if first < 0:
        return False
    for places in range(first, PLACES):
        shift = 53 - exponent - places
        if not 0 < shift < 126:
            return False
        scaled: i128 = FIVES[places] * mantissa
        half: i128 = cython.cast(i128, 1) << (shift - 1)
        digits: i128 = (scaled + half) >> shift
        error: i128 = (digits << shift) - scaled
        if error == half or (error and mantissa == cython.cast(i64, 1) << 52):
            return False  # a tie, or a power of two, whose neighbours are not equally far
        if 2 * max(error, -error) < FIVES[places]:
            sums[places] += digits if value > 0 else -digits
            return True
    return False
