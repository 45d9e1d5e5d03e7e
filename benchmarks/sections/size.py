"""Large problems, threads, memory, and how soon a limit takes effect."""

import os
import signal
import statistics
import threading
import time
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from functools import partial

import numpy as np

import gmckp

from ..cases import SEEDS
from ..measure import (
    ONE_CALL,
    duration,
    in_fresh_process,
    peak_memory,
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
    before = peak_memory()
    gmckp.solve(gmckp.Problem(**keywords))
    return (peak_memory() - before) / (10 * groups)


def numpy_pass(value, weight, scores):
    """It writes into `scores`, as fresh memory can cost many passes on a virtual machine."""
    np.subtract(value, np.multiply(0.5, weight, out=scores), out=scores)
    return scores.reshape(-1, 10).argmax(1)


def size_row(groups, seed):
    keywords = arrays(groups, seed)
    value, weight = keywords["maximize"], keywords["weight"]
    one_pass = timed(partial(numpy_pass, value, weight, np.ones(len(value))), 0.3)[0]
    read = timed(lambda: [keywords[name].max() for name in ("maximize", "weight", "group")], 0.1)[0]
    # The first turn warms up.
    turns = [[time_gmckp(keywords, ONE_CALL, threads=n)[0] for n in (1, 2)] for _ in range(6)]
    return one_pass, read, *map(statistics.median, zip(*turns[1:], strict=True))


def sizes(small):
    memory = in_fresh_process(extra_bytes, 10 * small)
    rows, twos = [], []
    for groups in (small, 10 * small):
        runs = [size_row(groups, seed) for seed in SEEDS]
        one_pass, read, one, two = map(statistics.median, zip(*runs, strict=True))
        ratios = map(ratio, (one / one_pass, two / one_pass, two / read))
        rows.append([f"{10 * groups:,}", *map(duration, (one_pass, read, one, two)), *ratios])
        twos.append(two)
    header = [
        "items",
        "NumPy pass",
        "one read",
        "1 thread",
        "2 threads",
        "1 thread / pass",
        "2 threads / pass",
        "2 threads / read",
    ]
    return (
        f"`uncorrelated`, groups of 10, median of seeds {SEEDS}. The NumPy pass is "
        "`(value - price * weight).reshape(-1, 10).argmax(1)`, computed in place, and one read is "
        "the `max` of each of the three columns.\n\n"
        + table(header, rows)
        + f"\nTen times the items take {ratio(twos[1] / twos[0])} as long on two threads, with "
        f"{memory:.0f} bytes an item beyond the input."
    )


def relaxed_frontier(groups):
    r = np.random.default_rng(SEEDS[0])
    value, weight = r.integers(1, 10_001, (2, 5 * groups))
    problem = gmckp.Problem(
        maximize=value, weight=weight, group=np.arange(groups).repeat(5), capacity=0
    )
    ours, points = timed(lambda: gmckp.frontier(problem, relaxed=True), 1)
    sort = timed((value / weight).argsort, 0.3)[0]
    return (
        f"The {len(points):,} corners for {groups:,} groups of 5 take {duration(ours)}, which is "
        f"{ratio(ours / sort)} one `argsort` of the items' ratios."
    )


def lateness(call, after, interrupt):
    """The seconds by which the call outlasts its limit or Ctrl-C, or None if it finishes first."""
    timer = threading.Timer(after, os.kill, (os.getpid(), signal.SIGINT))
    finished, end = False, None
    begin = time.perf_counter()
    # The signal may also land just before the call, or just after it.
    with suppress(TimeoutError, KeyboardInterrupt):
        if interrupt:
            timer.start()
        finished = getattr(call(time_limit=None if interrupt else after), "stop", "") == "finished"
        end = time.perf_counter()
        if interrupt:
            timer.cancel()
            timer.join()
    late = (end or time.perf_counter()) - begin - after
    return None if finished and late < 0 else max(late, 1e-6)


def stubborn(items):
    """Calls that outlast most limits, by what makes them slow."""
    r = np.random.default_rng(SEEDS[0])
    weight = r.integers(1, 2**50, 70)
    hard = gmckp.Problem(maximize=weight, weight=weight, capacity=int(weight.sum()) // 2)
    for engine in ("auto", "bnb", "python"):
        yield f"subset sum of 50-bit numbers, {engine}", partial(gmckp.solve, hard, engine=engine)
    tied = gmckp.generate("strong", groups=items // 10, size=10, choose=3, seed=SEEDS[0])
    for engine in ("bnb", "python"):
        yield f"`strong`, {engine}", partial(gmckp.solve, tied, engine=engine)
    yield "the 10 best of `strong`", lambda **limit: gmckp.best(tied, 10, **limit)[0]
    yield "`frontier` of `strong`", partial(gmckp.frontier, tied)
    yield "the relaxed `frontier`", partial(gmckp.frontier, tied, relaxed=True)
    shape = {"group": tied.group, "choose": 3}
    floats = r.choice(r.random(100), items)
    problem = gmckp.Problem(maximize=floats, weight=floats, capacity=items / 7, **shape)
    yield "tied floats", partial(gmckp.solve, problem)
    yield "`frontier` of tied floats", partial(gmckp.frontier, problem)
    for name, kind in (
        ("Fractions", lambda v: Fraction(v, 1 + v % 97)),
        ("Decimals", Decimal(7).__rtruediv__),
    ):
        values = list(map(kind, tied.maximize.tolist()))
        problem = gmckp.Problem(
            maximize=values, weight=tied.weight, capacity=tied.capacity, **shape
        )
        yield name, partial(gmckp.solve, problem)


def stopping(items, afters):
    rows = []
    for name, call in stubborn(items):
        delays = [[lateness(call, after, i) for after in afters] for i in (False, True)]
        worst = [max(filter(None, one), default=None) for one in delays]
        rows.append([name, *("finished first" if w is None else duration(w) for w in worst)])
    return (
        f"How late a call returns at worst, when stopped after {', '.join(map(str, afters))} s. "
        f"All but the subset sum have {items:,} items.\n\n"
        + table(["problem", "time limit", "Ctrl-C"], rows)
    )


def report(options):
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores Ctrl-C
    small, afters = (1000, [0.01]) if options.quick else (100_000, [0.05, 0.4, 1, 2.5])
    parts = [sizes(small), "## The relaxed frontier", relaxed_frontier(small)]
    return [*parts, "## Stopping", stopping(10 * small, afters)]
