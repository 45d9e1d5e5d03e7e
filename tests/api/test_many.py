import itertools
import multiprocessing
import os
import signal
import threading
import weakref
from concurrent.futures import ProcessPoolExecutor

import pytest

import gmckp
from gmckp.api import many


def problem(seed):
    return gmckp.generate("weak", groups=5, size=5, seed=seed)


def test_results_keep_the_input_order_on_threads_and_processes():
    problems = [problem(seed) for seed in range(300)]
    expected = [str(gmckp.solve(one)).partition("search")[0] for one in problems]
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as processes:
        for executor in (None, processes):
            results = gmckp.solve_many(problems, executor)
            assert [str(result).partition("search")[0] for result in results] == expected


def test_an_endless_iterable_is_not_held():
    alive = weakref.WeakSet()

    def problems():
        for seed in itertools.count():
            alive.add(one := problem(seed))
            yield one

    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as executor:
        stream = gmckp.solve_many(problems(), executor)
        results = list(itertools.islice(stream, 2000))
        assert len(alive) < 600
        stream.close()
    assert results[-1].objective == gmckp.solve(problem(1999)).objective


def test_options_apply_to_each_problem_and_leaving_stops_the_rest(hard):
    assert [r.stop for r in gmckp.solve_many([hard, problem(1)], node_limit=999)] == [
        "node_limit",
        "finished",
    ]
    stream = gmckp.solve_many(iter([problem(1), hard]))
    assert next(stream).status == "optimal"
    stream.close()  # it would never return if the hard problem ran on


def test_an_entry_that_is_no_problem_is_named():
    with pytest.raises(gmckp.InputError, match="entry 1"):
        gmckp.solve_many([problem(1), "file.csv"])


def test_ctrl_c_yields_what_was_begun(hard):
    timer = threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT))
    stream = gmckp.solve_many(iter([hard]), time_limit=60)
    timer.start()
    assert next(stream).stop == "interrupted"
    with pytest.raises(KeyboardInterrupt):
        next(stream)


@pytest.mark.parametrize("options", [{}, {"engine": "bnb"}, {"node_limit": 3}, {"gap": 0.01}])
def test_small_problems_in_batches_get_what_each_gets_alone(options, monkeypatch):
    monkeypatch.setattr(many, "BRIEF_SECONDS", 100)
    odd = [
        gmckp.Problem(maximize=[1, 2], weight=[1, 2], capacity=-1),
        gmckp.Problem(minimize=[1.5, 2], weight=[1, 2], demand=1),
        gmckp.Problem(minimize=[3, 2, 1], weight=[1, 2, 3], group=[1, 0, 1], demand=4, constant=7),
        gmckp.Problem(maximize=[1, 2], weight=[1, 2], capacity=2, choose=3),
        gmckp.generate("weak", groups=100, size=100, seed=1),
    ]
    plain = [gmckp.generate("weak", groups=30, seed=seed) for seed in range(15)]
    problems = (plain + odd) * 4

    def figures(result):
        work = result.stats.nodes, result.stats.states, result.stats.engine
        return result.status, result.objective, result.bound, result.selected.tolist(), work

    alone = [figures(gmckp.solve(problem, **options)) for problem in problems]
    assert list(map(figures, gmckp.solve_many(problems, **options))) == alone
