"""Node throughput of both trees beside HiGHS, and warm starts beside cold ones."""

import gmckp

from ..cases import SEEDS
from ..measure import (
    ONE_CALL,
    geometric_mean,
    ratio,
    solve_tuned,
    table,
    time_milp,
)

SHAPES = [(100, 10, 1), (1000, 10, 1), (100, 100, 1), (10, 20, 6), (100, 20, 6)]
# Without these, the tree closes most of the cases in a few nodes, and leaves nothing to time.
BARE = {"lattice": False, "probes": False}
HIGHS_LONGER = 25  # times our limit, since it spends long at its root
TINY = 1e-9  # keeps a count of 0 out of a logarithm


def rate(problem, engine, seconds, **settings):
    stats = solve_tuned(problem, BARE | settings, engine=engine, time_limit=seconds).stats
    return stats.nodes / stats.seconds, (stats.steps_up + stats.steps_down) / stats.nodes


def measure(problem, seconds):
    (warm, steps), (cold, cold_steps) = (
        rate(problem, "bnb", seconds, cold=c) for c in (False, True)
    )
    time, found = time_milp(gmckp.to_milp(problem), ONE_CALL, time_limit=HIGHS_LONGER * seconds)
    highs = max(1, found.mip_node_count or 0) / time
    return warm, rate(problem, "python", seconds)[0], highs, cold, steps + TINY, cold_steps + TINY


def report(options):
    shapes, seeds, seconds = (SHAPES[:1], [1], 0.01) if options.quick else (SHAPES, SEEDS, 0.2)
    results = {
        f"{groups}x{size},{choose}": [
            measure(
                gmckp.generate("strong", groups=groups, size=size, choose=choose, seed=seed),
                seconds,
            )
            for seed in seeds
        ]
        for groups, size, choose in shapes
    }
    results["all"] = [run for runs in results.values() for run in runs]
    rows = []
    for name, runs in results.items():
        warm, python, highs, cold, steps, cold_steps = map(geometric_mean, zip(*runs, strict=True))
        rates = (f"{value:,.{int(value < 10)}f}" for value in (warm, python, highs))
        rows.append(
            [
                name,
                *rates,
                ratio(warm / highs),
                f"{steps:.2f}",
                f"{cold_steps:.1f}",
                ratio(warm / cold),
            ]
        )
    header = [
        "shape",
        "compiled",
        "Python",
        "HiGHS",
        "compiled / HiGHS",
        "steps a node",
        "cold steps",
        "warm / cold",
    ]
    method = (
        f"Nodes a second on the `strong` family, seeds {seeds}: our trees for up to {seconds} s "
        f"and HiGHS for up to {HIGHS_LONGER * seconds} s. The lattice bound and the probes are "
        "off, so that the tree has work to do. Cold, every node starts again from each group's "
        "cheapest items. A HiGHS node does far more than ours (cuts, heuristics), so this compares "
        "throughput, not time to a proof."
    )
    fastest = max(run[2] for run in results["all"])
    slowest = min(run[0] for run in results["all"])
    caveat = (
        f"HiGHS spends many of these runs at its root. Its fastest run made {fastest:,.0f} nodes a "
        f"second, and the compiled tree's slowest made {ratio(slowest / fastest)} as many."
    )
    return [method, table(header, rows), caveat]
