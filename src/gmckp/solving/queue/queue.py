"""The best-first search over subproblems, for side rows and for the k best.

Every subproblem is solved exactly by the plain search, at the priced costs. If its answer breaks
a row, it is split so that no part holds that answer; if the answer is valid, it joins the pool
and the subproblem is split around it. The search runs in rounds. A round takes only the items
that a selection below some ceiling can change; the next has more items, or better prices.
"""

import heapq
import math
from collections.abc import Iterable
from dataclasses import replace
from itertools import count, takewhile
from typing import NamedTuple

import numpy as np

from gmckp.engines.common.outcome import Stopped
from gmckp.engines.common.watch import Watch
from gmckp.engines.search import graded, search
from gmckp.form.standard import Cost
from gmckp.numbers.column import Array, Indices, Mask
from gmckp.numbers.exact import ceil_div
from gmckp.report.status import Stop
from gmckp.solving.queue.pool import Pool
from gmckp.solving.queue.prices import Ascent, Prices
from gmckp.solving.queue.space import IN, Node, Space

FIRST_CORE = 96  # items
FIRST_BUDGET = 48  # searches, before any prices are sought
DIVE_BUDGET = 40  # searches past that, to finish a dive or a split
FIRST_STEPS = 25  # subgradient steps


class Entry(NamedTuple):
    """A solved subproblem. Entries sort by priced cost, and on a tie the newest goes first."""

    cost: int
    age: int
    node: Node
    selected: Indices


class View(NamedTuple):
    """A part of the space, at the current prices. `items` and `base` lead back to the whole."""

    space: Space
    cost: Array
    offset: int
    items: Indices
    base: Mask


class Explorer:
    def __init__(self, space: Space, root: Node, pool: Pool, watch: Watch) -> None:
        self.space, self.root, self.pool, self.watch = space, root, pool, watch
        self.prices, self.ascent = Prices(space), Ascent(len(space.limits))
        self.ages, self.searches = count(0, -1), 0

    def run(self, costless: bool = False) -> None:
        """Fill the pool and close it. The watch may raise."""
        pool, steps = self.pool, FIRST_STEPS
        budget = FIRST_BUDGET * pool.size if self.space.has_rows else math.inf
        self._solve_root()
        while not pool.closed():
            size, until = FIRST_CORE + 2 * pool.size, self.searches + budget
            while self._round(size, until) and not pool.closed() and self.searches <= until:
                size *= 4
            self._improve_prices(steps)
            if steps > FIRST_STEPS and not (pool.closed() or pool.found or costless):
                self._find_any()
            budget, steps = 10 * budget, 2 * steps

    def figures(self, cost: Cost, bound: Cost) -> tuple[Cost, Cost]:
        """The best cost and the bound, given those of the search under way."""
        best, known = self.pool.best_cost(), self.pool.bound
        if self.searches != 1 or known > -math.inf:
            return best, known
        return best if self.space.has_rows else min(best, cost), bound  # it is the root's

    def _solve_root(self, guess: bool = True) -> Entry | None:
        whole = self._whole()
        entry = self._solve(whole, self.root)
        self.pool.raise_bound(math.inf if entry is None else self._bound(entry))
        if guess and entry is not None and not self.pool.closed():
            for node in self.space.meeting_total(self.root, entry.selected):
                self._solve(whole, node)
        return entry

    def _round(self, size: int, until: float) -> bool:
        """Search a core of about this size. Returns False if the searches reach `until` first."""
        pool = self.pool
        view, ceiling = self._core(size)
        queue: list[Entry] = []
        last = until + DIVE_BUDGET * pool.size
        children: Iterable[Node] = [view.space.whole()]
        while True:
            dive = self._enqueue(view, takewhile(lambda _: self.searches <= last, children), queue)
            if self.searches > last:  # some children may be missing, so the queue proves nothing
                return False
            least = min(map(self._bound, filter(None, [dive, *queue[:1]])), default=math.inf)
            pool.raise_bound(min(least, ceiling))
            if pool.closed() or (dive is None and least >= ceiling):
                return True
            if dive is None and self.searches > until:
                return False
            entry = dive or heapq.heappop(queue)
            children = view.space.split(entry.node, entry.selected)

    def _enqueue(self, view: View, children: Iterable[Node], queue: list[Entry]) -> Entry | None:
        """Solve the children. Until the pool is full, the best is kept out, to be split next.

        That dive gives a cutoff, and an answer at a time limit.
        """
        best = None
        for entry in filter(None, (self._solve(view, child) for child in children)):
            if self.pool.closed():
                return None
            if len(queue) * (400 + 9 * len(view.items)) > self.watch.options.memory_limit:
                raise Stopped(Stop.MEMORY_LIMIT)
            if best is not None:
                heapq.heappush(queue, max(best, entry))
            best = entry if best is None else min(best, entry)
        if best is not None and self.pool.full():
            heapq.heappush(queue, best)
            return None
        return best

    def _core(self, size: int) -> tuple[View, Cost]:
        """A core, and the least that a selection outside it can cost."""
        whole, scale = self._whole(), self.prices.scale
        sub = self.space.subproblem(self.root, whole.cost, whole.offset)
        assert sub is not None  # the root has been solved
        grades = graded(sub.form, self.watch)
        grade = grades.holding(size)
        if self.pool.cutoff < math.inf:
            grade = min(grade, grades.needed(scale * self.pool.cutoff))
        base = self.root.state == IN
        base[sub.items] = grades.chosen
        items = sub.items[grades.up_to(grade)]
        space = self.space.narrowed(base, items)
        outside = grades.outside(grade)
        ceiling = outside if outside == math.inf else ceil_div(outside, scale)
        return View(space, *self.prices.applied(space), items, base), ceiling

    def _whole(self) -> View:
        size = len(self.root.state)
        return View(
            self.space, *self.prices.applied(self.space), np.arange(size), np.zeros(size, bool)
        )

    def _solve(self, view: View, node: Node) -> Entry | None:
        """The subproblem's best selection, unless it has none that is worth finding."""
        if self.searches:
            self.watch.check(self.pool.best_cost(), self.pool.bound)
        self.searches += 1
        if (sub := view.space.subproblem(node, view.cost, view.offset)) is None:
            return None
        beat = self.prices.scale * self.pool.cutoff + 1
        found = search(sub.form, self.watch, beat)
        if found.chosen is not None:
            selected = sub.selected(found.chosen)
            if found.cost < beat and not np.count_nonzero(view.space.excess(selected) > 0):
                chosen = view.base.copy()
                chosen[view.items] = False
                chosen[view.items[selected]] = True
                self.pool.offer(chosen)
        if found.stop is not Stop.FINISHED:
            if node is self.root and found.bound > -math.inf:
                self.pool.raise_bound(ceil_div(found.bound, self.prices.scale))
            raise Stopped(found.stop)
        return Entry(found.cost, next(self.ages), node, selected) if found.cost < beat else None

    def _bound(self, entry: Entry) -> int:
        return ceil_div(entry.cost, self.prices.scale)

    def _improve_prices(self, steps: int) -> None:
        pool, prices, ascent = self.pool, self.prices, self.ascent
        for step in range(steps):
            if pool.closed():
                return
            prices.set(ascent.at)
            if (entry := self._solve_root(guess=step % 4 == 3)) is None:
                return
            bound = (entry.cost - prices.scale * pool.bound) / (prices.scale * prices.unit)
            origin = (pool.bound - self.space.form.offset) / prices.unit
            known = pool.cutoff if pool.cutoff < math.inf else pool.best_cost()
            ahead = 1 if known == math.inf else max(1, known + 1 - pool.bound) / prices.unit
            if not ascent.step(origin + bound, origin + ahead, self.space.excess(entry.selected)):
                break
        prices.set(ascent.best_at)

    def _find_any(self) -> None:
        """Search with no costs at all, where any bound above 0 proves that nothing is valid."""
        form = self.space.form
        free = replace(form, cost=np.zeros_like(form.cost), offset=0)
        pool = Pool(1, lambda chosen: None if self.pool.judge(chosen) is None else 0)
        pool.cutoff = 0
        Explorer(Space(free, self.space.rows, self.space.limits), self.root, pool, self.watch).run(
            True
        )
        if pool.found:
            self.pool.offer(pool.found[0][2])
        else:
            self.pool.raise_bound(math.inf)
