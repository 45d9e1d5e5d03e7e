"""Passes over short columns, where starting NumPy costs more than the pass itself."""

import sys
from typing import Any

import cython
from cython.cimports.gmckp.numbers.wide import address, count_ones, i64, trailing_zeros
from cython.cimports.libc.string import memcpy
from numpy import empty, int64

GATHER = cython.declare(cython.ulonglong, 0x0102040810204080)
LITTLE_ENDIAN = cython.declare(cython.bint, sys.byteorder == "little")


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


def chosen_items(chosen: Any, values: Any) -> tuple[Any, int]:
    """The indices that a contiguous mask holds, and its `chosen_sum`."""
    size: i64 = len(chosen)
    marks = cython.cast(cython.p_uchar, address(chosen))
    data = cython.cast(cython.pointer[i64], address(values))
    count: i64 = 0
    for first in range(0, size, 64):
        count += count_ones(_packed(marks + first, size - first))
    items = empty(count, int64)
    out = cython.cast(cython.pointer[i64], address(items))
    total: i64 = 0
    for first in range(0, size, 64):
        bits = _packed(marks + first, size - first)
        while bits:
            out[0] = first + trailing_zeros(bits)
            total += data[out[0]]
            out += 1
            bits &= bits - 1
    return items, total


def _packed(marks: cython.p_uchar, size: i64) -> cython.ulonglong:
    """Up to 64 marks, as bits. One multiplication gathers eight of them."""
    bits: cython.ulonglong = 0
    if size < 64 or not LITTLE_ENDIAN:
        for index in range(min(size, 64)):
            bits |= cython.cast(cython.ulonglong, marks[index]) << index
        return bits
    word: cython.ulonglong = 0
    for part in range(8):
        memcpy(cython.address(word), marks + 8 * part, 8)
        bits |= (word * GATHER) >> 56 << (8 * part)
    return bits


def rising_runs(labels: Any) -> Any:
    """The distinct labels of a contiguous int64 array and where each begins, with its length last.

    None means that the labels do not rise, or that they do so by vast steps.
    """
    size: i64 = len(labels)
    data = cython.cast(cython.pointer[i64], address(labels))
    if size == 0 or size >> 31 or data[size - 1] < data[0]:
        return None
    steps: cython.ulonglong = 0
    for index in range(1, size):
        steps |= cython.cast(cython.ulonglong, data[index]) - data[index - 1]
    if steps >> 31:
        return None
    most = min(data[size - 1] - data[0] + 1, size)
    distinct, start = empty(most, int64), empty(most + 1, int64)
    names = cython.cast(cython.pointer[i64], address(distinct))
    firsts = cython.cast(cython.pointer[i64], address(start))
    runs: i64 = 0
    length: i64 = 1
    firsts[0] = 0
    while firsts[runs] < size:
        first = firsts[runs]
        if first + length > size or data[first + length - 1] != data[first]:  # unlike the last run
            length = 1
        while first + length < size and data[first + length] == data[first]:
            length += 1
        names[runs] = data[first]
        runs += 1
        firsts[runs] = first + length
    return (distinct, start) if runs == most else (distinct[:runs].copy(), start[: runs + 1].copy())


def filled(size: int, value: int) -> Any:
    """An int64 array of one value."""
    array = empty(size, int64)
    data = cython.cast(cython.pointer[i64], address(array))
    each: i64 = value
    for index in range(len(array)):
        data[index] = each
    return array


def from_plain_list(given: list[Any]) -> Any:
    """An int64 array if all entries are ints that fit one, a float64 one if all are floats."""
    size: i64 = len(given)
    if size and type(given[0]) is float:
        array = empty(size)
        floats = cython.cast(cython.pointer[cython.double], address(array))
        for index in range(size):
            if type(given[index]) is not float:
                return None
            floats[index] = given[index]
        return array
    array = empty(size, int64)
    data = cython.cast(cython.pointer[i64], address(array))
    try:
        for index in range(size):
            if type(given[index]) is not int:
                return None
            data[index] = given[index]
    except OverflowError:
        return None
    return array


def first_places(given: list[Any]) -> tuple[list[Any], Any]:
    """The distinct entries in order of appearance, and each entry's place among them."""
    codes = empty(len(given), int64)
    data = cython.cast(cython.pointer[i64], address(codes))
    places: dict[Any, int] = {}
    for index in range(len(codes)):
        place = places.get(given[index])
        if place is None:
            place = places[given[index]] = len(places)
        data[index] = place
    return list(places), codes


def counting_sort(codes: Any, kinds: i64) -> tuple[Any, Any]:
    """Where each code's entries begin once sorted, and their order; None if they already rise."""
    size: i64 = len(codes)
    data = cython.cast(cython.pointer[i64], address(codes))
    start = filled(kinds + 1, 0)
    firsts = cython.cast(cython.pointer[i64], address(start))
    rises: cython.bint = True
    for index in range(size):
        firsts[data[index] + 1] += 1
        rises &= index == 0 or data[index] >= data[index - 1]
    for kind in range(kinds):
        firsts[kind + 1] += firsts[kind]
    if rises:
        return start, None
    order, ends = empty(size, int64), start.copy()
    out = cython.cast(cython.pointer[i64], address(order))
    places = cython.cast(cython.pointer[i64], address(ends))
    for index in range(size):
        out[places[data[index]]] = index
        places[data[index]] += 1
    return start, order


def from_plain_pairs(given: list[Any]) -> Any:
    """The ints of a list of pairs in one int64 array, or None if it holds anything else."""
    flat = []
    for pair in given:
        if (type(pair) is not tuple and type(pair) is not list) or len(pair) != 2:
            return None
        flat.append(pair[0])
        flat.append(pair[1])
    return from_plain_list(flat) if flat and type(flat[0]) is int else None
