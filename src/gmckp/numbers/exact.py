"""Single numbers: checked, made exact, and turned back into what a user reads."""

import math
import numbers
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from gmckp.errors import InputError, quoted

Number: TypeAlias = int | float | Decimal | Fraction
Exact: TypeAlias = int | Fraction

EXACT_IN_FLOAT = 2**53  # every integer up to this one is a float

# A Decimal with a huge exponent is a few bytes long and gigabytes once exact.
MAX_DIGITS = 4000
MAX_EXPONENT = 4000


def number(value: Any, place: str) -> Number:
    """A finite number of a built-in type, or an error that names the place."""
    if type(value) is int:
        return value
    if isinstance(value, float | np.floating):
        if not math.isfinite(value):
            raise InputError(f"{place}: {value} is not a finite number")
        # A float32 means its own shortest form, not that of the double it widens to.
        return float(value) if isinstance(value, float) else float(str(value))
    if isinstance(value, numbers.Integral | np.bool_) and not isinstance(value, np.timedelta64):
        return int(value)
    if isinstance(value, Decimal):
        return _bounded(value, place)
    if isinstance(value, Fraction):
        return value
    shown = f"the text {quoted(value)}" if isinstance(value, str) else f"{value!r:.60}"
    raise InputError(f"{place}: {shown} is not a number")


def _bounded(value: Decimal, place: str) -> Decimal:
    if not value.is_finite():
        raise InputError(f"{place}: {value} is not a finite number")
    if abs(value.adjusted()) > MAX_EXPONENT:
        raise InputError(f"{place}: {quoted(value)} has an exponent beyond ±{MAX_EXPONENT}")
    if len(value.as_tuple().digits) > MAX_DIGITS:
        raise InputError(f"{place}: {quoted(value)} has more than {MAX_DIGITS} digits")
    return value


def whole(value: Any, place: str) -> int:
    """A whole number that is not negative."""
    if type(value) is int and value >= 0:
        return value
    count = exact(number(value, place))
    if count < 0 or count.denominator != 1 or isinstance(value, bool):
        raise InputError(f"{place}: {value} is not a whole number of 0 or more")
    return int(count)


def exact(value: Number) -> Exact:
    """The number as a fraction. A float means its shortest decimal form.

    >>> exact(0.1)
    Fraction(1, 10)
    """
    if isinstance(value, int):
        return value
    if isinstance(value, float):
        value = Decimal(repr(value))
    return quotient(*value.as_integer_ratio())


def is_long_float(value: Number) -> bool:
    """Whether this is a float of more than 15 digits, as the results of arithmetic often are."""
    return type(value) is float and float(f"{value:.15g}") != value


def quotient(top: int, bottom: int) -> Exact:
    """top / bottom, as an `int` where it is one."""
    return Fraction(top, bottom) if top % bottom else top // bottom


def ceil_div(top: int, bottom: int) -> int:
    """top / bottom rounded up, exactly at any size."""
    return -(-top // bottom)


def nearest_float(value: Exact) -> float:
    """The nearest float, or an infinity past the largest."""
    try:
        return value.numerator / value.denominator
    except OverflowError:
        return math.inf if value > 0 else -math.inf


def outward_float(value: Exact, direction: int) -> float:
    """The nearest float not inside the value, be it read in binary or in decimal. +1 is up."""
    near = nearest_float(value)
    if math.isinf(near):
        return near if near * direction > 0 else math.nextafter(near, 0)
    for top, bottom in (near.as_integer_ratio(), Decimal(repr(near)).as_integer_ratio()):
        if (top * value.denominator - value.numerator * bottom) * direction < 0:
            return math.nextafter(near, direction * math.inf)
    return near


def text(value: Number) -> str:
    """The number in full: a decimal where it has one, else a fraction.

    >>> text(Fraction(3, 8)), text(Fraction(1, 3)), text(2.0)
    ('0.375', '1/3', '2')
    """
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    top, bottom = value.as_integer_ratio()
    places = bottom.bit_length() - 1
    # Decimal prints integers of any length, where str() refuses long ones.
    if 10**places % bottom:
        return f"{Decimal(top)}/{Decimal(bottom)}"
    sign, digits, _ = Decimal(top * 10**places // bottom).as_tuple()
    shown = f"{Decimal((sign, digits, -places)):f}"
    return shown.rstrip("0") if places else shown


def is_infinite(value: Number) -> bool:
    return isinstance(value, float) and abs(value) == math.inf


def added(first: Number, second: Number, sign: int = 1) -> Number:
    """`first + sign * second`, exactly, and as a float if one means that sum.

    >>> added(0.1, 0.2), added(2**53, 1.0)
    (0.3, 9007199254740993)
    """
    if is_infinite(first) or not second:
        return first
    if is_infinite(second):
        return sign * second
    total = quotient(*(exact(first) + sign * exact(second)).as_integer_ratio())
    if isinstance(total, int):
        return total
    near = nearest_float(total)
    return near if not is_infinite(near) and exact(near) == total else total
