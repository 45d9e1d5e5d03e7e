"""Find a Problem's structure in a linear model.

Counting rows that share no variable are the groups, one over all variables is the total, and the
rest are limits. Of the weighted rows, one is the weight and the rest are budgets. A Limit or a
Budget costs a column over all items, so rows that share no variable are packed into one, by label.
"""

import math
from collections.abc import Sequence
from functools import reduce
from operator import or_
from typing import Any, TypeVar

import numpy as np

from gmckp.errors import InputError
from gmckp.formats.models.bounds import copies_of, in_and_out, whole_variables
from gmckp.formats.models.sums import Counter, Weighted, sort_rows
from gmckp.model.bounded import Budget, Limit
from gmckp.model.linear import LinearModel, is_infinite
from gmckp.numbers.column import Array, Indices
from gmckp.numbers.exact import exact
from gmckp.numbers.sums import exact_sum

Row = TypeVar("Row", Counter, Weighted)

NO_GROUP = "(no group)"
MANY = 2**52  # a count that can pass this is stated as a weighted row
LIMITS_BEFORE_CONFLICTS = 4  # past so many limits, a row that allows one item is a conflict
MOST_PADDING = 20_000_000  # cells of the limits' or the budgets' columns that hold no coefficient


def recognise(model: LinearModel) -> dict[str, Any]:
    """The keywords of the Problem that the model states."""
    variables = whole_variables(model)
    counters, weighted = sort_rows(model.rows)
    copies = copies_of(variables, counters)
    keywords: dict[str, Any] = in_and_out(variables, copies) | {
        "minimize" if model.sense > 0 else "maximize": model.objective,
        "constant": model.constant,
        "names": variables.names,
    }
    if (copies > 1).any():
        keywords["copies"] = copies.tolist()
    counters = _within_reach(counters, copies)
    weighted += [one.as_weighted() for one in counters if _is_vast(one, copies)]
    counters = [one for one in counters if not _is_vast(one, copies)]
    grouping, others = _groups(model, counters, copies)
    floors = [one for one in others if one.low and one.high >= _reach(copies, one.items)]
    if floors and not weighted:  # as the weight, it keeps the problem to one row
        weighted = [floors[0].as_weighted()._replace(high=math.inf)]
        others = [one for one in others if one is not floors[0]]
    return keywords | grouping | _limits(model, others, copies) | _weights(model, weighted, copies)


def _reach(copies: Array, items: Indices) -> Any:
    """The most that can be taken of these items."""
    listed = copies[items].tolist()
    return math.inf if math.inf in listed else sum(listed)


def _within_reach(counters: list[Counter], copies: Array) -> list[Counter]:
    """With no `high` above what the items can give, and less the rows that `copies` restates."""
    return [
        one._replace(high=min(one.high, max(_reach(copies, one.items), one.low)))
        for one in counters
        if one.low
        or (one.high < math.inf and (len(one.items) > 1 or one.high <= 1))
        or copies[one.items].max() == 1
    ]


def _is_vast(one: Counter, copies: Array) -> bool:
    return bool(one.high > MANY and _reach(copies, one.items) > MANY)


def _groups(
    model: LinearModel, counters: list[Counter], copies: Array
) -> tuple[dict[str, Any], list[Counter]]:
    """`total`, `group` and `choose`, and the rows that they leave."""
    size, keywords = len(copies), dict[str, Any]()
    if len(counters) > 1:
        for one in counters:
            if len(one.items) == size:
                keywords["total"] = one.low, one.high
        counters = [one for one in counters if len(one.items) < size]
    free, groups, others = np.ones(size, bool), [], []
    for one in _tightest_first(counters):
        if free[one.items].all():
            free[one.items] = False
            groups.append(one)
        else:
            others.append(one)
    loose = _reach(copies, np.flatnonzero(free))
    if not groups or loose > MANY:  # no count could stand for "any number" of the loose items
        return keywords, counters
    labels, named = _labelled(model, groups)
    choose = {label: (one.low, one.high) for label, one in named.items()}
    choose |= {NO_GROUP: (0, loose)} if loose else {}
    return keywords | {"group": labels, "choose": choose}, others


def _tightest_first(counters: list[Counter]) -> list[Counter]:
    return sorted(counters, key=lambda one: (one.low == 0, one.low < one.high, one.high))


def _limits(model: LinearModel, counters: list[Counter], copies: Array) -> dict[str, Any]:
    families, conflicts = _packed(_tightest_first(counters), len(copies)), []
    if len(families) > LIMITS_BEFORE_CONFLICTS:
        conflicts = [tuple(one.items.tolist()) for one in counters if _is_conflict(one, copies)]
        counters = [one for one in counters if not _is_conflict(one, copies)]
        families = _packed(_tightest_first(counters), len(copies))
    _require_room(model, families)
    limits = []
    for family in families:
        labels, named = _labelled(model, family)
        at_least = {label: one.low for label, one in named.items() if one.low}
        at_most = {label: int(one.high) for label, one in named.items()}
        limits.append(Limit(labels, at_most, at_least or None))
    return {"limits": limits, "conflicts": conflicts or None}


def _is_conflict(one: Counter, copies: Array) -> bool:
    return (one.low, one.high) == (0, 1) and 1 < len(one.items) == _reach(copies, one.items)


def _weights(model: LinearModel, weighted: list[Weighted], copies: Array) -> dict[str, Any]:
    """The weight with its sides, `requires` and `budgets`."""
    size, keywords = len(copies), dict[str, Any]()
    if len(weighted) > 1:
        pairs = [_requirement(one, copies) for one in weighted]
        keywords["requires"] = [pair for pair in pairs if pair] or None
        weighted = [one for one, pair in zip(weighted, pairs, strict=True) if not pair]
    if not weighted:
        return keywords
    longest = max(len(one.items) for one in weighted)
    main = next(one for one in weighted if 2 * len(one.items) >= longest)
    families = _packed([one for one in weighted if one is not main and len(one.items)], size)
    # A row with no items can have no label. It cannot hold either, so one stands for all.
    families += [[one] for one in weighted if one is not main and not len(one.items)][:1]
    _require_room(model, families)
    keywords["budgets"] = [_budget(model, family) for family in families] or None
    return keywords | {"weight": _dense([main], size)} | _binding_sides(main, copies)


def _requirement(one: Weighted, copies: Array) -> tuple[int, int] | None:
    """The items (a, b) of a row that says a <= b, in any sign or scale."""
    if len(one.items) != 2 or _reach(copies, one.items) != 2:
        return None
    (first, second), (factor, other) = one.items.tolist(), map(exact, one.values.tolist())
    if factor != -other or (one.low, one.high) not in ((-math.inf, 0), (0, math.inf)):
        return None
    return (first, second) if (factor > 0) == (one.high == 0) else (second, first)


def _binding_sides(one: Weighted, copies: Array) -> dict[str, Any]:
    """The demand and the capacity, less one that no selection could break."""
    values, low, high = one.values, one.low, one.high
    if is_infinite(low) or is_infinite(high):
        return {"capacity": high} if is_infinite(low) else {"demand": low}
    if _reach(copies, one.items) == len(one.items):
        if exact(high) >= exact_sum(values[values > 0]):
            return {"demand": low}
        if exact(low) <= exact_sum(values[values < 0]):
            return {"capacity": high}
    return {"demand": low, "capacity": high}


def _budget(model: LinearModel, family: list[Weighted]) -> Budget:
    weight = _dense(family, len(model.objective))
    labels, named = _labelled(model, family)
    at_least = {label: one.low for label, one in named.items() if not is_infinite(one.low)}
    at_most = {label: one.high for label, one in named.items() if not is_infinite(one.high)}
    if len(family) > 1:
        return Budget(weight, by=labels, at_least=at_least or None, at_most=at_most or None)
    (name,) = named
    return Budget(weight, name=name, at_least=at_least.get(name), at_most=at_most.get(name))


def _dense(family: list[Weighted], size: int) -> Array:
    weight = np.zeros(size, np.result_type(*{one.values.dtype for one in family}))
    for one in family:
        weight[one.items] = one.values
    return weight


def _packed(rows: Sequence[Row], size: int) -> list[list[Row]]:
    """Families of rows that share no variable. Each row joins the first that has room."""
    families: list[list[Row]] = []
    used = np.zeros(size, dtype=object)  # bit k is set once the item is in a row of family k
    for one in rows:
        taken = reduce(or_, used[one.items].tolist(), 0)
        bit = ~taken & (taken + 1)
        used[one.items] |= bit
        if bit.bit_length() > len(families):
            families.append([])
        families[bit.bit_length() - 1].append(one)
    return families


def _require_room(model: LinearModel, families: list[list[Row]]) -> None:
    size = len(model.objective)
    filled = sum(len(one.items) for family in families for one in family)
    if len(families) * size - filled > MOST_PADDING:
        raise InputError(
            f"{model.rows.place(families[-1][0].row)} and others overlap so much that they would "
            f"take {len(families):,} columns of {size:,} items; a general solver suits this model"
        )


def _labelled(model: LinearModel, family: Sequence[Row]) -> tuple[Array, dict[str, Row]]:
    """Each variable's label, which is its row's name, and the row of each label."""
    names = model.rows.names
    labels, named = np.full(len(model.objective), NO_GROUP, dtype=object), dict[str, Row]()
    for one in sorted(family, key=lambda one: one.row):
        label = names[one.row] if names and names[one.row] else f"row {one.row}"
        label += f" (row {one.row})" if label in named or label == NO_GROUP else ""
        labels[one.items], named[label] = label, one
    return labels, named
