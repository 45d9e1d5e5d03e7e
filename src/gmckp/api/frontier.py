"""`frontier`: what every other right-hand side would buy."""

import math
from collections import deque
from dataclasses import dataclass, field
from itertools import repeat
from typing import Any

import numpy as np

from gmckp.engines.common.limits import Watch
from gmckp.engines.common.outcome import Stopped
from gmckp.errors import InputError
from gmckp.model.copies import UNBOUNDED
from gmckp.model.dual_bounds import endless_item, enough_copies, with_implied_copies
from gmckp.model.formulation import formulated
from gmckp.model.inside import (
    knapsack_of,
    model_of,
    require_problem,
    shape_of,
    stated_copies,
    substitution_of,
)
from gmckp.model.item_names import item_name
from gmckp.model.model import Model
from gmckp.model.problem import Problem
from gmckp.model.shape import in_shape
from gmckp.model.substitution import shown_values
from gmckp.numbers.column import Array, Indices, is_integral, largest
from gmckp.numbers.exact import Exact, Number, exact, number, text
from gmckp.numbers.sums import exact_values_in_turn
from gmckp.report.notebook import frontier_html
from gmckp.report.status import Stop
from gmckp.solving.answer import shown
from gmckp.solving.curve import Window, curve_of
from gmckp.solving.exactly import solve_exactly
from gmckp.solving.feasibility import count_clash
from gmckp.solving.options import make_watch

ADVICE = "ask for a range of weights with between=(low, high), or --between LOW..HIGH"
RELAXED_ADVICE = "or for the relaxation's curve with relaxed=True, or --relaxed"


@dataclass(frozen=True, slots=True)
class Point:
    """An efficient point. Unless its selection came with it, that is found when it is asked for."""

    weight: int | float
    objective: int | float
    _source: Array | tuple[Problem, Number | None] = field(repr=False, compare=False)

    @property
    def copies(self) -> Array:
        """How many of each item are taken."""
        if not isinstance(self._source, tuple):
            return shown_values(self._source.copy())
        problem, weight = self._source  # the best selection at this weight is the point's
        rhs = exact(self.weight if weight is None else weight)
        model = _model_over(problem, (rhs, rhs))
        (answer,) = solve_exactly(model, 1, make_watch(), tolerant=False)
        if not answer.proved:
            raise KeyboardInterrupt if answer.stop is Stop.INTERRUPTED else MemoryError
        x = np.zeros(len(problem), np.int64) if answer.x is None else answer.x.astype(np.int64)
        return shown_values(_as_stated(problem, x))

    @property
    def selected(self) -> Indices:
        return np.flatnonzero(self.copies)


class Frontier(list[Point]):
    """A plain list, but that it can be shown in a notebook and plotted."""

    def __init__(self, points: list[Point], problem: Problem, relaxed: bool, between: Any) -> None:
        super().__init__(points)
        self.problem, self.relaxed, self.between = problem, relaxed, between

    def _repr_html_(self) -> str:
        return frontier_html(self.problem, self, self.relaxed)

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (list(self),)


def frontier(
    problem: Problem,
    *,
    relaxed: bool = False,
    between: tuple[Number | None, Number | None] | None = None,
    time_limit: float | None = None,
    memory_limit: int | None = None,
) -> list[Point]:
    """Every (weight, objective) that no selection beats on both, by rising weight.

    The value of the right-hand side is ignored and its direction kept. `between` keeps the points
    whose weight lies in that range. `relaxed` gives the corners of the relaxation's curve. A part
    of a frontier proves nothing, so the time limit raises TimeoutError.

    >>> points = frontier(Problem(maximize=[6, 10, 12], weight=[1, 2, 3], capacity=0))
    >>> [(point.weight, point.objective) for point in points]
    [(0, 0), (1, 6), (2, 10), (3, 16), (4, 18), (5, 22), (6, 28)]
    """
    require_problem(problem)
    watch = make_watch(time_limit=time_limit, memory_limit=memory_limit)
    if not model_of(problem).weighted:
        raise InputError("a frontier varies the weight, and this problem has none")
    substitution = substitution_of(problem)
    shift = 0 if substitution is None else substitution.shift(knapsack_of(problem).weight)
    low, high = (None if end is None else end - shift for end in _ends(between))
    ends = low, high
    model = formulated(_model_over(problem, ends), determined=not relaxed, lazy=relaxed).model
    if count_clash(problem) is not None:
        return []
    try:
        weights, objectives, selections = curve_of(model, _window(model, ends), watch, relaxed)
        sources = _sources(problem, weights, shift)
        for index, x in enumerate(selections or ()):
            sources[index] = sources[index] if x is None else _as_stated(problem, x[: model.items])
        figures = _shown(weights, shift, is_integral(model.weight), watch)
        points = _points(figures, _shown(objectives, 0, model.is_whole(), watch), sources)
    except (Stopped, MemoryError) as cause:
        raise _failure(getattr(cause, "stop", Stop.MEMORY_LIMIT), watch, relaxed) from None
    return Frontier(points[:: knapsack_of(problem).direction], problem, relaxed, between)


def _sources(problem: Problem, weights: Array, shift: Exact) -> list[Any]:
    """Points whose own weight is the exact one share a source, which saves a third of the time."""
    if not shift and weights.dtype.kind == model_of(problem).weight.dtype.kind == "i":
        return [(problem, None)] * len(weights)
    return [(problem, weight) for weight in weights.tolist()]


def _points(*columns: list[Any]) -> list[Point]:
    """Field by field, which takes a third of the time of a frozen class's own `__init__`."""
    points = list(map(object.__new__, repeat(Point, len(columns[0]))))
    for name, column in zip(Point.__match_args__, columns, strict=True):
        deque(map(getattr(Point, name).__set__, points, column), maxlen=0)
    return points


def _shown(values: Array, shift: Exact, whole: bool, watch: Watch) -> list[int | float]:
    if not shift and values.dtype.kind == ("i" if whole else "f"):
        return list(values.tolist())
    totals = (value + shift for value in exact_values_in_turn(values, watch.tick))
    return [shown(total, whole and total.denominator == 1) for total in totals]


def _as_stated(problem: Problem, x: Array) -> Array:
    substitution = substitution_of(problem)
    return in_shape(x, shape_of(problem)) if substitution is None else substitution.values(x)


def _model_over(problem: Problem, ends: tuple[Exact | None, Exact | None]) -> Model:
    """The model at the easier of these right-hand sides, with all the copies that any can need."""
    model, stated, direction = (
        model_of(problem),
        stated_copies(problem),
        knapsack_of(problem).direction,
    )
    easy, hard = ends[::direction]
    moved = model if easy is None else model.with_rhs(easy)
    if stated is None:
        return moved
    copies = with_implied_copies(model.with_rhs(easy), stated).copies
    if copies is not None and UNBOUNDED in copies and hard is not None:
        # A selection with more copies than this is past the last point, whatever else it holds.
        copies = enough_copies(model.with_rhs(hard + direction), copies, 0)
    moved = moved._replace(copies=copies)
    if (item := endless_item(moved)) is not None:
        raise InputError(
            "with any number of copies the frontier has no end, as nothing bounds them; it needs "
            f"an upper bound for {item_name(problem.names, item)}, or else {ADVICE}"
        )
    return moved


def _ends(between: Any) -> tuple[Exact | None, Exact | None]:
    if between is None:
        return None, None
    if not isinstance(between, tuple | list) or len(between) != 2:
        raise InputError(f"between must be a pair (low, high), not {between!r:.60}")
    low, high = (
        None if end is None or end == side * math.inf else exact(number(end, "between"))
        for side, end in zip((-1, 1), between, strict=True)
    )
    if low is not None and high is not None and low > high:
        raise InputError(f"between: the low end {text(low)} is above the high end {text(high)}")
    return low, high


def _window(model: Model, ends: tuple[Exact | None, Exact | None]) -> Window:
    """An open end is a weight that no selection reaches."""
    most = len(model.weight) * (1 if model.copies is None else largest(model.copies))
    beyond = 2 * (math.ceil(largest(model.weight)) + 1) * (most + 1)
    low, high = -beyond if ends[0] is None else ends[0], beyond if ends[1] is None else ends[1]
    return min(low, high), max(low, high)


def _failure(stop: Stop, watch: Watch, relaxed: bool) -> BaseException:
    advice = ADVICE if relaxed else f"{ADVICE}; {RELAXED_ADVICE}"
    if stop is Stop.TIME_LIMIT:
        return TimeoutError(f"the frontier was not finished within the time limit; {advice}")
    if stop is Stop.MEMORY_LIMIT:
        limit = f"the memory limit of {watch.options.memory_limit:,} bytes"
        return InputError(f"the frontier is too large for {limit}; {advice}")
    return KeyboardInterrupt()
