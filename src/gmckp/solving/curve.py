"""The efficient points of a model: in one run under one row, or else by a search for each."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from gmckp import kernels
from gmckp.engines.common.limits import Watch
from gmckp.engines.common.outcome import GAVE_UP, Outcome, Stopped, Wanted
from gmckp.engines.exact.basis import Basis
from gmckp.engines.exact.padded import pad
from gmckp.engines.exact.price import cheapest
from gmckp.engines.one_row.dp.pareto import efficient
from gmckp.engines.one_row.search import graded, search_one_row
from gmckp.engines.search import search
from gmckp.model.model import Model
from gmckp.numbers.column import Array, largest
from gmckp.numbers.exact import Exact
from gmckp.numbers.sums import exact_values_in_turn
from gmckp.presolve.copies import spelled_out
from gmckp.presolve.fixing import presolve
from gmckp.presolve.form import Form
from gmckp.presolve.restrict import restrict
from gmckp.presolve.scaling import MAX_SUM, SHORT, Scale
from gmckp.presolve.stack import Presolved
from gmckp.report.status import Stop
from gmckp.solving.exactly import solve_exactly
from gmckp.solving.relaxed import corners

if kernels.COMPILED:
    from gmckp.engines.one_row.root.corners import Corners
    from gmckp.engines.rows.driver import RowsDriver

WARM_TRIES, WARM_AN_ENTRY = 5, 200  # the dense tree gets so many first tries for a point, and work
POINT_BYTES = 300
STATE_BYTES, WIDE_STATE_BYTES = 20, 120  # in 64-bit integers, and in Python's
Window = tuple[Exact, Exact]  # the least and the greatest weight


class Found(NamedTuple):
    """A point, with its amounts if they are at hand."""

    weight: Exact
    objective: Exact
    x: Array | None = None


class Curve(NamedTuple):
    """Points toward the harder right-hand side, in columns like a Problem's."""

    weights: Array
    objectives: Array
    selections: list[Array | None] | None = None


def curve_of(model: Model, window: Window, watch: Watch, relaxed: bool) -> Curve:
    """The points in the window, for a model that is formulated."""
    if not relaxed and not has_one_row(model):
        return _listed(_one_by_one(model, window, watch))
    if (presolved := presolve(model, rounding=False, relaxed=True, tick=watch.tick)) is None:
        return _listed([])
    form = presolved.form
    low, high = sorted(form.weight_scale.inward(end - presolved.weight) for end in window)
    plain = replace(form, demand=math.ceil(low)) if form.has_one_row else None
    if plain is not None and plain.copies is not None:
        plain = None if (recast := spelled_out(plain)) is None else recast.form
    if plain is None and not relaxed:
        return _listed(_one_by_one(model, window, watch))
    if plain is None:
        inside = (point for point in corners(form, watch) if low <= point[0] <= high)
        return _listed(Found(presolved.weight_of(w), presolved.objective_of(c)) for w, c in inside)
    weights, costs = (
        _corners(plain, watch) if relaxed else _efficient(plain, math.floor(high), watch)
    )
    kept = (weights >= math.ceil(low)) & (weights <= math.floor(high))
    return Curve(
        _as_stated(weights[kept], form.weight_scale, presolved.weight_of(0), watch),
        _as_stated(costs[kept], form.cost_scale, presolved.constant, watch),
    )


def has_one_row(model: Model) -> bool:
    return model.facing()[2] is None and all(rule.sets_bounds for rule in model.rules[1:])


def _listed(points: Iterable[Found]) -> Curve:
    found = list(points)
    weights, objectives = (np.array([one[side] for one in found], object) for side in (0, 1))
    return Curve(weights, objectives, [one.x for one in found])


def _as_stated(sums: Array, scale: Scale, added: Exact, watch: Watch) -> Array:
    """Each sum in the user's numbers. Short ones are worked out together, and stay exact."""
    shift = added * scale.bottom
    is_decimal = scale.bottom <= SHORT and 10**22 % scale.bottom == 0 and shift.denominator == 1
    if sums.dtype.kind == "i" and is_decimal:
        digits = 10 ** next(n for n in range(23) if 10**n % scale.bottom == 0) // scale.bottom
        if ((largest(sums) + 1) * abs(scale.top) + abs(shift)) * digits < SHORT:
            whole: Array = sums * scale.top + int(shift)
            return whole if scale.bottom == 1 else whole / scale.bottom
    stated = np.empty(len(sums), object)
    for index, total in enumerate(sums.tolist()):
        watch.tick()
        stated[index] = scale.outward(total) + added
    return stated


def _efficient(form: Form, high: int, watch: Watch) -> tuple[Array, Array]:
    """No point up to `high` costs more than the optimum there, and that fixes many items."""
    top = search_one_row(replace(form, demand=high), watch)
    if top.stop is not Stop.FINISHED:
        raise Stopped(top.stop)
    fixed = 0
    if top.chosen is not None and form.demand <= high:
        grades = graded(form, watch)
        items = grades.up_to(grades.needed(top.cost))
        core = restrict(form, grades.chosen, items, form.sums(grades.chosen))
        form, fixed = core, form.demand - core.demand
    size = STATE_BYTES if form.compact else WIDE_STATE_BYTES

    def check(states: int) -> None:
        watch.tick()
        if states * size > watch.options.memory_limit:
            raise Stopped(Stop.MEMORY_LIMIT)

    weight, cost = efficient(form, check)
    inside = weight <= high - fixed
    check(int(inside.sum()) * POINT_BYTES // size)
    return _plus(weight[inside][::-1], fixed), _plus(cost[inside][::-1], form.offset)


def _plus(sums: Array, added: int) -> Array:
    return (sums if abs(added) <= MAX_SUM else sums.astype(object)) + added


def _corners(form: Form, watch: Watch) -> tuple[Array, Array]:
    if watch.options.engine != "python" and form.compact:
        weights, costs = Corners(form, watch.tick).arrays()
        return weights, _plus(costs, form.offset)
    weights, costs = np.array(list(_walk(form, watch)), object).T
    return weights, costs


def _walk(form: Form, watch: Watch) -> Iterator[tuple[int, int]]:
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


def _one_by_one(model: Model, window: Window, watch: Watch) -> Iterator[Found]:
    """An optimum is a point, unless the next, which must weigh just more, is as good."""
    first = window[:: model.facing()[0]][0]
    if (presolved := presolve(model.with_rhs(first), rounding=True, tick=watch.tick)) is None:
        return
    form, last, size = presolved.form, None, 0
    warm = watch.options.engine != "python" and form.compact and form.is_exact and not model.is_lazy
    for found in _warm_optima(presolved, watch) if warm else _optima(model, first, watch):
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


def _warm_optima(presolved: Presolved, watch: Watch) -> Iterator[Found]:
    """Each search starts from the last one's root basis, and from its cost as a bound.

    Where the dense tree does not end soon, a search by all means takes over. After that, the tree
    sits out ever more points.
    """
    form, lower_bound = presolved.form, -math.inf
    budget = (
        watch.options.tuning.portfolio.first_try * WARM_TRIES + WARM_AN_ENTRY * form.entry_count
    )
    driver, failures, resting = RowsDriver(form, watch._replace(budget=budget)), 0, 0
    while True:
        found = Outcome(stop=GAVE_UP) if resting else driver.search(Wanted(), lower_bound)
        if found.stop is GAVE_UP:
            failures += not resting
            resting = resting - 1 if resting else 2**failures
            found = search(driver.form, watch.with_memory(driver.spare_memory()), Wanted())
        if found.stop is not Stop.FINISHED:
            raise Stopped(found.stop)
        if found.chosen is None:
            return
        weight, lower_bound = form.weight_of(found.chosen), found.cost
        yield Found(
            presolved.weight_of(weight),
            presolved.objective_of(found.cost),
            presolved.postsolve(found.chosen),
        )
        driver.demand(weight + 1)


def _optima(model: Model, rhs: Exact, watch: Watch) -> Iterator[Found]:
    weights = exact_values_in_turn(model.weight, watch.tick)
    step = Fraction(model.facing()[0], math.lcm(*{weight.denominator for weight in weights}))
    while True:
        (answer,) = solve_exactly(model.with_rhs(rhs), 1, watch, tolerant=False)
        if not answer.proved:
            raise Stopped(answer.stop)
        if answer.x is None:
            return
        yield Found(answer.weight, answer.objective, answer.x)
        rhs = answer.weight + step
