"""Rules on a cluster, with the tasks run in this process and a core too small to hold much."""

import itertools
import sys

import dask
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest

import gmckp
import gmckp.cluster
from gmckp import InputError
from gmckp.cluster.rules import prices, run
from tests.cluster.in_process import InProcess
from tests.cluster.ruled import exact, fits, mixed, offers, sums_by


@pytest.fixture(autouse=True)
def small_cores(monkeypatch):
    monkeypatch.setattr(sys.modules["gmckp.cluster.solve"], "_client", lambda _: InProcess())
    monkeypatch.setattr(run, "FIRST_CORE", 2)
    monkeypatch.setattr(run, "CORE_A_ROW", 0)
    monkeypatch.setattr(prices, "DRAWS", 200)
    with dask.config.set({"scheduler": "sync", "dataframe.convert-string": False}):
        yield


def solve(table, keywords, **options):
    """The result, once its selection has been checked against the rules and its own figures."""
    frame = dd.from_pandas(table, npartitions=3, sort=False)
    result = gmckp.cluster.solve(frame, **keywords, **options)
    rows = result.selected.compute().to_dict("records")
    if result.objective is None:
        assert (rows, result.used) == ([], None)
        return result
    assert fits(table, keywords, rows)
    assert result.objective == float(objective_of(rows, keywords))
    if "weight" in keywords:
        assert result.weight == float(sums_by(table, rows, "outlay", None)[None])
    for key, used in zip(keywords.get("budgets", {}), result.used, strict=True):
        sums = sums_by(table, rows, *(key if isinstance(key, tuple) else (key, None)))
        sums = {label: float(total) for label, total in sums.items()}
        assert used == sums.get(None, sums)
    return result


def objective_of(rows, keywords):
    return sum(exact(row["gain"]) for row in rows) + keywords.get("constant", 0)


def agrees(table, keywords):
    result, local = solve(table, keywords), gmckp.solve(gmckp.read(table, **keywords))
    assert result.status == local.status
    assert (result.objective or 0) == pytest.approx(local.objective or 0, rel=1e-12, abs=0)
    assert type(result.objective) is type(local.objective)
    assert (result.reason is None) == (local.reason is None)
    return result


@pytest.mark.parametrize("seed", range(20))
def test_tiny_problems_against_enumeration(seed):
    table, keywords = mixed(seed, groups=3)
    rows = table.to_dict("records")
    subsets = (s for size in range(len(rows) + 1) for s in itertools.combinations(rows, size))
    if "group" in keywords:
        subsets = (s for s in subsets if len(s) <= 3 * np.max(keywords["choose"]))
    objectives = [objective_of(s, keywords) for s in subsets if fits(table, keywords, s)]
    best = (min if "minimize" in keywords else max)(map(float, objectives), default=None)
    result = solve(table, keywords)
    assert (result.status, result.objective) == ("optimal" if objectives else "infeasible", best)


@pytest.mark.parametrize("seed", range(100, 140))
def test_mixed_rules_against_one_machine(seed):
    agrees(*mixed(seed, groups=25))


@pytest.mark.parametrize(
    "gain",
    [
        lambda t: t.gain,
        lambda t: t.gain * 0,
        lambda t: t.gain // 300,
        lambda t: t.outlay,
        lambda t: t.gain / 100,
        lambda t: np.sqrt(t.gain) - 9,
        lambda t: np.sqrt(t.gain) * 1e-100,
    ],
    ids=["whole", "zero", "tied", "subset-sum", "cents", "long", "tiny"],
)
def test_a_proof_needs_only_some_of_the_items(gain, monkeypatch):
    monkeypatch.setattr(run, "FIRST_CORE", 200)
    table, keywords = offers(2000)
    assert agrees(table.assign(gain=gain), keywords).gathered < len(table)


def test_a_sum_beyond_the_range_of_a_float_is_still_proved():
    table, keywords = offers(10)
    table["gain"] *= 1e305
    frame = dd.from_pandas(table, npartitions=2)
    result = gmckp.cluster.solve(frame, **keywords)
    assert result.status == "optimal"
    assert result.objective == gmckp.solve(gmckp.read(table, **keywords)).objective


def test_a_budget_has_no_tolerance():
    table = pd.DataFrame({"gain": [9, 1, 1], "hours": [0.1 * 3, 0.3, 1], "customer": [0, 0, 1]})
    keywords = {"maximize": "gain", "group": "customer", "choose": 1, "budgets": {"hours": 1.3}}
    assert solve(table, keywords).objective == 2


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"total": 2001}, "at least 2001 chosen in all: the counts give at most 2000"),
        ({"limits": {"offer": 499}}, 'cannot all hold: at most 499 with offer "a"; at most 499'),
        ({"capacity": 9}, "the lightest selection weighs"),
        ({"budgets": {"outlay": (900_001, None)}}, "at most 900000; outlay at least 900001"),
        ({"budgets": {"hours": (0.2, 0.8)}}, "each sum is a multiple of 1"),
        ({"choose": 5}, "too few to choose 5"),
    ],
)
def test_a_clash_is_named_without_gathering_the_items(change, reason):
    table, keywords = offers(2000)
    keywords |= {"choose": 1, "capacity": 900_000, "limits": {"offer": 1000}} | change
    result = solve(table, keywords)
    assert result.status == "infeasible"
    assert reason in result.reason
    assert result.rounds < 10


@pytest.mark.parametrize(
    ("option", "stop"),
    [
        ({"time_limit": 0}, "time_limit"),
        ({"node_limit": 1}, "node_limit"),
        ({"memory_limit": 8000}, "memory_limit"),
        ({"gap": 0.01}, "gap"),
    ],
)
def test_a_search_cut_short_claims_no_more_than_is_true(option, stop, monkeypatch):
    monkeypatch.setattr(run, "FIRST_CORE", 200)
    table, keywords = offers(2000)
    optimum = gmckp.solve(gmckp.read(table, **keywords)).objective
    result = solve(table, keywords, **option)
    assert (result.status, result.stop) == ("feasible" if result.objective else "unknown", stop)
    assert (result.objective or 0) <= optimum <= (result.bound or np.inf)


def test_ctrl_c_keeps_the_selection_of_an_earlier_core(monkeypatch):
    real = run.RuledSearch._gather

    def gather(search, *arguments):
        if search.standing.best is not None:
            raise KeyboardInterrupt
        return real(search, *arguments)

    monkeypatch.setattr(run.RuledSearch, "_gather", gather)
    table, keywords = offers(2000)
    result = solve(table, keywords)
    assert (result.status, result.stop) == ("feasible", "interrupted")
    assert result.objective <= gmckp.solve(gmckp.read(table, **keywords)).objective <= result.bound


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"total": -1}, "total: -1 is not a whole number"),
        ({"limits": {"ofer": 1}}, 'no column "ofer" for limits; did you mean "offer"'),
        ({"limits": {"offer": {"z": 1}}}, 'no item has the label "z"'),
        ({"limits": [gmckp.Limit(["a"], 1)]}, "limits: on a cluster it must map columns"),
        ({"limits": {"customer": 1}}, 'more than 2,000 labels .* "customer"'),
        ({"budgets": {"offer": 3}}, 'partition 0, row 0, column "offer": "a" is not a number'),
        ({"budgets": {"hours": (9, 3)}}, "the floor of 9 is above the ceiling of 3"),
        ({"budgets": {"blank": 3}}, 'partition 2, row 5, column "blank": nan'),
    ],
)
def test_a_bad_rule_is_named(change, message):
    table, keywords = offers(2100)
    table["blank"] = table.hours.where(table.index != 5605)
    with pytest.raises(InputError, match=message):
        solve(table, keywords | change)
