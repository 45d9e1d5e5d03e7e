"""Many problems on two cores."""

import multiprocessing
import statistics
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial

import gmckp

from ..cases import SEEDS
from ..measure import duration, ratio, require, table, timed

SPAWN = multiprocessing.get_context("spawn")


@cache
def problems_of(count, groups, size, choose):
    shape = {"groups": groups, "size": size, "choose": choose}
    return [gmckp.generate("weak", **shape, seed=SEEDS[0] + n) for n in range(count)]


def solve_half(batch, half):
    for problem in problems_of(*batch)[half::2]:
        gmckp.solve(problem)


def speedups(batch, processes):
    problems = problems_of(*batch)
    ways = [
        lambda: list(map(gmckp.solve, problems)),
        partial(gmckp.solve_many, problems),
        partial(gmckp.solve_many, problems, processes),
        lambda: list(processes.map(solve_half, [batch] * 2, range(2))),
    ]
    expected, *others = ([result.objective for result in way()] for way in ways[:3])
    require(others == [expected] * 2, batch)
    turns = [[timed(way, 1e-9)[0] for way in ways] for _ in range(9)]
    loop, *times = map(statistics.median, zip(*turns, strict=True))
    return [duration(loop / len(problems)), *(ratio(loop / seconds) for seconds in times)]


def many(batches):
    with ProcessPoolExecutor(2, SPAWN) as processes:
        rows = [["{:,} of {}x{},{}".format(*one), *speedups(one, processes)] for one in batches]
    ways = ["two threads", "two processes", "two loops apart"]
    return table(["`weak` problems", "each, in a loop", *ways], rows)


def report(options):
    batches = [
        (3000, 10, 20, 6),
        (2000, 100, 10, 1),
        (1000, 1000, 10, 1),
        (300, 100, 100, 33),
        (100, 1000, 100, 33),
    ]
    return [
        "Speed over that of a plain loop, as the median of nine turns. The last column is what the "
        "machine allows: two processes that already hold half of the problems each.",
        many([(4, 10, 20, 6)] if options.quick else batches),
    ]
