"""Why a problem has no selection, or why a given selection is not one, in the user's terms."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from gmckp.errors import InputError, plural, quoted
from gmckp.model.counts import count, count_text, ends
from gmckp.model.labels import find_items, label_text
from gmckp.model.model import Model, meets_rhs, rhs_word
from gmckp.model.problem import Problem, groups_of, is_grouped, model_of, rules_of
from gmckp.numbers.column import Array, Mask, exact_values, sequence
from gmckp.numbers.exact import Exact, text
from gmckp.numbers.sums import exact_sum


def group_name(problem: Problem, group: int) -> str:
    if not is_grouped(problem):
        return "the problem"
    return f"group {quoted(label_text(groups_of(problem).labels.item(group)))}"


def count_clash(problem: Problem) -> str | None:
    """The first group that is too small for its count."""
    model = model_of(problem)
    short = model.start[1:] - model.start[:-1] < model.low
    if not np.count_nonzero(short):
        return None
    group = int(short.argmax())
    size = plural(int(model.start[group + 1] - model.start[group]), "item")
    return f"{group_name(problem, group)} has {size}, too few to choose {model.low[group]:,}"


def out_of_reach(model: Model, weight: Exact) -> str:
    if model.direction > 0:
        return (
            f"the heaviest selection weighs {text(weight)}, under the demand of {text(model.rhs)}"
        )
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


def checked_selection(problem: Problem, given: Any, name: str) -> Mask:
    """A selection (a Result, a mask, indices or names) as a mask, if it is feasible."""
    x = _mask(problem, given.selected if hasattr(given, "selected") else given, name)
    for fault in _faults(problem, x):
        raise InputError(f"{name} {fault}")
    return x


def _mask(problem: Problem, given: Any, name: str) -> Mask:
    """Zeros and ones, one an item, are a mask; indices would repeat if there are more than two."""
    entries, size = sequence(list(given) if isinstance(given, set) else given, name), len(problem)
    array = (
        entries if isinstance(entries, np.ndarray) else np.fromiter(entries, object, len(entries))
    )
    if len(array) and isinstance(array[0], bool | np.bool_) and len(array) != size:
        raise InputError(f"{name} has length {len(array)}, but there are {size} items")
    flags = size > 2 or not len(array) or isinstance(array[0], bool | np.bool_ | float)
    if flags and len(array) == size and ((array == 0) | (array == 1)).all():
        return array.astype(bool)
    x = np.zeros(size, dtype=bool)
    x[find_items(entries, problem.names, size, name)] = True
    return x


def _faults(problem: Problem, x: Mask) -> Iterator[str]:
    model, rules = model_of(problem), rules_of(problem)
    taken = np.bincount(groups_of(problem).codes()[x], minlength=len(model.low))
    for group in np.flatnonzero((taken < model.low) | (taken > model.high)).tolist():
        wanted = count_text(count((model.low[group], model.high[group]), "choose"))
        yield f"takes {taken[group]} from {group_name(problem, group)}, not {wanted}"
    if not meets_rhs(model, weight := exact_sum(model.weight[x])):
        yield f"weighs {text(weight)}, against a {rhs_word(model)} of {text(model.rhs)}"
    if rules.total is not None and not ends(rules.total)[0] <= taken.sum() <= ends(rules.total)[1]:
        yield f"takes {taken.sum()} in all, against a total of {count_text(rules.total)}"
    for caps in rules.limits:
        used = np.bincount(caps.classes.codes()[x], minlength=len(caps.at_most))
        for code in np.flatnonzero(used > caps.at_most):
            label = quoted(caps.classes.texts()[code])
            yield f"takes {used[code]} labelled {label}, over its limit of {caps.at_most[code]}"
    yield from (
        f"lacks item {item}, which is included" for item in rules.include[~x[rules.include]]
    )
    yield from (f"has item {item}, which is excluded" for item in rules.exclude[x[rules.exclude]])
