"""Numbers in MPS and LP files: what a text means, and a text that means a number."""

import math
import re
from collections.abc import Iterable
from decimal import Context, Decimal
from fractions import Fraction
from functools import lru_cache

from gmckp.errors import InputError, quoted
from gmckp.numbers.exact import (
    MAX_DIGITS,
    MAX_EXPONENT,
    Number,
    exact,
    is_infinite,
    nearest_float,
    text,
)

UNSIGNED = r"(?:[0-9]++\.?+[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?+"
INFINITY = r"(?i:inf(?:inity)?+)"
FLOAT_DIGITS = 17  # enough to tell any two floats apart
MOST_PRINTED_DIGITS = 20  # of a float, by any program; a longer number means itself
INFINITE_BOUND = 10**20
INFINITE_SIDE = 10**30

_FINITE = re.compile(rf"[-+]?{UNSIGNED}")
_INFINITE = re.compile(rf"[-+]?{INFINITY}")


@lru_cache(maxsize=4096)
def finite(word: str) -> Number:
    """The number, exactly, unless it is how a program prints a float: then it is that float.

    >>> finite("9007199254740993"), finite("0.29999999999999999"), finite("0.29999999999999998")
    (9007199254740993, 0.3, Decimal('0.29999999999999998'))
    """
    if len(word) > MAX_DIGITS:
        raise InputError(f"{quoted(word, 20)} has more than {MAX_DIGITS} digits")
    if not _FINITE.fullmatch(word):
        raise InputError(f"{quoted(word)} is not a {'finite ' * is_infinity(word)}number")
    if word.lstrip("+-").isdigit():
        return int(word)
    near = float(word)
    if repr(near) == word:
        return near
    if abs(int(word.lower().partition("e")[2] or 0)) > MAX_EXPONENT:
        raise InputError(f"{quoted(word)} has an exponent beyond ±{MAX_EXPONENT}")
    value = Decimal(word)
    if Decimal(repr(near)) == value:
        return near
    digits = len(value.as_tuple().digits)
    if digits > value.adjusted() and value == value.to_integral_value():
        return int(value)  # every digit of it is written
    printed = FLOAT_DIGITS - 1 <= digits <= MOST_PRINTED_DIGITS
    return near if printed and Decimal(f"{near:.{digits - 1}e}") == value else value


def is_infinity(word: str) -> bool:
    return _INFINITE.fullmatch(word) is not None


def bound(word: str) -> Number:
    """A variable's bound. Programs write 1e20, and the like, where there is none."""
    if is_infinity(word):
        return -math.inf if word.startswith("-") else math.inf
    value = finite(word)
    return bound("-inf" if value < 0 else "inf") if _is_huge(word, INFINITE_BOUND) else value


def side(word: str, coefficients: Iterable[Number]) -> Number:
    """A side of a row. 1e30 is none, except in a row whose own numbers are as large."""
    if is_infinity(word):
        return bound(word)
    if _is_huge(word, INFINITE_SIDE) and sum(map(_size, coefficients)) < INFINITE_SIDE:
        return bound(word)
    return finite(word)


def _is_huge(word: str, threshold: int) -> bool:
    """A number that is written out in full never stands for infinity."""
    return "e" in word.lower() and _size(finite(word)) >= threshold


def _size(value: Number) -> Fraction:
    return abs(Fraction(exact(value)))


class Speller:
    """Writes numbers so that they read back the same, and keeps the first that cannot."""

    def __init__(self) -> None:
        self.rounded: str | None = None

    def coefficient(self, value: Number) -> str:
        if isinstance(value, float):
            return text(value)
        if isinstance(value, int) and abs(value) < INFINITE_BOUND:
            return str(value)
        word = text(value)
        if "/" in word:
            self.rounded = self.rounded or word
            return self.coefficient(_nearest(value))
        if len(word) > MAX_DIGITS:
            word = f"{Context(prec=len(word)).normalize(Decimal(word)):e}"
        return _unmistakable(word, exact(value))

    def limit(self, value: Number) -> str:
        """A bound or a side. A large one is written in full, so as not to be read as infinite."""
        if is_infinite(value):
            return f"{value:+}"
        word = self.coefficient(value)
        return self.coefficient(exact(finite(word))) if _is_huge(word, INFINITE_BOUND) else word


def _nearest(value: Number) -> Number:
    near = nearest_float(exact(value))
    if near and not is_infinite(near):
        return near
    return Context(prec=FLOAT_DIGITS).divide(*map(Decimal, value.as_integer_ratio()))


def _unmistakable(word: str, value: Number) -> str:
    """A decimal that looks like a printed float gets zeros after it until it does not."""
    while exact(finite(word)) != value:
        digits, e, exponent = word.partition("e")
        word = f"{digits}0{e}{exponent}"
    return word
