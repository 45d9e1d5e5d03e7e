"""As much of a problem as the summary of one result shows."""

from typing import Any, NamedTuple

import numpy as np

from gmckp.model.assignment import Assignment
from gmckp.model.model import Model, rhs_word
from gmckp.model.problem import (
    Problem,
    Titles,
    groups_of,
    is_grouped,
    model_of,
    names_at,
    rules_of,
    shape_of,
    stated_of,
    substitution_of,
    titles_of,
)
from gmckp.numbers.column import Array, Indices
from gmckp.numbers.exact import Number
from gmckp.numbers.sums import exact_sum
from gmckp.report.used import Use, Used, uses_of

MOST_ITEMS = 30


class Goal(NamedTuple):
    sense: int
    rhs_word: str
    rhs: Number
    far: Number | None = None


class Excerpt(NamedTuple):
    """The first of the `chosen` items, by group, from a problem of `size` items."""

    goal: Goal
    chosen: int
    size: int
    items: Indices
    groups: Array | None
    names: Array | None
    objective: Array
    weight: Array | None
    copies: Indices | None = None  # of these items, where the problem has copies
    copies_in_all: int | None = 0  # None where `copies` are the values of a model's variables
    titles: Titles = Titles()
    used: list[Used] | None = None  # None with no selection
    uses: tuple[Use, ...] = ()
    more_uses: int = 0
    columns: Indices | None = None  # of these items, where the problem is a matrix
    served: Array | None = None  # the group of every chosen item

    def groups_of(self, selected: Indices) -> list[Any]:
        """An older pickle has only the groups of the items shown."""
        if self.served is not None:
            return list(self.served.tolist())
        shown = () if self.groups is None else zip(self.items, self.groups.tolist(), strict=True)
        return list(map(dict(shown).get, selected))


def goal_of(model: Model) -> Goal:
    return Goal(model.sense, rhs_word(model), model.rhs, model.far)


def served_groups(
    problem: Problem, selected: Indices, amounts: Indices | None
) -> tuple[Array, Indices]:
    """The groups' labels, and each selected item's place among them."""
    groups, serving = groups_of(problem), model_of(problem).serving
    if groups.order is None:
        codes = groups.start.searchsorted(selected, side="right") - 1
    else:
        codes = groups.codes()[selected]
    if serving is None:
        return groups.labels, codes
    counts = np.zeros(len(serving.parts), object)
    np.add.at(counts, codes, 1 if amounts is None else amounts.astype(object))
    served = Assignment(serving, counts.tolist()).groups_of(codes.tolist())
    return np.fromiter(serving.labels, object, len(serving.labels)), np.array(served, np.int64)


def excerpt_of(
    problem: Problem, selected: Indices, amounts: Indices | None, used: list[Used] | None
) -> Excerpt:
    """`amounts` are those of the selected items, or None for one of each."""
    stated = stated_of(problem)
    model, (labels, codes) = model_of(stated), served_groups(problem, selected, amounts)
    first = codes.argsort(kind="stable")[:MOST_ITEMS]
    items, served = selected[first], labels[codes] if is_grouped(problem) else None
    names = names_at(problem, items)
    numbers = model.objective[items], model.weight[items] if model.weighted else None
    shown = items, None if served is None else served[first], names, *numbers
    excerpt = Excerpt(goal_of(model), len(selected), len(problem), *shown, served=served)
    if substitution_of(problem) is not None and amounts is not None:
        excerpt = excerpt._replace(copies=amounts[first], copies_in_all=None)
    elif rules_of(problem).has_copies():
        amounts = np.ones(len(selected), np.int64) if amounts is None else amounts
        excerpt = excerpt._replace(copies=amounts[first], copies_in_all=int(exact_sum(amounts)))
    if (shape := shape_of(problem)) is not None:
        excerpt = excerpt._replace(columns=items % max(shape[1], 1))
    if used:
        uses, more_uses = uses_of(stated, used)
        # Beside named budgets, a bare "weight" would not say which sum it is.
        excerpt = excerpt._replace(titles=titles_of(problem), uses=tuple(uses), more_uses=more_uses)
    return excerpt._replace(used=used)


def plain(excerpt: Excerpt) -> dict[str, Any]:
    """In built-in types and arrays, for a pickle."""
    return excerpt._asdict() | {
        "goal": excerpt.goal._asdict(),
        "titles": excerpt.titles._asdict(),
        "uses": [use._asdict() for use in excerpt.uses],
    }


def revived(fields: dict[str, Any]) -> Excerpt:
    return Excerpt(**fields)._replace(
        goal=Goal(**fields["goal"]),
        titles=Titles(**fields.get("titles", {})),
        uses=tuple(Use(**use) for use in fields.get("uses", ())),
    )
