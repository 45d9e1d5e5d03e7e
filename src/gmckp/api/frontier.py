"""`frontier`: what every other right-hand side would buy."""

import math
from dataclasses import dataclass, field
from typing import Any

from gmckp.engines.common.outcome import Stopped
from gmckp.engines.common.watch import Watch
from gmckp.errors import InputError
from gmckp.model.model import Model, is_whole
from gmckp.model.problem import Problem, model_of, require_problem, rules_of
from gmckp.model.rules import refuse
from gmckp.numbers.column import Indices, is_integral, largest
from gmckp.numbers.exact import Exact, Number, exact, number, text
from gmckp.report.status import Stop
from gmckp.solving.answer import shown
from gmckp.solving.curve import Window, by_solving, in_one_run
from gmckp.solving.feasibility import count_clash
from gmckp.solving.options import make_watch
from gmckp.solving.prove import prove


@dataclass(frozen=True, slots=True)
class Point:
    """An efficient point. Unless its selection came with it, that is found when it is asked for."""

    weight: int | float
    objective: int | float
    _source: Indices | tuple[Problem, Exact] = field(repr=False, compare=False)

    @property
    def selected(self) -> Indices:
        if not isinstance(self._source, tuple):
            return self._source.copy()
        problem, weight = self._source  # the best selection at this weight is the point's
        model = model_of(problem)._replace(rhs=weight)
        (answer,) = prove(model, 1, make_watch(), tolerant=False)
        if not answer.proved or answer.selected is None:
            raise KeyboardInterrupt if answer.stop is Stop.INTERRUPTED else MemoryError
        return answer.selected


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
    model = model_of(problem)
    window = _window(model, between)
    if relaxed:
        refuse(rules_of(problem), ("total", "limits"), "the relaxed frontier")
    if count_clash(problem) is not None:
        return []
    whole_weight, whole_objective = is_integral(model.weight), is_whole(model)
    try:
        if model.rows or model.far is not None or model.copies is not None:
            found = by_solving(model, window, watch)
        else:
            found = in_one_run(model, window, watch, relaxed)
        points = [
            Point(
                shown(w, whole_weight),
                shown(value, whole_objective),
                (problem, w) if selected is None else selected,
            )
            for w, value, selected in found
        ]
    except (Stopped, MemoryError) as cause:
        raise _failure(getattr(cause, "stop", Stop.MEMORY_LIMIT), watch) from None
    return points[:: model.direction]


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
        limit = f"the memory limit of {watch.options.memory_limit:,} bytes"
        return InputError(f"the frontier is too large for {limit}; {advice}")
    return KeyboardInterrupt()
