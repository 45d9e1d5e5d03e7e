"""One solve on a cluster, from the frame to the result."""

import math
from functools import partial
from typing import Any

from gmckp.cluster import tasks
from gmckp.cluster.jobs import Jobs
from gmckp.cluster.partitions import Spread
from gmckp.cluster.result import ClusterResult
from gmckp.cluster.rounded import finish_exactly
from gmckp.cluster.rows import Layout
from gmckp.engines.common.watch import HALTS, Outcome, Watch
from gmckp.engines.search import search
from gmckp.engines.shards.combine import Combination, Recipe
from gmckp.form.scaling import Scale
from gmckp.model.problem import Model
from gmckp.numbers.exact import exact
from gmckp.report.excerpt import goal_of
from gmckp.report.result import Stop
from gmckp.solving.answer import Answer, figures_of, meets_rhs, progress_of, stats_of, true_bound
from gmckp.solving.feasibility import out_of_reach

MOST_CORE = 1_000_000  # rows that the client gathers at once
ROW_BYTES = 400  # what a gathered row takes while it is solved


class Run:
    def __init__(self, model: Model, watch: Watch) -> None:
        """The model has no items: it holds the senses, the right-hand side and the constant."""
        self.model, self.watch, self.outcome = model, watch, Outcome()
        self.answer = Answer(Stop.FINISHED, proved=False)
        self.recipe: Recipe | None = None
        self.reason: str | None = None
        self.rounds = self.gathered = 0
        self._listen(None)

    def _listen(self, scale: Scale | None) -> None:
        """With no scale, the search's figures are not the problem's, and progress shows none."""
        if (listener := self.watch.listener) is not None:
            describe = partial(progress_of, self.model, scale or Scale(1), self.watch)
            blank = math.inf, -math.inf
            self.watch.report = lambda *found: listener(describe, *(found if scale else blank))

    def solve(self, client: Any, frame: Any, layout: Layout) -> ClusterResult:
        spread, outcome = None, self.outcome
        with Jobs(client, lambda: self.watch.check(outcome.cost, outcome.bound)) as jobs:
            try:
                spread = Spread(frame, layout, jobs)
                self._search(spread)
            except HALTS as cause:
                outcome.halt(cause)
                self.answer.stop = outcome.stop
        surveys = [] if spread is None else spread.surveys
        whole = (
            all(s.objective.whole for s in surveys) and exact(self.model.constant).denominator == 1
        )
        found, whole_weight = self.recipe is not None, all(s.weight.whole for s in surveys)
        figures = figures_of(self.answer, found, self.model.sense, whole, whole_weight)
        rows = (
            spread.chosen_rows(self.recipe)
            if spread and self.recipe
            else frame.head(0, compute=False)
        )
        counts = self.rounds, self.gathered
        return ClusterResult(
            *figures, rows, self.reason, stats_of(self.watch), *counts, goal_of(self.model)
        )

    def _search(self, spread: Spread) -> None:
        model, watch = self.model, self.watch
        if spread.clash is not None:
            self.reason, self.answer.proved = spread.clash, True
            return
        spread.standardize(model.sense, model.direction)
        cost, weight = (unit.scale for unit in spread.units)
        watch.zero = cost.inward(model.constant)
        self._listen(cost if weight.exact else None)
        # With rounded weights, ask for enough more that the selection is sure to fit.
        least = math.ceil(weight.inward(model.rhs)) - weight.over
        demand = least + weight.over
        combination = self._combine(spread, demand)
        if self.outcome.bound == math.inf:
            nearest = sum(spread.jobs.ask(tasks.extreme, spread.problems))
            if not meets_rhs(model, nearest):
                self.reason, self.answer.proved = out_of_reach(model, nearest), True
                return
            self.outcome.bound, demand = -math.inf, least
            combination = self._combine(spread, least)
        if not (cost.exact and weight.exact):
            self._finish_rounded(spread, combination, demand - least)
        elif (recipe := combination.recipe) is not None:
            objective = true_bound(model, cost, self.outcome.cost) or 0
            bound = true_bound(model, cost, self.outcome.bound)
            self.answer = Answer(
                self.outcome.stop,
                objective == bound,
                bound,
                None,
                None,
                objective,
                weight.outward(recipe.weight),
            )
            self.recipe = recipe
        else:
            self.answer.stop = self.outcome.stop

    def _combine(self, spread: Spread, demand: int) -> Combination:
        most_core = max(1, min(MOST_CORE, self.watch.memory_limit // ROW_BYTES))
        combination = Combination(spread, demand, 0, self.watch, search, most_core, self.outcome)
        combination.run()
        self.rounds += combination.rounds
        self.gathered += combination.gathered
        return combination

    def _finish_rounded(self, spread: Spread, combination: Combination, spare: int) -> None:
        """Finish exactly; or if there is no time, sum the rounded search's selection afresh."""
        model, outcome = self.model, self.outcome
        if outcome.stop in (Stop.FINISHED, Stop.MEMORY_LIMIT):
            try:
                self.answer, self.recipe, rows = finish_exactly(model, spread, combination, spare)
                self.gathered += rows
                if self.recipe is not None:
                    return
                outcome.stop = self.answer.stop
            except HALTS as cause:
                outcome.halt(cause)
        self.answer.stop = outcome.stop
        if (recipe := combination.recipe) is None:
            return
        spread.jobs.check = lambda: None  # one last pass, whatever the clock says
        objective, weight = spread.exact_sums(recipe)
        if meets_rhs(model, weight):
            root, bound = combination.root, None
            if root is not None:
                relaxed = (root.relaxed - root.price[0] * spare) // root.price[1]
                bound = true_bound(model, spread.units[0].scale, relaxed)
            self.answer = Answer(
                outcome.stop, False, bound, None, None, objective + exact(model.constant), weight
            )
            self.recipe = recipe
