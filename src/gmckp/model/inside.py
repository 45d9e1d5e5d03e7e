"""What the rest of the package reads of a Problem. No other file touches its private fields."""

from typing import TypeVar

import numpy as np

from gmckp.errors import InputError
from gmckp.model.copies import stated_bounds
from gmckp.model.dual_bounds import endless_item, with_finite_copies
from gmckp.model.item_names import Texts, converted
from gmckp.model.knapsack import Knapsack
from gmckp.model.labels import Classes
from gmckp.model.model import Model
from gmckp.model.naming import Naming, Titles
from gmckp.model.order import Index
from gmckp.model.problem import KEYWORDS, Problem
from gmckp.model.rules.positions import Positions
from gmckp.model.rules.rule import Rule
from gmckp.model.shape import Shape
from gmckp.model.substitution import Substitution
from gmckp.numbers.column import Array, Indices

Kind = TypeVar("Kind")


def require_problem(problem: object) -> None:
    if not isinstance(problem, Problem):
        raise InputError(f"expected a Problem, not {problem!r:.60}; gmckp.read makes one of a file")


def knapsack_of(problem: Problem) -> Knapsack:
    """The objective, the groups and the weight, as the user knows them."""
    return problem._knapsack


def plain_knapsack(problem: Problem) -> Knapsack | None:
    """The same, if that is all of the problem."""
    has_more = problem._rules or problem._copies is not None or problem._substitution is not None
    return None if has_more else problem._knapsack


def model_of(problem: Problem) -> Model:
    return problem._model


def rules_of(problem: Problem) -> tuple[Rule, ...]:
    """The rules beside the counts and the weight, as stated."""
    return problem._rules


def keywords_in_force(problem: Problem) -> list[str]:
    """Those that state rules beside the counts and the weight."""
    used = {rule.keyword for rule in problem._rules}
    used |= set() if problem._copies is None else {"copies"}
    return [keyword for keyword in KEYWORDS if keyword in used - {"group"}]


def positions_of(problem: Problem) -> Positions | None:
    """The rule for items that may serve several groups, if there are any."""
    return problem._positions()


def rules_like(problem: Problem, kind: type[Kind]) -> list[Kind]:
    return [rule for rule in problem._rules if isinstance(rule, kind)]


def naming_of(problem: Problem) -> Naming:
    return problem._naming()


def stated_copies(problem: Problem) -> Indices | None:
    """The most of each item, which may be UNBOUNDED; or None if every item has one copy."""
    return None if problem._copies is None else stated_bounds(problem._copies, len(problem))


def shape_of(problem: Problem) -> Shape | None:
    """The rows and columns of a problem that was given as a matrix."""
    return problem._shape


def substitution_of(problem: Problem) -> Substitution | None:
    """How a linear model's variables follow from the items, where they are not the same."""
    return problem._substitution


def ranking_model(problem: Problem, k: int) -> Model:
    """The model, with room for the k best selections."""
    model, stated = problem._model, stated_copies(problem)
    if stated is None or not len(model.capped):
        return model
    model = with_finite_copies(model, stated, k - 1)
    if endless_item(model) is not None:
        raise InputError(f"k: the {k:,} best could take more than 2**53 copies of one item")
    return model


def allows_tolerance(problem: Problem) -> bool:
    """The tolerance is measured on the items, so none may count for more than its variable does."""
    substitution = problem._substitution
    return substitution is None or not (
        any(substitution.helpers.values()) or (substitution.floor < 0).any()
    )


def has_amounts(problem: Problem) -> bool:
    """Whether `Result.copies` may say more than `Result.x`."""
    return problem._substitution is not None or problem._copies is not None


def titles_of(problem: Problem) -> Titles:
    return problem._titles


def titled(problem: Problem, titles: Titles) -> Problem:
    """The same problem, remembering these titles for its summaries and reasons."""
    return problem._changed(_titles=titles)


def index_in(problem: Problem) -> Index | None:
    return problem._index


def indexed(problem: Problem, index: Index) -> Problem:
    return problem._changed(_index=index)


def groups_of(problem: Problem) -> Classes:
    """A problem that was given no `group` has one, which holds every item."""
    return problem._groups


def is_grouped(problem: Problem) -> bool:
    return problem._grouped


def names_at(problem: Problem, items: Indices) -> Array | None:
    """A few names, without converting them all."""
    if isinstance(names := problem._names, Texts):
        return np.array([names[item] for item in items.tolist()], object)
    return None if names is None else converted(names[items])
