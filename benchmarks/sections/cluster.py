"""One large problem on a cluster of two workers."""

import os
import pickle
import signal
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

import numpy as np
import pandas
from distributed import Client

import gmckp
from gmckp.cli.distributed import local_cluster

from ..cases import SEEDS
from ..measure import duration, in_fresh_process, megabytes, peak_memory, require, table

DISCOUNTS = np.array([5, 10, 15, 20, 25])  # percent, one for each offer
CAPS = np.array([0.12, 0.08, 0.05, 0.03, 0.02])  # shares of the customers
BUDGET = 200  # cents a customer
FIGURES = ["time", "rounds", "rows gathered", "all results, pickled", "client's peak memory"]


class Run(NamedTuple):
    result: gmckp.cluster.ClusterResult
    figures: list
    replies: int  # times that the client heard from the workers


def uncorrelated(random, first, rows):
    value, weight = random.integers(1, 10_001, (2, rows))
    return {"group": (first + np.arange(rows)) // 10, "value": value, "weight": weight}


def offers_in_floats(random, first, rows):
    """A discount costs its share of a customer's basket, and gains less the deeper it is."""
    customer, offer = np.divmod(first + np.arange(rows), len(DISCOUNTS))
    traits = random.lognormal(0, 0.5, (2, rows // len(DISCOUNTS)))
    basket, response = traits.repeat(len(DISCOUNTS), axis=1)
    value = 3 * basket * response * np.sqrt(DISCOUNTS[offer]) * random.uniform(0.7, 1.3, rows)
    weight = np.rint(50 * basket * DISCOUNTS[offer]).astype(np.int64)
    return {"group": customer, "offer": offer, "value": 100 * value, "weight": weight}


def offers_in_cents(random, first, rows):
    columns = offers_in_floats(random, first, rows)
    return columns | {"value": np.rint(columns["value"]).astype(np.int64)}


def write_part(make, folder, part, rows):
    columns = make(np.random.default_rng([SEEDS[0], part]), part * rows, rows)
    pandas.DataFrame(columns).to_parquet(Path(folder, f"part.{part}.parquet"))


@contextmanager
def written(client, make, parts, rows):
    with tempfile.TemporaryDirectory() as folder:
        client.gather([client.submit(write_part, make, folder, n, rows) for n in range(parts)])
        yield folder


def solved(client, folder, size, keywords, kill_at=None):
    """With `kill_at`, a worker is killed after that many replies."""
    client.wait_for_workers(2)
    victim, gather, received = min(client.run(os.getpid).values()), client.gather, []

    def gather_and_count(futures):
        results = gather(futures)
        received.append(len(pickle.dumps(results)))
        if len(received) == kill_at:
            os.kill(victim, signal.SIGKILL)
        return results

    begin = time.perf_counter()
    with patch.object(client, "gather", gather_and_count):
        result = gmckp.cluster.solve(folder, client=client, **keywords)
    seconds = time.perf_counter() - begin
    peak = peak_memory()
    require(result.status == "optimal", result)
    require(kill_at is None or victim not in client.run(os.getpid).values(), "a worker died")
    figures = [
        duration(seconds),
        result.rounds,
        f"{result.gathered:,} ({100 * result.gathered / size:.2g}%)",
        f"{sum(received) / 1e3:,.0f} kB",
        megabytes(peak),
    ]
    return Run(result, figures, len(received))


def one_row(client, parts, rows):
    size = parts * rows
    with written(client, uncorrelated, parts, rows) as folder:
        result, figures, _ = solved(client, folder, size, {"capacity": 300 * size})
        chosen = result.selected[["value", "weight"]].sum().compute()
    require(chosen.tolist() == [result.objective, result.weight], result)
    return [f"{size:,}", parts, *figures]


def sums_of(chosen):
    sums = {"value": chosen["value"].sum(), "weight": chosen["weight"].sum()}
    sums["repeats"] = chosen["group"].duplicated().sum()
    counts = np.bincount(chosen["offer"], minlength=len(CAPS))
    return pandas.DataFrame([sums | {str(offer): n for offer, n in enumerate(counts)}])


def full_caps(client, result, capacity, caps):
    """Check the chosen rows against every rule, and count the caps that they reach."""
    parts = client.map(sums_of, client.compute(result.selected.to_delayed()))
    value, weight, repeats, *counts = pandas.concat(client.gather(parts)).sum()
    require(abs(value - result.objective) <= 1e-12 * value, result)
    require(weight == result.weight <= capacity and not repeats and all(counts <= caps), result)
    return f"{sum(counts == caps)} of {len(caps)}"


def capped(client, make, parts, rows):
    """Two rows of the table: undisturbed, and with a worker killed half-way."""
    size = parts * rows
    customers = size // len(DISCOUNTS)
    capacity, caps = BUDGET * customers, (CAPS * customers).astype(np.int64)
    limits = {"offer": dict(enumerate(caps.tolist()))}
    keywords = {"choose": (0, 1), "capacity": capacity, "limits": limits}
    with written(client, make, parts, rows) as folder:
        calm = solved(client, folder, size, keywords)
        killed = solved(client, folder, size, keywords, kill_at=calm.replies // 2)
        require(killed.result.objective == calm.result.objective, killed.result)
        for run, fate in ((calm, "no"), (killed, "yes")):
            full = full_caps(client, run.result, capacity, caps)
            yield [f"{size:,}", make.__name__.rpartition("_")[2], fate, full, *run.figures]


def report(options):
    return in_fresh_process(runs, options)


def runs(options):
    sizes, parts, rows = ([2], 2, 40_000) if options.quick else ([2, 8, 20], 8, 2_500_000)
    makers = [offers_in_cents] if options.quick else [offers_in_cents, offers_in_floats]
    with local_cluster(2) as local, Client(local) as client:
        one_row(client, 2, 1000)  # the workers import their libraries
        plain = [one_row(client, count, rows) for count in sizes]
        ruled = [row for make in makers for row in capped(client, make, parts, rows)]
    return [
        "From Parquet files to a proved optimum, one run each. The chosen rows are then read back "
        "and checked. The client's process also holds the scheduler, and its peak memory is that "
        "of all the runs so far.",
        "## One row",
        "`uncorrelated` groups of 10, under a capacity.",
        table(["items", "partitions", *FIGURES], plain),
        "## A budget and five caps",
        f"Each customer gets at most one of five discounts, and each discount has a cap. There are "
        f"{parts} partitions. The gains are whole cents, or floats of full length. A worker is "
        "killed with SIGKILL half-way through the client's requests, and Dask starts another; the "
        "objective must be the same.",
        table(["items", "gains", "worker killed", "caps reached", *FIGURES], ruled),
    ]
