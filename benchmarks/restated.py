"""The field's bags, set-union and quadratic cases, restated with `Bags`, `Fee` and `Synergies`."""

from collections import defaultdict

import numpy as np

from gmckp import Bags, Fee, Problem, Synergies, Tags

RESTATED = "/(multiple|sukp|qkp)-"  # matches their files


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
