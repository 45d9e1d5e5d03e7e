"""Numbers that are whole multiples of one unit but for a little noise, as 3 * 0.1 is.

Many selections then weigh the same but for the noise, which decides whether they fit, and which
no rounding keeps. But the unit can be shrunk to just above the sum of all noise. That gives small
integers under which exactly the same selections are feasible.
"""

import math
from fractions import Fraction

import numpy as np

from .column import Array, exact_values, integers
from .exact import Exact, exact
from .problem import Model

MOST_UNITS = 10**7  # in the largest weight; past this, any floats would pass for multiples


def without_noise(model: Model) -> Model:
    """The model with integer weights and right-hand side, if its weights are of this kind."""
    (*weights, rhs), _ = _whole([*exact_values(model.weight), exact(model.rhs)])
    unit = max(1, _split(max(map(abs, weights), default=0), _units(weights))[0])
    parts = [_split(weight, unit) for weight in weights]
    noise = sum(abs(rest) for _, rest in parts)
    if 4 * (noise + 1) > unit:
        return model
    units, rest = _split(rhs, unit)
    small = 2 * noise + 2
    return model._replace(
        weight=integers([count * small + extra for count, extra in parts]),
        rhs=units * small + max(-noise - 1, min(rest, noise + 1)),
    )


def nearest_multiples(values: Array) -> tuple[Array, Fraction]:
    """The values with their noise dropped, and the sum of all that noise."""
    whole, bottom = _whole(exact_values(values))
    top, units = max(map(abs, whole), default=0) or 1, _units(whole)
    parts = [_split(value * units, top) for value in whole]
    multiples = [Fraction(count * top, units * bottom) for count, _ in parts]
    noise = Fraction(sum(abs(rest) for _, rest in parts), units * bottom)
    return np.array(multiples, dtype=object), noise


def _whole(values: list[Exact]) -> tuple[list[int], int]:
    bottom = math.lcm(*{value.denominator for value in values})
    return [value.numerator * (bottom // value.denominator) for value in values], bottom


def _units(values: list[int]) -> int:
    """A guess, by continued fractions, at how many units the largest value holds."""
    top, units = max(map(abs, values), default=0) or 1, 1
    for value in values:
        if abs(_split(value * units, top)[1]) * 10**15 > top * units:
            units *= Fraction(value * units, top).limit_denominator(MOST_UNITS // units).denominator
    return units


def _split(value: int, unit: int) -> tuple[int, int]:
    count = (2 * value + unit) // (2 * unit)
    return count, value - count * unit
