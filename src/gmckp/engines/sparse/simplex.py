"""The dual simplex method on a sparse factorisation, in floats that only steer.

Every variable has two bounds, so any basis is dual feasible once each other variable is at the
bound that its reduced cost prefers. The leaving variable is chosen by dual steepest edge, and the
ratio test flips bounds for as long as that raises the objective, as Won and Chung's walk does.
"""

import cython
from cython.cimports.gmckp.engines.sparse.factors import (
    Factors,
    SpreadRef,
    Term,
    Word,
    add_list,
    add_to,
    gather,
    make_spread,
    mark_all,
    transpose,
)
from cython.cimports.gmckp.engines.sparse.simplex import (
    CUT_OFF,
    INFEASIBLE,
    OPTIMAL,
    UNFINISHED,
    Variable,
)
from cython.cimports.gmckp.numbers.wide import i64, trailing_zeros
from cython.cimports.gmckp.presolve.table import Table, gcd, magnitude
from cython.cimports.libc.math import INFINITY, copysign, fabs, ilogb, ldexp
from cython.cimports.libcpp.algorithm import make_heap, pop_heap
from cython.cimports.libcpp.pair import pair

FEASIBLE = cython.declare(cython.double, 1e-9)  # an infeasibility this small is none
NO_PIVOT = cython.declare(cython.double, 1e-9)
MOST_CANDIDATES = cython.declare(i64, 250)  # infeasible places that are compared for one step
MOST_UPDATES = cython.declare(i64, 100)  # and one for every twenty rows, between factorisations


class Simplex:
    def __init__(self, table: Table, disturbance: float) -> None:
        """Costs are perturbed, so that ratios do not tie, by too little to matter to a bound."""
        self.table, self.width, self.factors = table, table.width, Factors()
        self.disturbance, self.random = disturbance, 1
        unit: i64 = 0
        mean = 0.0
        for column in range(table.width):
            unit = unit if unit == 1 else gcd(unit, table.cost[column])
            mean += magnitude(table.cost[column]) / cython.cast(cython.double, table.width)
        self.unit = max(unit, 1)
        jitter = min(1e-5 * (mean + 1), 0.03 * self.unit / (min(table.height, table.width) + 10))
        self.tolerance = 0.01 * jitter + 1e-14 * mean
        for column in range(table.width):
            self.random = self.random * 1664525 + 1013904223
            cost, span = cython.cast(cython.double, table.cost[column]), max(table.upper[column], 1)
            change = (jitter / span + (1e-13 + disturbance) * fabs(cost)) * (
                0.3 + self.random * 2.0**-32
            )
            self.true_cost.push_back(cost + (change if cost >= 0 else -change))
            low, high = table.lower[column], table.upper[column]
            self.now.variables.push_back(Variable(low, 0, low, high, 0, 1, -1))
        with cython.nogil:
            self.load_rows(0)

    def load_rows(self, kept: i64) -> cython.int:
        """Read the table's rows. The first `kept` keep their slacks, and the others' are basic."""
        start, cells = self.table.row_start.data(), self.table.by_row.data()
        self.height = self.table.height
        self.now.variables.resize(self.width + kept)
        self.rows.start.assign(1, 0)
        self.rows.terms.clear()
        self.scale.clear()
        for row in range(self.height):
            largest: i64 = 1
            least: i64 = 0
            most: i64 = 0
            for at in range(start[row], start[row + 1]):
                reach = cells[at].value * self.table.upper[cells[at].index]
                largest = max(largest, magnitude(cells[at].value))
                least, most = least + min(reach, 0), most + max(reach, 0)
            scale = ldexp(1, -ilogb(largest))
            self.scale.push_back(scale)
            for at in range(start[row], start[row + 1]):
                self.rows.terms.push_back(Term(cells[at].value * scale, cells[at].index))
            self.rows.start.push_back(self.rows.terms.size())
            if row >= kept:  # an absent side becomes one just past the row's reach
                low = max(self.table.low[row], least - largest) * scale
                high = min(self.table.high[row], most + largest) * scale
                self.now.variables.push_back(Variable(0, 0, low, high, 0, 1, 0))
        transpose(cython.address(self.rows), self.width, cython.address(self.columns))
        self.now.basic.clear()
        for index in range(self.width + self.height):
            if self.now.variables[index].place >= 0:
                self.now.variables[index].place = self.now.basic.size()
                self.now.basic.push_back(index)
        make_spread(cython.address(self.moved), self.height)
        make_spread(cython.address(self.spread), self.height)
        make_spread(cython.address(self.priced), self.width)
        self.own_work += 4 * self.rows.terms.size()
        return self.refactor()

    def refactor(self) -> cython.int:
        """Factorise the basis, and work out every reduced cost and amount afresh."""
        basis, variables = cython.address(self.factors.basis), self.now.variables.data()
        began, spread = self.work(), cython.address(self.spread)
        basis.start.assign(1, 0)
        basis.terms.clear()
        for index in self.now.basic:
            if index >= self.width:
                basis.terms.push_back(Term(-1, index - self.width))
            for at in range(
                self.columns.start[min(index, self.width)],
                self.columns.start[index + 1] if index < self.width else 0,
            ):
                basis.terms.push_back(self.columns.terms[at])
            basis.start.push_back(basis.terms.size())
        self.factors.factorise(self.height)
        rejected = cython.address(self.factors.rejected)
        for at in range(0, cython.cast(i64, rejected.size()), 2):
            variables[self.now.basic[rejected[0][at]]].place = -1
        for at in range(0, cython.cast(i64, rejected.size()), 2):
            slack = self.now.basic[rejected[0][at]] = self.width + rejected[0][at + 1]
            variables[slack].place, variables[slack].weight = rejected[0][at], 1
        for number in range(self.width + self.height):
            variable = variables + number
            variable.reduced_cost = variable.cost = (
                self.true_cost[number] if number < self.width else 0.0
            )
            if variable.place >= 0 and variable.cost:
                add_to(spread, variable.place, variable.cost)
        self.factors.solve_transposed(spread)
        gather(spread, cython.address(self.terms), False)
        for price in self.terms:
            variables[self.width + price.index].reduced_cost = price.value
            for at in range(self.rows.start[price.index], self.rows.start[price.index + 1]):
                variables[self.rows.terms[at].index].reduced_cost -= (
                    price.value * self.rows.terms[at].value
                )
        gather(cython.address(self.moved), cython.address(self.terms), False)
        self.now.objective = 0
        for number in range(self.width + self.height):
            variable = variables + number
            at_high: cython.bint = variable.amount >= variable.high
            variable.amount = 0
            if variable.place >= 0:
                variable.reduced_cost = 0
                continue
            if fabs(variable.reduced_cost) > 3 * self.tolerance:
                at_high = variable.reduced_cost < 0
            self._move(number, variable.high if at_high else variable.low)
        self.now.infeasible.assign(self.height // 64 + 1, 0)
        self._settle()
        for place in range(self.height):
            self._note(place)
        self.own_work += self.rows.terms.size() + 6 * (self.width + self.height)
        self.factor_work, self.is_stale = self.work() - began, False
        return 0

    def set_bounds(self, column: i64, low: float, high: float) -> cython.void:
        variable = self.now.variables.data() + column
        at_high: cython.bint = variable.amount >= variable.high > variable.low
        variable.low, variable.high = low, high
        if variable.place >= 0:
            self._note(variable.place)
            return
        if fabs(variable.reduced_cost) > self.tolerance:
            at_high = variable.reduced_cost < 0
        self._move(column, high if at_high else low)

    def solve(self, cutoff: float, steps: i64, work: i64) -> cython.int:
        """Take dual steps until the objective passes the cutoff, within these limits."""
        until = self.work() + work
        self._settle()
        for step in range(steps):
            updates: i64 = self.factors.pivots.size()
            # A factorisation is due once the updates have cost the solves as much as it would.
            burden: i64 = updates * (self.factors.updates.terms.size() + 3 * updates) // 2
            is_due: cython.bint = (
                burden > self.factor_work or updates > MOST_UPDATES + self.height // 20
            )
            if self.is_stale and self.in_trial:
                break
            if (self.is_stale or is_due) and not self.in_trial:
                self.refactor()
            if self.now.objective > cutoff:
                return CUT_OFF
            if (place := self._leaving()) < 0:
                return OPTIMAL
            if step and self.work() > until:
                break
            leaving = self.now.variables.data() + self.now.basic[place]
            excess = leaving.amount - min(max(leaving.amount, leaving.low), leaving.high)
            self.inverse_row(place, True)
            self._price()
            self.steps += 1
            if (choice := self._ratio_test(excess)) < 0:
                gather(cython.address(self.spread), cython.address(self.terms), False)
                for at in range(cython.cast(i64, self.ray.size())):
                    self.ray[at].value *= 1 if excess > 0 else -1
                return INFEASIBLE
            self.is_stale = not self._pivot(place, choice, excess)
        return UNFINISHED

    def inverse_row(self, place: i64, keep: cython.bint) -> cython.int:
        """List this row of the basis's inverse in `ray`. With `keep`, `spread` holds it too."""
        add_to(cython.address(self.spread), place, 1)
        self.factors.solve_transposed(cython.address(self.spread))
        return gather(cython.address(self.spread), cython.address(self.ray), keep)

    def begin_trials(self) -> cython.int:
        """Remember the present basis, to which `restore` returns. The caller ends the trials."""
        self._settle()
        self.saved, self.saved_updates, self.in_trial = self.now, self.factors.pivots.size(), True
        return 0

    def restore(self) -> cython.int:
        gather(cython.address(self.moved), cython.address(self.terms), False)
        self.now, self.is_stale = self.saved, False
        self.factors.forget_updates(self.saved_updates)
        self.own_work += self.width + self.height
        return 0

    def work(self) -> i64:
        return self.own_work + self.factors.work

    def _leaving(self) -> i64:
        """The place most infeasible for its weight, or -1. Each search starts further on."""
        words: i64 = self.now.infeasible.size()
        best: i64 = -1
        seen: i64 = 0
        most = 0.0
        for _ in range(words):
            self.cursor = self.cursor + 1 if self.cursor + 1 < words else 0
            bits: Word = self.now.infeasible[self.cursor]
            while bits:
                place = 64 * self.cursor + trailing_zeros(bits)
                bits &= bits - 1
                variable = self.now.variables.data() + self.now.basic[place]
                excess = max(variable.low - variable.amount, variable.amount - variable.high)
                seen += 1
                if excess * excess > most * variable.weight:
                    best, most = place, excess * excess / variable.weight
            if seen > MOST_CANDIDATES and best >= 0:
                break
        self.own_work += seen + 30
        return best

    def _price(self) -> cython.int:
        """List each variable's entry in the leaving row of the tableau, if it is not basic."""
        priced, began = cython.address(self.priced), self.own_work
        for price in self.ray:
            marking: cython.bint = 4 * (self.own_work - began) < self.width
            self.own_work += add_list(
                priced, cython.address(self.rows), price.index, price.value, marking
            )
        if 4 * (self.own_work - began) >= self.width:
            mark_all(priced)
        gather(priced, cython.address(self.pivot_row), False)
        for price in self.ray:
            self.pivot_row.push_back(Term(-price.value, self.width + price.index))
        self.own_work += 3 * self.pivot_row.size() + self.width // 128
        return 0

    def _ratio_test(self, excess: float) -> i64:
        """Flip bounds until the excess is covered. Returns the entering term of the row, or -1."""
        variables, row, left = self.now.variables.data(), self.pivot_row.data(), fabs(excess)
        self.ratios.clear()
        farthest = INFINITY  # no step passes a variable that covers the excess alone
        for at in range(cython.cast(i64, self.pivot_row.size())):
            variable = variables + row[at].index
            toward = copysign(1, variable.low + variable.high - 2 * variable.amount)
            entry, span = copysign(1, excess) * toward * row[at].value, variable.high - variable.low
            slack = toward * variable.reduced_cost
            if (slack <= farthest * entry) & (entry > NO_PIVOT) & (span > 0) & (variable.place < 0):
                ratio = max(slack, 0.0) / entry
                self.ratios.push_back(pair[cython.double, i64](-ratio, at))
                if entry * span >= left:
                    farthest = min(farthest, ratio + self.tolerance / entry)
        ratios = self.ratios.data()
        size: i64 = self.ratios.size()
        make_heap(ratios, ratios + size)
        end, reach, largest = size, INFINITY, 0.0  # the ratios that were taken lie from `end` on
        covering: i64 = -1
        best: i64 = -1
        while end and -ratios[0].first <= reach:
            pop_heap(ratios, ratios + end)
            end -= 1
            term = row[ratios[end].second]
            if covering < 0:
                left -= fabs(term.value) * (variables[term.index].high - variables[term.index].low)
                largest = max(largest, fabs(term.value))
                covering = end if left <= FEASIBLE else -1
            if covering >= 0:  # of those that nearly tie, the largest pivot is best (Harris)
                reach = min(reach, self.tolerance / fabs(term.value) - ratios[end].first)
                if best < 0 or fabs(term.value) > fabs(row[ratios[best].second].value):
                    best = end
        self.own_work += size + 8 * (size - end)
        if covering < 0:
            return -1
        while fabs(row[ratios[best].second].value) < 1e-4 * largest:  # a shorter step is safer
            best = covering = covering + 1
        for at in range(covering + 1, size):
            index = row[ratios[at].second].index
            at_low: cython.bint = variables[index].amount <= variables[index].low
            self._move(index, variables[index].high if at_low else variables[index].low)
        return ratios[best].second

    def _pivot(self, place: i64, choice: i64, excess: float) -> cython.bint:
        """Exchange the two variables. Returns False if the factors have lost their accuracy."""
        variables, spread = self.now.variables.data(), cython.address(self.spread)
        index, entry = self.pivot_row[choice].index, self.pivot_row[choice].value
        entering, leaving = variables + index, variables + self.now.basic[place]
        norm = 0.0
        for term in self.ray:
            norm += term.value * term.value
        self.factors.solve(spread)  # it holds the row of the inverse, for the weights
        self._settle()
        self._add_column(cython.address(self.moved), index, 1)
        self.factors.solve(cython.address(self.moved))
        pivot = self.moved.values[place]
        gather(cython.address(self.moved), cython.address(self.image), False)
        is_sound: cython.bint = fabs(pivot - entry) <= 1e-6 * fabs(entry)
        if not fabs(pivot) > 0.1 * fabs(entry) or (not is_sound and self.factors.pivots.size()):
            gather(spread, cython.address(self.terms), False)
            return False
        bound = leaving.high if excess > 0 else leaving.low
        change, step = (leaving.amount - bound) / pivot, entering.reduced_cost / entry
        if step * excess < 0:  # within the tolerance it has the wrong sign, so its cost is shifted
            entering.cost -= entering.reduced_cost
            self.now.objective -= entering.reduced_cost * entering.amount
            step = 0
        step *= 1 + self.disturbance
        for term in self.pivot_row:
            if variables[term.index].place < 0:
                variables[term.index].reduced_cost -= step * term.value
        for term in self.image:
            variable, ratio = variables + self.now.basic[term.index], term.value / pivot
            variable.amount -= change * term.value
            self.now.objective -= change * term.value * variable.cost
            weight = variable.weight + ratio * (ratio * norm - 2 * spread.values[term.index])
            variable.weight = min(max(weight, 1e-4), 1e20)
            self._note(term.index)
        gather(spread, cython.address(self.terms), False)
        self.now.objective += change * entering.cost
        entering.amount += change
        entering.reduced_cost, entering.place = 0, place
        entering.weight = min(max(norm / (pivot * pivot), 1e-4), 1e20)
        leaving.amount, leaving.reduced_cost, leaving.place = bound, -step, -1
        self.now.basic[place] = index
        self._note(place)
        self.factors.replace(place, cython.address(self.image))
        self.own_work += 5 * self.image.size()
        return True

    def _add_column(self, spread: SpreadRef, index: i64, times: float) -> cython.void:
        if index >= self.width:
            add_to(spread, index - self.width, -times)
            return
        add_list(spread, cython.address(self.columns), index, times, True)

    def _move(self, index: i64, amount: float) -> cython.void:
        """Move a variable that is not basic. The basic ones follow at the next `_settle`."""
        variable = self.now.variables.data() + index
        if change := amount - variable.amount:
            self._add_column(cython.address(self.moved), index, change)
            variable.amount, self.has_moved = amount, True
            self.now.objective += change * variable.cost

    def _settle(self) -> cython.int:
        if not self.has_moved:
            return 0
        self.has_moved = False
        self.factors.solve(cython.address(self.moved))
        gather(cython.address(self.moved), cython.address(self.terms), False)
        for term in self.terms:
            variable = self.now.variables.data() + self.now.basic[term.index]
            variable.amount -= term.value
            self.now.objective -= term.value * variable.cost
            self._note(term.index)
        return 0

    def _note(self, place: i64) -> cython.void:
        """Mark whether the variable in this place is out of its bounds."""
        variable = self.now.variables.data() + self.now.basic[place]
        margin = FEASIBLE * (1 + 1e-3 * fabs(variable.amount))
        is_out: Word = (variable.amount < variable.low - margin) | (
            variable.amount > variable.high + margin
        )
        word = self.now.infeasible.data() + (place >> 6)
        word[0] = word[0] & ~(cython.cast(Word, 1) << (place & 63)) | is_out << (place & 63)
