"""Finite copies for every item, even one that no row bounds, if more of it is never better.

Once such an item meets alone every row that it helps to meet, one copy fewer keeps all the rows and
costs no more. So the best selection needs no more than that, and the k best only k - 1 beyond it.
"""

from collections.abc import Iterator

import numpy as np

from gmckp.errors import InputError
from gmckp.model.bounded import whole_row
from gmckp.model.copies import UNBOUNDED, Copies, stated_bounds
from gmckp.model.counts import MORE_THAN_ANY_GROUP
from gmckp.model.linear import is_infinite
from gmckp.model.model import Model, group_rows, weight_sides, with_copies
from gmckp.model.roster import Roster
from gmckp.numbers.column import Indices, exact_values
from gmckp.numbers.exact import Exact, exact

Ceiling = tuple[list[tuple[int, Exact]], Exact]  # terms whose sum is at most this


def with_finite_copies(
    model: Model, copies: Copies, roster: Roster, uncounted: bool, spare: int | None
) -> tuple[Model, Indices]:
    """With `spare`, the items that no row bounds are capped, and returned too."""
    if uncounted:
        model = model._replace(high=np.array([MORE_THAN_ANY_GROUP]))
    bounded = with_copies(model, stated_bounds(copies, roster.size))
    bounds = np.ones(roster.size, np.int64) if bounded.copies is None else bounded.copies
    capped = np.flatnonzero(bounds == UNBOUNDED)
    if len(capped) and spare is not None:
        bounds = _enough(model, bounds, spare)
        for item in np.flatnonzero(bounds == UNBOUNDED)[:1].tolist():
            raise InputError(
                f"nothing bounds {roster.called(item)} (to 2**53 or fewer); give that variable an "
                "upper bound"
            )
        return with_copies(model, bounds), capped
    for item in capped[:1].tolist():
        raise InputError(
            f"copies: nothing bounds {roster.called(item)} (to 2**53 or fewer); give it a number "
            "of copies, or a count, a capacity or a budget that it uses up"
        )
    return bounded, capped


def _enough(model: Model, bounds: Indices, spare: int) -> Indices:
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
    for rows in (group_rows(model), whole_row(model.weight, *weight_sides(model)), *model.rows):
        for row, sides in enumerate(zip(rows.low.tolist(), rows.high.tolist(), strict=True)):
            items, values = rows.entries(row)
            for sign, side in zip((-1, 1), sides, strict=True):
                if not is_infinite(side):
                    factors = (sign * value for value in exact_values(values))
                    yield list(zip(items.tolist(), factors, strict=True)), sign * exact(side)
