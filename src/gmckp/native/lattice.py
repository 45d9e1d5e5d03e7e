# cython: language_level=3, infer_types=True, cdivision=True, auto_pickle=False
"""A bound from divisibility.

Every selection in the core differs from the base by a sum of swaps, so its (weight, cost) lies
on the lattice that the swaps generate. It also meets the demand, and lies on or above the line
of the root price. The least cost of such a lattice point is a bound.

That covers a common divisor of the weights or of the costs. It also covers strongly correlated
data, where cost less weight moves in whole steps, and so does the work of a bound on the count.
"""

import cython
from cython.cimports.gmckp.native.base import UNBOUNDED, ceil_div, divide, floor_div, i64, i128
from cython.cimports.gmckp.native.core import Core
from cython.cimports.gmckp.native.lattice import Lattice

WIDEST = cython.declare(i64, 1 << 40)  # three such factors fit 128 bits
MOST_POINTS = cython.declare(i64, 4096)


def least_cost(core: Core) -> i64:
    """A lower bound on the cost of a feasible selection in the core, relative to the base."""
    lattice: Lattice
    lattice.weight = lattice.cost = lattice.period = 0
    plain = ceil_div(cython.cast(i128, core.price.cost) * core.missing, core.price.weight)
    for group in range(core.groups()):
        first = core.items[core.start[group]]
        for index in range(core.start[group] + 1, core.start[group + 1]):
            weight = core.items[index].weight - first.weight
            cost = core.items[index].cost - first.cost
            if max(weight, -weight, cost, -cost) >= WIDEST:
                return plain
            _extend(cython.address(lattice), weight, cost)
        if lattice.weight == 1 and lattice.period == 1:
            return plain
    if lattice.weight == 0:
        return UNBOUNDED
    best: i128 = UNBOUNDED
    nearest: i128 = ceil_div(core.missing, lattice.weight)
    for tried in range(MOST_POINTS):
        multiple: i128 = nearest + tried
        line: i128 = ceil_div(core.price.cost * (multiple * lattice.weight), core.price.weight)
        if line >= best or lattice.period == 0 or lattice.period >= UNBOUNDED:
            break
        best = min(best, line + _modulo(multiple * lattice.cost - line, lattice.period))
    return min(best, line)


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
    cost = max(cost, -cost)
    while cost and lattice.period:
        cost = _modulo(cost, lattice.period)
        if cost:
            cost, lattice.period = lattice.period, cost
    lattice.period += cost
    if lattice.period and not 0 <= lattice.cost < lattice.period:
        lattice.cost = _modulo(lattice.cost, lattice.period)


def _modulo(value: i128, period: i128) -> i128:
    return value - floor_div(value, period) * period
