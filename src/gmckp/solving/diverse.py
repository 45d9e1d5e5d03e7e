"""Answers that take several searches: lists that must differ, and items among many groups.

Each turn lists the best few selections of a relaxation, and they are gone through in order. One
that cannot fill the groups has some groups taken out of the pool. One that is far enough from the
earlier answers is the next answer, and a row rules out its neighbours from then on.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from gmckp.engines.common.limits import GRACE, Describe, Watch
from gmckp.engines.common.outcome import HALTS, stop_of
from gmckp.model.assignment import Assignment
from gmckp.model.model import Model, beats, group_rows, is_whole
from gmckp.model.usage import row_sums
from gmckp.numbers.column import Array
from gmckp.numbers.exact import Exact, exact
from gmckp.presolve.form import Cost
from gmckp.report.status import Progress, Stop
from gmckp.solving.answer import Answer, relative_gap, shown
from gmckp.solving.no_goods import NoGoods
from gmckp.solving.seats import Seats

Solver: TypeAlias = Callable[[Model, int, Watch], list[Answer]]

FIRST_GAP = 0.01  # until some selection fills the groups, so that a limit has one to return
SIZE_A_PLACE = 4  # a turn lists no more than this for each answer sought
GROWTH = 4  # of the list, after a turn that brought nothing new
MOST_APART = 0.4  # as a share of the groups; past it, the pool is not worth more turns


class DiverseList:
    def __init__(self, model: Model, differ: int, watch: Watch, known: Answer | None) -> None:
        """With a `differ` of 0, the answers need only be distinct. `known` is feasible."""
        self.model, self.differ, self.watch, self.known = model, differ, watch, known
        self.taken: list[Answer] = []
        self.cuts = NoGoods(model, differ)
        self.uncut: list[Array] = []  # the answers that the search does not keep away from
        self.bound: Exact | None = None  # on the first answer
        pooling = model.serving is not None and model.serving.conditions is None
        self.apart = set[int]() if pooling else None

    def answers(self, k: int, solve_exactly: Solver) -> list[Answer]:
        try:
            return self._ended(self._take_turns(k, solve_exactly))
        except HALTS as cause:
            return self._ended(stop_of(cause))

    def _take_turns(self, k: int, solve_exactly: Solver) -> Stop:
        gap = self.watch.options.gap if k == 1 or self.differ else 0.0
        size = 1 if k == 1 or gap else min(SIZE_A_PLACE * k, self.watch.options.tuning.turn_size)
        while True:
            rough = self.apart is not None and self.known is None
            seats, wanted, before = self.cuts.seats(self.apart), 1 if rough else size, self._state()
            found = solve_exactly(seats.model, wanted, self._watch(max(gap, FIRST_GAP * rough)))
            stop, closed = found[0].stop, found[0].x is None or len(found) < wanted
            self._tighten(found[0].bound)
            self.uncut += self._go_through(found, seats, k, rough)
            if stop is not Stop.FINISHED or closed or len(self.taken) == k:
                return stop
            if self._state() == before:
                size *= GROWTH

    def _state(self) -> tuple[int, int, bool]:
        return len(self.taken), -1 if self.apart is None else len(self.apart), self.known is None

    def _go_through(self, found: list[Answer], seats: Seats, k: int, rough: bool) -> list[Array]:
        """Take the answers among these, and return those that no row can keep away from."""
        fresh, uncut = list(self.uncut), []
        for answer in found:
            if answer.x is None or len(self.taken) == k:
                break
            x = seats.of_items(answer.x)
            if not all(self._is_far(x, earlier) for earlier in fresh) or not self._fills_groups(x):
                continue
            answer = replace(answer, x=x, selected=x.nonzero()[0])
            if self.known is None or beats(self.model, answer.objective, self.known.objective):
                self.known = answer
            if rough and not answer.proved:
                break
            answer.proved &= not self.taken or self.taken[-1].proved
            self.taken.append(answer)
            fresh.append(x)
            if len(self.taken) < k:
                self.watch.tick(-GRACE)
            if not self.cuts.add(x):
                uncut.append(x)
        return uncut

    def _is_far(self, x: Array, earlier: Array) -> bool:
        if not self.differ:
            return not np.array_equal(x, earlier)
        if x.dtype.kind == "b":
            return int(np.count_nonzero(earlier > x)) >= self.differ
        return sum((earlier - x).clip(0).tolist()) >= self.differ

    def _fills_groups(self, x: Array) -> bool:
        """If not, the groups at fault leave the pool. It may have been emptied in this turn."""
        if (serving := self.model.serving) is None or serving.conditions is not None:
            return True
        counts = row_sums(group_rows(self.model), x.astype(np.int64)).tolist()
        assignment = Assignment(serving, counts)
        faults = [set(groups) for groups in (assignment.short, assignment.crowded()) if groups]
        if faults and self.apart is not None:
            self.apart |= min((groups - self.apart for groups in faults), key=len)
            if len(self.apart) > MOST_APART * len(serving.low):
                self.apart = None
        return not faults

    def _tighten(self, bound: Exact | None) -> None:
        if bound is None or self.taken:
            return
        if self.bound is None or beats(self.model, self.bound, bound):
            self.bound = bound

    def _ended(self, stop: Stop) -> list[Answer]:
        taken, known = self.taken, self.known
        if known is None:
            proved = stop is Stop.FINISHED
            return [Answer(stop, proved, None if proved else self.bound)]
        if not taken or (len(taken) == 1 and not taken[0].proved):
            proved = self.bound is not None and not beats(self.model, self.bound, known.objective)
            taken = [replace(known, proved=proved, bound=known.objective if proved else self.bound)]
        return [replace(answer, stop=stop) for answer in taken]

    def _watch(self, gap: float) -> Watch:
        """A relaxation's selections may not be the problem's, so the reports show the known one."""
        options = self.watch.options._replace(gap=gap)
        if (listener := options.listener) is None:
            return self.watch._replace(options=options)

        def figures(describe: Describe, cost: Cost, bound: Cost) -> Progress:
            progress, known = describe(cost, bound), self.known
            if known is None:
                return progress._replace(objective=None, gap=None)
            objective = shown(known.objective, is_whole(self.model))
            limit = progress.bound if not self.taken else objective
            apart = None if limit is None else relative_gap(exact(objective), exact(limit))
            return progress._replace(objective=objective, bound=limit, gap=apart)

        def listen(describe: Describe, cost: Cost, bound: Cost) -> None:
            listener(lambda *ends: figures(describe, *ends), cost, bound)

        return self.watch._replace(options=options._replace(listener=listen))
