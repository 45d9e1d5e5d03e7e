"""A column's exact values and totals, with each float read as its shortest decimal."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from decimal import MAX_PREC, Decimal, localcontext
from fractions import Fraction
from typing import Any, TypeAlias, TypeVar

import numpy as np

from gmckp import kernels
from gmckp.numbers.column import Array, Indices, exact_values, largest
from gmckp.numbers.exact import Exact, exact, quotient

if kernels.COMPILED:
    from gmckp.numbers.decimals import decimal_sum, shortest_digits

BLOCK = 10_000  # items that Python handles in a few milliseconds
SECONDS_A_SQUARE_BIT = 1e-11

T = TypeVar("T")
Tick: TypeAlias = Callable[[], None]  # called at short intervals in long passes; it may raise


def untimed() -> None:
    """The tick of a pass that no limit applies to."""


def ticking(things: Iterable[T], tick: Tick) -> Iterator[T]:
    """The same things, with a look at the clock before each."""
    for thing in things:
        tick()
        yield thing


def in_turn(values: Any, tick: Tick, size: int = BLOCK) -> Iterator[Any]:
    """A list or an array in blocks, with a look at the clock between them."""
    for first in range(0, len(values), size):
        if first:
            tick()
        yield values[first : first + size]


def exact_values_in_turn(values: Array, tick: Tick) -> list[Exact]:
    return [value for block in in_turn(values, tick) for value in exact_values(block)]


def decimal_digits(values: Array) -> tuple[Indices, Indices]:
    """Each float as digits / 10**places, with no trailing zero. Places may be negative."""
    if kernels.COMPILED:
        digits, places = shortest_digits(values)
        unsure = np.flatnonzero(places < 0)
    else:
        digits, places = np.zeros((2, len(values)), np.int64)
        unsure = np.arange(len(values))
    for item in unsure.tolist():
        mantissa, _, exponent = repr(values.item(item)).partition("e")
        whole, _, part = mantissa.removesuffix(".0").partition(".")
        digits[item], places[item] = int(whole + part), len(part) - int(exponent or 0)
    return digits, places


def exact_sum(values: Array) -> Exact:
    """The sum of a contiguous array."""
    if values.dtype.kind == "i" and largest(values) * len(values) < 2**63:
        return int(values.sum())
    if values.dtype.kind != "f":
        return _sum_of_objects(values.tolist())
    top, bottom, rest = decimal_sum(values) if kernels.COMPILED else (0, 1, values.tolist())
    if rest:
        more, under = _sum_of_objects(list(map(Decimal, map(repr, rest)))).as_integer_ratio()
        top, bottom = top * under + more * bottom, bottom * under
    return quotient(top, bottom)


def amount_sum(values: Array, amounts: Array) -> Exact:
    """The sum of each value times its amount, which may be a boolean or any exact number."""
    taken = amounts.nonzero()[0]
    values, amounts = values[taken], amounts[taken]
    if amounts.dtype.kind == "b" or not np.count_nonzero(amounts != 1):
        return exact_sum(values)
    if values.dtype.kind == "i" and largest(values) * largest(amounts) < 2**63:
        return exact_sum(values * amounts)
    order = amounts.argsort()
    distinct, firsts = np.unique(amounts[order], return_index=True)
    parts = zip(distinct.tolist(), np.split(values[order], firsts[1:]), strict=True)
    terms = [amount * exact_sum(part) for amount, part in parts]
    return exact_sum(np.array(terms, dtype=object))


def seconds_to_sum(values: Array) -> float:
    """A guess at the time that `exact_sum` and the work on its result take, beyond one pass.

    Unrelated denominators multiply, and Python reduces a fraction in quadratic time.
    """
    if values.dtype.kind != "O":
        return 0
    bottoms = {value.denominator for value in values.tolist() if type(value) is Fraction}
    return SECONDS_A_SQUARE_BIT * sum(map(int.bit_length, bottoms)) ** 2


def near_sum(values: Array, side: int) -> Exact:
    """The sum to far more digits than a float has, erring upward if `side` is +1."""
    terms = exact_values(values)
    places = 256 + max(term.denominator.bit_length() for term in terms)
    below = sum((-side * term.numerator << places) // term.denominator for term in terms)
    return quotient(-side * below, 1 << places)


def _sum_of_objects(values: list[Any]) -> Exact:
    if set(map(type, values)) <= {int, Decimal}:
        with localcontext(prec=MAX_PREC):
            return quotient(*sum(values).as_integer_ratio())
    tops: dict[int, int] = defaultdict(int)
    for value in values:
        top, bottom = (exact(value) if type(value) is float else value).as_integer_ratio()
        tops[bottom] += top
    terms = [Fraction(top, bottom) for bottom, top in tops.items()]
    while len(terms) > 1:  # in pairs, so that few of the additions are of long fractions
        terms = [sum(terms[i + 1 : i + 2], terms[i]) for i in range(0, len(terms), 2)]
    return quotient(*terms[0].as_integer_ratio())
