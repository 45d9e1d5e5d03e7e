"""Random problems of six families, from easy to all ties."""

from collections.abc import Callable

import numpy as np

from gmckp.errors import InputError, quoted, suggestion
from gmckp.model.counts import Count, count, ends
from gmckp.model.problem import Problem
from gmckp.numbers.column import Indices
from gmckp.numbers.exact import whole

RANGE = 10_000

Draw = Callable[[int, int], Indices]  # a groups × size table, uniform on low..high
Family = Callable[[Draw, int], tuple[Indices, Indices]]  # values and weights


def _uncorrelated(draw: Draw, size: int) -> tuple[Indices, Indices]:
    return draw(1, RANGE), draw(1, RANGE)


def _weak(draw: Draw, size: int) -> tuple[Indices, Indices]:
    weight = draw(1, RANGE)
    return np.maximum(1, weight + draw(-RANGE // 10, RANGE // 10)), weight


def _strong(draw: Draw, size: int) -> tuple[Indices, Indices]:
    steps = np.sort(draw(1, max(1, 2 * RANGE // size)))
    return (steps + 10).cumsum(axis=1), steps.cumsum(axis=1)


def _subset(draw: Draw, size: int) -> tuple[Indices, Indices]:
    weight = draw(1, RANGE)
    return weight, weight


def _zigzag(draw: Draw, size: int) -> tuple[Indices, Indices]:
    return np.sort(draw(1, RANGE)), np.sort(draw(1, RANGE))


def _concave(draw: Draw, size: int) -> tuple[Indices, Indices]:
    weight = draw(1, RANGE)
    return np.sqrt(RANGE * weight).astype(np.int64), weight


FAMILIES: dict[str, Family] = {
    "uncorrelated": _uncorrelated,
    "weak": _weak,
    "strong": _strong,
    "subset": _subset,
    "zigzag": _zigzag,
    "concave": _concave,
}


def generate(
    family: str, *, groups: int = 100, size: int = 10, choose: Count = 1, seed: int | None = None
) -> Problem:
    """A random problem of most value under a capacity. The same seed gives the same problem.

    The capacity lies midway between the lightest selection and the most valuable one.

    >>> len(generate("weak", groups=100, size=20, choose=6, seed=1))
    2000
    """
    if family not in FAMILIES:
        raise InputError(f"no family {quoted(family)}; {suggestion(str(family), FAMILIES)}")
    groups, size = whole(groups, "groups"), whole(size, "size")
    low, high = ends(count(choose, "choose"))
    if size < max(1, low):
        raise InputError(f"size: groups of {size} are too small to choose {max(1, low)} from")
    random = np.random.default_rng(None if seed is None else whole(seed, "seed"))

    def draw(least: int, most: int) -> Indices:
        return random.integers(least, most, (groups, size), endpoint=True)

    value, weight = FAMILIES[family](draw, size)
    shuffle = random.permuted(np.tile(np.arange(size), (groups, 1)), axis=1)
    value, weight = (np.take_along_axis(table, shuffle, axis=1) for table in (value, weight))
    lightest = np.sort(weight)[:, :low].sum()
    richest = np.take_along_axis(weight, np.lexsort((weight, -value))[:, :high], axis=1).sum()
    return Problem(
        maximize=value.ravel(),
        weight=weight.ravel(),
        group=np.arange(groups).repeat(size),
        choose=choose,
        capacity=int(lightest + richest) // 2,
    )
