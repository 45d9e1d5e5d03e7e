"""A dual bound from divisibility.

Every selection in the core differs from the base by a sum of swaps, so its (weight, cost) lies
on the lattice that the swaps generate. It also meets the demand, and lies on or above the line
of the root price. The least cost of such a lattice point is a bound.

That covers a common divisor of the weights or of the costs. It also covers strongly correlated
data, where cost less weight moves in whole steps, and so does the work of a bound on the count.
"""

import cython
from cython.cimports.gmckp.engines.common.base import UNBOUNDED, Point, item_of, minus, point
from cython.cimports.gmckp.engines.one_row.core.core import Core
from cython.cimports.gmckp.engines.one_row.core.lattice import Lattice
from cython.cimports.gmckp.numbers.wide import ceil_div, divide, floor_div, i64, i128

WIDEST = cython.declare(i64, 1 << 40)  # three such factors fit 128 bits
SHORT_PERIOD = cython.declare(i64, 1 << 22)  # times WIDEST, it fits 64 bits
MOST_POINTS = cython.declare(i64, 64)


def lattice_of(core: Core) -> Lattice:
    """The lattice of the core's swaps; or, if the numbers are too large, that of all points."""
    lattice = Lattice(0, 0, 0)
    for group in range(core.groups()):
        first = core.items[core.start[group]]
        for index in range(core.start[group] + 1, core.start[group + 1]):
            item = core.items[index]
            if not _take_in(
                cython.address(lattice), item.weight - first.weight, item.cost - first.cost
            ):
                return Lattice(1, 0, 1)
    return _finished(lattice)


def lattice_within(core: Core, grade: cython.int) -> Lattice:
    """The lattice of the swaps among all items of at most this grade, without gathering them."""
    lattice, form = Lattice(0, 0, 0), core.form
    for group in range(form.groups):
        first = point(0, 0)
        seen: cython.bint = form.low[group] < form.high[group]  # a blank
        for item in range(form.start[group], form.start[group + 1]):
            if core.grades[item] > grade:
                continue
            swap = minus(item_of(form, item), first)
            if not seen:
                first, seen = swap, True
            elif not _take_in(cython.address(lattice), swap.weight, swap.cost):
                return Lattice(1, 0, 1)
    return _finished(lattice)


def least_cost(lattice: Lattice, price: Point, missing: i64) -> i64:
    """A lower bound on the cost of a lattice point that gains the missing weight.

    From the lowest point at the least weight, each step in weight adds `lattice.cost`, which is
    not negative. So a cheaper point can only come where those steps have climbed a whole period
    above the line, and can drop back.
    """
    if lattice.weight == 0:
        return UNBOUNDED
    best: i128 = UNBOUNDED
    line: i128 = 0
    steps: i128 = ceil_div(missing, lattice.weight)
    climb: i128 = price.weight * lattice.cost - price.cost * lattice.weight
    for _ in range(MOST_POINTS):
        weight: i128 = min(steps, divide(UNBOUNDED, lattice.weight)) * lattice.weight
        line = ceil_div(price.cost * weight, price.weight)
        if line >= best or lattice.period == 0 or weight < steps * lattice.weight:
            break
        cost: i128 = line + _modulo(steps * lattice.cost - line, lattice.period)
        best = min(best, cost)
        if climb <= 0:
            return best
        above: i128 = price.weight * cost - price.cost * weight
        steps += min(ceil_div(price.weight * lattice.period - above, climb), UNBOUNDED)
    return min(best, line)


def round_cost(lattice: Lattice, cost: i64) -> i64:
    """The greatest cost of a lattice point that is at most `cost`."""
    unit: i128 = _gcd(lattice.cost, lattice.period)
    return cost - _modulo(cost, unit) if unit > 1 else cost


def _take_in(lattice: cython.pointer[Lattice], weight: i64, cost: i64) -> cython.bint:
    """Add a swap. Returns whether the lattice is still of use."""
    if max(weight, -weight, cost, -cost) >= WIDEST:
        return False
    if lattice.weight == 1 and 0 < lattice.period < SHORT_PERIOD:  # most swaps add nothing
        slope, period = cython.cast(i64, lattice.cost), cython.cast(i64, lattice.period)
        if (cost - slope * weight) % period == 0:
            return True
    _extend(lattice, weight, cost)
    return not (lattice.weight == 1 and lattice.period == 1)


def _finished(lattice: Lattice) -> Lattice:
    return lattice if lattice.period < UNBOUNDED else Lattice(lattice.weight, 0, 1)


def _extend(lattice: cython.pointer[Lattice], weight: i128, cost: i128) -> cython.void:
    """Add a generator: Euclid's algorithm on the weights, carrying the costs along."""
    while lattice.weight:
        times: i128 = divide(weight, lattice.weight)
        weight, cost = weight - times * lattice.weight, cost - times * lattice.cost
        if weight == 0:
            break
        weight, lattice.weight = lattice.weight, weight
        cost, lattice.cost = lattice.cost, cost
    if weight:
        lattice.weight, lattice.cost, cost = weight, cost, 0
    if lattice.weight < 0:
        lattice.weight, lattice.cost = -lattice.weight, -lattice.cost
    lattice.period = _gcd(cost, lattice.period)
    if lattice.period and not 0 <= lattice.cost < lattice.period:
        lattice.cost = _modulo(lattice.cost, lattice.period)


def _gcd(a: i128, b: i128) -> i128:
    while b:
        a, b = b, a - divide(a, b) * b
    return max(a, -a)


def _modulo(value: i128, period: i128) -> i128:
    return value - floor_div(value, period) * period
