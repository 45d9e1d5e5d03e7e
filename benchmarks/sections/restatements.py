"""The field's bags, set-union and quadratic cases, restated with `Bags`, `Fee` and `Synergies`."""

import json
import re
from collections import defaultdict
from pathlib import Path

import numpy as np

from gmckp import Bags, Fee, Problem, Synergies, Tags, read, solve

from ..cases import data_folder
from ..measure import duration, require, table, timed

RESTATED = "/(multiple|sukp|qkp)-"  # matches their files
LIMIT = 1  # seconds


def restated(problem):
    """The files have a column for each item in each bag, for each element, or for each pair."""
    if problem.budgets:
        (budget,) = problem.budgets
        bags = len(set(budget.by))
        given = budget.at_most
        capacities = list(given.values()) if isinstance(given, dict) else [given] * bags
        values, weights = problem.maximize[::bags], budget.weight[::bags]
        return Problem(maximize=values, weight=weights, rules=[Bags(capacities)])
    needs = defaultdict(list)
    for item, needed in problem.requires:
        needs[item].append(needed)
    values, weights = problem.maximize, problem.weight
    if 0 in needs:  # the items come first, and need their elements
        size = int(np.argmax(weights > 0))
        shared = {one: int(weights[one]) for some in needs.values() for one in some}
        rule = Fee(Tags([needs[item] for item in range(size)]), weight=shared)
    else:
        size = min(needs)
        rule = Synergies({tuple(pair): int(values[at]) for at, pair in needs.items()})
    return Problem(
        maximize=values[:size], weight=weights[:size], capacity=problem.capacity, rules=[rule]
    )


def outcome(problem):
    seconds, result = timed(lambda: solve(problem, time_limit=LIMIT))
    return result, duration(
        seconds
    ) if result.status == "optimal" else f"unproved {result.objective}"


def report(options):
    if (data := data_folder()) is None:
        return []
    files = [entry["file"] for entry in json.loads((data / "field.json").read_text())]
    rows = []
    for file in [one for one in files if re.search(RESTATED, one)][: 1 if options.quick else None]:
        problem = read(data / file)
        (first, as_filed), (second, anew) = outcome(problem), outcome(restated(problem))
        require(first.bound >= second.objective and second.bound >= first.objective, file)
        rows.append([Path(Path(file).stem).stem, as_filed, anew])
    return [
        f"The time to a proof, or the value after {LIMIT} s.",
        table(["case", "as filed", "restated"], rows),
    ]
