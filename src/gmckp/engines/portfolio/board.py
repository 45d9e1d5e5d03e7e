"""What the tasks of a search share: the best selections, the bound, and the relaxation's optimum.

Presolve makes smaller programs, and each has a board below that of the one it came from. Costs
include the offsets, so they mean the same on every board. A selection is checked against each
program on its way up.
"""

import math
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gmckp.engines.common.incumbents import Incumbents
from gmckp.engines.common.limits import GRACE, Watch
from gmckp.engines.common.outcome import GAVE_UP, Outcome, Stopped, Wanted
from gmckp.numbers.column import Array, Indices
from gmckp.presolve.form import Cost
from gmckp.presolve.program import Program, Reduced
from gmckp.presolve.scaling import MAX_SUM
from gmckp.report.status import Stop


class Point(NamedTuple):
    """The optimum of the linear relaxation, before any cut."""

    amounts: Array
    prices: Array
    objective: float


class Board:
    def __init__(self, program: Program, incumbents: Incumbents, watch: Watch) -> None:
        self.program, self.incumbents, self.watch = program, incumbents, watch
        self.tuning, self.keeps_all = watch.options.tuning.portfolio, incumbents.size > 1
        self.is_neighbourhood = False  # within one, there are no heuristics
        self.items = len(program.cost)  # of a Result, which are the columns of the top board
        self.point: Point | None = None
        self.awaits_point = False  # whether a heuristic is idle for want of it
        self._best: Indices | None = None
        self.best_cost: Cost = math.inf
        self._above: tuple[Board, Reduced] | None = None

    def below(self, reduced: Reduced) -> "Board":
        """For a program that holds an optimum, or with `keeps_all` all within the cutoff."""
        board = Board(reduced.program, self.incumbents, self.watch)
        board._above, board.is_neighbourhood = (self, reduced), self.is_neighbourhood
        board.items = self.items
        return board

    def with_less_memory(self, times: int) -> "Board":
        """For the same program, and a search that is only one of several beside the two trees."""
        board = self.below(Reduced(self.program, np.asarray, np.asarray))
        board.watch = self.watch.with_memory(self.watch.options.memory_limit // times)
        return board

    def apart(self, program: Program, wanted: Wanted) -> "Board":
        """For a program whose selections and bounds say nothing by themselves of this one's."""
        options = self.watch.options._replace(threads=1)
        watch = self.watch._replace(options=options, gap=0.0, zero=0)
        board = Board(program, Incumbents(watch, wanted), watch)
        board.is_neighbourhood = self.is_neighbourhood
        return board

    def wanted(self) -> Wanted:
        return Wanted(self.incumbents.size, self.incumbents.cutoff + 1)

    @cached_property
    def dearest(self) -> int:
        """No selection costs more, without the offset."""
        return int(np.maximum(self.program.cost, 0) @ self.program.copies)

    def own_cutoff(self) -> int:
        """The cutoff as a kernel counts it: without the offset, and in 64 bits."""
        if (cutoff := self.incumbents.cutoff) == math.inf:
            return self.dearest
        return int(max(-MAX_SUM - 1, min(cutoff - self.program.offset, self.dearest)))

    def prove_own(self, bound: int) -> None:
        """The same for a kernel's bound."""
        if bound > -MAX_SUM:
            self.prove(math.inf if bound > self.dearest else self.program.offset + bound)

    def best(self) -> Indices | None:
        """The best selection of this program, which may have come from above."""
        if self._above is not None and self.best_cost > self.incumbents.best_cost():
            above, (_, _, project) = self._above
            if project is not None and (best := above.best()) is not None:
                self.offer(project(best))
        return self._best

    def offer(self, amounts: Indices | None) -> None:
        if amounts is None or (cost := self.program.checked_cost(amounts)) is None:
            return
        is_wanted = cost <= self.incumbents.cutoff
        with self.incumbents.lock:
            if cost < self.best_cost:
                self._best, self.best_cost = amounts, cost
        if is_wanted and self._above is not None:
            self._above[0].offer(self._above[1].postsolve(amounts))
        elif is_wanted:
            self.incumbents.offer(cost, amounts)

    def prove(self, bound: Cost) -> None:
        """Nothing that has not been offered costs less, or else something that has is no worse."""
        self.incumbents.prove(bound)

    def take(self, outcome: Outcome, back: Callable[[Array], Array] | None = None) -> None:
        """Enter a search of a form of this program. If a limit ended that, it ends this too."""
        listed = (
            (cost, chosen.astype(np.int64) if back is None else back(chosen))
            for cost, chosen in outcome.selections()
        )
        self.take_list(listed, outcome.bound)
        if outcome.stop not in (Stop.FINISHED, GAVE_UP):
            raise Stopped(outcome.stop)

    def take_list(self, selections: Iterable[tuple[int, Indices]], bound: Cost) -> None:
        """Offer selections, cheapest first, and prove that no other costs less than the bound.

        The first is always offered. If a limit cuts the list short, the rest count as never found.
        """
        for place, (cost, amounts) in enumerate(selections):
            try:
                if place:
                    self.incumbents.require_room(self.items)
            except Stopped:
                self.prove(min(bound, cost))
                raise
            self.offer(amounts)
        self.prove(bound)

    def tick(self) -> None:
        """For a long step within a turn: stop if the search is over, or well past its limit."""
        self.incumbents.report()
        self.watch.tick(-GRACE)

    def turn(self, work: int) -> int:
        """How long a task's next turn may be, once it has done this much work."""
        return min(self.tuning.least_turn + work // 4, self.watch.options.tuning.rows.turn)
