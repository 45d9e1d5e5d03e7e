"""One number an item, held in the cheapest array that loses nothing."""

import math
from collections.abc import Sequence
from decimal import MAX_PREC, Decimal, localcontext
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from gmckp import kernels
from gmckp.errors import InputError
from gmckp.numbers.exact import EXACT_IN_FLOAT, Exact, added, exact, number

if kernels.COMPILED:
    from gmckp.numbers.short import from_plain_list, largest_integer

INT64 = np.dtype(np.int64)
LONG = 4096  # entries
Array: TypeAlias = NDArray[Any]
Indices: TypeAlias = NDArray[np.int64]
Mask: TypeAlias = NDArray[np.bool_]


def sequence(values: Any, keyword: str) -> Array | list[Any]:
    """Any 1-D array-like as an array or a list, which may still be the caller's own."""
    if type(values) is list:
        return values
    if type(values) is np.ndarray and values.ndim == 1 and values.dtype.kind not in "mM":
        return values
    if isinstance(values, np.ma.MaskedArray) and np.ma.is_masked(values):
        raise InputError(f"{keyword}, item {np.ma.getmaskarray(values).argmax()}: it is masked")
    if hasattr(values, "chunks") and hasattr(values, "null_count") and values.null_count:
        values = values.combine_chunks()  # in chunks, Arrow gives a dictionary's null a value
    if hasattr(values, "__array__"):
        array = _as_array(values)
        if array.ndim != 1:
            raise InputError(f"{keyword} must be one-dimensional, but has shape {array.shape}")
        return list(array) if _lists_as_integers(array.dtype) else array
    if isinstance(values, str | bytes | dict | set | frozenset) or not hasattr(values, "__iter__"):
        raise InputError(f"{keyword} needs one entry an item, in order, not {values!r:.60}")
    return list(values)


def _as_array(values: Any) -> Array:
    try:
        return np.asarray(values)
    except ValueError:
        if str(getattr(values, "type", "")) != "time64[ns]":
            raise
    return np.asarray(values.cast("string"))  # Arrow's times of day are finer than Python's


def _lists_as_integers(kind: np.dtype[Any]) -> bool:
    """Whether these are dates or durations, such as nanoseconds, that `tolist` makes numbers of."""
    return kind.kind in "mM" and isinstance(np.zeros(1, kind).item(), int)


def column(values: Any, keyword: str) -> Array:
    """A read-only copy: int64, float64, or Python objects where neither would be exact."""
    if type(values) is np.ndarray and values.dtype == INT64 and values.ndim == 1:
        array = values.copy()
    elif isinstance(given := sequence(values, keyword), list):
        array = _from_list(given, keyword)
    else:
        array = _from_array(given, keyword)
    array.setflags(write=False)
    return array


def in_one_block(first: Any, second: Any) -> Array | None:
    """Two long int64 columns as the rows of one read-only copy, or None for any others.

    When two such blocks are freed, glibc gives their pages back, and the next problem spends as
    long on getting them again as on its search. It keeps the pages of one.
    """
    if not (is_int64(first) and first.size > LONG and is_int64(second)):
        return None
    if first.ndim != 1 or first.shape != second.shape:
        return None
    block = np.array((first, second))
    block.setflags(write=False)
    return block


def _from_array(given: Array, keyword: str) -> Array:
    kind = given.dtype.kind
    if kind in "ib" or (kind == "u" and given.max(initial=0) < 2**63):
        return given.astype(np.int64)
    if kind != "f":
        return _from_list(given.tolist() if kind in "uOU" else list(given), keyword)
    array = (given if given.itemsize == 8 else given.astype(str)).astype(np.float64)
    if not math.isfinite(largest(array)):
        item = int(np.isfinite(array).argmin())
        raise InputError(f"{keyword}, item {item}: {array[item]} is not a finite number")
    return array


def _from_list(given: list[Any], keyword: str) -> Array:
    if kernels.COMPILED and (array := from_plain_list(given)) is not None:
        return _from_array(array, keyword)
    kinds = set(map(type, given))
    if not kinds <= {int, float}:
        given = [number(value, f"{keyword}, item {item}") for item, value in enumerate(given)]
        kinds = set(map(type, given))
    if kinds <= {int}:
        return integers(given)
    if kinds <= {int, float}:
        if all(type(value) is float or abs(value) < 2**53 for value in given):
            return _from_array(np.array(given, dtype=np.float64), keyword)
        given = [number(value, f"{keyword}, item {item}") for item, value in enumerate(given)]
    return np.array(given, dtype=object)


def integers(values: list[int]) -> Array:
    """An int64 array if the values fit one, else an array of Python integers."""
    try:
        return np.array(values, dtype=np.int64)
    except OverflowError:
        return np.array(values, dtype=object)


def is_int64(values: Any) -> bool:
    """Whether this is an array that the kernels can read in place."""
    return type(values) is np.ndarray and values.dtype == INT64 and values.flags.c_contiguous


def largest(values: Array) -> Any:
    """The greatest magnitude, or NaN if there is one."""
    if not len(values):
        return 0
    if kernels.COMPILED and len(values) < LONG and is_int64(values):
        return largest_integer(values)
    if len(values) < LONG:  # argmax starts faster than max, but copies a read-only array
        return max(values.item(values.argmax()), -values.item(values.argmin()))
    return max(values.max(keepdims=True).item(), -values.min(keepdims=True).item())


def exact_values(values: Array) -> list[Exact]:
    """Every entry as an integer or a fraction."""
    listed: list[Any] = values.tolist()
    return listed if values.dtype.kind == "i" else [exact(value) for value in listed]


def is_integral(values: Array) -> bool:
    """Whether the column holds only integers."""
    if values.dtype.kind == "i":
        return True
    if values.dtype.kind == "f":
        return not np.count_nonzero(values != np.rint(values))
    return all(value == int(value) for value in values)


def exact_array(numbers: list[Any]) -> Array:
    """The cheapest array that loses nothing. Unlike a Problem's columns, it may hold infinities."""
    kinds = set(map(type, numbers))
    if kinds <= {int}:
        return integers(numbers)
    fits = kinds <= {int, float} and all(
        type(one) is float or abs(one) <= EXACT_IN_FLOAT for one in numbers
    )
    return np.array(numbers, dtype=np.float64 if fits else object)


def joined(arrays: Sequence[Array]) -> Array:
    """One array after another. NumPy alone would round long integers that meet floats."""
    if not arrays:
        return np.zeros(0, np.int64)
    whole: Array = np.concatenate(arrays)
    rounds = whole.dtype.kind == "f" and any(
        one.dtype.kind == "i" and largest(one) > EXACT_IN_FLOAT for one in arrays
    )
    return np.concatenate([one.astype(object) for one in arrays]) if rounds else whole


def times(values: Array, factor: Exact) -> Array:
    """Each entry times the factor, exactly.

    >>> times(np.array([0.1, 33.3]), 3).tolist()
    [0.3, 99.9]
    """
    kind = values.dtype.kind
    if factor == 1:
        return values
    if kind == "f" and factor == -1:
        return -values
    if kind == "i" and factor.denominator == 1 and (largest(values) + 1) * abs(factor) < 2**63:
        return values * int(factor)
    # Six places times three are nine, so a product under 1e5 has few enough digits for a float.
    size = abs(factor.numerator)
    is_short = 1000 % factor.denominator == 0 and size < 10**5
    is_small = (
        is_short and kind != "O" and largest(values) * max(size / factor.denominator, 1) < 1e5
    )
    if is_small and (values == values.round(6)).all():
        products: Array = (values * float(factor)).round(9)
        return products
    if kind != "i" and is_short and Fraction not in map(type, listed := values.tolist()):
        with localcontext(prec=MAX_PREC):  # far quicker than fractions
            by = Decimal(int(factor * 1000)).scaleb(-3)
            return np.array(
                [Decimal(repr(one) if type(one) is float else one) * by for one in listed], object
            )
    return exact_array([added(0, value * factor) for value in exact_values(values)])
