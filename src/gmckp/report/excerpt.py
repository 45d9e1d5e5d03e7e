"""As much of a problem as the summary of one result shows."""

from typing import Any, NamedTuple

import numpy as np

from gmckp.model.builder import Arrangement
from gmckp.model.inside import (
    groups_of,
    is_grouped,
    knapsack_of,
    names_at,
    positions_of,
    rules_of,
    shape_of,
    stated_copies,
    substitution_of,
    titles_of,
)
from gmckp.model.knapsack import Knapsack, rhs_word
from gmckp.model.naming import Titles
from gmckp.model.problem import Problem
from gmckp.model.rules.budget import Used
from gmckp.model.rules.rule import Charge
from gmckp.numbers.column import Array, Indices
from gmckp.numbers.exact import Number
from gmckp.numbers.sums import exact_sum
from gmckp.report.arrangement import bags_of, charges_of, loads_of, roles_of
from gmckp.report.used import MOST_LINES, Use, uses_of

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
    roles: dict[str, list[int]] | None = None  # as in the Result
    bags: list[Any] | None = None
    bags_shown: list[Any] | None = None  # of these items
    charges: tuple[Charge, ...] = ()
    all_chosen: tuple[Any, ...] | None = None  # a Chosen, once the problem is let go

    def groups_of(self, selected: Indices) -> list[Any]:
        """An older pickle has only the groups of the items shown."""
        if self.served is not None:
            return list(self.served.tolist())
        shown = () if self.groups is None else zip(self.items, self.groups.tolist(), strict=True)
        return list(map(dict(shown).get, selected))


def goal_of(knapsack: Knapsack) -> Goal:
    return Goal(knapsack.sense, rhs_word(knapsack), knapsack.rhs, knapsack.far)


def served_groups(
    problem: Problem, selected: Indices, amounts: Indices | None
) -> tuple[Array, Indices]:
    """The groups' labels, and each selected item's place among them."""
    groups = groups_of(problem)
    if (positions := positions_of(problem)) is not None:
        labels = positions.eligibility.labels
        served = np.array(positions.served(selected, amounts), np.int64)
        return np.fromiter(labels, object, len(labels)), served
    if groups.order is None:
        return groups.labels, groups.start.searchsorted(selected, side="right") - 1
    return groups.labels, groups.codes()[selected]


def excerpt_of(
    problem: Problem,
    selected: Indices,
    amounts: Indices | None,
    used: list[Used] | None,
    arrangement: Arrangement | None = None,
) -> Excerpt:
    """`amounts` are those of the selected items, or None for one of each."""
    knapsack, (labels, codes) = knapsack_of(problem), served_groups(problem, selected, amounts)
    first = codes.argsort(kind="stable")[:MOST_ITEMS]
    items, served = selected[first], labels[codes] if is_grouped(problem) else None
    names = names_at(problem, items)
    numbers = knapsack.objective[items], knapsack.weight[items] if knapsack.weighted else None
    shown = items, None if served is None else served[first], names, *numbers
    excerpt = Excerpt(goal_of(knapsack), len(selected), len(problem), *shown, served=served)
    if substitution_of(problem) is not None and amounts is not None:
        excerpt = excerpt._replace(copies=amounts[first], copies_in_all=None)
    elif stated_copies(problem) is not None:
        amounts = np.ones(len(selected), np.int64) if amounts is None else amounts
        excerpt = excerpt._replace(copies=amounts[first], copies_in_all=int(exact_sum(amounts)))
    if (shape := shape_of(problem)) is not None:
        excerpt = excerpt._replace(columns=items % max(shape[1], 1))
    if used:
        uses, more_uses = uses_of(problem, used)
        # Beside named budgets, a bare "weight" would not say which sum it is.
        excerpt = excerpt._replace(titles=titles_of(problem), uses=tuple(uses), more_uses=more_uses)
    if used is not None and any(rule.has_auxiliaries for rule in rules_of(problem)):
        every = np.zeros(len(problem), np.int64)
        every[selected] = 1 if amounts is None else amounts
        bags, loads = (
            bags_of(problem, selected, arrangement),
            loads_of(problem, selected, arrangement),
        )
        excerpt = excerpt._replace(
            titles=titles_of(problem),
            uses=(*loads[:MOST_LINES], *excerpt.uses),
            more_uses=excerpt.more_uses + len(loads[MOST_LINES:]),
            bags=bags,
            bags_shown=bags and [bags[at] for at in first.tolist()],
            charges=tuple(charges_of(problem, every, arrangement)),
        )
    return excerpt._replace(used=used, roles=roles_of(problem, arrangement))


def plain(excerpt: Excerpt) -> dict[str, Any]:
    """In built-in types and arrays, for a pickle."""
    return excerpt._asdict() | {
        "goal": excerpt.goal._asdict(),
        "titles": excerpt.titles._asdict(),
        "uses": [use._asdict() for use in excerpt.uses],
        "charges": [tuple(charge) for charge in excerpt.charges],
    }


def revived(fields: dict[str, Any]) -> Excerpt:
    return Excerpt(**fields)._replace(
        goal=Goal(**fields["goal"]),
        titles=Titles(**fields.get("titles", {})),
        uses=tuple(Use(**use) for use in fields.get("uses", ())),
        charges=tuple(Charge(*charge) for charge in fields.get("charges", ())),
    )
