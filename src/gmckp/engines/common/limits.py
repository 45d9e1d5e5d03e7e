"""What a search runs under: options that never change, and a tally of its work that does."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from time import perf_counter
from typing import NamedTuple, TypeAlias

from gmckp.engines.common.outcome import Stopped
from gmckp.engines.common.tuning import Tuning
from gmckp.numbers.exact import Exact
from gmckp.numbers.sums import Tick
from gmckp.presolve.form import Cost, Form
from gmckp.report.status import Progress, Stats, Stop

GRACE = 0.1  # the seconds by which a root, or the building of results, may overrun the time limit
SMALL_ROOT = 2**20  # bytes; such a root is built whatever the memory limit
SECONDS_A_RESULT, SECONDS_AN_ITEM = 3e-5, 4e-9  # a guess at what building one Result takes

Report: TypeAlias = Callable[[Cost, Cost], None]  # gets the best cost and the bound; it may raise
Describe: TypeAlias = Callable[[Cost, Cost], Progress]


def root_bytes(form: Form) -> int:
    """About what a root under many rows takes with its work space, before any row binds."""
    return 200 * (len(form.cost) + len(form.low)) + 250 * form.row_count + 80 * form.entry_count


class Options(NamedTuple):
    """What one call asks for."""

    engine: str
    threads: int
    memory_limit: int
    deadline: float
    node_limit: int
    gap: float
    listener: Callable[[Describe, Cost, Cost], None] | None
    tuning: Tuning


@dataclass(slots=True)
class Tally:
    """The work of one call, over all its searches."""

    began: float
    engine: str  # the one that ran
    nodes: int = 0
    steps_up: int = 0
    steps_down: int = 0
    states: int = 0
    fallback_due: float = math.inf  # when a search with no selection must make way for the greedy

    def add(self, nodes: int, steps_up: int = 0, steps_down: int = 0, states: int = 0) -> None:
        self.nodes += nodes
        self.steps_up += steps_up
        self.steps_down += steps_down
        self.states += states

    def stats(self) -> Stats:
        seconds = perf_counter() - self.began
        return Stats(self.nodes, self.steps_up, self.steps_down, self.states, seconds, self.engine)


class Watch(NamedTuple):
    """The options and the tally, with the gap and the reports in the units of one form."""

    options: Options
    tally: Tally
    gap: float = 0.0
    zero: Exact = 0  # what to add to a cost before the gap is taken of it
    report: Report | None = None
    budget: float = math.inf  # the work after which a compiled search gives up

    def check(self, cost: Cost, bound: Cost) -> None:
        """Report progress, and raise Stopped if a limit is reached."""
        if self.report is not None:
            self.report(cost, bound)
        if self.tally.nodes >= self.options.node_limit:
            raise Stopped(Stop.NODE_LIMIT)
        self.tick()

    def seconds_left(self) -> float:
        return min(self.options.deadline, self.tally.fallback_due) - perf_counter()

    def tick(self, margin: float = 0) -> None:
        """Look at the clock alone, during a long pass. Stop `margin` seconds before the limit."""
        if margin >= self.seconds_left():
            raise Stopped(Stop.TIME_LIMIT)

    def earlier(self, seconds: float) -> "Watch":
        """The watch for work that must stop so long before the limit, if that is more than 0."""
        if seconds <= 0:
            return self
        options = self.options._replace(deadline=self.options.deadline - seconds)
        return self._replace(options=options)

    def with_memory(self, size: int) -> "Watch":
        """The watch for work that may take only so many bytes."""
        return self._replace(options=self.options._replace(memory_limit=max(size, 0)))

    def root_tick(self, items: int) -> Tick:
        """The tick on the way to a root, which a small problem gets a moment longer to reach."""
        return self.tick if items > self.options.tuning.small else partial(self.tick, -GRACE)

    def admit_root(self, size: int) -> None:
        """Stop before building a root of so many bytes, if that alone passes the memory limit."""
        if size > max(self.options.memory_limit, SMALL_ROOT):
            raise Stopped(Stop.MEMORY_LIMIT)

    def leave_time_for(self, results: float, items: int) -> None:
        """Stop while there is still time to build so many Results of so many items each."""
        self.tick(results * (SECONDS_A_RESULT + items * SECONDS_AN_ITEM) - GRACE)

    def cutoff(self, cost: Cost) -> Cost:
        """The greatest cost still worth finding once a selection of this cost is known."""
        if cost == math.inf:
            return cost
        top, bottom = self.gap.as_integer_ratio()
        return cost - 1 - abs(cost + self.zero) * top // bottom

    def aside(self, cost: Cost, bound: Cost, budget: float = math.inf) -> "Watch":
        """The watch for a side search, which has no gap and whose figures are not reported."""
        report = self.report
        return Watch(
            self.options, self.tally, 0.0, 0, report and (lambda *_: report(cost, bound)), budget
        )

    def within(self, cost: Cost, bound: Cost, outside: Cost) -> "Watch":
        """The watch for a part, which reports on the whole that has this cost and bound.

        No selection beyond the part costs less than `outside`.
        """
        if (report := self.report) is None:
            return self
        return self._replace(
            report=lambda found, least: report(min(found, cost), max(bound, min(least, outside)))
        )
