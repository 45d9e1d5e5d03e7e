"""One large problem on a cluster of two workers."""

import pickle
import resource
import tempfile
import time
from pathlib import Path
from unittest.mock import patch

import numpy as np

import gmckp

from .cases import SEEDS
from .measure import duration, options_of, publish, require, table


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
    parts = [
        "`uncorrelated` groups of 10, from Parquet files to a proved optimum. The client's process "
        "also holds the scheduler.",
        cluster([2], 1000) if options.quick else cluster([2, 8, 20], 2_500_000),
    ]
    publish(options.out, "cluster", "One problem on two workers", parts, ["distributed"])


if __name__ == "__main__":
    main()
