"""`start=`: a known selection, from the terms in which the problem was stated to its items."""

import math
from types import SimpleNamespace
from typing import Any

import numpy as np

from gmckp.errors import InputError
from gmckp.model.copies import UNBOUNDED
from gmckp.model.item_names import item_name
from gmckp.model.problem import Problem, shape_of, substitution_of
from gmckp.model.shape import Grid, is_matrix, naming_cells
from gmckp.model.substitution import NOTE, Substitution
from gmckp.numbers.column import Array, column
from gmckp.numbers.exact import exact, nearest_float, text, whole
from gmckp.solving.feasibility import checked_selection


def checked_start(problem: Problem, start: Any) -> Array:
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
