"""Long runs: limits, progress and Ctrl-C."""

import os
import signal
import subprocess
import sys
import threading
from time import perf_counter

import pytest

import gmckp
from tests.oracle import ENGINES


def assert_sound(result, problem, stop):
    assert (result.status, result.stop) == ("feasible", stop)
    assert result.objective == problem.maximize[result.x].sum() <= problem.capacity <= result.bound


@pytest.mark.parametrize("engine", ENGINES)
def test_limits_return_the_best_selection_so_far(hard, engine):
    assert_sound(gmckp.solve(hard, engine=engine, time_limit=0.05), hard, "time_limit")
    result = gmckp.solve(hard, engine=engine, node_limit=50)
    assert_sound(result, hard, "node_limit")
    assert result.stats.nodes == 50
    assert_sound(gmckp.solve(hard, engine=engine, gap=1e-3), hard, "gap")


@pytest.mark.parametrize("engine", ENGINES)
def test_progress_can_stop_the_search(hard, engine):
    seen = []
    result = gmckp.solve(
        hard, engine=engine, on_progress=lambda p: seen.append(p) or len(seen) == 2
    )
    assert_sound(result, hard, "interrupted")
    assert seen[0].objective <= seen[1].objective <= result.objective <= seen[1].bound


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("call", [gmckp.solve, lambda *a, **k: gmckp.best(*a, 3, **k)[0]])
def test_ctrl_c_returns_the_best_selection_so_far(hard, engine, call):
    timer = threading.Timer(0.01, signal.raise_signal, [signal.SIGINT])

    def start_timer(_):
        if timer.ident is None:
            timer.start()

    assert_sound(
        call(hard, engine=engine, on_progress=start_timer, time_limit=60), hard, "interrupted"
    )


def test_an_error_in_the_callback_reaches_the_caller(hard):
    with pytest.raises(ZeroDivisionError):
        gmckp.solve(hard, on_progress=lambda _: 1 / 0)


def test_at_the_memory_limit_the_tree_carries_on():
    problem = gmckp.generate("weak", groups=60, size=10, seed=3)
    starved, free = gmckp.solve(problem, memory_limit=500), gmckp.solve(problem)
    assert (starved.status, starved.objective) == ("optimal", free.objective)
    assert starved.stats.states < free.stats.states
    assert starved.stats.nodes > free.stats.nodes


@pytest.mark.skipif(
    sys.platform != "linux" or "ASAN_OPTIONS" in os.environ, reason="needs RLIMIT_AS"
)
def test_a_failed_allocation_is_survived():
    program = """
import random, resource, gmckp
weight = [random.Random(i).getrandbits(50) for i in range(70)]
problem = gmckp.Problem(maximize=weight, weight=weight, capacity=sum(weight) // 2)
size = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize() + 30_000_000
resource.setrlimit(resource.RLIMIT_AS, (size, size))
print(gmckp.solve(problem, time_limit=1, memory_limit=10**12).status)
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "feasible\n"


def test_progress_has_figures_while_the_first_of_the_k_best_is_sought(hard):
    seen = []
    gmckp.best(hard, 2, on_progress=lambda progress: seen.append(progress) or True)
    assert seen[0].objective <= hard.capacity <= seen[0].bound


def test_a_root_that_would_pass_the_memory_limit_is_not_built():
    size = 20_000
    problem = gmckp.Problem(maximize=range(size), conflicts=[(j, j + 1) for j in range(size - 1)])
    for engine in ENGINES:
        result = gmckp.solve(problem, memory_limit=2 * 10**6, node_limit=0, engine=engine)
        assert result.stop == "memory_limit"


@pytest.mark.parametrize("factor", [1, 2**60])
def test_the_root_of_a_small_problem_looks_at_the_clock(factor, monkeypatch):
    """The clock stands an hour past the limit, so no step of the root may be taken."""
    monkeypatch.setattr("gmckp.engines.common.limits.perf_counter", lambda: perf_counter() + 3600)
    weight = [factor * (item % 97) + 1 for item in range(3000)]
    hours = gmckp.Budget(weight[::-1], at_most=factor * 30_000)
    problem = gmckp.Problem(maximize=weight, choose=750, budgets=[hours])
    result = gmckp.solve(problem, time_limit=1)
    assert (result.stop, result.stats.steps_up, result.stats.steps_down) == ("time_limit", 0, 0)
