"""`start=`: a known selection, from the terms in which the problem was stated to its items."""

import math
from types import SimpleNamespace
from typing import Any

import numpy as np

from gmckp.engines.common.limits import Watch
from gmckp.errors import InputError
from gmckp.model.builder import Arrangement
from gmckp.model.copies import UNBOUNDED
from gmckp.model.formulation import formulated
from gmckp.model.inside import model_of, naming_of, rules_like, shape_of, substitution_of
from gmckp.model.item_names import item_name
from gmckp.model.problem import Problem
from gmckp.model.rules.bags import BagsRule
from gmckp.model.rules.role import RoleRule
from gmckp.model.shape import Grid, is_matrix, naming_cells
from gmckp.model.substitution import NOTE, Substitution
from gmckp.numbers.column import Array, column
from gmckp.numbers.exact import exact, nearest_float, text, whole
from gmckp.report.result import Result
from gmckp.solving.arrangements import arranged
from gmckp.solving.feasibility import checked_selection


def arranged_start(
    problem: Problem, start: Any, watch: Watch
) -> tuple[Array | None, Arrangement | None]:
    """The selection, with its best roles and bags. If a limit ends that search, there is none."""
    x, model = _checked_start(problem, start), model_of(problem)
    if not (formulation := formulated(model)).has_choices():
        faults = formulation.faults(formulation.completed(x), naming_of(problem))
        for fault in faults if model.has_auxiliaries else ():
            raise InputError(f"start {fault}")
        return x, None
    answer = arranged(model, x, watch, start._arrangement if isinstance(start, Result) else None)
    if answer.x is None and answer.proved:
        kinds = {"roles": rules_like(problem, RoleRule), "bags": rules_like(problem, BagsRule)}
        choices = " and ".join(filter(kinds.get, kinds))
        raise InputError(f"start breaks the rules however its items are given their {choices}")
    return answer.x, answer.arrangement


def _checked_start(problem: Problem, start: Any) -> Array:
    if (substitution := substitution_of(problem)) is not None:
        return _from_values(problem, substitution, getattr(start, "copies", start))
    if hasattr(start, "selected"):
        if np.ndim(getattr(start, "copies", 0)) > 1:
            start = _selection(start.copies.ravel())
    elif (shape := shape_of(problem)) is not None:
        start = _from_matrix(Grid(shape), start)
    return checked_selection(problem, start, "start")


def _from_matrix(grid: Grid, start: Any) -> Any:
    flat = grid.items(start, "start", amounts=True)
    if not is_matrix(start):
        return flat
    with naming_cells(grid.shape):
        amounts = [
            whole(one, f"start, item {at}") for at, one in enumerate(column(flat, "start").tolist())
        ]
    return _selection(np.array([min(one, UNBOUNDED) for one in amounts], np.int64))


def _from_values(problem: Problem, substitution: Substitution, start: Any) -> Array:
    values, names = column(start, "start"), problem.names
    if len(values) != len(problem):
        raise InputError(
            f"start has length {len(values)}; give each of the {len(problem)} variables a value"
        )
    listed = substitution.amounts(values)
    for item, amount in enumerate(listed):
        if amount < 0 or amount.denominator != 1:
            raise InputError(
                f"start gives {item_name(names, item)} {text(values.item(item))}, which is not a "
                f"whole number from {substitution.floor[item]} up"
            )
    amounts = np.array([min(int(amount), UNBOUNDED) for amount in listed], np.int64)
    implied = substitution.values(amounts)
    for item in substitution.helpers:
        # A helper's value may have passed through a float, and is only checked.
        given, right = values.item(item), implied.item(item)
        if not math.isclose(nearest_float(exact(given)), nearest_float(right), abs_tol=1e-9):
            raise InputError(
                f"start gives {item_name(names, item)} {text(given)}, "
                f"but its equation makes it {text(right)}"
            )
    try:
        return checked_selection(problem, _selection(amounts), "start")
    except InputError as error:
        raise InputError(f"{error} ({NOTE})") from None


def _selection(amounts: Array) -> SimpleNamespace:
    """In the form of a Result, so that no amount is taken for an index."""
    return SimpleNamespace(selected=amounts.nonzero()[0], copies=amounts)
