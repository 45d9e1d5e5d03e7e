"""Why a problem has no selection, or why a given selection is not one, in the user's terms."""

from typing import Any

import numpy as np

from .answer import meets_rhs
from .column import Array, Indices, Mask, exact_values, sequence
from .counts import count, count_text
from .errors import InputError, quoted
from .exact import Exact, text
from .labels import find_items, label_text
from .problem import Model, Problem, plural, rhs_word
from .sums import exact_sum


def group_name(problem: Problem, group: int) -> str:
    if not problem._grouped:
        return "the problem"
    return f"group {quoted(label_text(problem._groups.labels.item(group)))}"


def count_clash(problem: Problem) -> str | None:
    """The first group that is too small for its count."""
    model = problem._model
    short = model.start[1:] - model.start[:-1] < model.low
    if not np.count_nonzero(short):
        return None
    group = int(short.argmax())
    size = plural(int(model.start[group + 1] - model.start[group]), "item")
    return f"{group_name(problem, group)} has {size}, too few to choose {model.low[group]:,}"


def out_of_reach(model: Model, weight: Exact) -> str:
    if model.direction > 0:
        return f"the heaviest selection weighs {text(weight)}, under the demand of {text(model.rhs)}"
    return f"the lightest selection weighs {text(weight)}, over the capacity of {text(model.rhs)}"


def extreme_weight(model: Model) -> Exact:
    """The weight of the selection that comes nearest to meeting the right-hand side."""
    weight: Array = model.weight if model.order is None else model.weight[model.order]
    if weight.dtype.kind == "O":
        weight = np.array(exact_values(weight), dtype=object)
    sizes = np.diff(model.start)
    group = np.arange(len(sizes)).repeat(sizes)
    best_first = weight.argsort()[:: -model.direction]
    weight = weight[best_first[group[best_first].argsort(kind="stable")]]
    rank = np.arange(len(weight)) - model.start[group]
    helps = weight > 0 if model.direction > 0 else weight < 0
    return exact_sum(weight[(rank < model.low[group]) | (helps & (rank < model.high[group]))])


def checked_start(problem: Problem, start: Any) -> Mask:
    """A known selection (a Result, a boolean array, indices or names) as a feasible mask."""
    given = sequence(getattr(start, "x", start) if hasattr(start, "selected") else start, "start")
    array, model = np.asarray(given, dtype=None if len(given) else int), problem._model
    flags = array.dtype.kind in "iuf" and len(array) > 2 and np.isin(array, (0, 1)).all()
    if array.dtype.kind == "b" or (flags and len(array) == len(problem)):
        if array.shape != (len(problem),):
            raise InputError(f"start has length {len(array)}, but there are {len(problem)} items")
        x = array.astype(bool)
    else:
        x = np.zeros(len(problem), dtype=bool)
        x[find_items(given, problem.names, len(problem), "start")] = True
    taken: Indices = np.bincount(problem._groups.codes()[x], minlength=len(model.low))
    for group in np.flatnonzero((taken < model.low) | (taken > model.high))[:1].tolist():
        wanted = count_text(count((model.low[group], model.high[group]), "choose"))
        raise InputError(f"start takes {taken[group]} from {group_name(problem, group)}, not {wanted}")
    weight = exact_sum(model.weight[x])
    if not meets_rhs(model, weight):
        raise InputError(f"start weighs {text(weight)}, against a {rhs_word(model)} of {text(model.rhs)}")
    return x
