"""The search under many rows, and for the k best, in exact Python.

A node's relaxation starts from its parent's basis. The tree branches on a fractional item, and
fixes each item that loses more than the gap. After a first dive, each round looks only for
selections near the bound, and the distance doubles when there are too few.
"""

import math

import numpy as np

from gmckp.engines.common.incumbents import Incumbents
from gmckp.engines.common.limits import Watch
from gmckp.engines.common.outcome import HALTS, Outcome, Stopped, Wanted
from gmckp.engines.exact.simplex import Simplex
from gmckp.presolve.form import Cost, Form
from gmckp.report.status import Stop

DIVE_NODES = 20  # and two for each item
LISTS_A_NODE, BYTES_AN_ENTRY = 4, 600
FIRST_SHARE = 64  # a round goes at least one such part of the way to the cutoff


class RowsTree:
    def __init__(self, form: Form, watch: Watch, wanted: Wanted) -> None:
        self.form, self.watch, self.wanted = form, watch, wanted
        self.best = Incumbents(watch, wanted)

    def search(self) -> Outcome:
        outcome = Outcome()
        try:
            self._rounds()
        except HALTS as cause:
            outcome.halt(cause)
        return self.best.fill(outcome)

    def _rounds(self) -> None:
        tick = self.watch.root_tick(len(self.form.cost))
        self.root_bytes = BYTES_AN_ENTRY * (self.form.entry_count + self.form.row_count)
        self.watch.admit_root(self.root_bytes)
        root = Simplex(self.form, tick=tick)
        if not root.relax(math.inf, self.watch.tally, tick):
            self.best.lower_bound = math.inf
            return
        self.best.lower_bound = self.form.offset + root.value() // root.scale
        dearest = self.form.offset + sum(
            max(c, 0) * most for c, most in zip(root.true_cost, root.high, strict=True)
        )
        exhausted, reach = self._search(root, math.inf, DIVE_NODES + 2 * len(self.form.cost)), 1
        while not exhausted and self.best.lower_bound <= min(self.best.cutoff, dearest):
            reach = max(
                reach, (min(self.best.cutoff, dearest) - self.best.lower_bound) // FIRST_SHARE
            )
            target = self.best.lower_bound + reach - 1
            self._search(root, target, math.inf)
            self.best.lower_bound, reach = target + 1, 2 * reach
        self.best.lower_bound = math.inf

    def _search(self, root: Simplex, target: Cost, nodes: Cost) -> bool:
        """Look for selections up to the target, in so many nodes. Returns whether that was all."""
        waiting = [root.copy()]
        while waiting and nodes and self.best.lower_bound <= self.best.cutoff:
            self.best.check(len(self.form.cost))
            self._check_memory(root, len(waiting))
            self.watch.tally.add(nodes=1)
            node, nodes, limit = waiting.pop(), nodes - 1, min(target, self.best.cutoff)
            ceiling = limit if limit == math.inf else root.scale * (limit - self.form.offset + 1)
            if node.relax(ceiling, self.watch.tally, self.watch.tick):
                _fix(node, ceiling)
                waiting += self._children(node)
        return not waiting

    def _check_memory(self, root: Simplex, nodes: int) -> None:
        """A node and a selection each hold a few lists as long as the items."""
        lists = LISTS_A_NODE * (nodes - 1) + len(self.best)
        if (
            lists
            and self.root_bytes + 8 * lists * len(root.amount) > self.watch.options.memory_limit
        ):
            raise Stopped(Stop.MEMORY_LIMIT)

    def _children(self, node: Simplex) -> list[Simplex]:
        """Split one item's range. The child that is to go first comes last.

        Until there is a selection, take the least step to a dearer side, which gives the rows room.
        """
        items = range(len(self.form.cost))
        parts = {item: node.amount[item] % 1 for item in items if node.amount[item].denominator > 1}
        if parts and self.best:
            item = min(parts, key=lambda item: abs(2 * parts[item] - 1))
        elif parts:
            item = min(parts, key=lambda item: abs((node.true_cost[item] > 0) - parts[item]))
        else:
            self._offer(node)
            item = next((item for item in items if node.low[item] < node.high[item]), -1)
            if item < 0:
                return []
        split, upper = min(math.floor(node.amount[item]), node.high[item] - 1), node.copy()
        nearer = 2 * (node.amount[item] - split) > 1
        upper_first = nearer if self.best else node.true_cost[item] > 0
        upper.confine(item, split + 1, node.high[item])
        node.confine(item, node.low[item], split)
        return [node, upper] if upper_first else [upper, node]

    def _offer(self, node: Simplex) -> None:
        amounts = tuple(node.amount[: len(self.form.cost)])
        cost = self.form.offset + sum(
            c * int(n) for c, n in zip(node.true_cost, amounts, strict=False)
        )
        self.best.offer(cost, np.array(amounts, bool if self.form.copies is None else np.int64))


def _fix(node: Simplex, ceiling: Cost) -> None:
    """Each unit that a variable moves from its bound adds its loss to the node's value."""
    if ceiling == math.inf:
        return
    reduced_costs, bottom = node.reduced_costs(node.cost, node.prices)
    gap = math.floor((ceiling - node.value()) * bottom)
    for var, reduced_cost in enumerate(reduced_costs):
        if reduced_cost > 0:
            node.high[var] = min(node.high[var], node.low[var] + gap // reduced_cost)
        elif reduced_cost < 0:
            node.low[var] = max(node.low[var], node.high[var] - gap // -reduced_cost)
