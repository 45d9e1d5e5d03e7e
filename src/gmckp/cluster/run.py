"""One solve on a cluster, from the frame to the result."""

import math
from functools import partial
from typing import Any

from gmckp.cluster import tasks
from gmckp.cluster.jobs import Jobs
from gmckp.cluster.partitions import Input, Partitions, most_gathered
from gmckp.cluster.result import ClusterResult
from gmckp.cluster.rounded import finish_exactly, root_bound
from gmckp.cluster.rows import Layout
from gmckp.engines.common.limits import Watch
from gmckp.engines.common.outcome import HALTS, Outcome
from gmckp.engines.one_row.search import search_one_row
from gmckp.engines.one_row.shards.combine import Combination, Recipe
from gmckp.model.knapsack import Knapsack, meets_rhs
from gmckp.model.rules.weight import out_of_reach
from gmckp.numbers.exact import exact
from gmckp.presolve.scaling import Scale
from gmckp.report.excerpt import goal_of
from gmckp.report.status import Stop
from gmckp.solving.answer import Answer, figures_of, progress_of, true_bound

NO_FIGURES = math.inf, -math.inf


class ClusterSearch:
    def __init__(self, knapsack: Knapsack, watch: Watch) -> None:
        """The knapsack has no items: it holds the senses, the right-hand side and the constant."""
        self.knapsack, self.watch, self.outcome = knapsack, watch, Outcome()
        self.answer = Answer(Stop.FINISHED, proved=False)
        self.recipe: Recipe | None = None
        self.reason: str | None = None
        self.rounds = self.gathered = 0
        self.watch = self._in_units(None)

    def _in_units(self, scale: Scale | None) -> Watch:
        """With no scale, the search's figures are not the problem's, and progress shows none."""
        options, tally = self.watch.options, self.watch.tally
        if options.listener is None:
            return Watch(options, tally)
        describe = partial(
            progress_of, self.knapsack.sense, self.knapsack.constant, scale or Scale(1), tally
        )
        report = partial(options.listener, describe)
        return Watch(options, tally, report=report if scale else lambda *_: report(*NO_FIGURES))

    def solve(self, client: Any, source: Input, layout: Layout) -> ClusterResult:
        partitions, outcome = None, self.outcome
        with Jobs(client, lambda: self.watch.check(outcome.cost, outcome.bound)) as jobs:
            try:
                partitions = Partitions(source, layout, jobs)
                self._search(partitions)
            except HALTS as cause:
                outcome.halt(cause)
                self.answer.stop = outcome.stop
        surveys = [] if partitions is None else partitions.surveys
        whole = (
            all(s.objective.whole for s in surveys)
            and exact(self.knapsack.constant).denominator == 1
        )
        found, whole_weight = self.recipe is not None, all(s.weight.whole for s in surveys)
        figures = figures_of(self.answer, found, self.knapsack.sense, whole, whole_weight)
        rows = (
            partitions.chosen_rows(pick.mask for pick in partitions.picks(self.recipe))
            if partitions and self.recipe
            else source.frame.head(0, compute=False)
        )
        counts = self.rounds, self.gathered
        return ClusterResult(
            *figures, rows, self.reason, self.watch.tally.stats(), *counts, goal_of(self.knapsack)
        )

    def _search(self, partitions: Partitions) -> None:
        knapsack = self.knapsack
        if partitions.clash is not None:
            self.reason, self.answer.proved = partitions.clash, True
            return
        partitions.standardize(knapsack.sense, knapsack.direction)
        cost, weight = (unit.scale for unit in partitions.units)
        watch = self._in_units(cost if weight.exact else None)
        self.watch = watch._replace(gap=watch.options.gap, zero=cost.inward(knapsack.constant))
        # Rounded weights that reach `demand` are sure to fit, and all that fit reach `least`.
        demand = math.ceil(weight.inward(knapsack.rhs))
        least = demand - weight.over
        combination = self._combine(partitions, demand)
        if self.outcome.bound == math.inf:
            nearest = sum(partitions.jobs.ask(tasks.extreme, partitions.problems))
            if not meets_rhs(knapsack, nearest):
                self.reason, self.answer.proved = (
                    out_of_reach(knapsack.direction, knapsack.rhs, nearest),
                    True,
                )
                return
            self.outcome.bound, demand = -math.inf, least
            combination = self._combine(partitions, least)
        if not (cost.exact and weight.exact):
            self._finish_rounded(partitions, combination, demand - least)
        elif (recipe := combination.recipe) is not None:
            objective = true_bound(knapsack.constant, cost, self.outcome.cost) or 0
            bound = true_bound(knapsack.constant, cost, self.outcome.bound)
            self.answer = Answer(self.outcome.stop, objective == bound, bound, objective=objective)
            self.answer.weight = weight.outward(recipe.weight)
            self.recipe = recipe
        else:
            self.answer.stop = self.outcome.stop

    def _combine(self, partitions: Partitions, demand: int) -> Combination:
        most_core = most_gathered(self.watch.options.memory_limit)
        combination = Combination(
            partitions, demand, 0, self.watch, search_one_row, most_core, self.outcome
        )
        combination.run()
        self.rounds += combination.rounds
        self.gathered += combination.gathered
        return combination

    def _finish_rounded(self, partitions: Partitions, combination: Combination, spare: int) -> None:
        """Finish exactly; or if there is no time, sum the rounded search's selection afresh."""
        knapsack, outcome, root = self.knapsack, self.outcome, combination.root
        if root is not None and outcome.stop in (Stop.FINISHED, Stop.MEMORY_LIMIT):
            try:
                self.answer, self.recipe, rows = finish_exactly(
                    knapsack, partitions, combination, spare
                )
                self.gathered += rows
                if self.recipe is not None:
                    return
                outcome.stop = self.answer.stop
            except HALTS as cause:
                outcome.halt(cause)
        self.answer.stop = outcome.stop
        if (recipe := combination.recipe) is None:
            return
        partitions.jobs.check = lambda: None  # one last pass, whatever the clock says
        objective, weight = partitions.exact_sums(recipe)
        if meets_rhs(knapsack, weight):
            scale = partitions.units.cost.scale
            bound = None if root is None else root_bound(knapsack, scale, root, spare)
            objective += exact(knapsack.constant)
            self.answer = Answer(outcome.stop, False, bound, objective=objective, weight=weight)
            self.recipe = recipe
