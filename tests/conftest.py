import json
import os
import random
import signal
from pathlib import Path

import pytest

import gmckp
from gmckp import kernels
from gmckp.engines.paper import rounds
from gmckp.solving.queue import queue
from tests.oracle import PAPER


@pytest.fixture
def paper():
    return gmckp.Problem(**PAPER)


@pytest.fixture
def hard():
    """A subset sum of 50-bit numbers, which no engine finishes."""
    r = random.Random(1)
    weight = [r.getrandbits(50) for _ in range(70)]
    return gmckp.Problem(maximize=weight, weight=weight, capacity=sum(weight) // 2)


@pytest.fixture(scope="session")
def data():
    if "GMCKP_DATA" not in os.environ:
        pytest.skip("GMCKP_DATA is not set")
    return Path(os.environ["GMCKP_DATA"])


@pytest.fixture(scope="session")
def public_cases(data):
    """Each public case, with a function that reads it."""

    def reader(case):
        names = ("maximize", "weight", "group", "choose", "capacity", "total")
        keywords = {name: case[name] for name in names if name in case}
        return lambda: gmckp.read(data / case["file"], **keywords, limits=case.get("limit"))

    return [(case, reader(case)) for case in json.loads((data / "cases.json").read_text())]


@pytest.fixture
def lower_thresholds(monkeypatch):
    """A function of a seed that lowers the thresholds, so that small problems reach every path."""

    def lower(seed):
        r = random.Random(seed)
        monkeypatch.setattr(rounds, "FIRST_CORE", r.choice([1, 32]))
        monkeypatch.setattr(rounds, "SMALL", r.choice([0, 20_000]))
        monkeypatch.setattr(queue, "FIRST_CORE", r.choice([0, 96]))
        monkeypatch.setattr(queue, "FIRST_BUDGET", r.choice([0.1, 24]))
        monkeypatch.setattr(queue, "DIVE_BUDGET", r.choice([0, 40]))
        monkeypatch.setattr(queue, "FIRST_STEPS", 4)
        if not kernels.COMPILED:
            return
        from gmckp.engines.one_row.driver import SETTINGS
        from gmckp.engines.shards import combine
        from gmckp.engines.shards import slices as threads

        monkeypatch.setattr(threads, "SHARD_ITEMS", r.choice([2, 4, 10**5, 10**5]))
        monkeypatch.setattr(combine, "FIRST_CORE", r.choice([1, 4]))
        for name, values in {
            "first_core": [1, 2, 24],
            "first_turn": [1, 1024],
            "first_poll": [1, 30, 10**5],
            "patience": [0],
            "first_shear": [0],
            "probe_work": [1, 16],
            "tree_share": [0, 0, 1],
        }.items():
            monkeypatch.setitem(SETTINGS, name, r.choice(values))

    return lower


@pytest.fixture(scope="session", autouse=True)
def _ctrl_c_works():
    """A shell starts its background jobs with Ctrl-C ignored."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
