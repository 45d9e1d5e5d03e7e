"""One solve under many rows, from the frame to the result.

Prices are found for the rows. The items that lose least at those prices are gathered with their
own numbers, and solved as on one machine. A selection that changes any other item costs at least
the prices' bound plus that item's loss; the core widens until this is no less than the best found.

Three things decide `optimal`. The keys are floats that are never too high (sheet.py). Their least
sum and the losses are rounded down (choice.py, tasks.py). From there on, bounds, sides and the sums
of the held items are exact. How the prices and the core were chosen affects only the time.
"""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from gmckp.cluster.jobs import Jobs
from gmckp.cluster.partitions import Input, Partitions
from gmckp.cluster.result import ClusterResult
from gmckp.cluster.rows import Layout
from gmckp.cluster.rules import reasons, tasks
from gmckp.cluster.rules.constraints import Book, Stated
from gmckp.cluster.rules.core import Core
from gmckp.cluster.rules.incumbent import Found, Standing
from gmckp.cluster.rules.measure import contents
from gmckp.cluster.rules.prices import Market, Point
from gmckp.cluster.rules.step import step_from
from gmckp.engines.common.limits import Watch
from gmckp.engines.common.outcome import HALTS, Stopped, stop_of
from gmckp.presolve.form import Cost
from gmckp.report.excerpt import goal_of
from gmckp.report.status import Stop
from gmckp.report.used import uses_of
from gmckp.solving.exactly import solve_exactly
from gmckp.solving.solution_pool import TOLERANCE

FIRST_CORE = 50_000  # items; a problem with no more is gathered whole
CORE_A_ROW = 100  # items for each row, if that makes the first core larger
GROWTH = 4  # of the core, from one round to the next


class RuledSearch:
    def __init__(self, stated: Stated, watch: Watch) -> None:
        self.stated, self.standing = stated, Standing(stated.knapsack, watch)
        self.watch = watch._replace(report=self.standing.report())
        self.market: Market | None = None
        self.reason: str | None = None

    def solve(self, client: Any, source: Input, layout: Layout) -> ClusterResult:
        stop = Stop.FINISHED
        with Jobs(client, lambda: self.watch.check(0, 0)) as jobs:
            try:
                self.partitions = Partitions(source, layout, jobs)
                self.reason = self._search(self.partitions)
            except HALTS as cause:
                stop = stop_of(cause)
        return self._result(source.frame, stop)

    def _search(self, partitions: Partitions) -> str | None:
        """Returns the reason, if no selection is feasible."""
        book = Book(self.stated, partitions.jobs.ask(contents, partitions.loaded))
        if (reason := partitions.clash or reasons.empty_range(book)) is not None:
            return reason
        market = self.market = Market(partitions, book, self.watch)
        self.standing.learn(book.objective, market.long)
        size = min(max(FIRST_CORE, CORE_A_ROW * len(book)), market.most_gathered)
        point = market.at(np.zeros(len(book)))
        self.standing.raise_bound(point.bound)
        if market.size > size and market.bounded.any():
            point = market.climb(point, self.standing.raise_bound)
            if market.is_hopeless(point):
                return reasons.from_prices(market, point.position.prices)
        while True:
            core = self._gather(market, point, size)
            self._solve_core(market, point, core)
            if self.standing.bound == math.inf:
                whole = len(core) == market.size
                return reasons.from_all_items(market, core) if whole else reasons.in_general(book)
            if self.standing.is_enough() or core.held_loss == math.inf:
                return None
            if size == market.most_gathered:
                raise Stopped(Stop.MEMORY_LIMIT)
            size = min(GROWTH * size, market.most_gathered)
            del core  # before the next arrives

    def _gather(self, market: Market, point: Point, size: int) -> Core:
        sheets = market.sheets
        rates = [None] * len(sheets) if market.size <= size else point.strata.core_rates(size)
        core = Core(market.book, market.jobs.ask(tasks.gather, sheets, point.priced, rates))
        market.gathered += len(core)
        return core

    def _outside(self, market: Market, point: Point, core: Core) -> Cost:
        """The least cost of a selection that changes an item outside the core.

        The jitter weakens the point's own bound. The core's relaxation gives prices without it.
        """
        if core.held_loss == math.inf:
            return math.inf
        prices = step_from(point.position, core.sample, self.watch).prices
        found = market.jobs.ask(tasks.bound, market.sheets, point.priced, core.items, prices=prices)
        bound = market.cost_of([keys for keys, _ in found], prices)
        self.standing.raise_bound(bound)
        return max(
            point.bound + Fraction(core.held_loss) * market.unit,
            bound + Fraction(min(loss for _, loss in found)) * market.unit,
        )

    def _solve_core(self, market: Market, point: Point, core: Core) -> None:
        standing, options = self.standing, self.watch.options
        outside = self._outside(market, point, core)
        # The tolerance counts the items that are held too. A gap says as much, but for a constant.
        tolerant = market.long and not options.gap
        constant = 0 if tolerant else standing.constant
        listener = standing.listener(constant, outside)
        options = options._replace(gap=TOLERANCE if tolerant else options.gap, listener=listener)
        known = None if standing.best is None else core.selection(standing.best.flips)
        watch = Watch(options, self.watch.tally)
        (answer,) = solve_exactly(core.model(constant), 1, watch, known, market.long)
        if (x := answer.x) is not None:
            cost = standing.cost_of(answer.objective, constant)
            prices = point.position.prices
            standing.best = Found(cost, core.magnitude(x), core.sums(x), prices, core.flips(x))
        if answer.bound is not None:
            standing.raise_bound(min(standing.cost_of(answer.bound, constant), outside))
        elif answer.proved:
            standing.raise_bound(outside)
        if answer.stop is not Stop.FINISHED and standing.bound < math.inf:
            raise Stopped(answer.stop)

    def _result(self, frame: Any, stop: Stop) -> ClusterResult:
        market, best, goal = self.market, self.standing.best, goal_of(self.stated.knapsack)
        counts = (0, 0) if market is None else (market.rounds, market.gathered)
        facts = self.reason, self.watch.tally.stats(), *counts, goal
        if market is None or best is None:
            figures = self.standing.figures(stop, None, infeasible=self.reason is not None)
            return ClusterResult(*figures, frame.head(0, compute=False), *facts)
        book, shares = market.book, zip(market.plans, best.flips, strict=True)
        masks = [tasks.Pick(plan, best.prices, flips).mask for plan, flips in shares]
        figures = self.standing.figures(stop, book.weight(best.sums), infeasible=False)
        used = book.used(best.sums)
        uses, more = uses_of(book.stand_in, used)
        rows = self.partitions.chosen_rows(masks)
        return ClusterResult(*figures, rows, *facts, tuple(used), tuple(uses), more)
