"""The weight as the only rule, with numbers that the workers' integers do not hold as they are."""

import sys

import dask
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest

import gmckp
import gmckp.cluster
from gmckp.cluster import rounded
from gmckp.cluster.partitions import Partitions
from gmckp.report.status import Stop
from tests.cluster.in_process import InProcess


@pytest.fixture(autouse=True)
def in_process(monkeypatch):
    monkeypatch.setattr(sys.modules["gmckp.cluster.solve"], "_client", lambda _: InProcess())
    with dask.config.set(scheduler="sync"):
        yield


def solve(table, **keywords):
    return gmckp.cluster.solve(dd.from_pandas(table, npartitions=2), **keywords)


def long_floats():
    value, weight = np.random.default_rng(1).random((2, 200))
    return pd.DataFrame({"value": value, "weight": weight})


@pytest.mark.parametrize(
    ("capacity", "optimum"), [(123456789012345659, 1), (123456789012345660, 9)]
)
def test_a_large_whole_float_counts_as_its_shortest_decimal(capacity, optimum):
    """In binary the first weight ends in 664."""
    table = pd.DataFrame({"value": [9, 1], "weight": [1.2345678901234566e17, 1e17]})
    assert gmckp.solve(gmckp.read(table, capacity=capacity)).objective == optimum
    result = solve(table, capacity=capacity)
    assert (result.status, result.objective) == ("optimal", optimum)


def test_a_core_stopped_before_its_first_bound_lends_none_to_the_problem(monkeypatch):
    real = rounded.solve_exactly

    def out_of_time(model, k, watch):
        (answer,) = real(model, k, watch)
        answer.stop, answer.proved, answer.bound = Stop.TIME_LIMIT, False, None
        return [answer]

    monkeypatch.setattr(rounded, "solve_exactly", out_of_time)
    table = long_floats()
    result = solve(table, capacity=20)
    assert (result.status, result.stop) == ("feasible", "time_limit")
    assert result.bound >= gmckp.solve(gmckp.read(table, capacity=20)).objective


def test_memory_that_runs_out_before_the_root_leaves_the_selection_so_far(monkeypatch):
    def out_of_memory(*_):
        raise MemoryError

    monkeypatch.setattr(Partitions, "settle", out_of_memory)
    result = solve(long_floats(), capacity=20)
    assert (result.status, result.stop) == ("feasible", "memory_limit")
    assert result.selected["value"].sum().compute() == pytest.approx(result.objective)
