"""The collector cannot see how much memory a kernel holds, so none may be left in a cycle."""

import gc
import threading
from contextlib import contextmanager, suppress

import pytest

from benchmarks.everyday import cases
from gmckp import Problem, Stop, solve
from gmckp.engines.common.incumbents import Incumbents
from gmckp.engines.common.outcome import Stopped, Wanted
from gmckp.engines.portfolio.scheduler import Task, in_turns
from gmckp.solving.options import make_watch


@contextmanager
def no_engine_in_a_cycle():
    gc.collect()
    gc.set_debug(gc.DEBUG_SAVEALL)
    try:
        yield
        gc.collect()
        modules = {str(type(one).__module__) for one in gc.garbage}
    finally:
        gc.set_debug(0)
        gc.garbage.clear()
    assert not {module for module in modules if module.startswith("gmckp.engines")}


@pytest.mark.parametrize("limits", [{"node_limit": 1}, {"node_limit": 200}, {"time_limit": 0.01}])
def test_a_search_frees_its_memory(limits):
    problems = [Problem(**keywords) for _, _, keywords in cases(2)][::5]
    with no_engine_in_a_cycle():
        for problem in problems:
            solve(problem, **limits)


def test_so_does_one_whose_other_thread_meets_a_limit():
    caller = threading.get_ident()

    def steps():
        while threading.get_ident() == caller:
            yield 10**6
        raise Stopped(Stop.TIME_LIMIT)

    def search():
        tasks = [Task(steps(), share=1, is_complete=True) for _ in range(2)]
        for _ in in_turns(tasks, Incumbents(make_watch(), Wanted()), threads=2):
            pass

    with no_engine_in_a_cycle(), suppress(Stopped):
        search()
