"""What a search that reaches a limit with no selection returns, and what that may cost."""

import math
import tracemalloc
from itertools import count

import numpy as np
import pytest

from gmckp import Budget, Limit, Problem, solve
from gmckp.engines.common.outcome import Stopped, Wanted
from gmckp.engines.portfolio import fallback
from gmckp.model.inside import model_of
from gmckp.presolve.fixing import presolve
from gmckp.solving.options import make_watch

CLOCK = "gmckp.engines.common.limits.perf_counter"
KINDS = ["conflicts", "floors", "cover", "assignment"]


def large(kind, size=20_000):
    r, item = np.random.default_rng(1), np.arange(size)
    numbers = r.integers(1, 100, (6, size))
    pairs = [(a, b) for a, b in r.integers(0, size, (size, 2)).tolist() if a != b]
    return Problem(
        **{
            "conflicts": {"maximize": numbers[0], "conflicts": pairs},
            "floors": {
                "minimize": numbers[0],
                "budgets": [Budget(row, at_least=10**5) for row in numbers[1:]],
            },
            "cover": {
                "minimize": numbers[0],
                "limits": [Limit(row, at_least=3) for row in numbers[1:]],
            },
            "assignment": {
                "minimize": numbers[0],
                "group": item // 20,
                "budgets": [Budget(numbers[1], by=item % 20, at_most=1200)],
            },
        }[kind]
    )


@pytest.mark.parametrize("kind", KINDS)
def test_a_search_with_no_time_gives_a_greedy_selection(kind):
    problem = large(kind)
    result = solve(problem, time_limit=0)
    assert (result.status, result.stop) == ("feasible", "time_limit")
    assert len(result.selected)
    assert solve(problem, start=result, node_limit=0).objective == result.objective


@pytest.mark.parametrize("kind", KINDS)
def test_a_search_with_no_memory_for_a_root_gives_a_greedy_selection(kind, monkeypatch):
    def refuse(*_):
        raise MemoryError

    for start in ("RowsDriver", "solve"):
        monkeypatch.setattr(f"gmckp.engines.portfolio.entry.{start}", refuse)
    result = solve(large(kind))
    assert (result.status, result.stop) == ("feasible", "memory_limit")
    assert len(result.selected)


def test_with_no_memory_for_the_greedy_the_empty_selection_is_left():
    result = solve(large("conflicts"), memory_limit=2 * 10**6)
    assert (result.status, result.stop, result.objective) == ("feasible", "memory_limit", 0)
    assert solve(large("floors"), memory_limit=2 * 10**6).status == "unknown"


@pytest.fixture(scope="module")
def form():
    """Its greedy selection takes longer than a limit may be overrun."""
    return presolve(model_of(large("conflicts", 100_000)), rounding=True).form


def test_a_search_makes_way_for_the_greedy_only_while_it_has_no_selection(form, monkeypatch):
    watch = make_watch(time_limit=60)
    monkeypatch.setattr(CLOCK, lambda: watch.options.deadline - 0.01)
    with fallback.leaving_time_for_greedy(form, watch, Wanted()) as hurried:
        with pytest.raises(Stopped):
            hurried.check(math.inf, 0)
        hurried.check(5, 0)
    with fallback.leaving_time_for_greedy(form, watch, Wanted(upper_bound=5)) as hurried:
        hurried.tick()
    with fallback.leaving_time_for_greedy(form, watch, Wanted()):
        assert watch.seconds_left() < 0
    assert watch.seconds_left() > 0


def test_a_greedy_that_is_cut_short_keeps_what_it_has_chosen(form, monkeypatch):
    """The clock jumps past the limit at one look after another."""
    watch, costs = make_watch(time_limit=60), []
    for last in (0, 2, 6, 8, math.inf):
        looks = count()
        with monkeypatch.context() as patch:
            patch.setattr(CLOCK, lambda n=looks, k=last: watch.tally.began + 99 * (next(n) >= k))
            found = fallback.greedy_selection(form, watch, Wanted())
        costs.append(found and found[0])
    assert costs[:2] == [None, None]
    assert costs[4] < costs[3] < costs[2] < 0


def test_full_rows_that_are_mostly_zeros_are_not_copied_whole():
    has = np.random.default_rng(1).random((400, 5000)) < 0.02
    budgets = [Budget(row.astype(int), at_least=1) for row in has]
    model = model_of(Problem(minimize=np.ones(5000, int), budgets=budgets))
    tracemalloc.start()
    try:
        (block,) = presolve(model, rounding=True).form.rows
        assert tracemalloc.get_traced_memory()[1] < 8 * has.size / 2
    finally:
        tracemalloc.stop()
    kept = has[len(has) - len(block.low) :]
    assert len(kept) >= len(has) - 1  # one may serve as the weight
    assert block.columns.tolist() == kept.nonzero()[1].tolist()
    assert np.diff(block.start).tolist() == kept.sum(axis=1).tolist()
