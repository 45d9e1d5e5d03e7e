"""What a solve on a cluster gives back."""

from dataclasses import dataclass, field
from typing import Any

from gmckp.report.excerpt import Goal
from gmckp.report.status import Stats, Status, Stop
from gmckp.report.summary import fact_lines, facts


@dataclass(frozen=True, eq=False)
class ClusterResult:
    """As Result, but `selected` is a lazy Dask DataFrame of the chosen rows."""

    status: Status
    stop: Stop
    objective: int | float | None
    weight: int | float | None
    bound: int | float | None
    gap: float | None
    selected: Any = field(repr=False)
    reason: str | None
    stats: Stats
    rounds: int  # of the price search
    gathered: int  # rows that reached the client
    _goal: Goal = field(repr=False)

    def __str__(self) -> str:
        cluster = {"cluster": f"{self.rounds} rounds, {self.gathered:,} rows gathered"}
        return "\n".join(fact_lines(facts(self, self._goal, None) | cluster))
