"""As much of a problem as the summary of one result shows."""

from typing import NamedTuple

from gmckp.model.problem import Model, Problem, rhs_word
from gmckp.numbers.column import Array, Indices
from gmckp.numbers.exact import Number

MOST_ITEMS = 30


class Goal(NamedTuple):
    sense: int
    rhs_word: str
    rhs: Number


class Excerpt(NamedTuple):
    """The first chosen items, by group."""

    goal: Goal
    items: Indices
    groups: Array | None
    names: Array | None
    objective: Array
    weight: Array


def goal_of(model: Model) -> Goal:
    return Goal(model.sense, rhs_word(model), model.rhs)


def excerpt_of(problem: Problem, selected: Indices) -> Excerpt:
    model, groups = problem._model, problem._groups
    if groups.order is None:
        items = selected[:MOST_ITEMS].copy()
        codes = groups.start.searchsorted(items, side="right") - 1
    else:
        codes = groups.codes()[selected]
        first = codes.argsort(kind="stable")[:MOST_ITEMS]
        items, codes = selected[first], codes[first]
    labels = groups.labels[codes] if problem._grouped else None
    names = None if problem.names is None else problem.names[items]
    return Excerpt(
        goal_of(model), items, labels, names, model.objective[items], model.weight[items]
    )
