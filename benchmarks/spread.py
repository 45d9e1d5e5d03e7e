"""Many problems on two cores."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from functools import partial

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


def main():
    options = options_of(__doc__)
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
    ]
    publish(options.out, "spread", "Many problems", parts)


if __name__ == "__main__":
    main()
