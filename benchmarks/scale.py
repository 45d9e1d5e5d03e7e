"""Large problems, threads, memory, decimal data, and how soon a limit takes effect."""

import multiprocessing
import os
import resource
import signal
import statistics
import threading
import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np

import gmckp

from .cases import SEEDS
from .measure import (
    duration,
    geometric_mean,
    keywords_of,
    options_of,
    publish,
    ratio,
    table,
    time_gmckp,
    timed,
)


def arrays(groups, seed):
    """An `uncorrelated` problem, made with no more memory than it needs."""
    r = np.random.default_rng(seed)
    value, weight = (r.integers(1, 10_001, 10 * groups) for _ in "vw")
    group = np.arange(groups).repeat(10)
    return {"maximize": value, "weight": weight, "group": group, "capacity": 2955 * groups}


def extra_bytes(groups):
    keywords = arrays(groups, SEEDS[0])
    before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    gmckp.solve(gmckp.Problem(**keywords))
    return 1024 * (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before) / (10 * groups)


def size_row(groups, seed):
    keywords = arrays(groups, seed)
    value, weight = keywords["maximize"], keywords["weight"]
    one_pass = timed(lambda: (value - 0.5 * weight).reshape(-1, 10).argmax(1), 0.3)[0]
    turns = [[time_gmckp(keywords, 1e-9, threads=n)[0] for n in (1, 2)] for _ in range(6)]
    return one_pass, *map(statistics.median, zip(*turns[1:], strict=True))  # the first warms up


def sizes(small):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
        memory = fresh.submit(extra_bytes, 10 * small).result()
    rows, twos = [], []
    for groups in (small, 10 * small):
        runs = [size_row(groups, seed) for seed in SEEDS]
        one_pass, one, two = map(statistics.median, zip(*runs, strict=True))
        ratios = map(ratio, (one / one_pass, two / one_pass, one / two))
        rows.append([f"{10 * groups:,}", *map(duration, (one_pass, one, two)), *ratios])
        twos.append(two)
    header = [
        "items",
        "NumPy pass",
        "1 thread",
        "2 threads",
        "1 thread / pass",
        "2 threads / pass",
        "1 / 2 threads",
    ]
    return (
        f"`uncorrelated`, groups of 10, median of seeds {SEEDS}. The NumPy pass is "
        "`(value - price * weight).reshape(-1, 10).argmax(1)`.\n\n"
        + table(header, rows)
        + f"\nTen times the items take {ratio(twos[1] / twos[0])} as long on two threads, with "
        f"{memory:.0f} bytes an item beyond the input."
    )


def as_floats(keywords, kind, seed):
    r, changed = np.random.default_rng(seed), {}
    for name in ("maximize", "weight", "capacity"):
        noise = r.random(np.shape(keywords[name])) - 0.5 if kind == "17 digits" else 0
        changed[name] = (keywords[name] + noise) / (100 if kind == "2 places" else 97)
    return keywords | changed


def decimals(shapes):
    kinds, rows = ["2 places", "17 digits", "multiples of 1/97"], []
    for groups, size, choose in shapes:
        ratios = {kind: [] for kind in kinds}
        for seed in SEEDS:
            problem = gmckp.generate(
                "uncorrelated", groups=groups, size=size, choose=choose, seed=seed
            )
            keywords = keywords_of(problem)
            for kind in kinds:
                ratios[kind].append(
                    time_gmckp(as_floats(keywords, kind, seed))[0] / time_gmckp(keywords)[0]
                )
        rows.append(
            [f"{groups}x{size},{choose}", *(ratio(geometric_mean(r)) for r in ratios.values())]
        )
    return (
        "Time with float columns over time with integers of the same shape. In the last column, "
        "many selections weigh the same but for their 17th digit, which then decides what fits.\n\n"
        + table(["shape", *kinds], rows)
    )


def lateness(problem, engine, after, interrupt):
    timer = threading.Timer(after, os.kill, (os.getpid(), signal.SIGINT))
    begin = time.perf_counter()
    if interrupt:
        timer.start()
    result = gmckp.solve(problem, engine=engine, time_limit=None if interrupt else after)
    timer.cancel()
    return (
        "finished first"
        if result.stop == "finished"
        else duration(time.perf_counter() - begin - after)
    )


def limits(small, after):
    weight = np.random.default_rng(SEEDS[0]).integers(1, 2**50, 70)
    hard = gmckp.Problem(maximize=weight, weight=weight, capacity=int(weight.sum()) // 2)
    tied = gmckp.generate("strong", groups=small, size=10, choose=3, seed=SEEDS[0])
    trials = [
        ("subset sum of 50-bit numbers", hard, engine) for engine in ("auto", "bnb", "python")
    ]
    trials += [(f"`strong`, {len(tied):,} items", tied, engine) for engine in ("bnb", "python")]
    rows = [
        [name, engine, *(lateness(p, engine, after, i) for i in (False, True))]
        for name, p, engine in trials
    ]
    header = ["problem", "engine", "time limit", "Ctrl-C"]
    return f"How late `solve` returns when stopped after {after} s.\n\n" + table(header, rows)


def main():
    options = options_of(__doc__)
    shapes = [(10, 20, 6), (100, 10, 1), (1000, 10, 1), (100, 100, 33), (100_000, 10, 1)]
    small, shapes, after = (1000, shapes[:1], 0.01) if options.quick else (100_000, shapes, 3)
    parts = [
        "## Size",
        sizes(small),
        "## Decimals",
        decimals(shapes),
        "## Stopping",
        limits(small, after),
    ]
    publish(options.out, "scale", "Size, decimals and stopping", parts)


if __name__ == "__main__":
    main()
