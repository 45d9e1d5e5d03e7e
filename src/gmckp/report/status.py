"""What is known, why a search ended, and how much it did."""

from enum import StrEnum
from typing import NamedTuple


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
