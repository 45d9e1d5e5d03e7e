"""The scheduler, which gives work to what pays.

A task is a generator that yields the work of each turn. It gets its full share while it finds
selections or raises the bound, and less the longer it has done neither. Work is counted, and never
timed, so a search on one thread can be repeated.
"""

from collections.abc import Generator, Iterable
from contextlib import ExitStack, closing
from dataclasses import dataclass
from typing import TypeAlias

from gmckp.engines.common.incumbents import Incumbents
from gmckp.engines.common.outcome import Stopped
from gmckp.report.status import Stop

Steps: TypeAlias = Generator[int]

CALL_WORK = 3000  # what a turn costs in Python
FIRST_PATIENCE = 300_000  # work; after this much without a gain, a task's share has halved
PATIENCE_SHARE = 0.15  # and after this share more of all the work that came before its last gain


@dataclass(slots=True)
class Task:
    steps: Steps
    share: float
    due: float = 0  # it begins once the others have done about this much work, for their shares
    least: float = 0.1  # the part of its share that it always keeps
    is_complete: bool = False  # whether it ends the search, given time
    idle: int = 0
    patience: float = FIRST_PATIENCE


def in_turns(tasks: Iterable[Task], incumbents: Incumbents) -> Steps:
    """Run the tasks until the search is settled, or no complete one is left."""
    waiting, total = [task for task in tasks if task.share], 0
    with ExitStack() as stack:
        for task in waiting:
            stack.enter_context(closing(task.steps))
        while any(task.is_complete for task in waiting) and not incumbents.is_settled():
            task = min(waiting, key=lambda one: one.due)
            before = incumbents.cutoff, incumbents.lower_bound, len(incumbents)
            if (work := _turn(task, waiting)) is None:
                continue
            work += CALL_WORK
            total, task.idle = total + work, task.idle + work
            if before != (incumbents.cutoff, incumbents.lower_bound, len(incumbents)):
                task.idle, task.patience = 0, FIRST_PATIENCE + PATIENCE_SHARE * total
            merit = max(task.least, task.patience / (task.patience + task.idle))
            task.due += work / (task.share * merit)
            yield work


def _turn(task: Task, waiting: list[Task]) -> int | None:
    """A task that ends leaves the list. So does one that is out of memory, if another can go on."""
    try:
        if (work := next(task.steps, None)) is not None:
            return work
    except (MemoryError, Stopped) as cause:
        is_memory = not isinstance(cause, Stopped) or cause.stop is Stop.MEMORY_LIMIT
        if not is_memory or not any(one.is_complete and one is not task for one in waiting):
            raise
    waiting.remove(task)
    return None
