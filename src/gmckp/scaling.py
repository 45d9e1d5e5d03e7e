"""One column of numbers as integers: exactly where that fits 64 bits, else rounded or unbounded."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from .column import Array, Indices, exact_values, integers, largest
from .exact import Exact, Number, exact, quotient
from .problem import Model

MAX_SUM = 2**60  # the kernels add and subtract a few such sums, and multiply two, without wrapping
SHORT = 10**15  # a decimal with fewer digits than this is the shortest form of its float


class Scale(NamedTuple):
    """A user's total is (sum + shift) * top / bottom, give or take `error` in the sum."""

    top: int
    bottom: int = 1
    shift: int = 0
    error: int = 0

    def outward(self, total: Exact) -> Exact:
        return quotient(total.numerator * self.top, total.denominator * self.bottom)

    def inward(self, value: Number) -> Exact:
        """The sum that stands for a user's total."""
        given = exact(value)
        return quotient(given.numerator * self.bottom, given.denominator * self.top) - self.shift


class Room(NamedTuple):
    """What a column's sums must fit: at most `high` items of each group, within `limit`."""

    high: Indices
    limit: int

    @property
    def most(self) -> int:
        return max(1, int(self.high.sum()))

    def fits(self, top: int, items: int) -> bool:
        return top * items <= self.limit or top * self.most <= self.limit


def to_integers(
    values: Array, sign: int, model: Model, room: Room, rounding: bool
) -> tuple[Array, Scale]:
    """One column as integers in group order, by the cheapest way that works."""
    if model.order is not None:
        values = values[model.order]
    kind = values.dtype.kind
    if kind == "i" and room.fits(largest(values), len(values)):
        return (values if sign > 0 else np.negative(values)), Scale(sign)
    if kind == "f":
        top = largest(values)
        if (short := short_decimals(values, sign, top, room)) is not None:
            return short
        if rounding:
            return rounded_floats(values, sign, top, room)
    fractions = exact_values(values)
    bottom = _common_denominator(fractions, rounding)
    if bottom is not None:
        whole, scale = _exact_integers(fractions, bottom, sign, model.start, model.low, room.high)
        if room.fits(largest(whole), len(whole)):
            return whole.astype(np.int64), scale
        if bottom == 1 or not rounding:
            return whole.astype(object), scale
    return _rounded_fractions(fractions, sign, room)


def _common_denominator(fractions: list[Exact], rounding: bool) -> int | None:
    """None if it grows so long that rounding is the only quick way."""
    bottom = 1
    for denominator in {value.denominator for value in fractions}:
        bottom = math.lcm(bottom, denominator)
        if rounding and bottom.bit_length() > 4096:
            return None
    return bottom


def _rounded_fractions(fractions: list[Exact], sign: int, room: Room) -> tuple[Array, Scale]:
    """Each is rounded down, and so is off by less than 1."""
    top = Fraction(max(max(fractions), -min(fractions)))
    power = top.denominator.bit_length() - top.numerator.bit_length()
    power += (room.limit // room.most).bit_length() - 2
    scale = Scale(sign << max(0, -power), 1 << max(0, power), 0, room.most + 1)
    whole = [
        value.numerator * scale.bottom // (value.denominator * scale.top) for value in fractions
    ]
    return np.array(whole, dtype=np.int64), scale


def short_decimals(values: Array, sign: int, top: float, room: Room) -> tuple[Array, Scale] | None:
    """Floats with few decimal places, scaled exactly. Each failure shows a longer example."""
    examples = values[:3].tolist()
    while True:
        places = max(map(_places, examples), default=0)
        if places > 22 or top * 10**places >= SHORT:  # 10**22 is the last exact float
            return None
        factor = sign * 10.0**places
        scaled = values * factor
        np.rint(scaled, out=scaled)
        wrong = scaled / factor != values
        first = wrong.argmax() if len(values) else 0
        if not (len(values) and wrong[first]):
            fits = room.fits(math.ceil(top * 10**places) + 1, len(values))
            return (scaled.astype(np.int64), Scale(sign, 10**places)) if fits else None
        examples = [values.item(first)]
        if _places(examples[0]) <= places:
            return None


def _places(value: float) -> int:
    digits, _, exponent = repr(value).partition("e")
    return max(0, len(digits.partition(".")[2].rstrip("0")) - int(exponent or 0))


def rounded_floats(values: Array, sign: int, top: float, room: Room) -> tuple[Array, Scale]:
    """Floats scaled by a power of two and cut to integers.

    An item is off by less than 1 for the cut, and by half the spacing of floats for the distance
    to its shortest decimal.
    """
    most = room.most
    power = (room.limit // most).bit_length() - 1 - math.frexp(top)[1]
    scaled = np.empty(len(values), np.int64)
    if abs(power) > 1000:  # the factor itself would not be a float
        np.multiply(np.ldexp(values, power), sign, out=scaled, casting="unsafe")
    else:
        np.multiply(values, math.ldexp(sign, power), out=scaled, casting="unsafe")
    error = most + math.ceil(math.ldexp(math.ulp(top), power - 1) * most) + 1
    return scaled, Scale(sign << max(0, -power), 1 << max(0, power), 0, error)


def _exact_integers(
    fractions: list[Exact], bottom: int, sign: int, start: Indices, low: Indices, high: Indices
) -> tuple[Array, Scale]:
    """Clear denominators, divide by the common factor, and shift the groups of fixed count."""
    whole = [value.numerator * (bottom // value.denominator) for value in fractions]
    top = sign * (math.gcd(*whole) or 1)
    whole = [value // top for value in whole]
    shift = 0
    edges = start.tolist()
    for group in np.flatnonzero(low == high).tolist():
        span = slice(edges[group], edges[group + 1])
        least = min(whole[span], default=0)
        whole[span] = [value - least for value in whole[span]]
        shift += least * int(low[group])
    return integers(whole), Scale(top, bottom, shift)
