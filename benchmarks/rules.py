"""The fantasy cases, their rules, the k best and the frontier, beside scipy.milp."""

import time

import numpy as np
from scipy.optimize import LinearConstraint, milp

import gmckp

from . import cases
from .measure import (
    duration,
    geometric_mean,
    keywords_of,
    options_of,
    publish,
    ratio,
    require,
    table,
    time_gmckp,
    time_milp,
    timed,
)


def optima(suite):
    rows, ratios = [], []
    for case in suite:
        problem = case.load()
        ours, result = time_gmckp(keywords_of(problem), 0.1)
        theirs, found = time_milp(gmckp.to_milp(problem))
        require(
            abs(result.objective - case.optimum) < 1e-9 and abs(found.fun + case.optimum) < 1e-6,
            case,
        )
        ratios.append(theirs / ours)
        rows.append([case.name, duration(ours), duration(theirs), ratio(theirs / ours)])
    rows.append(["geometric mean", "", "", ratio(geometric_mean(ratios))])
    return table(["case", "gmckp", "scipy.milp", "ratio"], rows)


def best_by_cuts(problem, k):
    """Solve again and again, each time ruling out the last squad. Squads have one size."""
    model, cuts, objectives, seconds = gmckp.to_milp(problem), [], [], 0
    for _ in range(k):
        constraints = [model["constraints"]]
        if cuts:
            constraints.append(LinearConstraint(np.array(cuts), -np.inf, cuts[0].sum() - 1))
        begin = time.perf_counter()
        found = milp(**model | {"constraints": constraints}, options={"mip_rel_gap": 0})
        seconds += time.perf_counter() - begin
        cuts.append(found.x.round())
        objectives.append(round(-found.fun))
    return seconds, objectives


def ranking_row(case, k):
    problem = case.load()
    keywords = keywords_of(problem)
    ours, results = timed(lambda: gmckp.best(gmckp.Problem(**keywords), k), 0.3)
    theirs, objectives = best_by_cuts(problem, k)
    require([result.objective for result in results] == objectives, case)
    return [case.name, duration(ours), duration(theirs), ratio(theirs / ours)]


def frontier_row(case):
    problem = case.load()
    keywords = keywords_of(problem)
    ours, points = timed(lambda: gmckp.frontier(gmckp.Problem(**keywords)), 0.1)
    require(max(p.objective for p in points if p.weight <= problem.capacity) == case.optimum, case)
    theirs = time_milp(gmckp.to_milp(problem))[0]
    return [case.name, len(points), duration(ours), duration(theirs), ratio(theirs / ours)]


def main():
    options, public = options_of(__doc__), list(cases.public())
    plain, ruled = ([c for c in public if c.suite == suite] for suite in ("fantasy", "rules"))
    if not plain:
        print("GMCKP_DATA is not set, so there is nothing to measure.")
        return
    seasons = [case for case in plain if "budget 1000" in case.name]
    ranked, k = [case for case in ruled if "budget 1000 cap 3" in case.name][-1:], 150
    if options.quick:
        plain, ruled, seasons, k = plain[:1], ruled[:1], seasons[:1], 2
    parts = [
        "## Counts and a budget",
        optima(plain),
        "## With a total, or a cap for each club",
        optima(ruled),
        f"## The {k} best squads",
        table(
            ["case", "gmckp", "scipy.milp with cuts", "ratio"], [ranking_row(c, k) for c in ranked]
        ),
        "## A season's whole frontier",
        table(
            ["case", "points", "gmckp", "one scipy.milp solve", "ratio"], map(frontier_row, seasons)
        ),
    ]
    publish(options.out, "rules", "Squads, rules, the k best and the frontier", parts, ["scipy"])


if __name__ == "__main__":
    main()
