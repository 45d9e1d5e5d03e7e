"""What a user gets back."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from gmckp.model.builder import Arrangement
from gmckp.model.inside import index_in, is_grouped, names_at
from gmckp.model.problem import Problem
from gmckp.model.rules.budget import Used
from gmckp.model.shape import Shape
from gmckp.model.substitution import shown_values
from gmckp.numbers.column import Array, Indices, Mask
from gmckp.report.arrangement import bags_of, roles_of
from gmckp.report.excerpt import Excerpt, excerpt_of, plain, revived, served_groups
from gmckp.report.frame import Chosen, chosen_of, frame_of
from gmckp.report.status import Stats, Status, Stop
from gmckp.report.summary import as_html, as_text
from gmckp.report.used import budget_rules

DERIVED = ("copies", "groups", "used", "roles", "bags", "_find_reason")  # left out of a pickle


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
    _amounts: Array | None = None  # of the selected items, exactly; None for one of each
    _arrangement: Arrangement | None = None

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            """Find `reason` when it is first read, since that can take longer than the solve."""
            if name != "reason" or "_find_reason" not in vars(self):
                raise AttributeError(f"'Result' object has no attribute {name!r}")
            return vars(self).setdefault("reason", self._find_reason())

    @cached_property
    def copies(self) -> Array:
        """How many of each item are taken, in input order; for a linear model, its values."""
        return shown_values(self._exact_copies()).reshape(self.x.shape)

    def _exact_copies(self) -> Array:
        if self._amounts is None:
            return self.x.ravel().astype(np.int64)
        copies = np.zeros(self.x.size, self._amounts.dtype)
        copies[self.selected] = self._amounts
        return copies

    @cached_property
    def used(self) -> list[Used] | None:
        """For each Budget, its sum or a mapping from label to sum. None with no selection."""
        if self.objective is None:
            return None
        if isinstance(self._source, Excerpt):
            return self._source.used or []
        rules = budget_rules(self._source)
        amounts = self._exact_copies() if rules else self.x
        return [used for rule in rules for used in rule.used(amounts)]

    @cached_property
    def groups(self) -> list[Any]:
        """The label of the group that each selected item serves; None where there are no groups."""
        if isinstance(self._source, Excerpt):
            return self._source.groups_of(self.selected)
        if not is_grouped(self._source):
            return [None] * len(self.selected)
        labels, codes = served_groups(self._source, self.selected, self._amounts)
        return list(labels[codes].tolist())

    @cached_property
    def roles(self) -> dict[str, list[int]]:
        """For the name of each Role, the items that hold it."""
        if isinstance(self._source, Excerpt):
            return self._source.roles or {}
        return roles_of(self._source, self._arrangement)

    @cached_property
    def bags(self) -> list[Any]:
        """The bag of each selected item, by its name or its place; None where there are no Bags."""
        source = self._source
        if isinstance(source, Excerpt):
            return source.bags or [None] * len(self.selected)
        return bags_of(source, self.selected, self._arrangement) or [None] * len(self.selected)

    @property
    def names(self) -> list[str] | None:
        """The name of each selected item, or None if the items have none."""
        source = self._source
        names = (
            self._chosen().names if isinstance(source, Excerpt) else names_at(source, self.selected)
        )
        return None if names is None else list(names.tolist())

    def to_frame(self) -> Any:
        """A pandas frame of the chosen items, under the index that the data came with."""
        own: dict[str, Any] = {"copies": self.copies.ravel()[self.selected]}
        labels = {"group": self.groups, "bag": self.bags}
        own |= {title: cells for title, cells in labels.items() if set(cells) - {None}}
        if self.roles:
            held = {item: name for name, items in self.roles.items() for item in items}
            own["role"] = list(map(held.get, self.selected.tolist()))
        index = None if isinstance(self._source, Excerpt) else index_in(self._source)
        return frame_of(self._chosen(), self.selected, own, index and index.at(self.selected))

    def _chosen(self) -> Chosen:
        if not isinstance(source := self._source, Excerpt):
            return chosen_of(source, self.selected)
        if source.all_chosen is not None:
            return Chosen(*source.all_chosen)
        # An older pickle has only the names of the items shown.
        is_whole = source.names is not None and len(source.items) == len(self.selected)
        return Chosen(source.names[source.items.argsort()] if is_whole else None, [], None)  # type: ignore[index]

    def _excerpt(self) -> Excerpt:
        if isinstance(self._source, Excerpt):
            return self._source
        return excerpt_of(self._source, self.selected, self._amounts, self.used, self._arrangement)

    def __repr__(self) -> str:
        return f"<Result: {self.status}, objective {self.objective}, {len(self.selected):,} chosen>"

    def __str__(self) -> str:
        return as_text(self, self._excerpt())

    def _repr_html_(self) -> str:
        return as_html(self, self._excerpt())

    def __getstate__(self) -> dict[str, Any]:
        source = self._source
        state = {key: one for key, one in vars(self).items() if key not in DERIVED}
        state["reason"] = self.reason
        return state | {"_source": source if isinstance(source, Problem) else plain(source)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        source = state["_source"]
        vars(self).update(state, _source=source if isinstance(source, Problem) else revived(source))


def made_result(*values: Any) -> Result:
    """From all its fields in order. A frozen class's own `__init__` takes three times as long."""
    result = Result.__new__(Result)
    vars(result).update(zip(Result.__match_args__, values, strict=False))
    return result


def with_reason(result: Result, find_reason: Callable[[], str]) -> Result:
    """The same result, whose `reason` will be found by this function if it is ever read."""
    del vars(result)["reason"]
    vars(result).update(_find_reason=find_reason)
    return result


def amended(result: Result, **changes: Any) -> Result:
    """A copy with some fields changed. Unlike `replace`, it leaves an unread `reason` unread."""
    twin = Result.__new__(Result)
    vars(twin).update(vars(result), **changes)
    return twin


def slim(result: Result) -> Result:
    """The result with only as much of its problem as its summary shows."""
    return replace(result, _source=result._excerpt()._replace(all_chosen=tuple(result._chosen())))


@dataclass(frozen=True, eq=False)
class RelaxedResult:
    """The optimum of the linear relaxation. `price` is its change per unit of right-hand side."""

    objective: Fraction | None
    price: Fraction | None
    fractional: dict[int, Fraction]
    x: NDArray[np.float64] = field(repr=False)
    prices: dict[str, Fraction] = field(default_factory=dict)  # of each rule that binds, in words

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({"prices": {}} | state)


def shaped(relaxed: RelaxedResult, shape: Shape | None) -> RelaxedResult:
    """With `x` in the shape of the matrix that the problem was given as, if any."""
    return relaxed if shape is None else replace(relaxed, x=relaxed.x.reshape(shape))
