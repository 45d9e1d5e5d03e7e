"""Reduced-cost fixing: the bounds that every selection up to a cutoff keeps."""

import math

import numpy as np

from gmckp.engines.common.limits import Watch
from gmckp.engines.common.outcome import Outcome
from gmckp.engines.one_row.search import graded
from gmckp.numbers.column import Indices
from gmckp.presolve.form import Cost, Form
from gmckp.presolve.scaling import MAX_SUM
from gmckp.presolve.stack import Presolved


def ranges_within(
    form: Form, outcome: Outcome, cutoff: Cost, watch: Watch
) -> tuple[Indices, Indices]:
    """The least and the most of each item in a selection up to the cutoff, by reduced cost."""
    most = np.ones(len(form.cost), np.int64) if form.copies is None else form.copies.copy()
    least = np.zeros_like(most)
    if cutoff < math.inf and outcome.ranges is not None:
        least, most = outcome.ranges(cutoff)
    elif cutoff < math.inf and form.copies is None:
        grades = outcome.grades() or graded(form, watch)
        least, most = grades.chosen.astype(np.int64), grades.chosen.astype(np.int64)
        free = grades.up_to(grades.needed(cutoff))
        least[free], most[free] = 0, 1
    return least, most


def narrowed(
    presolved: Presolved, outcome: Outcome, cutoff: Cost, watch: Watch
) -> tuple[tuple[Indices, Indices], bool]:
    """Those bounds for the model's columns, and whether what they leave scales finer."""
    form = presolved.form
    before = np.ones(len(form.cost), np.int64) if form.copies is None else form.copies
    least, most = ranges_within(form, outcome, cutoff, watch)
    # An item out of scale with the rest puts a selection past the cutoff, or below the bound.
    cost = form.cost.astype(np.float64)
    gain, loss = (int(min(1.001 * side.clip(0) @ before, MAX_SUM)) for side in (-cost, cost))
    cheapest, dearest = outcome.bound - form.offset - loss, cutoff - form.offset + gain
    most[((form.cost < min(cheapest, 0)) | (form.cost > max(dearest, 0)))] = 0
    fewer = 2 * np.count_nonzero(most > least) < len(before)
    finer = fewer or 2 * np.abs(cost) @ (most - least) < np.abs(cost) @ before
    low, high = (presolved.postsolve(end).astype(np.int64) for end in (least, most))
    return (low, high), bool(finer)
