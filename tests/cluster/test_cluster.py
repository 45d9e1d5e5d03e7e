"""On a real local cluster, with worker processes on loopback."""

import json
import os
import signal
import subprocess
import sys
import time

import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest

import gmckp
from gmckp import InputError
from gmckp.api.generate import FAMILIES
from gmckp.cluster.partitions import Partitions
from gmckp.cluster.rules.prices import Market
from tests.cluster.ruled import fits, offers


def table_of(family, choose=1, groups=600):
    problem = gmckp.generate(family, groups=groups, size=8, choose=choose, seed=2)
    columns = {"value": problem.maximize, "weight": problem.weight, "group": problem.group}
    return pd.DataFrame(columns), {"choose": choose, "capacity": problem.capacity}


def check(client, table, keywords, frame=None, **options):
    frame = dd.from_pandas(table, npartitions=4, sort=False) if frame is None else frame
    problem = gmckp.read(table, **keywords)
    result, local = (
        gmckp.cluster.solve(frame, client=client, **keywords, **options),
        gmckp.solve(problem),
    )
    assert (result.status, result.reason) == (local.status, local.reason)
    assert type(result.objective) is type(local.objective)
    rows = result.selected.compute()
    assert list(rows.columns) == list(table.columns)
    if result.objective is not None:
        assert result.objective == pytest.approx(local.objective, rel=1e-14)
        again = gmckp.solve(problem, start=table.index.isin(rows.index), node_limit=0)  # checks it
        assert rows["value"].sum() == pytest.approx(result.objective) == again.objective
        assert rows["weight"].sum() == pytest.approx(result.weight)
    return result


def tasks_left(client):
    for _ in range(600):
        if not (tasks := client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks))):
            break
        time.sleep(0.05)
    return tasks


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("choose", [1, (1, 3)])
def test_every_family_has_the_same_optimum(client, family, choose):
    check(client, *table_of(family, choose))


@pytest.mark.parametrize("divisor", [100, 97])
def test_decimals_short_and_long(client, divisor):
    table, keywords = table_of("weak")
    table[["value", "weight"]] /= divisor
    table.loc[:2399, "value"] = table["value"][:2400].round()  # partitions must agree on a scale
    check(client, table, keywords | {"capacity": keywords["capacity"] / divisor})


def test_scattered_groups_with_text_labels_and_a_count_each(client):
    table, keywords = table_of("uncorrelated", groups=30)
    table = table.sample(frac=1, random_state=1, ignore_index=True)
    table["group"] = "g" + table["group"].astype(str)
    check(client, table, keywords | {"choose": {f"g{g}": (g % 2, 2) for g in range(30)}})


def test_empty_partitions_and_the_plain_knapsack(client):
    table, keywords = table_of("weak")
    frame = dd.from_pandas(table, npartitions=4)
    check(client, table[table.group >= 300], keywords, frame[frame.group >= 300])
    check(client, table.drop(columns="group"), {"capacity": 99_999})


@pytest.mark.parametrize("change", [{"capacity": 5}, {"choose": 9}, {"capacity": 10**9}])
def test_infeasible_and_unbinding_problems(client, change):
    table, keywords = table_of("uncorrelated")
    check(client, table, keywords | change)


def test_a_folder_of_parquet_sends_only_a_core(client, tmp_path):
    table, keywords = table_of("uncorrelated", groups=40_000)
    dd.from_pandas(table, npartitions=4).to_parquet(tmp_path)
    assert 0 < check(client, table, keywords, tmp_path).gathered < len(table) / 20


def test_a_core_too_large_to_gather_gives_a_true_bound(client):
    table, keywords = table_of("strong")
    frame = dd.from_pandas(table, npartitions=4)
    result = gmckp.cluster.solve(frame, client=client, **keywords, memory_limit=4000)
    assert (result.status, result.stop) == ("feasible", "memory_limit")
    assert result.objective <= gmckp.solve(gmckp.read(table, **keywords)).objective <= result.bound


@pytest.mark.parametrize("step", ["evaluate", "gather"])
def test_a_killed_worker_costs_only_time(client, monkeypatch, step):
    client.wait_for_workers(2)
    victims, real = [next(iter(client.run(os.getpid).values()))], getattr(Partitions, step)

    def kill_first(*arguments):
        if victims:
            os.kill(victims.pop(), signal.SIGKILL)
        return real(*arguments)

    monkeypatch.setattr(Partitions, step, kill_first)
    table, keywords = table_of("weak")
    check(client, table.sample(frac=1, random_state=1, ignore_index=True), keywords)
    assert not victims


def test_rules_are_proved_though_a_worker_is_killed(client, monkeypatch, tmp_path):
    table, keywords = offers(30_000)
    dd.from_pandas(table, npartitions=4).to_parquet(tmp_path)
    client.wait_for_workers(2)
    victim, real = next(iter(client.run(os.getpid).values())), Market.at

    def kill_in_the_second_round(market, prices):
        if market.rounds == 1:
            os.kill(victim, signal.SIGKILL)
        return real(market, prices)

    monkeypatch.setattr(Market, "at", kill_in_the_second_round)
    result = gmckp.cluster.solve(tmp_path, client=client, **keywords)
    assert result.status == "optimal"
    assert result.objective == gmckp.solve(gmckp.read(table, **keywords)).objective
    assert result.gathered < len(table)
    assert victim not in client.run(os.getpid).values()
    assert fits(table, keywords, result.selected.compute().to_dict("records"))
    assert tasks_left(client) == 0


def test_the_command_takes_rules(local, tmp_path):
    table, keywords = offers(40)
    table.to_parquet(tmp_path / "offers.parquet")
    rules = {"total": (3, 12), "limits": {"offer": {"a": (4, None)}}, "budgets": {"hours": 150}}
    expected = gmckp.solve(gmckp.read(table, **keywords | rules))
    flags = "--maximize gain --weight outlay --group customer --choose 0..1 --json"
    flags += f" --capacity {keywords['capacity']} --total 3..12 --limit offer:a=4.."
    flags += f" --budget hours=150 --scheduler {local.scheduler_address} -o chosen.csv"
    command = [sys.executable, "-m", "gmckp", "solve", tmp_path / "offers.parquet", *flags.split()]
    found = json.loads(subprocess.run(command, cwd=tmp_path, capture_output=True).stdout)
    chosen = pd.read_csv(tmp_path / "chosen.csv")
    assert found["objective"] == expected.objective == chosen.gain.sum()
    assert found["used"] == [chosen.hours.sum()]
    assert fits(table, keywords | rules, chosen.to_dict("records"))


@pytest.mark.parametrize("divisor", [1, 97])
def test_ctrl_c_keeps_the_selection_and_leaves_no_work(client, monkeypatch, divisor):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(Partitions, "settle", interrupt)
    table, keywords = table_of("weak")
    table["value"] /= divisor
    result = gmckp.cluster.solve(dd.from_pandas(table, npartitions=4), client=client, **keywords)
    assert (result.status, result.stop) == ("feasible", "interrupted")
    assert tasks_left(client) == 0
    assert result.selected["value"].sum().compute() == pytest.approx(result.objective)


def test_a_time_limit_holds_before_any_selection(client):
    table, keywords = table_of("weak")
    result = gmckp.cluster.solve(
        dd.from_pandas(table, npartitions=4), client=client, **keywords, time_limit=0
    )
    assert (result.status, result.stop, len(result.selected)) == ("unknown", "time_limit", 0)


def test_bad_input_is_named(client):
    table, keywords = table_of("weak")

    def solve(**changes):
        gmckp.cluster.solve(
            dd.from_pandas(table, npartitions=4), client=client, **keywords | changes
        )

    for rule in ("copies", "requires", "conflicts"):
        with pytest.raises(InputError, match=f"does not support {rule}"):
            solve(**{rule: 2})
    with pytest.raises(InputError, match="no count for"):
        solve(choose={0: 1})
    with pytest.raises(InputError, match='did you mean "weight"'):
        solve(weight="wieght")
    table["value"] = np.where(table.index == 2417, np.nan, table["value"])
    with pytest.raises(InputError, match='partition 2, row 17, column "value": nan'):
        solve()


def test_solve_many_runs_on_a_clients_executor(client):
    problems = [gmckp.generate("weak", groups=9, seed=seed) for seed in range(40)]
    results = gmckp.solve_many(problems, client.get_executor())
    assert [r.objective for r in results] == [gmckp.solve(p).objective for p in problems]


def test_a_selection_that_fits_only_when_rounded_hides_nothing(client):
    table = pd.DataFrame({"value": [9, 1, 1], "weight": [0.1 * 3, 0.3, 1], "group": [0, 0, 1]})
    assert check(client, table, {"capacity": 1.3}).objective == 2
