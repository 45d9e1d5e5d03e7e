"""The selection of least keys under the counts alone, and what each item's change would lose.

Ties are broken by place, so every worker makes the same choice of the same keys.
"""

import math
from typing import NamedTuple

import numpy as np

from gmckp.numbers.column import Array, Indices, Mask
from gmckp.presolve.scaling import Counts

NOBODY = -1


class Choice(NamedTuple):
    """A selection in which item i has the other fate adds at least `loss[i]` to the keys."""

    keys: Array
    chosen: Mask
    loss: Array  # infinite where the counts forbid that
    partner: Indices  # the item that then changes too, or NOBODY
    taken: Indices  # from each group
    level: Array  # of each group: a key between the chosen and the others, as near 0 as may be

    def least(self) -> float:
        """No selection's keys add up to less."""
        return math.nextafter(math.fsum(self.keys[self.chosen].data), -math.inf)


def cheapest(keys: Array, counts: Counts) -> Choice:
    start, low, high = counts
    sizes, chosen = np.diff(start), keys < 0
    taken = np.diff(chosen.nonzero()[0].searchsorted(start)).clip(low, high)
    padded = np.append(keys, np.inf)
    last, following = np.full((2, len(sizes)), NOBODY)
    # Groups of like size are sorted as the lines of one matrix. A count that binds nothing is left.
    kinds = np.frexp(sizes)[1] * ((low > 0) | (high < sizes))
    for kind in np.bincount(kinds)[1:].nonzero()[0] + 1:
        groups = (kinds == kind).nonzero()[0]
        ranks, lines, count = np.arange(sizes[groups].max()), np.arange(len(groups)), taken[groups]
        first, present = start[groups, None], ranks < sizes[groups, None]
        order = padded[np.where(present, first + ranks, NOBODY)].argsort(axis=1, kind="stable")
        order += first
        chosen[order[present]] = (ranks < count[:, None])[present]
        last[groups] = np.where(count > 0, order[lines, count - 1], NOBODY)
        more = count < sizes[groups]
        following[groups] = np.where(more, order[lines, count * more], NOBODY)
    # An item enters for the last one chosen or for none, and leaves for the next or for none.
    enter, leave = np.where(last == NOBODY, -np.inf, padded[last]), padded[following]
    grows, shrinks = (taken < high) & (enter <= 0), (taken > low) & (leave >= 0)
    enter[grows], last[grows], leave[shrinks], following[shrinks] = 0, NOBODY, 0, NOBODY
    loss, partner = keys - enter.repeat(sizes), last.repeat(sizes)
    inside = chosen.nonzero()[0]
    loss[inside], partner[inside] = leave.repeat(taken) - keys[inside], following.repeat(taken)
    return Choice(keys, chosen, loss, partner, taken, np.minimum(np.maximum(enter, 0), leave))
