# cython: language_level=3, infer_types=True, cdivision=True, auto_pickle=False
"""The compiled search as Python sees it: the price search, then the rounds."""

import math
from typing import Any

import cython
import numpy as np
from cython.cimports.gmckp.native.base import (
    UNBOUNDED,
    address,
    bit_length,
    ceil_div,
    flag,
    i64,
    i128,
    key,
    minus,
    point,
)
from cython.cimports.gmckp.native.grade import grade_items
from cython.cimports.gmckp.native.incumbent import Incumbent
from cython.cimports.gmckp.native.price import Bracket
from cython.cimports.gmckp.native.rounds import Rounds


class Search:
    def __init__(self, form: Any, watch: Any) -> None:
        self.form, self.watch, self.demand = form, watch, form.demand
        self.chosen = np.empty(len(form.cost), bool)
        self.bracket = Bracket(form, self.chosen)
        nodes = min(watch.node_limit - watch.nodes, UNBOUNDED)
        self.best = Incumbent(self._poll, watch.gap, watch.allowance, nodes)

    def solve(self, beat: Any, settings: Any) -> None:
        """Look for the best selection that costs less than `beat`. The watch may raise."""
        limit: i64 = UNBOUNDED // 2
        if beat < math.inf:
            limit = max(-limit, min(beat - self.form.offset, limit))
        self.rounds = Rounds(self.bracket, self.best, settings, self.watch.memory_limit)
        if self.best.gap:
            self.best.zero = max(-1e300, min(self.form.offset + self.watch.zero, 1e300))
        try:
            with cython.nogil:
                self._solve(limit)
        except MemoryError:
            if not (self.rounds.size and self.rounds.settings.program):
                raise
            self.rounds.program.store.release()
            self.rounds.settings.program = False
            with cython.nogil:
                self.rounds.run()
        finally:
            self._count()
            self.best.poll = None

    def selection(self) -> Any:
        """The best selection, or None. Call it once."""
        if self.best.cost == UNBOUNDED:
            return None
        for item in self.best.flips:
            self.bracket.chosen[item] ^= 1
        return self.chosen

    def figures(self) -> tuple[Any, Any]:
        """The best cost and the bound."""
        base: Any = self.form.offset + self.bracket.base.cost
        cost = math.inf if self.best.cost == UNBOUNDED else base + self.best.cost
        if self.best.bound == UNBOUNDED:
            return cost, math.inf
        return cost, -math.inf if self.best.bound == -UNBOUNDED else base + self.best.bound

    def relax(self) -> Any:
        """The base, the price and the crossing swap; or None if the demand is out of reach."""
        with cython.nogil:
            feasible = self._root()
        self.best.poll = None
        crossing = self.bracket.crossing
        swap = (crossing.leaving, crossing.entering) if self.bracket.crossing_group >= 0 else None
        return (self.chosen, swap) if feasible else None

    def undecided(self, target: Any) -> tuple[Any, Any]:
        """The base, and the items in which a selection of cost at most `target` can differ."""
        grades = np.empty(len(self.chosen), np.uint8)
        marks = cython.cast(cython.pointer[flag], address(grades))
        up_to: i64[128]
        with cython.nogil:
            self._root()
            form = cython.address(self.bracket.form)
            grade_items(form, self.price, self.bracket.chosen, marks, up_to)
        self.best.poll = None
        base = self.bracket.base
        reach: i128 = key(self.price, target - self.form.offset - base.cost, self.demand - base.weight)
        return self.chosen, (grades <= bit_length(reach)).nonzero()[0]

    def _poll(self, best: Incumbent) -> None:
        self._count()
        self.watch.check(*self.figures())

    def _count(self) -> None:
        best = self.best
        self.watch.count(best.nodes, best.steps_up, best.steps_down, best.states)
        best.node_limit -= best.nodes
        best.nodes = best.steps_up = best.steps_down = best.states = 0

    def _root(self) -> cython.bint:
        """Find the root price and the base. Returns whether the demand can be met."""
        self.bracket.prepare()
        self.price = point(0, 1)
        light = self.bracket.evaluate(self.price)
        self.bracket.keep(False)
        if light.weight >= self.demand:
            self.bracket.settle(0)
            return True
        heavy = self.bracket.evaluate(point(1, 0))
        if heavy.weight < self.demand:
            return False
        self.bracket.keep(True)
        while True:
            self.bracket.drop_decided()
            self.price = minus(heavy, light)
            found = self.bracket.evaluate(self.price)
            gain = minus(found, light)
            if key(self.price, gain.cost, gain.weight) == 0:
                break
            self.bracket.keep(found.weight >= self.demand)
            light, heavy = self.bracket.short_side.total, self.bracket.long_side.total
        self.bracket.settle(self.demand - light.weight)
        return True

    def _solve(self, beat: i64) -> cython.int:
        self.best.nodes += 1
        if not self._root():
            self.best.bound = UNBOUNDED
            return 0
        base, crossing = self.bracket.base, self.bracket.crossing
        self.best.zero += base.cost
        self.best.cutoff = beat - 1 - base.cost
        if self.bracket.crossing_group < 0:
            self.best.improve(0)
            self.best.bound = 0
            return 0
        self.best.improve(crossing.change.cost)
        if crossing.leaving >= 0:
            self.best.flips.push_back(crossing.leaving)
        if crossing.entering >= 0:
            self.best.flips.push_back(crossing.entering)
        missing = self.demand - base.weight
        self.best.bound = ceil_div(cython.cast(i128, self.price.cost) * missing, self.price.weight)
        if self.best.bound <= self.best.cutoff:
            self.rounds.begin(self.price, missing)
            self.rounds.run()
        return 0
