"""`solve` and `best` under a tuning of the test's own choice."""

import random

from gmckp.api.best import best_under
from gmckp.api.solve import solve_under
from gmckp.engines.common.tuning import Tuning
from gmckp.solving.options import make_watch

LOW = {
    "first_python_core": [1, 32],
    "small": [0, 20_000],
    "sieve_groups": [0, 0, 24],
    "sieve_loose": [0, 800],
    "avx2": [False, True],
    "first_half": [1, 1, 256],
    "near": [1, 300],
    "most_left": [0.9],
    "deviations": [0.1, 1, 3],
    "shard_items": [2, 4, 10**5, 10**5],
    "first_gathered": [1, 4],
    "first_core": [1, 2, 24],
    "first_turn": [1, 1024],
    "first_poll": [1, 30, 10**5],
    "patience": [0],
    "first_shear": [0],
    "probe_work": [1, 16],
    "tree_share": [0, 0, 1],
    "turn": [1, 500_000],
    "first_sample": [2, 16],
    "probe_share": [1, 6],
    "most_ways": [0, 0, 4, 1e5],
    "most_listed": [6, 20_000],
    "first_side": [0, 300_000],
    "first_dive": [0, 10**7],
    "first_threads": [0, 10**7, 10**7],
    "tree_a_place": [0, 100, 10_000],
    "turn_size": [1, 3, 48],
    "shallow": [0],
    "checking": [True],
    "sides": [False, True],
    "sweep_rows": [0, 0, 7],
    "first_try": [0, 1, 200_000, 200_000],
    "least_turn": [1, 30_000],
    "heuristics_wait": [0],
    "restart": [0, 0.3],
    "presolving": [False, True],
    "dense_share": [0, 1],
}


class Tuned:
    def __init__(self, **changes):
        self.tuning = Tuning().with_changes(**changes)

    def solve(self, problem, start=None, **options):
        return solve_under(make_watch(**options, tuning=self.tuning), problem, start)

    def best(self, problem, k, differ=None, **options):
        return best_under(make_watch(**options, tuning=self.tuning), problem, k, differ)


def lowered(seed, **changes):
    """Thresholds so low that small problems reach every path."""
    r = random.Random(seed)
    return Tuned(**{name: r.choice(values) for name, values in LOW.items()} | changes)
