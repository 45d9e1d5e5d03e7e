"""The relaxation's whole curve: every step of the paper's walk, from the cheapest basis on.

A group's steps do not depend on the other groups, so each lists its own, and one sort orders them.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.gmckp.engines.common.base import Point, cheaper, key, minus, plus, point
from cython.cimports.gmckp.engines.one_row.root.choose import choose
from cython.cimports.gmckp.engines.one_row.root.price import Bracket
from cython.cimports.gmckp.numbers.wide import address, i64
from cython.cimports.libcpp.algorithm import sort

WORK_BETWEEN_TICKS = cython.declare(i64, 1_000_000)  # items looked at


class Corners:
    def __init__(self, form: Any, tick: Any) -> None:
        """`tick` is called now and then, and may raise."""
        self.bracket, self.tick = Bracket(form, np.empty(len(form.cost), bool)), tick

    def arrays(self) -> tuple[Any, Any]:
        """The weight and the cost, less the offset, at each corner. Tied steps make none."""
        with cython.nogil:
            self.bracket.prepare()
            for group in range(self.bracket.form.groups):
                self._add_group(group)
            sort(self.steps.begin(), self.steps.end(), _sooner)
        size: i64 = self.steps.size()
        weights, costs = np.empty(size + 1, np.int64), np.empty(size + 1, np.int64)
        weight = cython.cast(cython.pointer[i64], address(weights))
        cost = cython.cast(cython.pointer[i64], address(costs))
        count: i64 = 0
        total, ratio = self.first, point(0, 1)
        for step in self.steps:
            weight[count], cost[count] = total.weight, total.cost
            count += cheaper(ratio, step)
            total, ratio = plus(total, step), step
        weight[count], cost[count] = total.weight, total.cost
        return weights[: count + 1], costs[: count + 1]

    def _add_group(self, group: i64) -> cython.int:
        """List a group's steps, by trying the price at the slope between two choices.

        Either both are best at that price, or a third lies between them.
        """
        form = cython.address(self.bracket.form)
        first, end = form.start[group], form.start[group + 1]
        if form.low[group] == 0 and form.high[group] == end - first:
            for item in range(first, end):
                own = point(form.cost[item], form.weight[item])
                self.first = plus(self.first, own) if own.cost < 0 else self.first
                self._add_step(minus(point(0, 0), own) if own.cost < 0 else own)
            return 0
        lighter = self._choice(group, point(0, 1))
        self.first = plus(self.first, lighter)
        self.waiting.push_back(self._choice(group, point(1, 0)))
        while not self.waiting.empty():
            self._spend(end - first)
            step = minus(self.waiting.back(), lighter)
            if step.weight > 0:
                between = self._choice(group, step)
                gain = minus(between, lighter)
                if key(step, gain.cost, gain.weight) < 0:
                    self.waiting.push_back(between)
                    continue
                self._add_step(step)
                lighter = self.waiting.back()
            self.waiting.pop_back()
        return 0

    def _add_step(self, step: Point) -> cython.int:
        if step.weight > 0:
            self.steps.push_back(step)
        return 0

    def _choice(self, group: i64, price: Point) -> Point:
        form = cython.address(self.bracket.form)
        return choose(form, group, price, self.bracket.chosen, self.bracket.scratch.data())

    def _spend(self, work: i64) -> cython.int:
        self.work += work
        if self.work >= WORK_BETWEEN_TICKS:
            self.work = 0
            with cython.gil:
                self.tick()
        return 0


def _sooner(step: Point, other: Point) -> cython.bint:
    return cheaper(step, other)
