"""Searches of a sample of the items, which find good selections early and prove nothing."""

from collections.abc import Callable

from gmckp.engines.common.tuning import RowsTuning
from gmckp.engines.rows.root import Root
from gmckp.engines.rows.tree import Tree


class Probes:
    """Each sample is half as large again as the last, and gets as much work as all before it."""

    def __init__(self, root: Root, tree: Tree, items: int, tuning: RowsTuning) -> None:
        self.root, self.tree, self.items, self.tuning = root, tree, items, tuning
        self.size, self.until = tuning.first_sample, 0

    def catch_up(
        self, work: int, cutoff: int, floor: int, turn: Callable[[Tree, int], bool]
    ) -> None:
        """Go on until the probes have done this much work in all, or have no sample left."""
        tree = self.tree
        while tree.work() < work:
            if tree.work() >= self.until:
                if self.size > 2 * self.items:
                    return
                sample, self.size = self.root.sample(self.size), self.size * 3 // 2
                if sample is None:
                    continue
                tree.begin(sample, cutoff, floor)
                self.until = 2 * tree.work() + self.tuning.first_turn
            if turn(tree, min(self.tuning.turn, self.until - tree.work())):
                self.until = 0
