"""Floats that are whole multiples of one unit but for a little noise, as 3 * 0.1 is.

Many selections then have the same total but for the noise, and rounding would hide that they tie.
Floats only guess the unit: what they leave over is measured, so a wrong guess costs only time.
"""

import math
from fractions import Fraction

import numpy as np

from gmckp.numbers.column import Array, Indices, largest
from gmckp.numbers.exact import Exact, exact, quotient
from gmckp.numbers.sums import decimal_digits
from gmckp.presolve.scaling import Integers, Room, Scale

MOST_UNITS = 10**7  # in the largest value; past this, any floats would pass for multiples
NOISE = 2.0**-48  # the most that counts as noise, as a share of the largest value


def as_costs(values: Array, sign: int, top: float, room: Room) -> Integers | None:
    """The multiples, of a unit so set that they understate nearly every cost."""
    if (found := whole_multiples(values, sign, top, room)) is None:
        return None
    counts, units = found
    unit = top / units * (1 - math.copysign(2.0**-45, counts.sum()))
    costs = sign * values
    overstated = counts * unit - costs + np.abs(costs) * 2.0**-50  # with this line's own error
    excess = room.total(np.maximum(overstated, 0))
    under = 2 * Fraction(excess) / Fraction(unit) if excess else 0
    numerator, denominator = unit.as_integer_ratio()
    return counts, Scale(sign * numerator, denominator, exact=False, under=under)


def as_weights(
    values: Array, sign: int, top: float, room: Room, bounds: list[Exact]
) -> tuple[Indices, list[Exact]] | None:
    """Small integers, and bounds that their sums compare with exactly as the floats' sums do.

    The noise matters only when the multiples meet a bound exactly. So the unit can shrink to just
    above the noise that a selection can gather.
    """
    if (found := whole_multiples(values, sign, top, room)) is None:
        return None
    counts, units = found
    digits, own = decimal_digits(values)
    places = max(0, own.item(own.argmax()))
    if places > 300 or top * 10**places > 2**100:
        return None
    unit: int = (2 * int(exact(top) * 10**places) + units) // (2 * units)
    # The noise fits 64 bits, so it comes out right though the products wrap around.
    noise = sign * digits * 10 ** (places - own) - counts * ((unit + 2**63) % 2**64 - 2**63)
    spread = math.ceil((most := largest(noise)) * room.reach(noise, most))
    small: int = 2 * spread + 2
    if 2 * small > unit or not room.fits(counts, units, 2 * small):
        return None

    def shrunk(bound: Exact) -> Exact:
        whole = quotient(sign * bound.numerator * 10**places, bound.denominator)
        count: int = (2 * whole + unit) // (2 * unit)
        rest: Exact = whole - count * unit
        return count * small + max(-spread - 1, min(rest, spread + 1))

    return counts * small + noise, list(map(shrunk, bounds))


def whole_multiples(values: Array, sign: int, top: float, room: Room) -> tuple[Indices, int] | None:
    """Each value in units, and how many the largest holds. A few values are tried first."""
    if not 1e-250 < top < 1e250:
        return None
    units, examples = 1, values[:6].tolist()
    while True:
        for value in examples:
            units *= _denominator(abs(value) / top * units, NOISE * units, MOST_UNITS // units)
            if not units:
                return None
        shares = values * (sign * units / top)
        counts = np.rint(shares)
        odd = np.abs(shares - counts) > 2 * NOISE * units
        if not odd[first := odd.argmax()]:
            return (counts.astype(np.int64), units) if room.fits(counts, units) else None
        examples = [values.item(first)]


def _denominator(share: float, noise: float, most: int) -> int:
    """The least by continued fractions that makes the share whole but for noise, or else 0."""
    rest, before, bottom = share % 1, 0, 1
    while bottom <= most:
        if abs(share * bottom - round(share * bottom)) <= noise * bottom:
            return bottom
        if not rest:
            break
        times, rest = divmod(1 / rest, 1)
        before, bottom = bottom, int(times) * bottom + before
    return 0
