"""Arguments of a call that have a number for each item."""

import math
from typing import Any

import numpy as np

from gmckp.errors import InputError
from gmckp.model.dual_bounds import endless_item, with_finite_copies
from gmckp.model.inside import index_in, model_of, shape_of, stated_copies, substitution_of
from gmckp.model.item_names import item_name
from gmckp.model.model import Model
from gmckp.model.problem import Problem
from gmckp.model.shape import Grid
from gmckp.numbers.column import Array, Indices, column, times
from gmckp.numbers.exact import Number, exact, is_long_float, number, text


def second_costs(problem: Problem, then_minimize: Any, then_maximize: Any) -> tuple[Model, Array]:
    """The model with as many copies as the second objective can need, and that as costs."""
    if then_minimize is not None and then_maximize is not None:
        raise InputError("give at most one of then_minimize and then_maximize")
    keyword, sense = ("then_minimize", 1) if then_maximize is None else ("then_maximize", -1)
    given = _numbers(problem, then_minimize if sense > 0 else then_maximize, keyword)
    costs, model = times(given, sense), model_of(problem)
    if (substitution := substitution_of(problem)) is not None:
        costs = substitution.column(costs)
    if (stated := stated_copies(problem)) is None or not len(model.capped):
        return model, costs
    harms = np.where(model.objective != 0, times(model.objective, model.sense) > 0, costs >= 0)
    finite = with_finite_copies(model.aiming_at(np.where(harms, 1, -1), 1), stated)
    if (item := endless_item(finite)) is not None:
        raise InputError(
            f"{keyword}: more of {item_name(problem.names, item)} is always better by it, and "
            "nothing bounds its copies"
        )
    return model._replace(copies=finite.copies), costs


def turns_of(problem: Problem, exposure: Any, k: int) -> Indices:
    """In how many of k results each item may be."""
    is_shared = isinstance(exposure, str) or not np.iterable(exposure)
    shares = (
        column([number(exposure, "exposure")], "")
        if is_shared
        else _numbers(problem, exposure, "exposure")
    )
    for item in np.flatnonzero((shares < 0) | (shares > 1)).tolist():
        place = "exposure" if is_shared else f"exposure, item {item}"
        raise InputError(
            f"{place}: {text(shares.item(item))} is not a share from 0 to 1; 0.3 is 30%"
        )
    turns = np.array([_turns(share, k) for share in shares.tolist()], np.int64)
    return turns.repeat(len(problem)) if is_shared else turns


def _turns(share: Number, k: int) -> int:
    """A share such as 1 / 3 is a float just under what it means."""
    meant = math.nextafter(share, 1) if isinstance(share, float) and is_long_float(share) else share
    return min(math.floor(exact(meant) * k), 2**62)


def _numbers(problem: Problem, given: Any, keyword: str) -> Array:
    if (index := index_in(problem)) is not None:
        index.warn_of_order([(keyword, given)])
    if (shape := shape_of(problem)) is not None:
        given = Grid(shape).spread(given, keyword)
    if len(values := column(given, keyword)) != len(problem):
        raise InputError(f"{keyword} has length {len(values)}, but there are {len(problem)} items")
    return values
