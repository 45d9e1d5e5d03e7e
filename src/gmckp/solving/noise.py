"""A warning for when only float noise, as in 100 * 1.1, rules out a better selection.

Every float is taken at its word, so the answer stands. But where the floats of a row are whole
multiples of one unit but for noise, the problem is solved once more with those multiples.
"""

import math
from fractions import Fraction

import numpy as np

from gmckp.engines.common.limits import Tally, Watch
from gmckp.errors import warn
from gmckp.model.inside import model_of, naming_of
from gmckp.model.model import Model
from gmckp.model.problem import Problem
from gmckp.model.rules.rule import Rule
from gmckp.numbers.column import Array, exact_array, largest
from gmckp.numbers.exact import Number, exact, is_infinite, nearest_float, text
from gmckp.numbers.sparse import Rows
from gmckp.presolve.multiples import NOISE, whole_multiples
from gmckp.presolve.scaling import Room
from gmckp.solving.answer import Answer, shown
from gmckp.solving.exactly import solve_exactly

SPARE_NODES = 1000  # the second search gets these, and as many as the first took


def warn_of_noise(problem: Problem, answer: Answer, watch: Watch) -> None:
    model = model_of(problem)
    if not (answer.proved and answer.long_floats):
        return
    stated, cleaned = (
        model.rows,
        tuple(
            rows if _is_beyond_rows(rule, model) else _without_noise(rows)
            for rows, rule in zip(model.rows, model.rules, strict=True)
        ),
    )
    if all(rows is before for rows, before in zip(cleaned, stated, strict=True)):
        return
    options = watch.options._replace(listener=None, node_limit=watch.tally.nodes + SPARE_NODES)
    aside = Watch(options, Tally(watch.tally.began, options.engine))
    (other,) = solve_exactly(
        model._replace(rows=cleaned), 1, aside, answer.x, arrangement=answer.arrangement
    )
    if other.x is None or not (answer.x is None or model.beats(other.objective, answer.objective)):
        return
    for rows, rule in zip(stated, model.rules, strict=True):
        amounts = other.x.astype(np.int64)
        for row, side, used in () if _is_beyond_rows(rule, model) else rows.broken(amounts):
            which = "a selection" if answer.x is None else "a better selection"
            objective = text(shown(other.objective, model.is_whole()))
            warn(
                f"only float noise rules out {which}, of objective {objective}: it uses "
                f"{text(used)}, against {rule.describe(row, side, naming_of(problem))}; round the "
                "numbers if that is not meant"
            )
            return


def _is_beyond_rows(rule: Rule, model: Model) -> bool:
    """Whether the rule's own rows do not say what it asks."""
    return rule.has_auxiliaries or (rule.is_weight and any(model.added_weight()))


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

        return exact_array([one if is_infinite(one) else moved(one) for one in sides.tolist()])

    return rows._replace(values=counts, low=in_units(rows.low, -1), high=in_units(rows.high, 1))
