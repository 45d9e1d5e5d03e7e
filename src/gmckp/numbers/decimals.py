"""Floats as their shortest decimals: summed exactly, and recognised in text.

A float is m / 2**s. With k places it is m * 5**k / 2**(s - k), and the nearest integer to that
reads back as the float if it is within half the float's spacing. The first such k, counting up
from 15 digits, gives the shortest form.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.gmckp.numbers.decimals import FIVES, PLACES
from cython.cimports.gmckp.numbers.wide import address, i64, i128
from cython.cimports.libc.math import NAN, fabs, floor, frexp, ldexp, nextafter
from cython.cimports.libc.string import strlen

for _places in range(PLACES):
    FIVES[_places] = 5 * FIVES[_places - 1] if _places else 1


def decimal_sum(values: Any) -> tuple[Any, Any, list[float]]:
    """Sum the floats: a numerator, a denominator, and those too large or small to add here."""
    data = cython.cast(cython.pointer[cython.double], address(values))
    sums = cython.declare(i128[PLACES])
    places: cython.int
    for places in range(PLACES):
        sums[places] = 0
    rest = []
    digits: i128 = 0
    for index in range(len(values)):
        places = _shortest(data[index], cython.address(digits))
        if places < 0:
            rest.append(data[index])
        else:
            sums[places] += digits if data[index] > 0 else -digits
    top, bottom = cython.cast(object, 0), cython.cast(object, 1)
    for places in range(PLACES):
        if sums[places]:
            high = cython.cast(object, cython.cast(i64, sums[places] >> 64))
            low = cython.cast(object, cython.cast(cython.ulonglong, sums[places]))
            power = cython.cast(object, 10) ** cython.cast(object, places)
            top, bottom = top * (power // bottom) + (high << 64) + low, power
    return top, bottom, rest


def shortest_digits(values: Any) -> tuple[Any, Any]:
    """Each float as digits and places, with no trailing zero; or with places of -1 if unsure."""
    data = cython.cast(cython.pointer[cython.double], address(values))
    both = np.empty((2, len(values)), np.int64)
    out = cython.cast(cython.pointer[i64], address(both))
    size: i64 = len(values)
    padded: i128 = 0
    for index in range(size):
        places: i64 = _shortest(data[index], cython.address(padded))
        digits = cython.cast(i64, padded)
        while places > 0 and digits % 10 == 0:
            digits, places = digits // 10, places - 1
        out[index], out[size + index] = (digits if data[index] > 0 else -digits), places
    return both[0], both[1]


def shortest_floats(text: bytes) -> Any:
    """A float for each cell, which ends with a NUL; or NaN, unless it is surely that float."""
    values = np.empty(text.count(0))
    data = cython.cast(cython.pointer[cython.double], address(values))
    cell: cython.p_const_char = text
    index: i64
    for index in range(len(values)):
        if not _parse(cell, data + index):
            data[index] = NAN
        cell += strlen(cell) + 1
    return values


def _parse(cell: cython.p_const_char, value: cython.pointer[cython.double]) -> cython.bint:
    """Read a cell that is a float's shortest form. A division guesses it to within one step."""
    negative: cython.bint = cell[0] == b"-"
    written: i128 = 0
    digits: i128 = 0
    point: i64 = -1
    length: i64 = strlen(cell + negative)
    if not 0 < length < 22:
        return False
    for index in range(length):
        letter = cell[negative + index]
        if b"0" <= letter <= b"9":
            written = 10 * written + (letter & 15)
        elif letter == b"." and point < 0 < index:
            point = index
        else:
            return False
    given = 0 if point < 0 else length - 1 - point
    guess = ldexp(
        cython.cast(cython.double, written) / cython.cast(cython.double, FIVES[given]), -given
    )
    for side in range(3):
        near = nextafter(guess, 0 if side == 1 else 1e300) if side else guess
        extra = _shortest(near, cython.address(digits)) - given
        if 0 <= extra < 17 and (written * FIVES[extra]) << extra == digits:
            value[0] = -near if negative else near
            return True
    return False


def _shortest(value: cython.double, digits: cython.pointer[i128]) -> cython.int:
    """The places of the magnitude's shortest form, perhaps padded with zeros; or -1 if unsure."""
    exponent: cython.int = 0
    mantissa = cython.cast(i64, frexp(fabs(value), cython.address(exponent)) * 2.0**53)
    first = 14 - cython.cast(cython.int, floor(exponent * 0.30103))
    if first < 0:
        return -1
    for places in range(first, PLACES):
        shift = 53 - exponent - places
        if not 0 < shift < 126:
            return -1
        scaled: i128 = FIVES[places] * mantissa
        half: i128 = cython.cast(i128, 1) << (shift - 1)
        digits[0] = (scaled + half) >> shift
        error: i128 = (digits[0] << shift) - scaled
        if error == half or (error and mantissa == cython.cast(i64, 1) << 52):
            return -1  # a tie, or a power of two, whose neighbours are not equally far
        if 2 * max(error, -error) < FIVES[places]:
            return places
    return -1
