"""Branching on a count that the relaxation leaves fractional.

If the fractional swap adds or drops an item, that is the group's own count. If it trades a light
item for a heavy one, it is the number of heavy items that the group takes. Either way the
relaxation's bound is convex in the count, so it only rises along each side of the split.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gmckp.numbers.column import Indices, Mask
from gmckp.presolve.form import Form


class Branch(NamedTuple):
    form: Form
    order: Indices | None  # the original index of each of its items


def sides(form: Form, base: Mask, swap: tuple[int, int]) -> list[Iterator[Branch]]:
    """The branches below the fractional count and those above, nearest first; or no sides."""
    leaving, entering = swap
    group = int(form.start.searchsorted(max(swap), side="right")) - 1
    span = slice(form.start[group], form.start[group + 1])
    if min(swap) < 0:
        below = base[span].sum() - (leaving >= 0)
        high, low = form.high.copy(), form.low.copy()
        high[group], low[group] = below, below + 1
        return [
            iter([Branch(half, None)])
            for half in (replace(form, high=high), replace(form, low=low))
        ]
    if form.low[group] < max(2, form.high[group]):
        return []
    heavy = form.weight[span] > (form.weight[leaving] + form.weight[entering]) // 2
    below, count, heavies = int(base[span][heavy].sum()), int(form.low[group]), int(heavy.sum())
    order = np.arange(len(base))
    order[span] = span.start + heavy.argsort(kind="stable")
    start = np.insert(form.start, group + 1, span.stop - heavies)
    divided = replace(form, cost=form.cost[order], weight=form.weight[order], start=start)

    def branch(taken: int) -> Branch:
        parts = [count - taken, taken]
        low, high = (
            np.concatenate((c[:group], parts, c[group + 1 :])) for c in (form.low, form.high)
        )
        return Branch(replace(divided, low=low, high=high), order)

    fewest, most = max(0, count - (len(heavy) - heavies)), min(count, heavies)
    return [map(branch, range(below, fewest - 1, -1)), map(branch, range(below + 1, most + 1))]
