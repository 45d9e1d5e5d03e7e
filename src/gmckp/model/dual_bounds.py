"""Finite copies for every item, even one that no row bounds, if more of it is never better.

Once such an item meets alone every row that it helps to meet, one copy fewer keeps all the rows and
costs no more. So the best selection needs no more than that, and the k best only k - 1 beyond it.
"""

from collections.abc import Iterator

import numpy as np

from gmckp.model.activity import implied_bounds
from gmckp.model.copies import MOST_COPIES, UNBOUNDED
from gmckp.model.counts import MORE_THAN_ANY_GROUP
from gmckp.model.model import Model
from gmckp.numbers.column import Indices, exact_array, exact_values
from gmckp.numbers.exact import Exact, added, exact, is_infinite
from gmckp.numbers.sparse import Rows

Ceiling = tuple[list[tuple[int, Exact]], Exact]  # terms whose sum is at most this


def with_finite_copies(model: Model, stated: Indices, spare: int = 0) -> Model:
    """The model with these copies, bounded by its rows or else capped by its objective.

    An item that can be neither bounded nor capped keeps UNBOUNDED copies.
    """
    bounded = with_implied_copies(model, stated)
    if bounded.copies is None or UNBOUNDED not in bounded.copies:
        return bounded
    capped = np.flatnonzero(bounded.copies == UNBOUNDED)
    enough = enough_copies(model, bounded.copies, spare)
    return with_implied_copies(model, enough)._replace(capped=capped)


def with_implied_copies(model: Model, stated: Indices) -> Model:
    """The model with these copies, each UNBOUNDED one lowered to what its counts and rows imply."""
    bounds, unstated = stated, stated == UNBOUNDED
    if unstated.any():
        groups, allowed = model.groups.rows(), model._replace(copies=stated).bounds()[1]
        known = np.where(allowed == 0, np.minimum(stated, 1), stated)
        implied = implied_bounds(known, [groups, *_sums(model)])
        # With enough for `include` and its group, an implied bound never takes a rule's blame.
        enough = np.empty_like(stated)
        enough[groups.columns] = groups.low.clip(1, MOST_COPIES).repeat(groups.sizes())
        bounds = np.where(unstated, np.maximum(implied, enough), stated)
    return model._replace(copies=bounds if (bounds != 1).any() else None)


def _sums(model: Model) -> list[Rows]:
    """The rows that every selection keeps, and that are not mere bounds."""
    pairs = zip(_whatever_rules_add(model, 1), model.rules, strict=True)
    return [
        rows
        for rows, rule in pairs
        if not (rule.sets_bounds or rule.is_given or rule.has_auxiliaries)
    ]


def _whatever_rules_add(model: Model, leeway: int) -> tuple[Rows, ...]:
    """The rows, with the weight's over the items alone: loosened (+1) or tightened (-1) by all that
    rules can add to it.
    """
    if not model.weighted or not any(ends := model.added_weight()):
        return model.rows
    weight, (least, most) = model.rows[0], ends[::leeway]
    low, high = added(weight.side(0, -1), most, -1), added(weight.side(0, 1), least, -1)
    return weight._replace(low=exact_array([low]), high=exact_array([high])), *model.rows[1:]


def endless_item(model: Model) -> int | None:
    """The first item whose copies are UNBOUNDED, if there is one."""
    if model.copies is None or UNBOUNDED not in model.copies:
        return None
    return int(model.copies.argmax())


def enough_copies(model: Model, bounds: Indices, spare: int) -> Indices:
    """The bounds, with each that is UNBOUNDED lowered to `spare` past enough, if that is known."""
    most, ceilings = bounds.tolist(), list(_ceilings(model))
    harmless = model.objective >= 0 if model.sense > 0 else model.objective <= 0
    waiting = set(np.flatnonzero(harmless & (bounds == UNBOUNDED)).tolist())
    while waiting:
        needs = dict.fromkeys(waiting, 1)
        for terms, high in ceilings:
            against = [(most[item], factor) for item, factor in terms if factor > 0]
            endless = any(amount == UNBOUNDED for amount, _ in against)
            excess = sum(amount * factor for amount, factor in against) - high
            for item, factor in terms:
                if factor < 0 and item in needs:
                    needs[item] = max(needs[item], UNBOUNDED if endless else -(excess // factor))
        found = {item: need + spare for item, need in needs.items() if need + spare < UNBOUNDED}
        if not found:
            break
        waiting -= found.keys()
        for item, need in found.items():
            most[item] = need
    return np.array(most, np.int64)


def _ceilings(model: Model) -> Iterator[Ceiling]:
    groups = model.groups.rows()
    for rows in (groups, *_whatever_rules_add(model, -1)):
        counts = rows is groups
        for row, sides in enumerate(zip(rows.low.tolist(), rows.high.tolist(), strict=True)):
            items, values = rows.entries(row)
            for sign, side in zip((-1, 1), sides, strict=True):
                if not is_infinite(side) and not (counts and side == MORE_THAN_ANY_GROUP):
                    factors = (sign * value for value in exact_values(values))
                    yield list(zip(items.tolist(), factors, strict=True)), sign * exact(side)
