"""Many solves under one watch, each compared with the best selection."""

from collections.abc import Callable

from gmckp.engines.common.limits import Watch
from gmckp.engines.common.outcome import Stopped
from gmckp.model.inside import allows_tolerance, model_of
from gmckp.model.model import Model
from gmckp.model.problem import Problem
from gmckp.numbers.exact import Exact
from gmckp.report.result import Result
from gmckp.report.status import Stop
from gmckp.solving.answer import Answer, shown
from gmckp.solving.exactly import solve_exactly
from gmckp.solving.options import standing_by

Advance = Callable[[int], None]  # called after each solve, with how many are foreseen in all


class Inquiry:
    def __init__(
        self, problem: Problem, watch: Watch, best: Answer, result: Result, advance: Advance
    ) -> None:
        self.problem, self.model, self.best = problem, model_of(problem), best
        self.advance, self.whole = advance, self.model.is_whole()
        self.stop, self.done, self.foreseen = Stop.FINISHED, 0, 0
        self.watch = standing_by(watch, result)

    def foresee(self, solves: int) -> None:
        self.foreseen = self.done + solves

    def solve(self, model: Model, tolerant: bool = True) -> Answer:
        """Raises Stopped once a limit has been reached."""
        return self._solve(model, self.watch, tolerant)

    def attempt(self, model: Model, nodes: int) -> Answer:
        """A solve that may run out of these nodes, or of memory, without ending the inquiry."""
        options = self.watch.options
        limit = min(options.node_limit, self.watch.tally.nodes + nodes)
        watch = self.watch._replace(options=options._replace(node_limit=limit))
        answer = self._solve(model, watch, tolerant=True)
        is_own_limit = self.stop is Stop.NODE_LIMIT and limit < options.node_limit
        if is_own_limit or self.stop is Stop.MEMORY_LIMIT:
            self.stop = Stop.FINISHED
        return answer

    def _solve(self, model: Model, watch: Watch, tolerant: bool) -> Answer:
        self.check()
        (answer,) = solve_exactly(
            model, 1, watch, tolerant=tolerant and allows_tolerance(self.problem)
        )
        self.stop = answer.stop
        self.done += 1
        self.advance(max(self.done, self.foreseen))
        return answer

    def check(self) -> None:
        if self.stop is not Stop.FINISHED:
            raise Stopped(self.stop)
        self.watch.check(0, 0)

    def excess(self, worse: Exact, better: Exact) -> Exact:
        """By how much one objective is worse than another, or 0."""
        return max(0, self.model.sense * (worse - better))

    def shown(self, figure: Exact) -> int | float:
        return shown(figure, self.whole)
