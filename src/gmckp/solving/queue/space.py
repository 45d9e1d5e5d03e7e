"""A standard form with side rows, and its subproblems.

Each cap is a row, and the total is two more: the count is at most its high end, and minus the
count is at most minus its low end. A subproblem fixes some items and narrows some counts, so the
plain search can solve it. The rows are enforced by splitting subproblems.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from gmckp.form.restrict import restrict
from gmckp.form.standard import Form
from gmckp.model.rules import Side
from gmckp.numbers.column import Array, Indices, Mask

FREE, IN, OUT = 0, 1, 2


class Node(NamedTuple):
    state: Array  # FREE, IN or OUT for each item
    low: Indices
    high: Indices


class Subproblem(NamedTuple):
    """A node's free items as a form of their own, and the items that it holds in."""

    form: Form
    items: Indices
    held: Indices

    def selected(self, chosen: Mask) -> Indices:
        return np.concatenate((self.held, self.items[chosen]))


class Space:
    def __init__(self, form: Form, rows: Indices, limits: Indices) -> None:
        """`rows[limit, item]` is the row that counts the item under that Limit."""
        self.form, self.rows, self.limits = form, rows, limits
        self.total = -int(limits[-1]), int(limits[-2])
        self.has_total = self.total[0] > form.low.sum() or self.total[1] < form.high.sum()
        self.has_rows = bool(self.has_total or len(rows))

    def whole(self) -> Node:
        return Node(np.zeros(len(self.form.cost), np.uint8), self.form.low, self.form.high)

    def excess(self, selected: Indices) -> Indices:
        """How far the selection is over each row's limit."""
        used = np.bincount(self.rows[:, selected].ravel(), minlength=len(self.limits))
        used[-2], used[-1] = len(selected), -len(selected)
        return used - self.limits

    def narrowed(self, base: Mask, items: Indices) -> "Space":
        """The space over `items` alone, with the rest as in the base."""
        outside = base.copy()
        outside[items] = False
        form = restrict(self.form, base, items, self.form.sums(base))
        return Space(form, self.rows[:, items], -self.excess(outside.nonzero()[0]))

    def subproblem(self, node: Node, cost: Array, offset: int) -> Subproblem | None:
        """The node under these costs, or None if its counts already rule it out."""
        form, held, free = self.form, (node.state == IN).nonzero()[0], node.state == FREE
        if len(self.rows):
            excess = self.excess(held)[:-2]
            if np.count_nonzero(excess > 0):
                return None
            for rows in self.rows:
                free &= excess[rows] < 0
        items = free.nonzero()[0]
        start, before = items.searchsorted(form.start), held.searchsorted(form.start)
        taken = before[1:] - before[:-1]
        low = np.maximum(node.low - taken, 0)
        high = np.minimum(node.high - taken, start[1:] - start[:-1])
        if self.has_total:
            least, most = self.total[0] - len(held), self.total[1] - len(held)
            if least > high.sum() or most < low.sum():
                return None
            high = np.minimum(high, low + (most - low.sum()))
            low = np.maximum(low, high + (least - high.sum()))
        if np.count_nonzero(low > high):
            return None
        demand = form.demand - sum(form.weight[held].tolist())
        offset += sum(cost[held].tolist())
        sub = Form(cost[items], form.weight[items], start, low, high, demand, offset)
        return Subproblem(sub, items, held)

    def split(self, node: Node, selected: Indices) -> Iterator[Node]:
        """Disjoint nodes that hold every valid selection of this one, except `selected`."""
        excess = self.excess(selected)
        free = selected[node.state[selected] == FREE]
        if excess[-2] > 0 or excess[-1] > 0:
            yield from self._other_counts(node, selected, fewer=excess[-2] > 0)
        elif excess[row := excess.argmax()] > 0:
            members = free[(self.rows[:, free] == row).any(axis=0)]
            room = len(members) - excess[row]
            yield from _without_one(node, members[:room])
            yield _holding(node, members[:room])  # the row is full, so its other items stay out
        else:
            yield from _without_one(node, free)
            if len(selected) < self.total[1]:
                yield from self._other_counts(_holding(node, free), selected, fewer=False)

    def meeting_total(self, node: Node, selected: Indices) -> Iterator[Node]:
        """If the selection breaks the total, a guess: its counts, moved evenly to meet it."""
        change = max(self.total[0], min(len(selected), self.total[1])) - len(selected)
        counts = np.diff(np.sort(selected).searchsorted(self.form.start))
        room = (node.high if change > 0 else node.low) - counts
        if change and abs(room.sum()) >= abs(change):
            counts += np.diff(room.cumsum() * change // room.sum(), prepend=0)
            yield Node(node.state, counts, counts)

    def _other_counts(self, node: Node, selected: Indices, fewer: bool) -> Iterator[Node]:
        """By the first group that gives fewer items than it does in `selected`, or more."""
        counts = np.diff(np.sort(selected).searchsorted(self.form.start))
        low, high = node.low.copy(), node.high.copy()
        for group in np.flatnonzero(counts > low if fewer else counts < high):
            child = Node(node.state, low.copy(), high.copy())
            if fewer:
                child.high[group], low[group] = counts[group] - 1, counts[group]
            else:
                child.low[group], high[group] = counts[group] + 1, counts[group]
            yield child


def _without_one(node: Node, items: Indices) -> Iterator[Node]:
    """Lawler's split: by the first of these items that is left out."""
    for index, item in enumerate(items):
        child = _holding(node, items[:index])
        child.state[item] = OUT
        yield child


def _holding(node: Node, items: Indices) -> Node:
    state = node.state.copy()
    state[items] = IN
    return Node(state, node.low, node.high)


def space_of(form: Form, side: Side | None, order: Indices | None) -> tuple[Space, Node]:
    size = len(form.cost)
    rows, limits = side or Side(np.zeros((0, size), np.int64), np.array([size, 0]))
    space = Space(form, rows if order is None else rows[:, order], limits)
    return space, space.whole()
