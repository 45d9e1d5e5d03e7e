"""What the client must know of a column of numbers that it never sees."""

import math
import statistics
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from gmckp.cluster.rows import Loaded, beyond_floats
from gmckp.errors import InputError
from gmckp.model.inside import knapsack_of
from gmckp.numbers.column import Array, exact_values, is_integral, largest
from gmckp.numbers.exact import EXACT_IN_FLOAT, Exact, exact, nearest_float
from gmckp.presolve.scaling import MAX_SUM, Room, short_decimals

OBJECTIVE, WEIGHT, FIRST_SUMMED = range(3)  # places among a partition's columns
LEAST_EXPONENT = -500  # so that scaling cannot make much of what a float lost to underflow
FEW = 1000  # values, which usually settle a common divisor or a median


class Measure(NamedTuple):
    top: Exact  # the greatest magnitude
    step: Fraction | None  # which divides every value; None for long floats
    typical: float  # a magnitude, which is 0 only if all are
    total: float  # of the magnitudes
    whole: bool
    floats: bool  # whether one machine would hold the column as floats

    @property
    def exponent(self) -> int:
        """Divided by 2 to this power, no magnitude is above 1."""
        return max(LEAST_EXPONENT, math.frexp(nearest_float(self.top))[1])

    def is_long(self, most: int) -> bool:
        """Whether these are floats with more digits than a 64-bit sum of `most` can hold."""
        if self.step is None or not self.floats:
            return self.floats
        return min(self.top * most, self.total) > Fraction(MAX_SUM, self.step.denominator)


COUNTS = Measure(top=1, step=Fraction(1), typical=1.0, total=math.inf, whole=True, floats=False)


class Contents(NamedTuple):
    measures: list[Measure]
    labels: list[list[Any]]


def columns_of(loaded: Loaded) -> list[Array]:
    knapsack = knapsack_of(loaded.problem)
    return [knapsack.objective, knapsack.weight, *loaded.summed]


def contents(loaded: Loaded) -> Contents | InputError:
    """A task: one partition's measures and labels."""
    try:
        measures = list(map(_measure, columns_of(loaded)))
    except OverflowError:
        return beyond_floats()
    return Contents(measures, [coded.labels.tolist() for coded in loaded.labelled])


def combined(parts: Sequence[Measure]) -> Measure:
    steps = [part.step for part in parts if part.step is not None]
    return Measure(
        max(part.top for part in parts),
        _divisor(steps) if len(steps) == len(parts) else None,
        statistics.median_low([part.typical for part in parts if part.typical] or [0.0]),
        sum(part.total for part in parts),
        all(part.whole for part in parts),
        any(part.floats for part in parts)
        and all(part.floats or (part.whole and part.top <= EXACT_IN_FLOAT) for part in parts),
    )


def magnitude_of(values: Array) -> float:
    """The float sum of the magnitudes, which is infinite if it overflows."""
    with np.errstate(over="ignore"):
        return float(np.abs(values.astype(np.float64)).sum())


def _measure(values: Array) -> Measure:
    sizes = np.abs(values.astype(np.float64))
    if not np.isfinite(sizes).all():
        raise OverflowError
    top: Exact
    step: Fraction | None
    if values.dtype.kind == "O":
        exacts = exact_values(values)
        top, step = max(max(exacts, default=0), -min(exacts, default=0)), _divisor(exacts)
    elif values.dtype.kind == "i":
        top, step = largest(values), Fraction(_integer_divisor(values))
    else:
        top, short = exact(largest(values)), short_decimals(values, 1, largest(values), Room(1))
        step = None if short is None else Fraction(_integer_divisor(short[0]), short[1].bottom)
    sizes = sizes[sizes > 0]
    some = np.sort(sizes[:: len(sizes) // FEW + 1])
    total = magnitude_of(sizes)
    typical = some.item(len(some) // 2) if len(some) else 0.0
    return Measure(top, step, typical, total, is_integral(values), values.dtype.kind == "f")


def _integer_divisor(values: Array) -> int:
    return 1 if np.gcd.reduce(values[:FEW]) == 1 else abs(int(np.gcd.reduce(values)))


def _divisor(values: Sequence[Exact]) -> Fraction:
    top = math.gcd(*(value.numerator for value in values))
    return Fraction(top, math.lcm(*{value.denominator for value in values}))
