"""`frontier`: what every other right-hand side would buy."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from gmckp.api.solve import require_problem
from gmckp.engines.common.watch import Stopped, Watch
from gmckp.engines.paper.basis import Basis
from gmckp.engines.paper.padded import paper_form
from gmckp.engines.paper.price import cheapest
from gmckp.engines.program.pareto import efficient
from gmckp.engines.search import graded, search
from gmckp.errors import InputError
from gmckp.form.restrict import restrict
from gmckp.form.standard import Standard, standardize
from gmckp.model.problem import Model, Problem
from gmckp.model.rules import refuse
from gmckp.numbers.column import Indices, exact_values, is_integral, largest
from gmckp.numbers.exact import Exact, Number, exact, number, text
from gmckp.report.result import Stop
from gmckp.solving.answer import is_whole, shown
from gmckp.solving.feasibility import count_clash
from gmckp.solving.narrow import forced_part
from gmckp.solving.options import make_watch
from gmckp.solving.settle import optimize

POINT_BYTES = 300
Window = tuple[Exact, Exact]


@dataclass(frozen=True, slots=True)
class Point:
    """An efficient point. Its selection is found when it is asked for, and is not kept."""

    weight: int | float
    objective: int | float
    _select: Callable[[], Indices] = field(repr=False, compare=False)

    @property
    def selected(self) -> Indices:
        return self._select()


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
    model = problem._model.under(problem._rules)
    window = _window(model, between)
    if relaxed:
        refuse(problem._rules, ("total", "limits"), "the relaxed frontier")
    if count_clash(problem) is not None:
        return []
    whole_weight, whole_objective = is_integral(model.weight), is_whole(model)
    try:
        if model.side is not None:
            found = _by_solving(model, window, watch)
        else:
            found = _in_one_run(model, window, watch, relaxed)
        points = [
            Point(shown(w, whole_weight), shown(value, whole_objective), select)
            for w, value, select in found
        ]
    except (Stopped, MemoryError) as cause:
        raise _failure(getattr(cause, "stop", Stop.MEMORY_LIMIT), watch) from None
    return points[:: model.direction]


Found = Iterator[tuple[Exact, Exact, Callable[[], Indices]]]  # toward the harder right-hand side


def _in_one_run(model: Model, window: Window, watch: Watch, relaxed: bool) -> Found:
    if (part := forced_part(model)) is None:
        return
    scaled = standardize(part.model, rounding=False, tick=watch.tick)
    low, high = sorted(scaled.weight.inward(end - part.weight) for end in window)
    form = replace(scaled.form, demand=math.ceil(low))
    curve = _corners(form, watch) if relaxed else _efficient(form, math.floor(high), watch)
    for weight, cost in curve:
        watch.tick()
        if low <= weight <= high:
            total = scaled.weight.outward(weight + scaled.weight.shift) + part.weight
            objective = scaled.cost.outward(cost) + exact(part.model.constant)
            yield total, objective, partial(_selection_at, model, total)


def _efficient(form: Standard, high: int, watch: Watch) -> Iterator[tuple[int, int]]:
    """No point up to `high` costs more than the optimum there, and that fixes many items."""
    top = search(replace(form, demand=high), watch)
    if top.stop is not Stop.FINISHED:
        raise Stopped(top.stop)
    held = 0
    if top.chosen is not None and form.demand <= high:
        grades = graded(form, watch)
        items = grades.up_to(grades.needed(top.cost))
        core = restrict(form, grades.chosen, items, form.sums(grades.chosen))
        form, held = core, form.demand - core.demand
    size = 20 if form.compact else 120

    def check(states: int) -> None:
        watch.tick()
        if states * size > watch.memory_limit:
            raise Stopped(Stop.MEMORY_LIMIT)

    weight, cost = efficient(form, check)
    inside = weight <= high - held
    check(int(inside.sum()) * POINT_BYTES // size)
    for w, c in zip(weight[inside][::-1].tolist(), cost[inside][::-1].tolist(), strict=True):
        yield w + held, c + form.offset


def _corners(form: Standard, watch: Watch) -> Iterator[tuple[int, int]]:
    """The paper's walk from the cheapest basis to the heaviest. Tied steps make no corner."""
    paper = paper_form(form, watch.tick)
    basis, ratio = Basis(paper, cheapest(paper, watch.tick), Fraction(0), watch.tick), None
    while True:
        watch.tick()
        swap = basis.best(up=True)
        if swap is None or swap.ratio != ratio:
            yield basis.weight, basis.cost + form.offset
        if swap is None:
            return
        basis.exchange(swap.group, swap.leaving, swap.entering)
        ratio = swap.ratio


def _selection_at(model: Model, weight: Exact) -> Indices:
    """The best selection at an efficient point's weight is that point's."""
    (answer,) = optimize(model._replace(rhs=weight), 1, make_watch(), tolerant=False)
    if not answer.proved or answer.selected is None:
        raise KeyboardInterrupt if answer.stop is Stop.INTERRUPTED else MemoryError
    return answer.selected


def _select(model: Model, sub: Any, weight: int) -> Indices:
    """The same, as the pickled points of the first release ask for it."""
    chosen = search(replace(sub.form, demand=weight), make_watch()).chosen
    selected: Indices = sub.selected(chosen)
    return np.sort(selected if model.order is None else model.order[selected])


def _by_solving(model: Model, window: Window, watch: Watch) -> Found:
    """Each solve asks for just more than the last one's weight."""
    step = Fraction(model.direction, math.lcm(*{w.denominator for w in exact_values(model.weight)}))
    rhs, last, size = window[:: model.direction][0], None, 0
    while True:
        (answer,) = optimize(model._replace(rhs=rhs), 1, watch, tolerant=False)
        if not answer.proved:
            raise Stopped(answer.stop)
        if last is not None and (answer.x is None or answer.objective != last.objective):
            selected = np.array(last.selected)
            yield last.weight, last.objective, selected.copy
            if (size := size + POINT_BYTES + selected.nbytes) > watch.memory_limit:
                raise Stopped(Stop.MEMORY_LIMIT)
        if answer.x is None or not window[0] <= answer.weight <= window[1]:
            return
        rhs, last = answer.weight + step, answer
        watch.tick()


def _window(model: Model, between: Any) -> Window:
    if between is None:
        between = None, None
    if not isinstance(between, tuple | list) or len(between) != 2:
        raise InputError(f"between must be a pair (low, high), not {between!r:.60}")
    beyond = 2 * (math.ceil(largest(model.weight)) + 1) * (len(model.weight) + 1)
    low, high = (
        side * beyond if end is None or end == side * math.inf else exact(number(end, "between"))
        for side, end in zip((-1, 1), between, strict=True)
    )
    if low > high and None not in between:
        raise InputError(f"between: the low end {text(low)} is above the high end {text(high)}")
    return min(low, high), max(low, high)


def _failure(stop: Stop, watch: Watch) -> BaseException:
    advice = "ask for a range of weights with between=(low, high), or --between LOW..HIGH"
    if stop is Stop.TIME_LIMIT:
        return TimeoutError(f"the frontier was not finished within the time limit; {advice}")
    if stop is Stop.MEMORY_LIMIT:
        limit = f"the memory limit of {watch.memory_limit:,} bytes"
        return InputError(f"the frontier is too large for {limit}; {advice}")
    return KeyboardInterrupt()
