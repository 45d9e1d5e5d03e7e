"""What a solve on a cluster gives back."""

from dataclasses import dataclass, field
from typing import Any

from gmckp.errors import plural
from gmckp.model.rules.budget import Used
from gmckp.report.excerpt import Goal
from gmckp.report.status import Stats, Status, Stop
from gmckp.report.summary import budget_table, facts, page_text
from gmckp.report.used import Use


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
    _used: tuple[Used, ...] = field(default=(), repr=False)
    _uses: tuple[Use, ...] = field(default=(), repr=False)  # those that the summary shows
    _more_uses: int = field(default=0, repr=False)

    @property
    def used(self) -> list[Used] | None:
        """For each budget, its sum or a mapping from label to sum. None with no selection."""
        return None if self.objective is None else list(self._used)

    def __str__(self) -> str:
        cluster = {
            "cluster": f"{plural(self.rounds, 'round')}, {plural(self.gathered, 'row')} gathered"
        }
        tables = [budget_table(self._uses, self._more_uses)] if self._uses else []
        return page_text(facts(self, self._goal, None) | cluster, tables)
