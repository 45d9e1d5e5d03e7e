"""Weights that are whole multiples of one unit but for a little noise, as 3 * 0.1 is.

Many selections then weigh the same but for the noise, which decides whether they fit, and which
no rounding keeps. But the unit can be shrunk to just above the sum of all noise. That gives small
integers under which exactly the same selections are feasible.
"""

import math
from fractions import Fraction

from .column import exact_values, integers
from .exact import exact
from .problem import Model

MOST_UNITS = 10**7  # in the largest weight; past this, any floats would pass for multiples


def without_noise(model: Model) -> Model:
    """The model with integer weights and right-hand side, if its weights are of this kind."""
    values = [*exact_values(model.weight), exact(model.rhs)]
    bottom = math.lcm(*{value.denominator for value in values})
    *weights, rhs = (value.numerator * (bottom // value.denominator) for value in values)
    unit = _unit(weights)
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


def _unit(weights: list[int]) -> int:
    """A guess at the unit, by continued fractions. The caller checks it."""
    top, units = max(map(abs, weights), default=0), 1
    if not top:
        return 1
    for weight in weights:
        if abs(_split(weight * units, top)[1]) * 10**15 > top * units:
            units *= (
                Fraction(weight * units, top).limit_denominator(MOST_UNITS // units).denominator
            )
    return max(1, _split(top, units)[0])


def _split(value: int, unit: int) -> tuple[int, int]:
    count = (2 * value + unit) // (2 * unit)
    return count, value - count * unit
