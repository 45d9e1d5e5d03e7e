"""Whether the counts can be met, and why a given selection is not one, in the user's terms."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from gmckp.errors import InputError, plural
from gmckp.model.copies import UNBOUNDED
from gmckp.model.counts import count, count_text
from gmckp.model.inside import knapsack_of, model_of, naming_of, positions_of, stated_copies
from gmckp.model.item_names import find_items
from gmckp.model.problem import Problem
from gmckp.numbers.column import Array, Indices, sequence
from gmckp.numbers.exact import whole


def count_clash(problem: Problem) -> str | None:
    """The first group that is too small for its count."""
    knapsack = knapsack_of(problem)
    sizes, copies = knapsack.start[1:] - knapsack.start[:-1], None
    if stated_copies(problem) is not None and (copies := model_of(problem).copies) is not None:
        sizes = knapsack.groups.rows().sums(copies)
    if (positions := positions_of(problem)) is not None:
        return positions.shortage(sizes.tolist())
    if not np.count_nonzero(short := sizes < knapsack.low):
        return None
    group = int(short.argmax())
    size = plural(int(sizes[group]), "item") + ("" if copies is None else " with its copies")
    return (
        f"{naming_of(problem).group(group)} has {size}, too few to choose {knapsack.low[group]:,}"
    )


def checked_selection(problem: Problem, given: Any, name: str) -> Array:
    """A selection as a mask, or as amounts where there are copies, if it is feasible.

    It may be given as a Result, a mask, indices, names or, with copies, an amount for each item.
    """
    amounts = _amounts(problem, given, name)
    for fault in faults_of(problem, amounts):
        raise InputError(f"{name} {fault}")
    if (most := model_of(problem).copies) is None:
        return amounts.astype(bool)
    return np.minimum(amounts, most)  # copies beyond an item's cap add nothing


def _amounts(problem: Problem, given: Any, name: str) -> Indices:
    """Zeros and ones, one an item, are a mask; indices would repeat if there are more than two."""
    size = len(problem)
    amounts = np.zeros(size, np.int64)
    if hasattr(given, "selected"):
        items = find_items(given.selected, problem.names, size, name)
        amounts[items] = given.copies[items] if hasattr(given, "copies") else 1
        return amounts
    entries = sequence(list(given) if isinstance(given, set) else given, name)
    array = (
        entries if isinstance(entries, np.ndarray) else np.fromiter(entries, object, len(entries))
    )
    if len(array) and isinstance(array[0], bool | np.bool_) and len(array) != size:
        raise InputError(f"{name} has length {len(array)}, but there are {size} items")
    flags = size > 2 or not len(array) or isinstance(array[0], bool | np.bool_ | float)
    if flags and len(array) == size and ((array == 0) | (array == 1)).all():
        return array.astype(np.int64)
    counted = stated_copies(problem) is not None and not isinstance(given, set)
    if counted and len(array) == size and not any(isinstance(one, str) for one in array):
        listed = [whole(one, f"{name}, item {item}") for item, one in enumerate(array.tolist())]
        return np.array([min(one, UNBOUNDED) for one in listed], np.int64)
    amounts[find_items(entries, problem.names, size, name)] = 1
    return amounts


def faults_of(problem: Problem, amounts: Indices) -> Iterator[str]:
    """How amounts of the items break the problem, each as the rest of a sentence about them."""
    model, naming, stated = model_of(problem), naming_of(problem), stated_copies(problem)
    stated = np.ones(len(problem), np.int64) if stated is None else stated
    for item in np.flatnonzero(amounts > stated).tolist():
        yield f"takes {amounts[item]:,} of {naming.item(item)}, against copies={stated[item]}"
    for rule in (rule for rule in model.rules if rule.is_given):
        yield from rule.faults(amounts, naming)
    counts = knapsack_of(problem).groups.rows()
    for group, _, taken in counts.broken(amounts):
        wanted = count_text(count((counts.low[group], counts.high[group]), "choose"))
        yield f"takes {taken} from {naming.group(group)}, not {wanted}"
    # Where rules add to the weight, only the model's formulation can judge it.
    for rule in model.rules[model.weighted and any(model.added_weight()) :]:
        if not (rule.is_given or rule.is_implied):
            yield from rule.faults(amounts, naming)
