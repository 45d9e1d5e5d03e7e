"""Whether the counts can be met, and why a given selection is not one, in the user's terms."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from gmckp.errors import InputError, plural, quoted
from gmckp.model.assignment import Assignment
from gmckp.model.copies import UNBOUNDED, stated_bounds
from gmckp.model.counts import MORE_THAN_ANY_GROUP, count, count_text
from gmckp.model.eligibility import Eligibility
from gmckp.model.item_names import find_items, item_name
from gmckp.model.labels import label_text
from gmckp.model.model import Model, group_rows, weight_sides
from gmckp.model.problem import Problem, blocks_of, groups_of, is_grouped, model_of, rules_of
from gmckp.model.usage import amount_sum, broken_rows, row_sums
from gmckp.model.words import label_words, row_words
from gmckp.numbers.column import Array, Indices, exact_values, largest, sequence
from gmckp.numbers.exact import Exact, exact, text, whole


def group_name(problem: Problem, group: int) -> str:
    if not is_grouped(problem):
        return "the problem"
    return f"group {quoted(label_text(groups_of(problem).labels.item(group)))}"


def count_clash(problem: Problem) -> str | None:
    """The first group that is too small for its count."""
    model = model_of(problem)
    sizes = model.start[1:] - model.start[:-1]
    if model.copies is not None:
        sizes = row_sums(group_rows(model), model.copies)
    if (serving := model.serving) is not None:
        counts, needed = sizes.tolist(), sum(serving.low)
        plenty = (parts for parts, n in zip(serving.parts, counts, strict=True) if n >= needed)
        if len(set().union(*plenty)) == len(serving.low):  # one kind could fill each group
            return None
        if not (groups := Assignment(serving, counts).first_short):
            return None
        able = plural(_able(serving, groups, counts), "item")
        return (
            f"{able} can serve {serving.words(groups)}, too few to choose {serving.least(groups):,}"
        )
    short = sizes < model.low
    if not np.count_nonzero(short):
        return None
    group = int(short.argmax())
    size = plural(int(sizes[group]), "item") + ("" if model.copies is None else " with its copies")
    return f"{group_name(problem, group)} has {size}, too few to choose {model.low[group]:,}"


def _able(serving: Eligibility, groups: list[int], counts: list[int]) -> int:
    """How many of the counted items can serve one of these groups."""
    some = set(groups)
    return sum(n for n, parts in zip(counts, serving.parts, strict=True) if some & set(parts))


def _serving_faults(serving: Eligibility, counts: list[int]) -> Iterator[str]:
    assignment = Assignment(serving, counts)
    if groups := assignment.first_short:
        able, least = _able(serving, groups, counts), serving.least(groups)
        yield f"takes {able} that can serve {serving.words(groups)}, not at least {least}"
    if groups := assignment.crowded(1):
        others = sorted(set(range(len(serving.low))) - set(groups))
        bound, most = sum(counts) - _able(serving, others, counts), serving.most(groups)
        yield f"takes {bound} that can serve only {serving.words(groups)}, not at most {most}"


def out_of_reach(model: Model, weight: Exact) -> str:
    if model.direction > 0:
        return (
            f"the heaviest selection weighs {text(weight)}, under the demand of {text(model.rhs)}"
        )
    return f"the lightest selection weighs {text(weight)}, over the capacity of {text(model.rhs)}"


def extreme_weight(model: Model) -> Exact:
    return amount_sum(model.weight, extreme_amounts(model))


def extreme_amounts(model: Model) -> Indices:
    """The selection that comes nearest to meeting the right-hand side, under the counts alone."""
    items = group_rows(model).columns
    weight = model.weight[items]
    if weight.dtype.kind == "O":
        weight = np.array(exact_values(weight), dtype=object)
    group = np.arange(len(model.low)).repeat(np.diff(model.start))
    best_first = weight.argsort()[:: -model.direction]
    best_first = best_first[group[best_first].argsort(kind="stable")]
    items, weight = items[best_first], weight[best_first]
    most: Array = np.ones(len(items), np.int64) if model.copies is None else model.copies[items]
    if largest(most) * len(most) >= MORE_THAN_ANY_GROUP:
        most = most.astype(object)
    before = most.cumsum() - most
    helps = weight > 0 if model.direction > 0 else weight < 0
    wanted = np.where(helps, model.high[group], model.low[group])
    amounts = np.empty(len(items), np.int64)
    amounts[items] = (wanted - (before - before[model.start[group]])).clip(0, most)
    return amounts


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
    counted = rules_of(problem).has_copies() and not isinstance(given, set)
    if counted and len(array) == size and not any(isinstance(one, str) for one in array):
        listed = [whole(one, f"{name}, item {item}") for item, one in enumerate(array.tolist())]
        return np.array([min(one, UNBOUNDED) for one in listed], np.int64)
    amounts[find_items(entries, problem.names, size, name)] = 1
    return amounts


def faults_of(problem: Problem, amounts: Indices) -> Iterator[str]:
    model, rules = model_of(problem), rules_of(problem)
    stated = stated_bounds(rules.copies, len(problem))
    for item in np.flatnonzero(amounts > stated).tolist():
        copies = f"{amounts[item]:,} of {item_name(problem.names, item)}"
        yield f"takes {copies}, against copies={stated[item]}"
    groups = group_rows(model)
    if model.serving is not None:
        yield from _serving_faults(model.serving, row_sums(groups, amounts).tolist())
    elif problem.choose is not None:  # else the count only follows from the other rules
        for group, _, taken in broken_rows(groups, amounts):
            wanted = count_text(count((model.low[group], model.high[group]), "choose"))
            yield f"takes {taken} from {group_name(problem, group)}, not {wanted}"
    demand, capacity = weight_sides(model)
    weight = amount_sum(model.weight, amounts)
    if demand is not None and weight < exact(demand):
        yield f"weighs {text(weight)}, against a demand of {text(demand)}"
    if capacity is not None and weight > exact(capacity):
        yield f"weighs {text(weight)}, against a capacity of {text(capacity)}"
    for block, rows in enumerate(model.rows):
        for row, side, used in broken_rows(rows, amounts):
            yield _row_fault(problem, block, row, side, used)
    for item in rules.include[amounts[rules.include] == 0]:
        yield f"lacks item {item}, which is included"
    for item in rules.exclude[amounts[rules.exclude] > 0]:
        yield f"has item {item}, which is excluded"


def _row_fault(problem: Problem, block: int, row: int, side: int, used: Exact) -> str:
    keyword, place, rows = blocks_of(problem)[block]
    if keyword == "total" and problem.total is not None:
        return f"takes {used} in all, against a total of {count_text(problem.total)}"
    if keyword == "limits":
        bound = text((rows.high if side > 0 else rows.low).item(row))
        beyond = "over its limit" if side > 0 else "under its floor"
        return f"takes {used} {label_words(problem, place, row)}, {beyond} of {bound}"
    rule = row_words(problem, block, row, side)
    return (
        f"uses {text(used)}, against {rule}" if keyword == "budgets" else f"breaks a rule: {rule}"
    )
