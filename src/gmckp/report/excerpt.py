"""As much of a problem as the summary of one result shows."""

from typing import Any, NamedTuple

from gmckp.model.model import Model, rhs_word
from gmckp.model.problem import Problem, groups_of, is_grouped, model_of
from gmckp.numbers.column import Array, Indices
from gmckp.numbers.exact import Number

MOST_ITEMS = 30


class Goal(NamedTuple):
    sense: int
    rhs_word: str
    rhs: Number


class Excerpt(NamedTuple):
    """The first of the `chosen` items, by group, from a problem of `size` items."""

    goal: Goal
    chosen: int
    size: int
    items: Indices
    groups: Array | None
    names: Array | None
    objective: Array
    weight: Array


def goal_of(model: Model) -> Goal:
    return Goal(model.sense, rhs_word(model), model.rhs)


def excerpt_of(problem: Problem, selected: Indices) -> Excerpt:
    model, groups = model_of(problem), groups_of(problem)
    if groups.order is None:
        items = selected[:MOST_ITEMS].copy()
        codes = groups.start.searchsorted(items, side="right") - 1
    else:
        codes = groups.codes()[selected]
        first = codes.argsort(kind="stable")[:MOST_ITEMS]
        items, codes = selected[first], codes[first]
    labels = groups.labels[codes] if is_grouped(problem) else None
    names = None if problem.names is None else problem.names[items]
    numbers = model.objective[items], model.weight[items]
    return Excerpt(goal_of(model), len(selected), len(problem), items, labels, names, *numbers)


def plain(excerpt: Excerpt) -> dict[str, Any]:
    """In built-in types and arrays, for a pickle."""
    return excerpt._asdict() | {"goal": excerpt.goal._asdict()}


def revived(fields: dict[str, Any]) -> Excerpt:
    return Excerpt(**fields)._replace(goal=Goal(**fields["goal"]))
