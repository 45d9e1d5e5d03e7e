"""What a search has found, and why it ended."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from gmckp.form.grades import Grades
from gmckp.form.standard import Cost
from gmckp.numbers.column import Mask
from gmckp.report.status import Stop


class Stopped(Exception):  # noqa: N818 (it is a signal, not an error)
    """A limit was reached. Engines let this pass, having kept their best selection."""

    def __init__(self, stop: Stop) -> None:
        self.stop = stop


HALTS = (Stopped, KeyboardInterrupt, MemoryError)


def stop_of(cause: BaseException) -> Stop:
    if isinstance(cause, Stopped):
        return cause.stop
    return Stop.MEMORY_LIMIT if isinstance(cause, MemoryError) else Stop.INTERRUPTED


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
