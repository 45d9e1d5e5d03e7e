"""Reliability branching: pseudo-costs, with a few trial steps for a column that has too few."""

import cython
from cython.cimports.gmckp.engines.sparse.simplex import INFEASIBLE, Simplex
from cython.cimports.gmckp.numbers.wide import i64
from cython.cimports.libc.math import floor
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair

WHOLE = cython.declare(cython.double, 1e-6)  # an amount this near to a whole number is one
RELIABLE = cython.declare(cython.double, 2)  # trials on each side
LOOK_AHEAD = cython.declare(i64, 6)  # trials in a row that find nothing better
TRIAL_STEPS = cython.declare(i64, 30)


class Brancher:
    def __init__(self, simplex: Simplex) -> None:
        self.simplex = simplex
        self.costs.resize(simplex.width + 1)

    def list_fractional(self) -> cython.bint:
        """List the basic columns whose amounts are fractional. Returns whether there are any."""
        self.fractional.clear()
        for index in self.simplex.now.basic:
            variable = self.simplex.now.variables.data() + index
            part = variable.amount - floor(variable.amount)
            inside: cython.bint = variable.low < variable.amount < variable.high
            if index < self.simplex.width and inside and WHOLE < part < 1 - WHOLE:
                self.fractional.push_back(pair[cython.double, i64](part, index))
        return not self.fractional.empty()

    def choose(self, cutoff: float, may_try: cython.bint) -> i64:
        """The listed column whose two children promise the highest bounds."""
        least = 1e-6 * self.simplex.unit
        for at in range(cython.cast(i64, self.fractional.size())):
            column = self.fractional[at].second
            score = (self.expected(column, False) + least) * (self.expected(column, True) + least)
            self.fractional[at].first = -score
        sort(self.fractional.begin(), self.fractional.end())
        best, most, began = self.fractional[0].second, -1.0, self.simplex.work()
        fruitless: i64 = 0
        for entry in self.fractional:
            column, score = entry.second, -entry.first
            cost = self.costs.data() + column
            if may_try and min(cost.trials[0], cost.trials[1]) < RELIABLE:
                if not self.simplex.in_trial:
                    self.simplex.begin_trials()
                score = self._tried(column, False, cutoff) + least
                score *= self._tried(column, True, cutoff) + least
            fruitless += 1
            if score > most:
                best, most, fruitless = column, score, 0
            if fruitless >= LOOK_AHEAD or self.simplex.work() - began > 3_000_000:
                break
        self.simplex.in_trial = False
        self.trial_work += self.simplex.work() - began
        return best

    def expected(self, column: i64, up: cython.bint) -> float:
        amount, cost = self.simplex.now.variables[column].amount, self.costs.data() + column
        distance = floor(amount) + 1 - amount if up else amount - floor(amount)
        if not cost.trials[up]:
            cost = self.costs.data() + self.simplex.width
        return distance * (
            cost.gains[up] / cost.trials[up] if cost.trials[up] else self.simplex.unit
        )

    def learn(self, column: i64, up: cython.bint, distance: float, gain: float) -> cython.void:
        if distance > WHOLE and gain == gain:
            for turn in range(2):
                cost = self.costs.data() + (self.simplex.width if turn else column)
                cost.gains[up] += max(gain, 0.0) / distance
                cost.trials[up] += 1

    def _tried(self, column: i64, up: cython.bint, cutoff: float) -> float:
        """What a few steps on one side raise the objective by."""
        variable, before = self.simplex.now.variables[column], self.simplex.now.objective
        below = floor(variable.amount)
        self.simplex.set_bounds(
            column, below + 1 if up else variable.low, variable.high if up else below
        )
        status = self.simplex.solve(cutoff, TRIAL_STEPS, 1_000_000)
        gain = min(self.simplex.now.objective, cutoff) - before
        self.simplex.restore()
        if status == INFEASIBLE:
            gain = min(
                cutoff - before,
                10 * (max(gain, 0.0) + self.expected(column, up)) + self.simplex.unit,
            )
        self.learn(column, up, below + 1 - variable.amount if up else variable.amount - below, gain)
        return max(gain, 0.0)
