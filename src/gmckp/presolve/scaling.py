"""One column of numbers as integers: exactly where that fits 64 bits, else rounded or unbounded."""

import math
from typing import NamedTuple

import numpy as np

from gmckp.numbers.column import Array, Indices, integers, largest
from gmckp.numbers.exact import Exact, Number, exact, quotient
from gmckp.numbers.sums import Tick, decimal_digits, exact_values_in_turn, in_turn

MAX_SUM = 2**60  # the kernels add and subtract a few such sums, and multiply two, without wrapping
SHORT = 10**15  # a decimal with fewer digits than this is the shortest form of its float
LONGEST_DENOMINATOR = 4096  # bits; past this, rounding is the only quick way
# A short column has digits to spare, and leaves so many times the room for sums of its items.
SHORT_COLUMN, MOST_SPARE = 2000, 8


class Scale(NamedTuple):
    """A user's total is (sum + shift) * top / bottom.

    That holds only if the scale is `exact`. Otherwise the true total is at most `under` below
    what the sum says, and where the column is rounded, at most `over` above.
    """

    top: int
    bottom: int = 1
    shift: int = 0
    exact: bool = True
    over: int = 0
    under: Exact = 0
    long_floats: bool = False  # whether the column has floats of more than 15 digits

    def outward(self, total: Exact) -> Exact:
        if self.bottom == 1 and type(total) is int:
            return total * self.top
        return quotient(total.numerator * self.top, total.denominator * self.bottom)

    def inward(self, value: Number) -> Exact:
        """The sum that stands for a user's total."""
        if type(value) is int and self.top in (1, -1):
            return value * self.top * self.bottom - self.shift
        given = exact(value)
        return quotient(given.numerator * self.bottom, given.denominator * self.top) - self.shift


AS_GIVEN, NEGATED = Scale(1), Scale(-1)
Integers = tuple[Array, Scale]


class Counts(NamedTuple):
    """Group g is items `start[g]:start[g + 1]`, and gives `low[g]` to `high[g]`."""

    start: Indices
    low: Indices
    high: Indices


class Room(NamedTuple):
    """What a column's sums must stay within MAX_SUM for: `most` items, each within its copies."""

    most: int
    copies: Indices | None = None

    def reach(self, values: Array, top: float) -> float:
        """No selection's magnitudes add up to more than this many times `top`, the largest."""
        total = self.total(np.abs(values / (top or 1)))
        return max(1.0, min(self.most, total * (1 + 1e-9)))

    def total(self, values: Array) -> float:
        """The sum of the values, with each counted once for every copy of its item."""
        return float(np.add.reduce(values if self.copies is None else values * self.copies))

    def fits(self, values: Array, top: float, factor: int = 1) -> bool:
        """Whether the values do, once multiplied by the factor."""
        if factor.bit_length() > 1000 or (size := top * factor) > MAX_SUM:
            return False
        if size * self.most <= MAX_SUM:
            return True
        return size * self.reach(values, top) <= MAX_SUM


class Way(NamedTuple):
    """How to scale: within what room, whether by rounding, and under what clock."""

    room: Room
    rounding: bool
    tick: Tick
    # The portfolio takes groups as rows like any other, and may hand an item's numbers on to the
    # columns of its bags. So under rules, long floats leave room for all of so many columns.
    columns: int = 0

    def quick(self, values: Array, sign: int) -> Integers | None:
        found = quick_integers(values, sign, self.room)
        if found is None or not (found[1].long_floats and self.rounding and self.columns):
            return found
        top = largest(found[0])
        return found if top * self._reach_of_all(found[0], top) < MAX_SUM else None

    def rounded(self, values: Array, sign: int) -> Integers:
        top, room = largest(values), self.room
        if not self.columns:
            return rounded_floats(values, sign, top, room.reach(values, top), room)
        spare = max(1, min(MOST_SPARE, SHORT_COLUMN * MOST_SPARE // self.columns))
        return rounded_floats(values, sign, top, spare * self._reach_of_all(values, top), room)

    def _reach_of_all(self, values: Array, top: float) -> float:
        spread = max(1, self.columns / (np.count_nonzero(values) or 1))
        return spread * self.room._replace(most=MAX_SUM).reach(values, top)


def quick_integers(values: Array, sign: int, room: Room) -> Integers | None:
    """The column exactly, if it holds integers or decimals whose sums fit."""
    kind = values.dtype.kind
    if kind == "i" and ((top := largest(values)) * room.most <= MAX_SUM or room.fits(values, top)):
        return (values, AS_GIVEN) if sign > 0 else (np.negative(values), NEGATED)
    return short_decimals(values, sign, largest(values), room) if kind == "f" else None


def short_decimals(values: Array, sign: int, top: float, room: Room) -> Integers | None:
    """Floats with few decimal places, scaled exactly. Each failure shows a longer example."""
    examples = values[:3].tolist()
    while True:
        places = max(map(_places, examples), default=0)
        if places > 22 or top * 10**places >= SHORT:  # 10**22 is the last exact float
            return _long_decimals(values, sign, top, room)
        factor = sign * 10.0**places
        scaled = values * factor
        np.rint(scaled, out=scaled)
        wrong = scaled / factor != values
        first = wrong.argmax() if len(values) else 0
        if not (len(values) and wrong[first]):
            whole = scaled.astype(np.int64)
            fits = room.fits(whole, math.ceil(top * 10**places) + 1)
            return (whole, Scale(sign, 10**places)) if fits else None
        examples = [values.item(first)]
        if _places(examples[0]) <= places:
            return None


def _long_decimals(values: Array, sign: int, top: float, room: Room) -> Integers | None:
    """Floats of up to 17 digits fit exactly where few are chosen. A few are tried first."""
    for some in (values[:16], values):
        digits, own = decimal_digits(some)
        places = max(0, own.item(own.argmax()))
        if not room.fits(values, top, 10**places):
            return None
    return sign * digits * 10 ** (places - own), Scale(sign, 10**places, long_floats=True)


def _places(value: float) -> int:
    digits, _, exponent = repr(value).partition("e")
    return max(0, len(digits.partition(".")[2].rstrip("0")) - int(exponent or 0))


def rounded_floats(values: Array, sign: int, top: float, reach: float, room: Room) -> Integers:
    """Floats scaled by a power of two and rounded down, past their shortest decimals too."""
    power = math.floor(math.log2(MAX_SUM / reach) - 0.01) - math.frexp(top)[1]
    # A shortest decimal is nearer to its float than the next float is, and zero is exact.
    below = (values * sign).view(np.int64)
    below -= np.sign(below) * (values != 0)
    scaled = np.ldexp(below.view(np.float64), power)
    if power < 0:  # a tiny negative number may have become zero
        scaled[(scaled == 0) & (values * sign < 0)] = -1
    spacing = math.ldexp(max(top * 2.0**-52, 5e-324), power)
    over = math.ceil(room.most * (1 + math.ldexp(1e-323, power)) + 2 * spacing * reach)
    scale = Scale(sign << max(0, -power), 1 << max(0, power), 0, False, over)
    return np.floor(scaled, out=scaled).astype(np.int64), scale


def any_integers(values: Array, sign: int, way: Way, counts: Counts | None) -> Integers:
    """Any column, by way of Python's fractions. With `counts`, it has one value an item."""
    fractions = exact_values_in_turn(values, way.tick)
    bottom = _common_denominator(fractions, way.rounding)
    if bottom is not None:
        whole, scale = _exact_integers(fractions, bottom, sign, counts, way.tick)
        if way.room.fits(whole, largest(whole)):
            return whole.astype(np.int64), scale
        if bottom == 1 or not way.rounding:
            return whole.astype(object), scale
    return _rounded_fractions(fractions, sign, way.room, way.tick)


def _common_denominator(fractions: list[Exact], rounding: bool) -> int | None:
    bottom = 1
    for denominator in {value.denominator for value in fractions}:
        bottom = math.lcm(bottom, denominator)
        if rounding and bottom.bit_length() > LONGEST_DENOMINATOR:
            return None
    return bottom


def _multiplied(fractions: list[Exact], top: int, bottom: int, tick: Tick) -> list[int]:
    """Each times top / bottom, rounded down."""
    whole: list[int] = []
    for block in in_turn(fractions, tick):
        whole += [value.numerator * top // (value.denominator * bottom) for value in block]
    return whole


def _rounded_fractions(fractions: list[Exact], sign: int, room: Room, tick: Tick) -> Integers:
    bits = max(
        max(value.numerator.bit_length() - value.denominator.bit_length() for value in block)
        for block in in_turn(fractions, tick)
    )
    power = (MAX_SUM // room.most).bit_length() - 3 - bits
    scale = Scale(sign << max(0, -power), 1 << max(0, power), 0, False, room.most)
    return np.array(_multiplied(fractions, scale.bottom, scale.top, tick), dtype=np.int64), scale


def _exact_integers(
    fractions: list[Exact], bottom: int, sign: int, counts: Counts | None, tick: Tick
) -> Integers:
    """Clear denominators, divide by the common factor, and shift the groups of fixed count."""
    cleared = _multiplied(fractions, bottom, 1, tick)
    top = sign * (math.gcd(*cleared) or 1)
    whole = np.array(cleared, dtype=object) // top
    tick()
    if counts is None:
        return integers(whole.tolist()), Scale(top, bottom)
    start, low, high = counts
    filled = np.flatnonzero(start[1:] > start[:-1])
    least = (
        np.minimum.reduceat(whole, start[filled]) * (low == high)[filled] if len(filled) else whole
    )
    whole -= least.repeat(np.diff(start)[filled])
    tick()
    return integers(whole.tolist()), Scale(top, bottom, int((least * low[filled]).sum()))
