"""The efficient points of a model: in one run under one row, or else by a search for each."""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from gmckp import kernels
from gmckp.engines.common.outcome import Stopped, Wanted
from gmckp.engines.common.watch import Watch
from gmckp.engines.paper.basis import Basis
from gmckp.engines.paper.padded import pad
from gmckp.engines.paper.price import cheapest
from gmckp.engines.program.pareto import efficient
from gmckp.engines.single import graded, search_one_row
from gmckp.form.recast import spelled_out
from gmckp.form.restrict import restrict
from gmckp.form.standard import Form
from gmckp.form.standardize import standardize
from gmckp.model.model import Model
from gmckp.numbers.column import Array
from gmckp.numbers.exact import Exact, exact
from gmckp.numbers.sums import exact_values_in_turn
from gmckp.report.status import Stop
from gmckp.solving.narrow import Remainder, unforced
from gmckp.solving.prove import prove
from gmckp.solving.relaxed import corners, fractional_form
from gmckp.solving.seats import seats_of

if kernels.COMPILED:
    from gmckp.engines.rows.driver import RowsDriver

POINT_BYTES = 300
Window = tuple[Exact, Exact]  # the least and the greatest weight


class Found(NamedTuple):
    """A point, with its amounts if they are at hand."""

    weight: Exact
    objective: Exact
    x: Array | None = None


def points_of(model: Model, window: Window, watch: Watch, relaxed: bool) -> Iterator[Found]:
    """The points in the window, toward the harder right-hand side."""
    if model.serving is not None and (relaxed or model.serving.conditions is not None):
        model = seats_of(model).model
    if (rest := unforced(model)) is None:
        return
    if not relaxed and (model.rows or model.far is not None or model.serving):
        yield from _one_by_one(model, rest, window, watch)
        return
    form = fractional_form(rest.model, watch.tick)
    low, high = sorted(form.weight_scale.inward(end - rest.weight) for end in window)
    plain = replace(form, demand=math.ceil(low)) if form.has_one_row else None
    if plain is not None and plain.copies is not None:
        plain = None if (recast := spelled_out(plain)) is None else recast.form
    curve: Iterator[tuple[Exact, Exact]]
    if plain is not None:
        curve = _corners(plain, watch) if relaxed else _efficient(plain, math.floor(high), watch)
    elif relaxed:
        curve = corners(form, watch)
    else:
        yield from _one_by_one(model, rest, window, watch)
        return
    for weight, cost in curve:
        watch.tick()
        if low <= weight <= high:
            yield Found(*_outward(rest, form, weight, cost))


def _outward(rest: Remainder, form: Form, weight: Exact, cost: Exact) -> tuple[Exact, Exact]:
    total = form.weight_scale.outward(weight + form.weight_scale.shift) + rest.weight
    return total, form.cost_scale.outward(cost) + exact(rest.model.constant)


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


def _one_by_one(model: Model, rest: Remainder, window: Window, watch: Watch) -> Iterator[Found]:
    """An optimum is a point, unless the next, which must weigh just more, is as good."""
    first = window[:: model.direction][0]
    form = standardize(rest.model._replace(rhs=first - rest.weight), rounding=True, tick=watch.tick)
    warm = watch.options.engine != "python" and form.compact and form.is_exact and not model.serving
    last, size = None, 0
    for found in _warm_optima(rest, form, watch) if warm else _optima(model, first, watch):
        if last is not None and found.objective != last.objective:
            yield last
        if not window[0] <= found.weight <= window[1]:
            return
        last = found
        size += POINT_BYTES + 2 * len(model.weight)
        if size > watch.options.memory_limit:
            raise Stopped(Stop.MEMORY_LIMIT)
        watch.tick()
    if last is not None:
        yield last


def _warm_optima(rest: Remainder, form: Form, watch: Watch) -> Iterator[Found]:
    """Each search starts from the last one's root basis, and from its cost as a bound."""
    driver, floor = RowsDriver(form, watch), -math.inf
    while True:
        found = driver.search(Wanted(), floor)
        if found.stop is not Stop.FINISHED:
            raise Stopped(found.stop)
        if found.chosen is None:
            return
        weight, floor = form.weight_of(found.chosen), found.cost
        yield Found(*_outward(rest, form, weight, found.cost), rest.whole(found.chosen))
        driver.demand(weight + 1)


def _optima(model: Model, rhs: Exact, watch: Watch) -> Iterator[Found]:
    weights = exact_values_in_turn(model.weight, watch.tick)
    step = Fraction(model.direction, math.lcm(*{weight.denominator for weight in weights}))
    while True:
        (answer,) = prove(model._replace(rhs=rhs), 1, watch, tolerant=False)
        if not answer.proved:
            raise Stopped(answer.stop)
        if answer.x is None:
            return
        yield Found(answer.weight, answer.objective, answer.x)
        rhs = answer.weight + step
