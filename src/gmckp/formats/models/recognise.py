"""Find a Problem's structure in a linear model.

Its variables are first folded into items. The best counting rows that share no item are the groups,
one over all items is the total, and the rest are limits. Of the weighted rows that can bind, one is
the weight and the rest are budgets. Rows that share no item are packed into one Limit or Budget, by
label. They stay sparse, and are spelled out for every item only if the user asks for them.
"""

import math
from collections.abc import Sequence
from functools import reduce
from operator import or_
from typing import Any, TypeVar

import numpy as np

from gmckp.formats.models.bounds import copies_of
from gmckp.formats.models.folding import Items, Restated, items_of
from gmckp.formats.models.packing import best_groups
from gmckp.formats.models.sums import Counter, Weighted, sort_rows
from gmckp.model.counts import MORE_THAN_ANY_GROUP
from gmckp.model.linear import LinearModel
from gmckp.model.rules.budget import BudgetRule, NamedRows
from gmckp.model.rules.limit import LimitRule
from gmckp.model.rules.rule import Rule
from gmckp.model.substitution import sealed
from gmckp.numbers.column import Array, Indices, exact_array, integers, joined
from gmckp.numbers.exact import Number, exact, is_infinite
from gmckp.numbers.sparse import Rows
from gmckp.numbers.sums import amount_sum

Row = TypeVar("Row", Counter, Weighted)

AS_STATED = Restated()
NO_GROUP = "(no group)"
MANY = 2**52  # a count that can pass this is stated as a weighted row
LIMITS_BEFORE_CONFLICTS = 4  # past so many limits, a row that allows one item is a conflict
MOST_PADDING = 20_000_000  # cells without a coefficient, if the families were spelled out
MOST_RULES = 64  # past so many families, each of which has one row, they are one block


def recognise(model: LinearModel, restated: Restated = AS_STATED) -> dict[str, Any]:
    """The arguments of the Problem that the model states."""
    items = items_of(model, restated)
    keywords = items.keywords | _rules(model._replace(rows=items.rows), items)
    keywords["minimize" if model.sense > 0 else "maximize"] = model.objective
    keywords |= {"constant": model.constant, "names": model.variables.names}
    return keywords if items.substitution is None else sealed(keywords, items.substitution)


def _rules(model: LinearModel, items: Items) -> dict[str, Any]:
    counters, weighted = sort_rows(model.rows)
    copies = copies_of(items.most, counters)
    keywords = {"copies": copies.tolist()} if (copies != 1).any() else {}
    counters = _within_reach(counters, copies)
    weighted += [one.as_weighted() for one in counters if _is_vast(one, copies)]
    counters = [one for one in counters if not _is_vast(one, copies)]
    grouping, others = _groups(model, counters, copies, items)
    others = [one for one in others if one.low or one.high < _reach(copies, one.items)]
    floors = [one for one in others if one.low and one.high >= _reach(copies, one.items)]
    if floors and not weighted:  # as the weight, it keeps the problem to one row
        weighted = [floors[0].as_weighted()._replace(high=math.inf)]
        others = [one for one in others if one is not floors[0]]
    weighted += [one.as_weighted() for one in others if _is_shifted(one, items)]
    others = [one for one in others if not _is_shifted(one, items)]
    limits, unpacked = _limits(model, others, copies)
    return keywords | grouping | limits | _weights(model, weighted, unpacked, copies, items)


def _is_shifted(one: Counter, items: Items) -> bool:
    """Whether its count is not the model's. As a budget it is reported in the model's terms."""
    return items.substitution is not None and bool(items.substitution.floor[one.items].any())


def _reach(copies: Array, items: Indices) -> Any:
    """The most that can be taken of these items."""
    if copies.dtype != object:
        return len(items)
    listed = copies[items].tolist()
    return math.inf if math.inf in listed else sum(listed)


def _within_reach(counters: list[Counter], copies: Array) -> list[Counter]:
    """With no `high` above what the items can give, and less the rows that `copies` restates."""
    return [
        one
        if one.high <= (most := max(_reach(copies, one.items), one.low))
        else one._replace(high=most)
        for one in counters
        if one.low
        or (one.high < math.inf and (len(one.items) > 1 or one.high <= 1))
        or copies[one.items].max() == 1
    ]


def _is_vast(one: Counter, copies: Array) -> bool:
    return bool(one.high > MANY and _reach(copies, one.items) > MANY)


def _groups(
    model: LinearModel, counters: list[Counter], copies: Array, items: Items
) -> tuple[dict[str, Any], list[Counter]]:
    """`total`, `group` and `choose`, and the rows that they leave."""
    size, keywords = len(copies), dict[str, Any]()
    overall = (one for one in counters if len(one.items) == size and not _is_shifted(one, items))
    if len(counters) > 1 and (total := next(overall, None)) is not None:  # alone, it is a group
        keywords["total"] = total.low, total.high
        counters = [one for one in counters if one is not total]
    groups = best_groups(counters, [_reach(copies, one.items) for one in counters], size)
    if not groups:
        return keywords, counters
    named, codes = _named(model, groups), np.full(size, len(groups))
    for code, one in enumerate(named.values()):
        codes[one.items] = code
    labels = np.array([*named, NO_GROUP], object)[codes]
    choose = {label: (one.low, one.high) for label, one in named.items()}
    if len(loose := np.flatnonzero(codes == len(groups))):
        reach = _reach(copies, loose)
        choose[NO_GROUP] = 0, reach if reach <= MANY else MORE_THAN_ANY_GROUP
    taken = {one.row for one in groups}
    others = [one for one in counters if one.row not in taken]
    return keywords | {"group": labels, "choose": choose}, others


def _tightest_first(counters: list[Counter]) -> list[Counter]:
    return sorted(counters, key=lambda one: (one.low == 0, one.low < one.high, one.high))


def _limits(
    model: LinearModel, counters: list[Counter], copies: Array
) -> tuple[dict[str, Any], list[Weighted]]:
    """`limits` and `conflicts`, and the rows that overlap too much to be packed into limits."""
    size, conflicts = len(copies), []
    families = _packed(_tightest_first(counters), size, LIMITS_BEFORE_CONFLICTS)
    if families is None:
        conflicts = [tuple(one.items.tolist()) for one in counters if _is_conflict(one, copies)]
        counters = [one for one in counters if not _is_conflict(one, copies)]
        families = _packed(_tightest_first(counters), size, _most_families(counters, size))
    limits = [
        LimitRule.of_rows(_block(model, [one.as_weighted() for one in family]), at, size, NO_GROUP)
        for at, family in enumerate(families or [])
    ]
    unpacked = [one.as_weighted() for one in counters] if families is None else []
    return {"limits": limits, "conflicts": conflicts or None}, unpacked


def _is_conflict(one: Counter, copies: Array) -> bool:
    return (one.low, one.high) == (0, 1) and 1 < len(one.items) == _reach(copies, one.items)


def _weights(
    model: LinearModel,
    weighted: list[Weighted],
    unpacked: list[Weighted],
    copies: Array,
    items: Items,
) -> dict[str, Any]:
    """The weight with its sides, `requires` and `budgets`."""
    size, keywords = len(copies), dict[str, Any]()
    if len(weighted) > 1:
        pairs = [_requirement(one, copies) for one in weighted]
        keywords["requires"] = [pair for pair in pairs if pair] or None
        weighted = [one for one, pair in zip(weighted, pairs, strict=True) if not pair]
    # If no row can bind, one stays as the weight, for a frontier or another capacity to move.
    binding = [one for one in weighted if any(_can_break(one, copies))]
    # A caller may move the weight's sides, which must not take away what a floor rests on.
    movable = [one for one in binding or weighted if one.items.tobytes() not in items.pinned]
    longest = max((len(one.items) for one in movable), default=0)
    main = next((one for one in movable if 2 * len(one.items) >= longest), None)
    others = [items.restated(one) for one in binding if one is not main]
    keywords["budgets"] = _budgets(model, others, unpacked, size) or None
    if main is None:
        return keywords
    main = items.restated(_binding_sides(main, copies))
    sides = {"demand": main.low, "capacity": main.high}
    keywords |= {word: side for word, side in sides.items() if not is_infinite(side)}
    weight = np.zeros(size, main.values.dtype)
    weight[main.items] = main.values
    return keywords | {"weight": weight}


def _requirement(one: Weighted, copies: Array) -> tuple[int, int] | None:
    """The items (a, b) of a row that says a <= b, in any sign or scale."""
    if len(one.items) != 2 or _reach(copies, one.items) != 2:
        return None
    (first, second), (factor, other) = one.items.tolist(), map(exact, one.values.tolist())
    if factor != -other or (one.low, one.high) not in ((-math.inf, 0), (0, math.inf)):
        return None
    return (first, second) if (factor > 0) == (one.high == 0) else (second, first)


def _can_break(one: Weighted, copies: Array) -> tuple[bool, bool]:
    """Whether amounts within the copies can fall below the low side, and pass the high side."""

    def passes(sign: int, side: Number) -> bool:
        if is_infinite(side):
            return False
        pushing = one.values > 0 if sign > 0 else one.values < 0
        most = copies[one.items[pushing]]
        if most.dtype == object and math.inf in most.tolist():
            return True
        most = integers(most.tolist()) if most.dtype == object else most
        return sign * (amount_sum(one.values[pushing], most) - exact(side)) > 0

    return passes(-1, one.low), passes(1, one.high)


def _binding_sides(one: Weighted, copies: Array) -> Weighted:
    """Of two sides, less one that no selection could break."""
    if is_infinite(one.low) or is_infinite(one.high):
        return one
    low, high = _can_break(one, copies)
    if not high:
        return one._replace(high=math.inf)
    return one if low else one._replace(low=-math.inf)


def _budgets(
    model: LinearModel, rows: list[Weighted], unpacked: list[Weighted], size: int
) -> list[Rule]:
    filled = [one for one in rows if len(one.items)]
    families = _packed(filled, size, _most_families(filled, size)) or [[one] for one in filled]
    # A row with no items can have no label. It cannot hold either, so one stands for all.
    families += [[one] for one in rows if not len(one.items)][:1]
    if len(families) > MOST_RULES:
        unpacked = [family[0] for family in families if len(family) == 1] + unpacked
        families = [family for family in families if len(family) > 1]
    rules: list[Rule] = [
        BudgetRule.of_rows(_block(model, family), at, size, NO_GROUP)
        for at, family in enumerate(families)
    ]
    if unpacked:
        rules.append(NamedRows(_block(model, unpacked), len(rules), size))
    return rules


def _block(model: LinearModel, family: list[Weighted]) -> Rows:
    """The rows in the model's order, under names that differ."""
    named = _named(model, family)
    _, items, values, low, high = zip(*named.values(), strict=True)
    start = np.cumsum([0, *map(len, items)])
    sides = exact_array(list(low)), exact_array(list(high))
    return Rows(start, np.concatenate(items), joined(values), *sides, list(named))


def _most_families(rows: Sequence[Row], size: int) -> int:
    return (MOST_PADDING + sum(len(one.items) for one in rows)) // max(size, 1)


def _packed(rows: Sequence[Row], size: int, most: int) -> list[list[Row]] | None:
    """Families of rows that share no variable, or None if there would be more than `most`.

    Each row joins the first family that has room.
    """
    families: list[list[Row]] = []
    if rows and np.bincount(np.concatenate([one.items for one in rows])).max() == 1:
        return [list(rows)]
    used = [0] * size  # bit k is set once the item is in a row of family k
    for one in rows:
        items = one.items.tolist()
        taken = reduce(or_, map(used.__getitem__, items), 0)
        bit = ~taken & (taken + 1)  # the lowest that is not set
        for item in items:
            used[item] |= bit
        if bit.bit_length() > most:
            return None
        if bit.bit_length() > len(families):
            families.append([])
        families[bit.bit_length() - 1].append(one)
    return families


def _named(model: LinearModel, family: Sequence[Row]) -> dict[str, Row]:
    """Each row under its name, which becomes a label."""
    names, named = model.rows.names, dict[str, Row]()
    for one in sorted(family, key=lambda one: one.row):
        label = names[one.row] if names and names[one.row] else f"row {one.row}"
        label += f" (row {one.row})" if label in named or label == NO_GROUP else ""
        named[label] = one
    return named
