"""The limits of one call, the counts of its work, and what a search has found so far."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from time import perf_counter
from typing import Any, TypeAlias

from gmckp.form.grades import Grades
from gmckp.numbers.column import Mask
from gmckp.numbers.exact import Exact
from gmckp.report.result import Progress, Stop

Cost: TypeAlias = Any  # an int, or an infinity where there is no selection or no bound


class Stopped(Exception):  # noqa: N818 (it is a signal, not an error)
    """A limit was reached. Engines let this pass, having kept their best selection."""

    def __init__(self, stop: Stop) -> None:
        self.stop = stop


@dataclass(slots=True)
class Outcome:
    """A search's best selection and its cost. No other selection costs less than `bound`."""

    chosen: Mask | None = None
    cost: Cost = math.inf
    bound: Cost = -math.inf
    stop: Stop = Stop.FINISHED
    grades: Callable[[], Grades | None] = lambda: None  # the root's, where the search kept them
    others: Sequence[tuple[int, Mask]] = ()  # the next best, where several are sought

    def selections(self) -> list[tuple[int, Mask]]:
        return [] if self.chosen is None else [(self.cost, self.chosen), *self.others]

    def halt(self, cause: BaseException) -> None:
        self.stop = stop_of(cause)


def stop_of(cause: BaseException) -> Stop:
    if isinstance(cause, Stopped):
        return cause.stop
    return Stop.MEMORY_LIMIT if isinstance(cause, MemoryError) else Stop.INTERRUPTED


HALTS = (Stopped, KeyboardInterrupt, MemoryError)


@dataclass(slots=True)
class Watch:
    began: float
    engine: str = "auto"  # the one asked for
    ran: str = "auto"  # the one that ran
    memory_limit: int = 2**30
    threads: int = 1
    deadline: float = math.inf
    node_limit: int = 2**62
    gap: float = 0.0
    zero: Exact = 0  # what to add to a cost for a relative gap
    listener: Callable[[Callable[[Cost, Cost], Progress], Cost, Cost], None] | None = None
    report: Callable[[Cost, Cost], None] | None = None
    nodes: int = 0
    steps_up: int = 0
    steps_down: int = 0
    states: int = 0

    def count(self, nodes: int, steps_up: int = 0, steps_down: int = 0, states: int = 0) -> None:
        self.nodes += nodes
        self.steps_up += steps_up
        self.steps_down += steps_down
        self.states += states

    def check(self, cost: Cost, bound: Cost) -> None:
        """Report progress, and raise Stopped if a limit is reached."""
        if self.report is not None:
            self.report(cost, bound)
        if self.nodes >= self.node_limit:
            raise Stopped(Stop.NODE_LIMIT)
        self.tick()

    def tick(self) -> None:
        """Look at the clock alone, during a long pass."""
        if perf_counter() >= self.deadline:
            raise Stopped(Stop.TIME_LIMIT)

    @contextmanager
    def within(self, known: Outcome, outside: Cost) -> Iterator[None]:
        """While a part is searched, report on the whole. Nothing else costs less than `outside`."""
        report = self.report
        if report is not None:
            self.report = lambda cost, bound: report(
                min(cost, known.cost), max(known.bound, min(bound, outside))
            )
        try:
            yield
        finally:
            self.report = report

    def cutoff(self, cost: Cost) -> Cost:
        """The greatest cost still worth finding once a selection of this cost is known."""
        if cost == math.inf:
            return cost
        top, bottom = self.gap.as_integer_ratio()
        return cost - 1 - abs(cost + self.zero) * top // bottom
