import json
import os
import random
import signal
from pathlib import Path

import pytest

import gmckp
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


@pytest.fixture(scope="session", autouse=True)
def _ctrl_c_works():
    """A shell starts its background jobs with Ctrl-C ignored."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
