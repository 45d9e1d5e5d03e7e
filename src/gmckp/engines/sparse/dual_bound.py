"""The bound on which every prune and fixing of this engine rests, in exact integers.

Take any price for each row, and let a column's reduced cost be its cost less its priced entries. A
selection that keeps the rows costs at least the priced sides, plus each reduced cost times the
bound of its column that makes it least. That holds whatever the prices are, so the simplex's floats
are simply rounded to multiples of a power of two. All the rest is done in 128 bits, and the power
is chosen so that nothing can overflow.
"""

import cython
from cython.cimports.gmckp.engines.sparse.domain import Domain
from cython.cimports.gmckp.engines.sparse.factors import Term
from cython.cimports.gmckp.engines.sparse.simplex import Simplex
from cython.cimports.gmckp.numbers.wide import i64, i128
from cython.cimports.gmckp.presolve.table import ABSENT
from cython.cimports.libc.math import fabs, ilogb, isfinite, ldexp, llrint


class DualBound:
    def __init__(self, simplex: Simplex, domain: Domain) -> None:
        self.simplex, self.domain = simplex, domain

    def of_basis(self) -> i64:
        """No selection within the domain costs less. Fills in `reduced_costs`."""
        self.prices.clear()
        slacks = self.simplex.now.variables.data() + self.simplex.width
        for row in range(self.simplex.height):
            if slacks[row].reduced_cost:
                self.prices.push_back(Term(slacks[row].reduced_cost * self.simplex.scale[row], row))
        if not self._add_up(True):
            self.prices.clear()
            self._add_up(True)
        whole: i128 = -(-self.total >> self.shift)
        return cython.cast(i64, max(min(whole, ABSENT), -ABSENT))

    def refutes(self) -> cython.bint:
        """Whether the simplex's ray proves that the domain holds no selection."""
        self.prices.clear()
        for term in self.simplex.ray:
            self.prices.push_back(Term(term.value * self.simplex.scale[term.index], term.index))
        return self._add_up(False) and self.total > 0

    def room_of(self, column: i64, cutoff: i64) -> i64:
        """How far the column can leave its best bound in a selection within the cutoff."""
        gap: i128 = cython.cast(i128, cutoff) * (cython.cast(i128, 1) << self.shift) - self.total
        each: i128 = max(self.reduced_costs[column], -self.reduced_costs[column])
        if each > gap:
            return 0
        return ABSENT if each == 0 or gap >> 60 >= each else cython.cast(i64, gap // each)

    def fix(self, cutoff: i64) -> cython.bint:
        """Reduced-cost fixing, straight after `of_basis`. Returns False if nothing is left."""
        gap: i128 = cython.cast(i128, cutoff) * (cython.cast(i128, 1) << self.shift) - self.total
        for column in range(self.simplex.width):
            lower, upper = self.domain.lower[column], self.domain.upper[column]
            cost: i128 = self.reduced_costs[column]
            if max(cost, -cost) * (upper - lower) > gap:
                room = self.room_of(column, cutoff)
                self.domain.confine(
                    column, lower if cost > 0 else upper - room, lower + room if cost > 0 else upper
                )
        return self.domain.propagate()

    def _add_up(self, with_costs: cython.bint) -> cython.bint:
        """Returns False if the prices are too large to be of use.

        No row's magnitudes add up to much over 2**60, nor the costs'. So with rounded prices that
        add up to under 2**63, and a shift of at most 60, every sum stays below 2**126.
        """
        size = 1e-30
        for term in self.prices:
            size += fabs(term.value)
        if not isfinite(size) or size >= 2.0**61:
            return False
        self.shift = min(61 - ilogb(size), 60 if with_costs else 200)
        self.reduced_costs.resize(self.simplex.width)
        reduced, cost = self.reduced_costs.data(), self.simplex.table.cost.data()
        start, cells = self.simplex.table.row_start.data(), self.simplex.table.by_row.data()
        one: i128 = cython.cast(i128, 1) << self.shift if with_costs else 0
        for column in range(self.simplex.width):
            reduced[column] = one * cost[column]
        total: i128 = 0
        for term in self.prices:
            price: i64 = llrint(ldexp(term.value, self.shift))
            side = (
                self.simplex.table.low[term.index]
                if price > 0
                else self.simplex.table.high[term.index]
            )
            if price and -ABSENT < side < ABSENT:
                total += cython.cast(i128, price) * side
                self.work += start[term.index + 1] - start[term.index]
                for at in range(start[term.index], start[term.index + 1]):
                    reduced[cells[at].index] -= cython.cast(i128, price) * cells[at].value
        lower, upper = self.domain.lower.data(), self.domain.upper.data()
        for column in range(self.simplex.width):
            total += reduced[column] * (lower[column] if reduced[column] > 0 else upper[column])
        self.total = total
        self.work += 2 * self.simplex.width + self.simplex.height
        return True
