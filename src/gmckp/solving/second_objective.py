"""Of the optimal selections, the best by a second objective.

Under one row, both objectives become one, in which a step of the first outweighs all of the second.
That keeps the one-row engine. Under more, a row holds the first at its optimum, which gives the
relaxation a far better view of the second.
"""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np

from gmckp.engines.common.limits import Watch
from gmckp.model.formulation import formulated
from gmckp.model.model import Model
from gmckp.numbers.column import Array, exact_values, integers, joined, largest, times
from gmckp.numbers.exact import added
from gmckp.numbers.sparse import whole_row
from gmckp.numbers.sums import amount_sum
from gmckp.presolve.scaling import MAX_SUM, Room, quick_integers
from gmckp.solving.answer import Answer, of_items
from gmckp.solving.curve import has_one_row
from gmckp.solving.exactly import solve_exactly


def least_of_optima(model: Model, optimum: Answer, costs: Array, watch: Watch) -> Answer:
    """The optimum of least cost. If a limit ends the search, it is optimal but not `proved`."""
    assert optimum.x is not None
    formulation = formulated(model)
    linear, start = formulation.model, formulation.completed(optimum.x, optimum.arrangement)
    costs = joined([costs, np.zeros(linear.size - model.size, np.int64)])
    if linear.weighted and has_one_row(linear):
        second = linear.aiming_at(_in_one(times(linear.objective, linear.sense), costs, linear), 1)
    else:
        reached = added(0, amount_sum(linear.objective, start))
        row = whole_row(linear.objective, *(None, reached)[:: linear.sense])
        second = linear.with_rows(row).aiming_at(costs, 1)
    watch = watch._replace(options=watch.options._replace(gap=0.0))
    (answer,) = solve_exactly(second, 1, watch, start, tolerant=False)
    found = of_items(model, formulation, replace(answer, bound=None), afresh=True)
    return replace(found, bound=optimum.bound)


def _in_one(first: Array, second: Array, model: Model) -> Array:
    """As integers if the kernels can hold those, and else as fractions, which they can round."""
    first, second, most = _in_steps(first), _in_steps(second), model.most()
    span = amount_sum(np.abs(second), most) + 1
    if (largest(first) + 1) * span * amount_sum(most, most > 0) <= MAX_SUM:
        both: Array = first * span + second
        return both
    pairs = zip(first.tolist(), second.tolist(), strict=True)
    return np.array([one + Fraction(other, span) for one, other in pairs], object)


def _in_steps(values: Array) -> Array:
    """Integers in the same proportions."""
    if (found := quick_integers(values, 1, Room(1))) is not None and not found[1].shift:
        return found[0]
    listed = exact_values(values)
    bottom = math.lcm(*{value.denominator for value in listed})
    return integers([int(value * bottom) for value in listed])
