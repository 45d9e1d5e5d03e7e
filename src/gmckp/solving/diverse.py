"""Answers that take several searches: lists that must differ, and models with lazy rules.

Each turn lists the best few selections of a relaxation, and they are gone through in order. One
that breaks a lazy rule brings rows that rule it out. One that is far enough from the earlier
answers is the next answer, and a no-good rules out its neighbours from then on. The same keeps out
the other arrangements of its items, and an item that has been used up is excluded.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple, TypeAlias

import numpy as np

from gmckp.engines.common.limits import GRACE, Describe, Watch
from gmckp.engines.common.outcome import HALTS, stop_of
from gmckp.model.formulation import formulated
from gmckp.model.model import Model
from gmckp.model.rules.fixed import Exclude
from gmckp.model.rules.rule import Rule
from gmckp.numbers.column import Array, Indices
from gmckp.numbers.exact import Exact, exact
from gmckp.numbers.sparse import Rows, stack
from gmckp.presolve.form import Cost
from gmckp.report.status import Progress, Stop
from gmckp.solving.answer import Answer, relative_gap, shown
from gmckp.solving.no_goods import NoGoods

Solver: TypeAlias = Callable[[Model, int, Watch], list[Answer]]

FIRST_GAP = 0.01  # until some selection keeps the lazy rules, so that a limit has one to return
SIZE_A_PLACE = 4  # a turn lists no more than this for each answer sought
GROWTH = 4  # of the list, after a turn that brought nothing new


class Spacing(NamedTuple):
    """How far apart the answers of a list must be, beyond being distinct."""

    differ: int = 0  # the items of every earlier answer that each leaves out
    turns: Indices | None = None  # the most answers that each item may be in


DISTINCT = Spacing()


class DiverseList:
    def __init__(self, model: Model, spacing: Spacing, watch: Watch, known: Answer | None) -> None:
        """`known` is feasible."""
        self.model, self.differ, self.watch, self.known = model, spacing.differ, watch, known
        self.turns_left = None if spacing.turns is None else spacing.turns.copy()
        self.taken: list[Answer] = []
        self.no_goods = NoGoods(model, self.differ)
        self.uncut: list[Array] = []  # the answers that no row keeps the search away from
        self.bound: Exact | None = None  # on the first answer
        self.lazy = [rule for rule in model.rules if rule.is_lazy]
        self.learned: list[Rows] = []  # the rows that they have brought

    def answers(self, k: int, solver: Solver) -> list[Answer]:
        try:
            return self._ended(self._take_turns(k, solver))
        except HALTS as cause:
            return self._ended(stop_of(cause))

    def _take_turns(self, k: int, solver: Solver) -> Stop:
        gap = self.watch.options.gap if k == 1 or self.differ else 0.0
        one_by_one = k == 1 or gap or self.model.repeats == math.inf
        size = 1 if one_by_one else min(SIZE_A_PLACE * k, self.watch.options.tuning.turn_size)
        while True:
            in_full = k == 1 and self._has_learned_too_much()
            rough = bool(self.lazy) and self.known is None and not in_full
            model = formulated(self.model, lazy=True).model if in_full else self._relaxation()
            wanted, before = 1 if rough else size, self._state()
            found = solver(model, wanted, self._watch(max(gap, FIRST_GAP * rough)))
            stop, closed = found[0].stop, found[0].x is None or len(found) < wanted
            self._tighten(found[0].bound)
            self.uncut += self._go_through(found, k, rough)
            if stop is not Stop.FINISHED or closed or len(self.taken) == k:
                return stop
            if self._state() == before:
                size *= GROWTH

    def _relaxation(self) -> Model:
        rules = (Rule(rule.rows) if rule.is_lazy else rule for rule in self.model.rules)
        model = self.model._replace(rules=tuple(rules), repeats=1)
        if self.turns_left is not None:
            model = model.with_rule(Exclude(np.flatnonzero(self.turns_left == 0)))
        return self.no_goods.applied(
            model.with_rows(stack(self.learned)) if self.learned else model
        )

    def _has_learned_too_much(self) -> bool:
        learned = sum(len(rows.low) for rows in self.learned)
        return learned > sum(rule.most_learned for rule in self.lazy)

    def _state(self) -> tuple[int, int, bool]:
        return len(self.taken), len(self.learned), self.known is None

    def _go_through(self, found: list[Answer], k: int, rough: bool) -> list[Array]:
        """Take the answers among these, and return those that no row can keep away from."""
        fresh, uncut, learned = list(self.uncut), [], len(self.learned)
        for answer in found:
            if answer.x is None or len(self.taken) == k:
                break
            whole = answer.x[: self.model.size]
            if self.model.copies is None:
                whole = whole.astype(bool, copy=False)
            x = whole[: self.model.items].copy()
            x[self.model.loose] = 0
            if self.turns_left is not None and not self.turns_left[x.nonzero()].all():
                continue
            is_far = all(self._is_far(x, earlier) for earlier in fresh)
            if not is_far or self._breaks_lazy(x, learned):
                continue
            answer = replace(answer, x=whole, selected=whole.nonzero()[0])
            if self.known is None or self.model.beats(answer.objective, self.known.objective):
                self.known = answer
            if rough and not answer.proved:
                break
            answer.proved &= not self.taken or self.taken[-1].proved
            self.taken.append(answer)
            fresh.append(x)
            if self.turns_left is not None:
                self.turns_left[x.nonzero()] -= 1
            if len(self.taken) < k:
                self.watch.tick(-GRACE)
            if not self.no_goods.add(x):
                uncut.append(x)
        return uncut

    def _is_far(self, x: Array, earlier: Array) -> bool:
        if not self.differ:
            return not np.array_equal(x, earlier)
        if x.dtype.kind == "b":
            return int(np.count_nonzero(earlier > x)) >= self.differ
        return sum((earlier - x).clip(0).tolist()) >= self.differ

    def _breaks_lazy(self, x: Array, since: int) -> bool:
        """Whether it breaks a lazy rule. If no row learned in this turn shows that, more are."""
        if not self.lazy:
            return False
        amounts = x.astype(np.int64)
        if any(next(rows.broken(amounts), None) for rows in self.learned[since:]):
            return True
        violated = [rows for rule in self.lazy if (rows := rule.violated(amounts)) is not None]
        self.learned += violated
        return bool(violated)

    def _tighten(self, bound: Exact | None) -> None:
        if bound is None or self.taken:
            return
        if self.bound is None or self.model.beats(self.bound, bound):
            self.bound = bound

    def _ended(self, stop: Stop) -> list[Answer]:
        taken, known = self.taken, self.known
        if known is None:
            proved = stop is Stop.FINISHED
            return [Answer(stop, proved, None if proved else self.bound)]
        if not taken or (len(taken) == 1 and not taken[0].proved):
            proved = self.bound is not None and not self.model.beats(self.bound, known.objective)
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
            objective = shown(known.objective, self.model.is_whole())
            limit = progress.bound if not self.taken else objective
            apart = None if limit is None else relative_gap(exact(objective), exact(limit))
            return progress._replace(objective=objective, bound=limit, gap=apart)

        def listen(describe: Describe, cost: Cost, bound: Cost) -> None:
            listener(lambda *ends: figures(describe, *ends), cost, bound)

        return self.watch._replace(options=options._replace(listener=listen))
