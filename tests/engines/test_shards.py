import threading

import pytest

import gmckp
from gmckp.api.generate import FAMILIES
from tests.tuned import Tuned


@pytest.mark.parametrize("family", FAMILIES)
def test_shards_and_threads_change_nothing(family):
    problem = gmckp.generate(family, groups=3000, size=8, choose=(1, 2), seed=1)
    whole = gmckp.solve(problem)
    tuned = Tuned(shard_items=1000)
    one, three = (tuned.solve(problem, threads=n) for n in (1, 3))
    assert (one.status, one.objective) == ("optimal", whole.objective)
    assert one.selected.tolist() == three.selected.tolist()
    stopped = tuned.solve(problem, time_limit=0)
    assert (
        problem.maximize[stopped.x].sum() == stopped.objective <= whole.objective <= stopped.bound
    )
    assert stopped.weight <= problem.capacity


def test_only_large_problems_start_threads(monkeypatch):
    started, start = [], threading.Thread.start
    monkeypatch.setattr(threading.Thread, "start", lambda self: started.append(self) or start(self))
    gmckp.solve(gmckp.generate("weak", groups=1000, seed=1), threads=4)
    assert not started
    gmckp.solve(gmckp.generate("weak", groups=40_000, choose=2, seed=1), threads=2)
    assert len(started) == 1
