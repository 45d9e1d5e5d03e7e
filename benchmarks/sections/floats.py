"""Float columns beside integers of the same problem."""

import numpy as np

import gmckp

from ..cases import SEEDS
from ..measure import (
    duration,
    geometric_mean,
    keywords_of,
    ratio,
    require,
    table,
    time_gmckp,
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
        "Time with float columns over time with integers, on `uncorrelated`. In the last column, "
        "many selections weigh the same but for their 17th digit, which then decides what fits.\n\n"
        + table(["shape", *kinds], rows)
    )


def few_costs(r, _):
    cost = r.integers(1, 4, 500)
    rest = {"weight": r.integers(1, 101, 500), "demand": 14_500, "total": 200}
    rest |= {"group": np.arange(500) // 5, "choose": (1, 3)}
    return {"minimize": cost * 1.1, **rest}, {"minimize": cost, **rest}


def noisy_weights(r, _):
    weight = r.integers(1, 101, 200)
    floats = {"maximize": (weight + 10) * 0.1, "weight": weight * 0.1, "capacity": 400}
    whole = {"maximize": weight + 10, "weight": weight, "capacity": 4000}
    return floats | {"choose": 66}, whole | {"choose": 66}


def segments(r, groups, kinds=25, **rules):
    """Each customer is of one kind, which sets what four offers cost and bring."""
    kind = r.integers(0, kinds, groups)
    value = (r.random((kinds, 4)) * 0.03).cumsum(axis=1)[kind].ravel()
    weight = np.tile([1, 15, 30, 45], groups)
    rest = {"weight": weight, "group": np.arange(groups).repeat(4), "choose": (0, 1)}
    rest |= {"capacity": 5 * groups + 7, **rules}
    return {"maximize": value, **rest}, {"maximize": np.rint(value * 1e9).astype(int), **rest}


TIED = {
    "100 groups of 5, a total, cost U(3)·1.1": few_costs,
    "200 items, choose 66, weight U(100)·0.1": noisy_weights,
    "2,000 groups of 4, from 20 distinct rows": lambda r, _: segments(r, 2000, 5),
    "1,000 such items, one excluded": lambda r, _: segments(r, 250, exclude=[0]),
    "170,000 groups of 4, from 100 distinct rows": segments,
}


def ties(groups):
    rows = []
    for name, make in TIED.items():
        runs = []
        for seed in SEEDS:
            pair = [
                time_gmckp(one, time_limit=20) for one in make(np.random.default_rng(seed), groups)
            ]
            require(all((r.status, r.stats.engine) == ("optimal", "auto") for _, r in pair), name)
            runs.append([seconds for seconds, _ in pair])
        floats, whole = map(geometric_mean, zip(*runs, strict=True))
        worst = max(one / other for one, other in runs)
        rows.append([name, duration(floats), duration(whole), ratio(floats / whole), ratio(worst)])
    return (
        f"Geometric means over seeds {SEEDS}, all proved by the compiled engine. Where the floats "
        "are not multiples of a unit, the integers are their first nine places.\n\n"
        + table(["problem", "floats", "integers", "floats / integers", "worst seed"], rows)
    )


def report(options):
    shapes = [(10, 20, 6), (100, 10, 1), (1000, 10, 1), (100, 100, 33), (100_000, 10, 1)]
    shapes, groups = (shapes[:1], 1000) if options.quick else (shapes, 170_000)
    return ["## Computed floats with ties", ties(groups), "## Random data", decimals(shapes)]
