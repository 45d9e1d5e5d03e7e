"""Searches of a sample of the items, which find good selections early and prove nothing."""

from collections.abc import Callable

from gmckp.engines.common.tuning import RowsTuning
from gmckp.engines.rows.root import Root
from gmckp.engines.rows.tree import Tree

Turn = Callable[[Tree, int], bool]  # runs a tree for so much work, and says if that was all
MOST_SAMPLE = 2**30
REST = 8  # until the search has done this many times as much work


class CoreSearch:
    """Each sample is half as large again as the last, and gets as much work as all before it."""

    def __init__(self, root: Root, tree: Tree, items: int, tuning: RowsTuning) -> None:
        self.root, self.tree, self.items, self.tuning = root, tree, items, tuning
        self.size, self.until = tuning.first_sample, 0

    def catch_up(self, work: int, cutoff: int, lower_bound: int, turn: Turn) -> None:
        """Go on until this much work is done in all, or no sample is left."""
        tree = self.tree
        while tree.work() < work:
            if tree.work() >= self.until:
                if self.size > 2 * self.items:
                    return
                sample, self.size = self.root.sample(self.size), self.size * 3 // 2
                if sample is None:
                    continue
                tree.begin(sample, cutoff, lower_bound)
                self.until = 2 * tree.work() + self.tuning.first_turn
            if turn(tree, min(self.tuning.turn, self.until - tree.work())):
                self.until = 0


class Dive:
    """A cautious search for a first selection. Under many dense rows, the cores hold none."""

    def __init__(self, root: Root, tree: Tree, tuning: RowsTuning) -> None:
        self.root, self.tree, self.tuning = root, tree, tuning
        self.size, self.nodes_left, tree.cautious = tuning.first_sample, 0, True
        self.resumes = 0

    def catch_up(self, work: int, cutoff: int, lower_bound: int, turn: Turn) -> None:
        """Take a turn if one is due. After a failure it rests, and then tries a larger sample."""
        tree = self.tree
        if work < max(self.resumes, tree.work()):
            return
        if self.nodes_left <= 0:
            sample, self.size = self.root.sample(self.size), min(4 * self.size, MOST_SAMPLE)
            if sample is None:
                return
            tree.begin(sample, cutoff, lower_bound)
            self.nodes_left = 2 * len(sample)
        before = tree.visited
        done = turn(tree, self.tuning.turn)
        self.nodes_left = 0 if done else self.nodes_left - (tree.visited - before)
        if self.nodes_left <= 0:
            self.resumes = REST * work
