"""`start=`: a known selection, from the terms in which the problem was stated to its items."""

from types import SimpleNamespace
from typing import Any

import numpy as np

from gmckp.model.copies import UNBOUNDED
from gmckp.model.problem import Problem, shape_of
from gmckp.model.shape import Grid, is_matrix, naming_cells
from gmckp.numbers.column import Array, column
from gmckp.numbers.exact import whole
from gmckp.solving.feasibility import checked_selection


def checked_start(problem: Problem, start: Any) -> Array:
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


def _selection(amounts: Array) -> SimpleNamespace:
    """In the form of a Result, so that no amount is taken for an index."""
    return SimpleNamespace(selected=amounts.nonzero()[0], copies=amounts)
