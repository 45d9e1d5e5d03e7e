"""The search for prices. Each round sends them, and gets sums and a sample of the items.

The sample has every item of little loss, and ever fewer of the others. So a step errs by a share of
its own length, and the last steps, which only move items of little loss, are exact.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from gmckp.cluster.partitions import Partitions, most_gathered
from gmckp.cluster.rules import tasks
from gmckp.cluster.rules.constraints import Book
from gmckp.cluster.rules.partition import Plan, sheet_of
from gmckp.cluster.rules.sample import COMPANY, joined_samples
from gmckp.cluster.rules.step import Position, step_from
from gmckp.cluster.rules.strata import Strata
from gmckp.engines.common.limits import Watch
from gmckp.numbers.column import Array
from gmckp.numbers.exact import Exact

DRAWS, DRAWS_A_ROW = 10_000, 50  # for a sample; each brings a few items
MOST_ROUNDS = 60
SHORTER = (1, 1 / 4, 1 / 32)  # shares of a step, tried until one raises the bound
MOST_FAILURES = 3  # steps that do not; each doubles the sample
NOISE = Fraction(1, 2**46)  # of a bound's terms; a fall this small is none


class Point(NamedTuple):
    """The partitions at some prices. No feasible selection costs less than `bound`."""

    position: Position
    bound: Exact
    noise: Exact
    strata: Strata
    priced: list[Any]  # on the workers


class Market:
    """The partitions as sheets on the workers. A cost is an objective to minimise, exactly."""

    def __init__(self, partitions: Partitions, book: Book, watch: Watch) -> None:
        self.jobs, self.book, self.watch = partitions.jobs, book, watch
        self.size, self.most = partitions.size, partitions.most
        self.most_gathered = most_gathered(watch.options.memory_limit)
        self.long = book.objective.is_long(self.most)
        self.unit = Fraction(2) ** book.objective.exponent
        self.low, self.high = book.float_sides(self.most)
        self.bounded = np.isfinite(self.low) | np.isfinite(self.high)
        self.plans = [
            Plan(number, book.objective, self.long, book.families, book.lookups(number))
            for number in range(len(partitions.loaded))
        ]
        self.sheets = self.jobs.start(sheet_of, partitions.loaded, self.plans)
        self.rounds = self.gathered = 0

    def cost_of(self, keys: list[float], prices: Array) -> Exact:
        """The bound that the partitions' least keys give."""
        return (sum(map(Fraction, keys)) + self.book.priced_sides(prices)) * self.unit

    def is_hopeless(self, point: Point) -> bool:
        """Whether the bound is past what any selection costs, so that none is feasible."""
        return point.bound > self.most * self.book.objective.top

    def at(self, prices: Array) -> Point:
        priced = self.jobs.start(tasks.price, self.sheets, prices=prices)
        keys, sums, censuses = zip(*self.jobs.ask(tasks.totals, priced), strict=True)
        self.rounds += 1
        position = Position(prices, np.sum(sums, axis=0), self.low, self.high)
        terms = math.fsum(map(abs, keys)) + float(np.abs(prices) @ np.abs(position.sums))
        noise = NOISE * Fraction(terms) * self.unit
        strata = Strata(list(censuses), self.bounded)
        return Point(position, self.cost_of(list(keys), prices), noise, strata, priced)

    def climb(self, point: Point, tell: Callable[[Exact], None]) -> Point:
        """The best prices that can be found from these. `tell` gets each new bound."""
        draws, failures = max(DRAWS, DRAWS_A_ROW * int(self.bounded.sum())), 0
        stride = 0.0  # grows while steps fill their box, as they do if the rows cannot all hold
        while self.rounds < MOST_ROUNDS and failures < MOST_FAILURES:
            size = min(draws << failures, self.most_gathered // (COMPANY + 2) + 1)
            rates = point.strata.sample_rates(size)
            samples = self.jobs.ask(tasks.draw, self.sheets, point.priced, rates, seed=self.rounds)
            sample = joined_samples(samples)
            self.gathered += len(sample.keys)
            step = step_from(point.position, sample, self.watch, stride)
            if np.array_equal(step.prices, point.position.prices):
                break
            if (better := self._toward(point, step.prices)) is None:
                failures, stride = failures + 1, 0.0
                continue
            self.jobs.release(point.priced)
            point, in_full = better, better.position.prices is step.prices
            stride = step.moved if step.boxed and in_full else 0.0
            tell(point.bound)
            if self.is_hopeless(point) or (step.settled and in_full):
                break
        return point

    def _toward(self, point: Point, prices: Array) -> Point | None:
        before = point.position.prices
        for share in SHORTER:
            trial = self.at(prices if share == 1 else (1 - share) * before + share * prices)
            if trial.bound >= point.bound - point.noise:
                return trial
            self.jobs.release(trial.priced)
        return None
