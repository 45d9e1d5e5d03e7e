"""Stacks, captains and exposure on the salary files, beside scipy.milp on the same formulation."""

from itertools import islice

import gmckp

from .. import salaries
from ..cases import data_folder
from ..measure import (
    MILP_SAME,
    ONE_CALL,
    duration,
    geometric_mean,
    grouped,
    ratio,
    require,
    table,
    time_gmckp,
    time_milp,
    timed,
)

LINEUPS, DIFFER, EXPOSURE = 150, 3, 0.3


def speeds(file, wish, keywords):
    ours, result = time_gmckp(keywords, 0.2)
    theirs, found = time_milp(gmckp.to_milp(gmckp.Problem(**keywords)))
    require(abs(found.fun + result.objective) < MILP_SAME, f"{file}, {wish}")
    return ours, theirs


def summary(wish, pairs):
    ours, theirs = (geometric_mean(times) for times in zip(*pairs, strict=True))
    least = min(other / own for own, other in pairs)
    return [wish, len(pairs), duration(ours), duration(theirs), ratio(theirs / ours), ratio(least)]


def list_row(file, keywords, one_solve, k):
    problem = gmckp.Problem(**keywords)
    seconds, results = timed(
        lambda: gmckp.best(problem, k, differ=DIFFER, exposure=EXPOSURE), ONE_CALL
    )
    require(sum(one.x.astype(int) for one in results).max() <= EXPOSURE * k, f"the list for {file}")
    return [
        file,
        len(results),
        duration(seconds),
        duration(one_solve),
        f"{seconds / one_solve:.1f}",
    ]


def report(options):
    if data_folder() is None:
        return []
    cases = list(islice(salaries.cases(), 1 if options.quick else None))
    measured = [(*case, speeds(*case)) for case in cases]
    wishes = grouped(measured, lambda one: one[1]) | {"all": measured}
    rows = [summary(wish, [one[-1] for one in some]) for wish, some in wishes.items()]
    k = 4 if options.quick else LINEUPS
    lists = [
        list_row(file, keywords, pair[1], k)
        for file, wish, keywords, pair in measured
        if "stack" in wish
    ]
    return [
        "One lineup from each of six salary files. scipy.milp gets the model of `to_milp`. Times "
        "and speed-ups are geometric means.",
        table(["rule", "files", "gmckp", "scipy.milp", "speed-up", "least"], rows),
        f"## {k} lineups with the stack, `differ={DIFFER}` and `exposure={EXPOSURE}`",
        table(["file", "lineups", "gmckp", "one scipy.milp solve", "in such solves"], lists),
    ]
