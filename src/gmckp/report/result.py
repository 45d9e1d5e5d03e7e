"""What a user gets back."""

from dataclasses import dataclass, field
from enum import StrEnum
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gmckp.model.problem import Problem
from gmckp.numbers.column import Indices, Mask
from gmckp.report.excerpt import Excerpt, excerpt_of


class Status(StrEnum):
    """What is known."""

    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNKNOWN = "unknown"


class Stop(StrEnum):
    """Why the search ended."""

    FINISHED = "finished"
    GAP = "gap"
    TIME_LIMIT = "time_limit"
    NODE_LIMIT = "node_limit"
    MEMORY_LIMIT = "memory_limit"
    INTERRUPTED = "interrupted"


class Stats(NamedTuple):
    """The work done. `engine` is "auto", "bnb" or "python": the one that ran."""

    nodes: int
    steps_up: int
    steps_down: int
    states: int
    seconds: float
    engine: str


class Progress(NamedTuple):
    """A search as it stands."""

    objective: int | float | None
    bound: int | float | None
    gap: float | None
    nodes: int
    seconds: float


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The answer to a problem. With no selection, `x` is all False and `selected` is empty."""

    status: Status
    stop: Stop
    objective: int | float | None
    weight: int | float | None
    bound: int | float | None
    gap: float | None
    x: Mask
    selected: Indices
    reason: str | None
    stats: Stats
    _source: Problem | Excerpt

    def _excerpt(self) -> Excerpt:
        source = self._source
        return source if isinstance(source, Excerpt) else excerpt_of(source, self.selected)

    def __repr__(self) -> str:
        return f"<Result: {self.status}, objective {self.objective}, {len(self.selected):,} chosen>"

    def __str__(self) -> str:
        from gmckp.report.summary import as_text

        return as_text(self)

    def _repr_html_(self) -> str:
        from gmckp.report.summary import as_html

        return as_html(self)


@dataclass(frozen=True, eq=False)
class RelaxedResult:
    """The optimum of the linear relaxation. `price` is its change per unit of right-hand side."""

    objective: Fraction | None
    price: Fraction | None
    fractional: dict[int, Fraction]
    x: NDArray[np.float64] = field(repr=False)
