"""The efficient points of a model: in one run of the dynamic program, or by a solve for each."""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

import numpy as np

from gmckp.engines.common.outcome import Stopped
from gmckp.engines.common.watch import Watch
from gmckp.engines.paper.basis import Basis
from gmckp.engines.paper.padded import pad
from gmckp.engines.paper.price import cheapest
from gmckp.engines.program.pareto import efficient
from gmckp.engines.single import graded, search_one_row
from gmckp.form.restrict import restrict
from gmckp.form.standard import Form
from gmckp.form.standardize import standardize
from gmckp.model.model import Model
from gmckp.numbers.column import Indices, exact_values
from gmckp.numbers.exact import Exact, exact
from gmckp.report.status import Stop
from gmckp.solving.narrow import unforced
from gmckp.solving.prove import prove

POINT_BYTES = 300
Window = tuple[Exact, Exact]  # the least and the greatest weight


# Each point's weight, objective and selection (if at hand), toward the harder right-hand side.
Found = Iterator[tuple[Exact, Exact, Indices | None]]


def in_one_run(model: Model, window: Window, watch: Watch, relaxed: bool) -> Found:
    if (rest := unforced(model)) is None:
        return
    form = standardize(rest.model, rounding=False, tick=watch.tick)
    low, high = sorted(form.weight_scale.inward(end - rest.weight) for end in window)
    form = replace(form, demand=math.ceil(low))
    curve = _corners(form, watch) if relaxed else _efficient(form, math.floor(high), watch)
    for weight, cost in curve:
        watch.tick()
        if low <= weight <= high:
            total = form.weight_scale.outward(weight + form.weight_scale.shift) + rest.weight
            objective = form.cost_scale.outward(cost) + exact(rest.model.constant)
            yield total, objective, None


def _efficient(form: Form, high: int, watch: Watch) -> Iterator[tuple[int, int]]:
    """No point up to `high` costs more than the optimum there, and that fixes many items."""
    top = search_one_row(replace(form, demand=high), watch)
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
        if states * size > watch.options.memory_limit:
            raise Stopped(Stop.MEMORY_LIMIT)

    weight, cost = efficient(form, check)
    inside = weight <= high - held
    check(int(inside.sum()) * POINT_BYTES // size)
    for w, c in zip(weight[inside][::-1].tolist(), cost[inside][::-1].tolist(), strict=True):
        yield w + held, c + form.offset


def _corners(form: Form, watch: Watch) -> Iterator[tuple[int, int]]:
    """The paper's walk from the cheapest basis to the heaviest. Tied steps make no corner."""
    padded = pad(form, watch.tick)
    basis, ratio = Basis(padded, cheapest(padded, watch.tick), Fraction(0), watch.tick), None
    while True:
        watch.tick()
        swap = basis.best(up=True)
        if swap is None or swap.ratio != ratio:
            yield basis.weight, basis.cost + form.offset
        if swap is None:
            return
        basis.exchange(swap.group, swap.leaving, swap.entering)
        ratio = swap.ratio


def by_solving(model: Model, window: Window, watch: Watch) -> Found:
    """Each solve asks for just more than the last one's weight."""
    step = Fraction(model.direction, math.lcm(*{w.denominator for w in exact_values(model.weight)}))
    rhs, last, size = window[:: model.direction][0], None, 0
    while True:
        (answer,) = prove(model._replace(rhs=rhs), 1, watch, tolerant=False)
        if not answer.proved:
            raise Stopped(answer.stop)
        if last is not None and (answer.x is None or answer.objective != last.objective):
            selected = np.array(last.selected)
            yield last.weight, last.objective, selected
            if (size := size + POINT_BYTES + selected.nbytes) > watch.options.memory_limit:
                raise Stopped(Stop.MEMORY_LIMIT)
        if answer.x is None or not window[0] <= answer.weight <= window[1]:
            return
        rhs, last = answer.weight + step, answer
        watch.tick()
