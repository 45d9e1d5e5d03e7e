"""A warning for when only float noise, as in 100 * 1.1, rules out a better selection.

Every float is taken at its word, so the answer stands. But where the floats of a row are whole
multiples of one unit but for noise, the problem is solved once more with those multiples.
"""

import math
from fractions import Fraction

import numpy as np

from gmckp.engines.common.limits import Tally, Watch
from gmckp.errors import warn
from gmckp.model.bounded import whole_row
from gmckp.model.linear import Rows, is_infinite
from gmckp.model.model import Model, beats, checked_sides, is_whole, weight_sides
from gmckp.model.problem import Problem, model_of
from gmckp.model.usage import broken_rows
from gmckp.model.words import row_words, weight_words
from gmckp.numbers.column import Array, largest
from gmckp.numbers.exact import Number, exact, nearest_float, text
from gmckp.presolve.multiples import NOISE, whole_multiples
from gmckp.presolve.scaling import Room
from gmckp.solving.answer import Answer, shown
from gmckp.solving.exactly import solve_exactly

SPARE_NODES = 1000  # the second search gets these, and as many as the first took


def warn_of_noise(problem: Problem, answer: Answer, watch: Watch) -> None:
    model = model_of(problem)
    if not (answer.proved and answer.long_floats):
        return
    stated = [whole_row(model.weight, *weight_sides(model)), *model.rows]
    cleaned = list(map(_without_noise, stated))
    if all(rows is before for rows, before in zip(cleaned, stated, strict=True)):
        return
    options = watch.options._replace(listener=None, node_limit=watch.tally.nodes + SPARE_NODES)
    aside = Watch(options, Tally(watch.tally.began, options.engine))
    (other,) = solve_exactly(_with_rows(model, cleaned), 1, aside, answer.x)
    if other.x is None or not (answer.x is None or beats(model, other.objective, answer.objective)):
        return
    for block, rows in enumerate(stated):
        for row, side, used in broken_rows(rows, other.x.astype(np.int64)):
            bound = (rows.high if side > 0 else rows.low).item(row)
            rule = row_words(problem, block - 1, row, side) if block else weight_words(side, bound)
            warn(
                f"only float noise rules out a {'better ' * (answer.x is not None)}selection, of "
                f"objective {text(shown(other.objective, is_whole(model)))}: it uses {text(used)}, "
                f"against {rule}; round the numbers if that is not meant"
            )
            return


def _without_noise(rows: Rows) -> Rows:
    """The rows in whole multiples of their unit, or the same rows if they have no such unit."""
    if rows.values.dtype.kind == "O":
        return rows
    values = rows.values.astype(np.float64)
    top = largest(values)
    if (found := whole_multiples(values, 1, top, Room(1))) is None:
        return rows
    counts, units = found

    def in_units(sides: Array, outward: int) -> Array:
        def moved(side: Number) -> Number:
            share = nearest_float(Fraction(exact(side) * units, exact(top)))
            share += outward * 4 * NOISE * max(abs(share), units)
            return share if is_infinite(share) else outward * math.floor(outward * share)

        return np.array([one if is_infinite(one) else moved(one) for one in sides.tolist()], object)

    return rows._replace(values=counts, low=in_units(rows.low, -1), high=in_units(rows.high, 1))


def _with_rows(model: Model, rows: list[Rows]) -> Model:
    """The model with these rows, of which the first is the weight."""
    weight, *others = rows
    low, high = (None if is_infinite(side.item()) else side.item() for side in weight[3:5])
    if low is not None and high is not None and low > high:
        return model._replace(rows=tuple(others))
    direction, rhs, far = checked_sides(low, high, model.sense)
    return model._replace(
        weight=weight.values, direction=direction, rhs=rhs, far=far, rows=tuple(others)
    )
