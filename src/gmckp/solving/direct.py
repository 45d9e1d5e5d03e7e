"""The short way from a problem to its Result: whole numbers, one row, and no other rule.

Nothing is scaled, rounded or fixed here, so the engine's outcome needs no pool. On a small
problem those stages would take longer than the search.
"""

import math
from functools import partial

from gmckp import kernels
from gmckp.engines.common.limits import Options, Watch
from gmckp.engines.common.outcome import Outcome
from gmckp.model.inside import knapsack_of, model_of, plain_knapsack, shape_of
from gmckp.model.problem import Problem
from gmckp.numbers.column import Mask
from gmckp.numbers.exact import exact
from gmckp.presolve.form import Form, input_order
from gmckp.presolve.stack import Presolved
from gmckp.presolve.standardize import standardize
from gmckp.report.result import Result, made_result
from gmckp.report.status import Stats, Status, Stop
from gmckp.solving.answer import Answer
from gmckp.solving.solution_pool import SolutionPool

if kernels.COMPILED:
    from gmckp.engines.one_row.driver import Driver
    from gmckp.engines.one_row.entry import Search, solve_briefly
    from gmckp.engines.one_row.shards.slices import is_large
    from gmckp.numbers.short import chosen_items

OPTIMAL, FINISHED = Status.OPTIMAL, Stop.FINISHED  # a member of an enum is slow to look up


def direct_driver(problem: Problem, watch: Watch) -> "Driver | None":
    """The search, ready to run; or None if the problem must go the long way."""
    if (kernel := _direct_search(problem, watch)) is None:
        return None
    return Driver(kernel, lambda: standardize(model_of(problem), rounding=False), watch)


def brief_results(problems: list[Problem], watch: Watch) -> list[Result | None]:
    """The Results of those that go the short way and reach an optimum in under a millisecond."""
    searches = [_direct_search(problem, watch) for problem in problems]
    ready = {place: search for place, search in enumerate(searches) if search is not None}
    results: list[Result | None] = [None] * len(problems)
    times = solve_briefly(list(ready.values()), watch.options.memory_limit) if ready else []
    for (place, search), seconds in zip(ready.items(), times, strict=True):
        if seconds is not None and (chosen := search.selection()) is not None:
            stats = Stats(*search.counts(), seconds, watch.options.engine)
            results[place] = optimal_result(problems[place], chosen, search.figures()[0], stats)
    return results


def _direct_search(problem: Problem, watch: Watch) -> "Search | None":
    knapsack, options = plain_knapsack(problem), watch.options
    if options.engine == "python" or options.gap or options.listener is not None:
        return None
    if knapsack is None or not knapsack.needs_no_scaling():
        return None
    if is_large(len(knapsack.weight), knapsack.high, options.tuning):
        return None
    if (order := knapsack.order) is not None:
        knapsack = knapsack._replace(
            objective=knapsack.objective[order], weight=knapsack.weight[order]
        )
    rhs, direction = knapsack.rhs, knapsack.direction
    demand = direction * rhs if type(rhs) is int else math.ceil(direction * exact(rhs))
    search: Search | None = Search.of_model(knapsack, demand, watch)
    return search


def optimal_result(problem: Problem, chosen: Mask, cost: int, stats: Stats) -> Result:
    """From the optimum that its `direct_driver` proved."""
    knapsack, shape = knapsack_of(problem), shape_of(problem)
    x = input_order(chosen, knapsack.order)
    selected, weight = chosen_items(x, knapsack.weight)
    objective = knapsack.sense * cost + knapsack.constant
    figures = OPTIMAL, FINISHED, objective, weight, objective, 0.0
    x = x if shape is None else x.reshape(shape)
    return made_result(*figures, x, selected, None, stats, problem, None)


def other_answer(problem: Problem, form: Form, outcome: Outcome, options: Options) -> Answer:
    """From a run of its `direct_driver` that proved no selection optimal."""
    model = model_of(problem)
    pool = SolutionPool(model, 1, options, False, None)
    steps = (partial(input_order, order=model.groups.order),)
    pool.take(Presolved(form, steps, exact(model.constant)), outcome)
    return pool.answers()[0]
