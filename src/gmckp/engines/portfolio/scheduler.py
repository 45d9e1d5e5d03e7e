"""The scheduler, which gives work to what pays.

A task is a generator that yields the work of each turn. It gets its full share while it closes the
gap, and less as what it has gained falls behind it. Work is counted, and never timed, so a search
on one thread can be repeated. Further threads take turns from the same list.
"""

import math
import threading
from collections import deque
from collections.abc import Generator, Iterable
from contextlib import ExitStack, closing
from dataclasses import dataclass
from typing import TypeAlias

from gmckp.engines.common.incumbents import Incumbents
from gmckp.engines.common.limits import GRACE
from gmckp.engines.common.outcome import HALTS, stop_of
from gmckp.presolve.form import Cost
from gmckp.report.status import Stop

Steps: TypeAlias = Generator[int]

CALL_WORK = 3000  # what a turn costs in Python
WAITING = 20_000  # the work that a task counts for a turn in which it only waits
PATIENCE = 300_000  # work; a task's first merit fades as if it had been earned over so much
FULL_MERIT = 0.3  # the part of the gap whose closing earns it
FINDING = 0.5  # the merit that a heuristic earns by any better selection
LEADING = 0.8  # the least merit of the task that last raised the bound
LONG_SEARCH, MOST_WEIGHT = 40_000_000, 6  # work; a heuristic's share grows by 1 with each so much
WIDE_GAP, WIDE_DENSE_GAP = 4, 40  # a gap is wide if so many of it pass the cost
FAR_WEIGHT = 3  # heuristics then get so many times as much
LOOK_BACK = 3  # the bound is compared with what it was after this many times less work
CLOSING, LEAST_CLOSING = 3, 0.1  # the power of what is left of that gap, and the least it counts as
NAP = 0.002  # seconds


@dataclass(slots=True)
class Task:
    steps: Steps
    share: float
    due: float = 0  # it begins once the others have done about this much work, for their shares
    least: float = 0.08  # the merit that it always keeps
    is_complete: bool = False  # whether it ends the search, given time
    is_heuristic: bool = False
    has_threads: bool = False  # whether it keeps the other threads busy by itself
    setup: float = 0  # the seconds that its first turn may take, which cannot be cut short
    merit: float = 1
    work: int = PATIENCE
    is_running: bool = False


def in_turns(tasks: Iterable[Task], incumbents: Incumbents, threads: int = 1) -> Steps:
    """Run the tasks until the search is settled, or no complete one is left."""
    scheduler = Scheduler(tasks, incumbents)
    first_helper = incumbents.watch.options.tuning.portfolio.first_helper
    with ExitStack() as stack:
        for task in scheduler.waiting:
            stack.enter_context(closing(task.steps))
        stack.callback(scheduler.failures.clear)  # their tracebacks hold the tasks in a cycle
        stack.callback(scheduler.end)
        while scheduler.goes_on():
            yield scheduler.turn()
            if threads > 1 and scheduler.work >= first_helper:
                scheduler.start_helpers(threads - 1)
        scheduler.end()
        if scheduler.failures and not incumbents.is_settled():
            raise scheduler.failures[0]


class Scheduler:
    def __init__(self, tasks: Iterable[Task], incumbents: Incumbents) -> None:
        self.waiting, self.incumbents = [task for task in tasks if task.share], incumbents
        self.helpers: list[threading.Thread] = []
        self.failures: list[BaseException] = []
        self.ended, self.work = threading.Event(), 0
        self.leader: Task | None = None
        self.bounds: deque[tuple[int, Cost]] = deque([(0, -math.inf)])  # each from this work on

    def goes_on(self) -> bool:
        is_over = self.failures or self.ended.is_set() or self.incumbents.is_settled()
        return not is_over and any(task.is_complete for task in tuple(self.waiting))

    def start_helpers(self, most: int) -> None:
        """Few are needed beside a task that has threads of its own."""
        most //= 4 if any(task.has_threads for task in self.waiting) else 1
        while len(self.helpers) < min(most, len(self.waiting) - 1):
            self.helpers.append(threading.Thread(target=self._help))
            self.helpers[-1].start()

    def end(self) -> None:
        self.ended.set()
        self.incumbents.is_given_up |= bool(self.helpers)
        for helper in self.helpers:
            if helper.ident is not None:
                helper.join()
        self.incumbents.is_given_up = False

    def turn(self) -> int:
        """Give a turn to the task that is due, and return its work."""
        incumbents = self.incumbents
        with incumbents.lock:
            left = incumbents.watch.seconds_left() + GRACE
            free = [task for task in self.waiting if not task.is_running and task.setup < left]
            if task := min(free, key=lambda one: one.due, default=None):
                task.is_running, task.setup = True, -math.inf
        if task is None:
            self.ended.wait(NAP)
            return 0
        cutoff, bound = incumbents.cutoff, incumbents.lower_bound
        if (work := self._step(task)) is None:
            return 0
        work += CALL_WORK
        task.merit *= (task.work / (task.work + work)) ** 2
        task.merit = min(1.5, task.merit + self._earned(task, cutoff, bound))
        task.work += work
        self.work += work
        share = task.share * max(task.least, LEADING * (task is self.leader), min(task.merit, 1))
        if task.is_heuristic:  # the longer a proof takes, the more it matters what is found
            share *= min(1 + self.work / LONG_SEARCH, MOST_WEIGHT)
            share *= FAR_WEIGHT if self._is_far_from_proof() else 1
            share *= max(self._gap_left() ** CLOSING, LEAST_CLOSING)
        task.due += work / share
        task.is_running = False
        return work

    def _gap_left(self) -> float:
        """The part of the gap that the bound has not closed of late.

        A proof that is well on its way gains little from heuristics.
        """
        with self.incumbents.lock:
            cutoff, bound, bounds = self.incumbents.cutoff, self.incumbents.lower_bound, self.bounds
            if bound > bounds[-1][1]:
                bounds.append((self.work, bound))
            while len(bounds) > 1 and LOOK_BACK * bounds[1][0] <= self.work:
                bounds.popleft()
            earlier = bounds[0][1]
        if earlier == -math.inf or not bound <= cutoff < math.inf:
            return 1
        return float((cutoff + 1 - bound) / (cutoff + 1 - earlier))

    def _is_far_from_proof(self) -> bool:
        """Whether a long search still has a gap that is a large part of the cost.

        The dense tree, which is the task that has threads, closes only narrow gaps.
        """
        wide = WIDE_DENSE_GAP if any(task.has_threads for task in self.waiting) else WIDE_GAP
        cutoff, bound = self.incumbents.cutoff, self.incumbents.lower_bound
        is_known = -math.inf < bound and cutoff < math.inf
        return self.work > LONG_SEARCH / 2 and is_known and wide * (cutoff - bound) > abs(cutoff)

    def _earned(self, task: Task, cutoff: Cost, bound: Cost) -> float:
        """What this thread has gained since the figures were these."""
        found, proved = self.incumbents.take_credit()
        if task.is_heuristic:
            return FINDING * found
        if not proved:
            return 0
        self.leader = task
        if cutoff == math.inf or bound == -math.inf:
            return FINDING
        return (
            float(min(1, (self.incumbents.lower_bound - bound) / max(cutoff + 1 - bound, 1)))
            / FULL_MERIT
        )

    def _step(self, task: Task) -> int | None:
        """A task that ends leaves the list. So does one that is out of memory, if another can go
        on.
        """
        try:
            if (work := next(task.steps, None)) is not None:
                return work
        except HALTS as cause:
            is_memory = stop_of(cause) is Stop.MEMORY_LIMIT
            others = [one for one in self.waiting if one is not task]
            if not (is_memory and any(one.is_complete for one in others)):
                raise
        with self.incumbents.lock:
            self.waiting = [one for one in self.waiting if one is not task]
        return None

    def _help(self) -> None:
        try:
            while self.goes_on():
                self.turn()
        except BaseException as cause:  # it is raised again on the caller's thread
            self.failures.append(cause)
