"""A search frees all that it takes.

The collector cannot see how much memory a kernel holds, so none may be left in a cycle.
"""

import ctypes
import gc
import sys
import threading
from contextlib import contextmanager, suppress
from itertools import pairwise

import pytest

from benchmarks.everyday import cases
from gmckp import Problem, Stop, best, generate, solve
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


class HeapFigures(ctypes.Structure):
    """What glibc's `mallinfo2` returns."""

    _fields_ = [("figures", ctypes.c_size_t * 10)]


@pytest.mark.skipif(
    sys.platform != "linux" or not hasattr(ctypes.CDLL(None), "mallinfo2"), reason="needs glibc"
)
def test_the_heap_does_not_grow_from_one_solve_to_the_next():
    mallinfo = ctypes.CDLL(None).mallinfo2
    mallinfo.restype = HeapFigures
    problems = [Problem(**keywords) for _, _, keywords in cases(2)]
    one_row = generate("strong", groups=60, size=10, choose=3, seed=1)

    def in_use_after_a_round():
        for problem in problems:
            solve(problem, node_limit=300, threads=1)
        best(one_row, 5, node_limit=10**5, threads=1)
        gc.collect()
        figures = mallinfo().figures
        return figures[4] + figures[7]  # in mapped blocks, and in all others

    sizes = [in_use_after_a_round() for _ in range(4)]
    assert min(after - before for before, after in pairwise(sizes)) < 20_000
