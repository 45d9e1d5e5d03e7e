"""What a user gets back."""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gmckp.model.problem import Problem
from gmckp.numbers.column import Indices, Mask
from gmckp.report.excerpt import Excerpt, excerpt_of, plain, revived
from gmckp.report.status import Stats, Status, Stop
from gmckp.report.summary import as_html, as_text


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
        return as_text(self, self._excerpt())

    def _repr_html_(self) -> str:
        return as_html(self, self._excerpt())

    def __getstate__(self) -> dict[str, Any]:
        source = self._source
        return vars(self) | {"_source": source if isinstance(source, Problem) else plain(source)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        source = state["_source"]
        vars(self).update(state, _source=source if isinstance(source, Problem) else revived(source))


def slim(result: Result) -> Result:
    """The result with only as much of its problem as its summary shows."""
    return replace(result, _source=result._excerpt())


@dataclass(frozen=True, eq=False)
class RelaxedResult:
    """The optimum of the linear relaxation. `price` is its change per unit of right-hand side."""

    objective: Fraction | None
    price: Fraction | None
    fractional: dict[int, Fraction]
    x: NDArray[np.float64] = field(repr=False)
