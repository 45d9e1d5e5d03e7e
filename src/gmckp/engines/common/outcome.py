"""What a search is to find, what it has found, and why it ended."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from gmckp.numbers.column import Array, Indices
from gmckp.presolve.form import Cost
from gmckp.presolve.grades import Grades
from gmckp.report.status import Stop


class Stopped(Exception):  # noqa: N818 (it is a signal, not an error)
    """A limit was reached. Engines let this pass, having kept their best selection."""

    def __init__(self, stop: Stop) -> None:
        self.stop = stop


GAVE_UP = Stop.GAP  # how a search ends that has spent its budget of work
OUT_OF_MEANS = Stop.TIME_LIMIT, Stop.MEMORY_LIMIT  # after which a simple selection will do
HALTS = (Stopped, KeyboardInterrupt, MemoryError)


def stop_of(cause: BaseException) -> Stop:
    if isinstance(cause, Stopped):
        return cause.stop
    return Stop.MEMORY_LIMIT if isinstance(cause, MemoryError) else Stop.INTERRUPTED


class Wanted(NamedTuple):
    """The `size` best selections that cost less than `upper_bound`.

    `fits` judges one that the rounded rows leave in doubt. Without it, they are taken as exact.
    """

    size: int = 1
    upper_bound: Cost = math.inf
    fits: Callable[[Array], bool] | None = None


@dataclass(slots=True)
class Outcome:
    """A search's best selection and its cost. No other selection costs less than `bound`."""

    chosen: Array | None = None  # a mask, or amounts where the form has copies
    cost: Cost = math.inf
    bound: Cost = -math.inf
    stop: Stop = Stop.FINISHED
    grades: Callable[[], Grades | None] = lambda: None  # the root's, where the search kept them
    # Or else, for a cutoff, the least and the most of each item in any selection within it.
    ranges: Callable[[int], tuple[Indices, Indices]] | None = None
    others: Sequence[tuple[int, Array]] = ()  # the next best, where several are sought

    def selections(self) -> list[tuple[int, Array]]:
        return [] if self.chosen is None else [(self.cost, self.chosen), *self.others]

    def keep(self, selections: list[tuple[int, Array]], bound: Cost) -> None:
        if selections:
            (self.cost, self.chosen), *self.others = selections
        self.bound = bound

    def restored(self, back: Callable[[Array], Array]) -> "Outcome":
        """The outcome of a recast form, as that of the original."""
        outcome = Outcome(stop=self.stop)
        outcome.keep([(cost, back(chosen)) for cost, chosen in self.selections()], self.bound)
        return outcome

    def halt(self, cause: BaseException) -> None:
        self.stop = stop_of(cause)
