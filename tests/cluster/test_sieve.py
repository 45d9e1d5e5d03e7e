"""The sieve on a cluster, against one machine."""

import sys

import dask
import dask.dataframe as dd
import numpy as np
import pandas as pd

import gmckp
import gmckp.cluster
from gmckp.cluster import partitions, tasks
from tests.cluster.in_process import InProcess


def test_sifted_partitions_give_the_same_optimum_however_wrong_their_samples(monkeypatch):
    monkeypatch.setattr(sys.modules["gmckp.cluster.solve"], "_client", lambda _: InProcess())
    shares, sift = [], tasks.sift

    def noted(form, **shared):
        rest, held = sift(form, **shared)
        shares.append(len(rest.cost) / len(form.cost))
        return rest, held

    monkeypatch.setattr(tasks, "sift", noted)
    for seed in range(40):
        r, size = np.random.default_rng(seed), 30_000
        value, weight = r.integers(1, r.choice([30, 10**4, 2**40]), (2, size))
        value = value * (1 + seed % 2 * np.arange(size) // 20_000)  # unlike partitions
        columns, keywords = {"value": value, "weight": weight}, {}
        if seed % 3:
            columns["group"], keywords["choose"] = np.arange(size) // 5, [1, (0, 1)][seed % 3 - 1]
        keywords["capacity"] = int(weight.sum() * r.uniform(0.075, 0.095))
        tuning = partitions.TUNING._replace(deviations=[0, 3][seed % 4 // 2], most_left=0.9)
        monkeypatch.setattr(partitions, "TUNING", tuning)
        with dask.config.set(scheduler="sync"):
            result = gmckp.cluster.solve(dd.from_pandas(pd.DataFrame(columns), 3), **keywords)
            chosen = result.selected[["value", "weight"]].sum().compute().tolist()
        one = gmckp.Problem(maximize=value, weight=weight, group=columns.get("group"), **keywords)
        assert (result.status, result.objective) == ("optimal", gmckp.solve(one).objective), seed
        assert chosen == [result.objective, result.weight]
    assert np.median(shares) < 0.2
