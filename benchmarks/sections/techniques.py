"""What each technique of the compiled engines is worth: the time without it, over the time with."""

from collections import defaultdict
from itertools import islice

import numpy as np

import gmckp

from .. import cases, everyday, rules_grid
from ..measure import (
    geometric_mean,
    keywords_of,
    ratio,
    solve_tuned,
    table,
    timed,
)

LIMIT = 0.4  # seconds
NEVER = 10**18  # a threshold that no case reaches
WITHOUT = {
    "dynamic program": {"program": False},
    "tree beside it": {"tree_share": 0},
    "aiming near the bound": {"aim": False},
    "probes": {"probes": False},
    "pairing": {"pairing": False},
    "lattice bound": {"lattice": False},
    "shear": {"shear": False},
    "split on the count": {"split": False},
    "counts of clusters": {"clusters": False},
    "second half list": {"first_half": NEVER},
    "sieve": {"sieve_groups": NEVER, "sieve_loose": NEVER},
    "AVX2": {"avx2": False},
}
WITHOUT_FOR_ROWS = {
    "fixing at every node": {"fixing": False},
    "pseudo-costs": {"learning": False},
    "aiming near the bound": {"growth": 10**6},
    "probes": {"probe_share": 0},
    "half lists": {"most_ways": 0},
    "dropping spent rows": {"sweep_rows": 10**9},
    "the one-row engine's help": {"sides": False},
    "merging identical items": {"merging": False},
    "a second thread": {"first_threads": NEVER},
}
WITHOUT_IN_PORTFOLIO = {
    "presolve": {"presolving": False},
    "blocks as groups": {"blocks_share": 0},
    "patterns": {"patterns_share": 0},
    "independent parts": {"parts": False},
    "the row that matters": {"one_row_share": 0},
    "the sparse tree": {"sparse_share": 0},
    "its cuts": {"cuts": False},
    "one order of equal labels": {"symmetry": False},
    "the Lagrangian tree": {"priced_share": 0},
    "the bitsets": {"conflicts_share": 0},
    "the method for bags": {"bags_share": 0},
    "networks": {"networks": False},
    "heuristics": {"local_share": 0, "neighbourhood_share": 0},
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


def tied_kinds(seed):
    """Rules over tied and correlated data, which the rules grid lacks."""
    for family in ("strong", "subset", "concave"):
        keywords = keywords_of(gmckp.generate(family, groups=200, size=10, seed=seed))
        yield gmckp.Problem(**keywords, limits=[gmckp.Limit(np.arange(2000) * 7 % 11, 24)])
    r = np.random.default_rng(seed)
    weights = r.integers(4, 30, (2, 4))[:, np.arange(900) % 4]
    yield gmckp.Problem(
        maximize=weights.sum(axis=0) + 3, **rules_grid.under(weights, weights.sum(axis=1) // 3 + 1)
    )


def time_with(problem, engine, settings):
    options = {"engine": engine, "time_limit": LIMIT}
    return min(LIMIT, timed(lambda: solve_tuned(problem, settings, **options), 0.005)[0])


def worth(techniques, suites, quick):
    """A table, with a column for each suite that has problems."""
    rows, header = {name: [name] for name in techniques}, ["without"]
    for suite, problems in suites.items():
        engine = "bnb" if suite.endswith("bnb") else "auto"
        slowdowns = defaultdict(list)
        for problem in islice(problems, 1 if quick else None):
            full = min(time_with(problem, engine, {}) for _ in range(2))
            for name, settings in techniques.items():
                slowdowns[name].append(time_with(problem, engine, settings) / full)
        if slowdowns:
            header.append(suite)
        for name, values in slowdowns.items():
            rows[name].append(f"{ratio(geometric_mean(values))} ({ratio(max(values))})")
    return table(header, rows.values())


def report(options):
    public = list(cases.public())
    hard = [case for case in public if case.suite == "pisinger-hard"][7::25]
    real = [case for case in public if case.suite in ("fantasy", "radio", "discounted")]
    one_row = {
        "grid": (case.load() for case in cases.grid(cases.SEEDS[:1])),
        "pisinger-hard": (case.load() for case in hard),
        "jooken": (case.load() for case in public if case.suite == "jooken"),
        "other kinds": (problem for seed in cases.SEEDS for problem in other_kinds(seed)),
        "real tables, bnb": (case.load() for case in real),
    }
    many_rows = {
        "rules grid": (gmckp.Problem(**one) for _, one in rules_grid.cases(cases.SEEDS[0])),
        "tied kinds": (problem for seed in cases.SEEDS for problem in tied_kinds(seed)),
    }
    method = (
        "The time with one technique off over the time with all on: the geometric mean, and the "
        f"worst case in brackets. Runs are cut at {LIMIT} s, so large ratios are understated. One "
        "under about 1.5 on one case is noise. The other kinds are almost strongly correlated "
        "knapsacks, large groups of few distinct items, and small knapsacks of 44-bit numbers. "
        "The `bnb` suite runs the tree alone, which uses only some of the techniques."
    )
    tied = (
        "The tied kinds are correlated data under caps, and two budgets over four distinct items."
    )
    parts = [method, "## One row", worth(WITHOUT, one_row, options.quick)]
    parts += ["## Many rows", tied, worth(WITHOUT_FOR_ROWS, many_rows, options.quick)]
    kinds = defaultdict(list)
    for family, _, one in everyday.cases(cases.SEEDS[0]):
        kinds[family].append(gmckp.Problem(**one))
    return [*parts, "## The portfolio", worth(WITHOUT_IN_PORTFOLIO, kinds, options.quick)]
