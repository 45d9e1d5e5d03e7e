"""The fantasy cases, their rules, the k best and the frontier, beside scipy.milp."""

import time
from functools import partial

import numpy as np
from scipy.optimize import LinearConstraint, milp

import gmckp

from .. import cases
from ..measure import (
    MILP_SAME,
    SAME,
    US,
    duration,
    geometric_mean,
    grouped,
    keywords_of,
    ratio,
    require,
    table,
    table_or_none,
    time_gmckp,
    time_milp,
    timed,
)


def optimum_row(case):
    problem = case.load()
    ours, result = time_gmckp(keywords_of(problem), 0.1)
    theirs, found = time_milp(gmckp.to_milp(problem))
    require(abs(result.objective - case.optimum) < SAME, case)
    require(abs(found.fun + case.optimum) < MILP_SAME, case)
    return {US: ours, "milp": theirs}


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
    return {US: ours, "milp": theirs}


def frontier_row(case):
    problem = case.load()
    keywords = keywords_of(problem)
    ours, points = timed(lambda: gmckp.frontier(gmckp.Problem(**keywords)), 0.1)
    require(max(p.objective for p in points if p.weight <= problem.capacity) == case.optimum, case)
    theirs = time_milp(gmckp.to_milp(problem))[0]
    return {US: ours, "milp": theirs, "points": len(points)}


def summary_row(task, rows):
    ours, theirs = (geometric_mean(row[who] for row in rows) for who in (US, "milp"))
    least = min(row["milp"] / row[US] for row in rows)
    return [task, len(rows), duration(ours), duration(theirs), ratio(theirs / ours), ratio(least)]


def parts_of(rows):
    tasks = grouped(rows, lambda row: row["task"])
    losses = [
        [row["task"], row["name"], duration(row[US]), duration(row["milp"])]
        for row in rows
        if row[US] > row["milp"]
    ]
    header = ["", "cases", US, "scipy.milp", "speed-up", "least"]
    return [
        "The fantasy tables. Times and speed-ups are geometric means. For the best squads, milp "
        "solves again after each cut; beside a whole frontier, it solves for one budget.",
        table(header, [summary_row(*task) for task in tasks.items()]),
        "## Slower than scipy.milp",
        table_or_none(["", "case", US, "scipy.milp"], losses),
    ]


def report(options):
    public = list(cases.public())
    plain, ruled = ([c for c in public if c.suite == suite] for suite in ("fantasy", "rules"))
    if not plain:
        return []
    seasons = [case for case in plain if "budget 1000" in case.name]
    ranked, k = [case for case in ruled if "budget 1000 cap 3" in case.name][-1:], 50
    if options.quick:
        plain, ruled, seasons, k = plain[:1], ruled[:1], seasons[:1], 2
    tasks = {
        "counts and a budget": (plain, optimum_row),
        "with a total, or a cap for each club": (ruled, optimum_row),
        f"the {k} best squads": (ranked, partial(ranking_row, k=k)),
        "a season's whole frontier": (seasons, frontier_row),
    }
    rows = [
        {"task": task, "name": case.name} | measure(case)
        for task, (some, measure) in tasks.items()
        for case in some
    ]
    return parts_of(rows)
