"""Many problems on two cores, and one large problem on a cluster of two workers."""

import multiprocessing
import pickle
import resource
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from unittest.mock import patch

import numpy as np

import gmckp

from .cases import SEEDS
from .measure import duration, options_of, publish, ratio, require, table, timed

SPAWN = multiprocessing.get_context("spawn")


def many(batches):
    rows = []
    with ProcessPoolExecutor(2, SPAWN) as processes:
        for count, groups, size, choose in batches:
            shape = {"groups": groups, "size": size, "choose": choose}
            problems = [gmckp.generate("weak", **shape, seed=SEEDS[0] + n) for n in range(count)]
            gmckp.solve_many(problems[:50], processes)  # starts them
            ways = [
                lambda problems=problems: list(map(gmckp.solve, problems)),
                partial(gmckp.solve_many, problems),
                partial(gmckp.solve_many, problems, processes),
            ]
            (loop, expected), *others = (timed(way, 1) for way in ways)
            for _, results in others:
                require([r.objective for r in results] == [r.objective for r in expected], shape)
            speedups = (ratio(loop / seconds) for seconds, _ in others)
            rows.append(
                [f"{count:,} of {groups}x{size},{choose}", duration(loop / count), *speedups]
            )
    return table(["`weak` problems", "each, in a loop", "two threads", "two processes"], rows)


def write_part(folder, part, rows):
    import pandas

    value, weight = np.random.default_rng([SEEDS[0], part]).integers(1, 10_001, (2, rows))
    group = (part * rows + np.arange(rows)) // 10
    pandas.DataFrame({"group": group, "value": value, "weight": weight}).to_parquet(
        Path(folder, f"part.{part}.parquet")
    )


def counted(gather, sizes):
    def gather_and_count(futures):
        results = gather(futures)
        sizes.append(len(pickle.dumps(results)))
        return results

    return gather_and_count


def cluster_row(client, parts, rows):
    size = parts * rows
    with tempfile.TemporaryDirectory() as folder:
        client.gather([client.submit(write_part, folder, part, rows) for part in range(parts)])
        begin = time.perf_counter()
        with patch.object(client, "gather", counted(client.gather, received := [])):
            result = gmckp.cluster.solve(folder, client=client, capacity=300 * size)
        seconds = time.perf_counter() - begin
        peak = 1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        chosen = result.selected[["value", "weight"]].sum().compute()
    require(
        result.status == "optimal" and chosen.tolist() == [result.objective, result.weight], result
    )
    gathered = f"{result.gathered:,} ({100 * result.gathered / size:.2g}%)"
    return [
        f"{size:,}",
        parts,
        duration(seconds),
        f"{1e9 * seconds / size:.0f} ns",
        result.rounds,
        gathered,
        f"{sum(received) / 1e3:,.0f} kB",
        f"{peak / 1e6:.0f} MB",
    ]


def cluster(sizes, rows):
    from distributed import Client

    from gmckp.cli.distributed import local_cluster

    with local_cluster(2) as local, Client(local) as client:
        cluster_row(client, 2, 1000)  # the workers import their libraries
        found = [cluster_row(client, parts, rows) for parts in sizes]
    header = [
        "items",
        "partitions",
        "time",
        "an item",
        "rounds",
        "rows gathered",
        "all results, pickled",
        "client's peak memory",
    ]
    return table(header, found)


def main():
    options = options_of(__doc__)
    on_cluster = cluster([2], 1000) if options.quick else cluster([2, 8, 20], 2_500_000)
    batches = [
        (3000, 10, 20, 6),
        (2000, 100, 10, 1),
        (1000, 1000, 10, 1),
        (300, 100, 100, 33),
        (100, 1000, 100, 33),
    ]
    parts = [
        "## solve_many",
        "Speed over that of a plain loop.",
        many([(4, 10, 20, 6)] if options.quick else batches),
        "## One problem on two workers",
        "`uncorrelated` groups of 10, from Parquet files to a proved optimum. The client's process "
        "also holds the scheduler.",
        on_cluster,
    ]
    publish(options.out, "spread", "Many problems, and a cluster", parts, ["distributed"])


if __name__ == "__main__":
    main()
