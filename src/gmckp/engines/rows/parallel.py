"""Threads that search subtrees. A busy tree gives its shallowest waiting node to an idle one."""

import threading
from contextlib import AbstractContextManager
from typing import Self

from gmckp.engines.common.limits import Tally
from gmckp.engines.rows.node import Subtree
from gmckp.engines.rows.tree import Tree

NAP = 0.002  # seconds that the idle caller waits before it looks at the clock
ENDLESS_NODES = 2**60


class Workers(AbstractContextManager["Workers"]):
    """The first tree is the caller's, who calls `share` after each of its turns."""

    def __init__(self, trees: list[Tree], turn: int, tally: Tally) -> None:
        self.trees, self.turn, self.tally = trees, turn, tally
        self.target = self.lower_bound = 0
        self.news = threading.Condition()  # guards all that follows, and the tally
        self.waiting: list[Subtree] = []
        self.idle = len(trees) - 1
        self.ended, self.failure = False, list[BaseException]()
        self.threads = [threading.Thread(target=self._work, args=(one,)) for one in trees[1:]]

    def __enter__(self) -> Self:
        for thread in self.threads:
            thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        with self.news:
            self.ended = True
            self.news.notify_all()
        for thread in self.threads:
            if thread.ident is not None:
                thread.join()
        self.failure.clear()  # its traceback holds the trees in a cycle

    def share(self, exhausted: bool) -> bool:
        """Give the first tree work, or take some of its own. Returns whether all is done."""
        with self.news:
            if self.failure:
                raise self.failure[0]
            if not exhausted:
                self._offer_work(self.trees[0])
                return False
            if not self.waiting and self.idle < len(self.threads):
                self.idle += 1
                self.news.wait(NAP)
                self.idle -= 1
            if self.waiting:
                self.trees[0].begin(self.waiting.pop(), self.target, self.lower_bound)
                return False
            return self.idle == len(self.threads) and not self.failure

    def _work(self, tree: Tree) -> None:
        try:
            while self._next(tree):
                exhausted = False
                while not (exhausted or self.ended):
                    tree.raise_lower_bound(self.lower_bound)
                    exhausted = tree.run(self.turn, ENDLESS_NODES)
                    with self.news:
                        self.tally.add(*tree.take_counts())
                        if exhausted:
                            self.idle += 1
                            self.news.notify_all()
                        else:
                            self._offer_work(tree)
        except BaseException as cause:  # it is raised again on the caller's thread
            self.failure.append(cause)

    def _next(self, tree: Tree) -> bool:
        with self.news:
            self.news.wait_for(lambda: self.waiting or self.ended)
            if not self.ended:
                self.idle -= 1  # first, so that a failure here cannot pass for the end of the work
                tree.begin(self.waiting.pop(), self.target, self.lower_bound)
            return not self.ended

    def _offer_work(self, tree: Tree) -> None:
        """One more node waits than there are idle threads, so that none has to wait for a turn."""
        while len(self.waiting) <= self.idle and (subtree := tree.donate()) is not None:
            self.waiting.append(subtree)
            self.news.notify_all()
