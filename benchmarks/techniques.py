"""What each technique of the compiled engine is worth: the time without it, over the time with."""

import numpy as np

import gmckp

from . import cases
from .measure import geometric_mean, options_of, publish, ratio, solve_tuned, table, timed

LIMIT = 0.4  # seconds
WITHOUT = {
    "dynamic program": {"program": False},
    "tree beside it": {"tree_share": 0},
    "aiming near the bound": {"aim": False},
    "probes": {"probes": False},
    "pairing": {"pairing": False},
    "lattice bound": {"lattice": False},
    "shear": {"shear": False},
    "split on the count": {"split": False},
}


def other_kinds(seed):
    """Kinds that the grid lacks."""
    r = np.random.default_rng(seed)
    weight = r.integers(1, 10**4, 2000)
    almost = weight + 1000 + r.integers(-20, 21, 2000)
    yield gmckp.Problem(maximize=almost, weight=weight, capacity=int(weight.sum()) // 2)
    price = r.integers(4, 14, 5000)  # few distinct items, as in a player table
    shape = {"group": np.arange(5000) % 4, "choose": 4, "capacity": 1283}
    yield gmckp.Problem(
        maximize=3 * price + r.integers(0, 2, 5000), weight=10 * price + price % 3, **shape
    )
    weight = r.integers(1, 2**44, 26)  # too many distinct sums to list
    yield gmckp.Problem(
        maximize=weight + r.integers(0, 2**36, 26), weight=weight, capacity=int(weight.sum()) // 2
    )


def time_with(problem, engine, settings):
    options = {"engine": engine, "time_limit": LIMIT}
    return min(LIMIT, timed(lambda: solve_tuned(problem, settings, **options), 0.005)[0])


def main():
    options = options_of(__doc__)
    suites = {
        "grid": [case.load for case in cases.grid(cases.SEEDS[:1])],
        "pisinger-hard": [c.load for c in cases.public() if c.suite == "pisinger-hard"][7::25],
        "other kinds": [lambda p=p: p for seed in cases.SEEDS for p in other_kinds(seed)],
        "real tables, bnb": [
            c.load for c in cases.public() if c.suite in ("fantasy", "radio", "discounted")
        ],
    }
    rows, header = {name: [name] for name in WITHOUT}, ["without"]
    for suite, loads in suites.items():
        engine = "bnb" if suite.endswith("bnb") else "auto"
        slowdowns = {name: [] for name in WITHOUT}
        for load in loads[:1] if options.quick else loads:
            problem = load()
            full = min(time_with(problem, engine, {}) for _ in range(2))
            for name, settings in WITHOUT.items():
                slowdowns[name].append(time_with(problem, engine, settings) / full)
        if loads:
            header += [suite, "its worst"]
            for name, values in slowdowns.items():
                rows[name] += [ratio(geometric_mean(values)), ratio(max(values))]
    method = (
        "The time with one technique off over the time with all on: the geometric mean and the "
        f"worst case. Runs are cut at {LIMIT} s, so large ratios are understated, and a ratio "
        "under about 1.5 on one case is noise. The other kinds are almost strongly correlated "
        "knapsacks, large groups of few distinct items, and small knapsacks of 44-bit numbers. "
        "The last suite runs the tree alone, which uses only some of the techniques."
    )
    publish(
        options.out,
        "techniques",
        "What each technique is worth",
        [method, table(header, rows.values())],
    )


if __name__ == "__main__":
    main()
