"""Mixed-integer rounding cuts, from rows of the tableau (Gomory) and from single rows.

Whole multiples of some rows add up to an equation, sum of a * z = b, in exact integers. Each z is a
column or a row's sum, counted from a bound, so it is whole and not negative. For a divisor D, let r
be b's remainder and f that of an entry. Then every solution has

    sum of min(f / r, (D - f) / (D - r)) * z >= 1.

That is multiplied by K, and each share is rounded up to a whole number. A share that is barely
above one is rounded down instead, as long as all that those can take off stays below 1.
"""

import cython
from cython.cimports.gmckp.engines.sparse.cuts import CutPool
from cython.cimports.gmckp.engines.sparse.rounding_cuts import Distance, remainder
from cython.cimports.gmckp.numbers.wide import i64, i128
from cython.cimports.gmckp.presolve.table import ABSENT, gcd, magnitude
from cython.cimports.libc.math import fabs, floor, ilogb, ldexp, llrint, sqrt
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector

AWAY = cython.declare(cython.double, 0.005)  # the least distance of r / D from 0 and 1
FINE = cython.declare(i64, 5040)  # K, where no small one makes all shares whole
MOST_DIVISORS = cython.declare(i64, 8)
MOST_SUM = cython.declare(cython.double, 2.0**60)


class Rounder:
    def __init__(self, pool: CutPool) -> None:
        self.pool, self.simplex, self.table = pool, pool.simplex, pool.table
        self.sums.assign(pool.table.width, 0)

    def from_tableau(self, most: i64) -> cython.int:
        """One cut for each of the most fractional columns."""
        ranked = cython.declare(vector[pair[cython.double, i64]])
        for index in self.simplex.now.basic:
            variable = self.simplex.now.variables[index]
            part = variable.amount - floor(variable.amount)
            if index < self.table.width and AWAY < part < 1 - AWAY:
                ranked.push_back(
                    pair[cython.double, i64](part * (part - 1) / variable.weight, variable.place)
                )
        sort(ranked.begin(), ranked.end())
        for rank in range(
            most if most < cython.cast(i64, ranked.size()) else cython.cast(i64, ranked.size())
        ):
            self.simplex.inverse_row(ranked[rank].second, False)
            size = 1.0
            for term in self.simplex.ray:
                size += fabs(term.value * self.simplex.scale[term.index])
            if not size < 2.0**20:
                continue
            shift = 60 - ilogb(size)  # so that no sum passes 2**123
            self.terms.clear()
            self.side = 0
            for term in self.simplex.ray:
                times: i64 = llrint(ldexp(term.value * self.simplex.scale[term.index], shift))
                if fabs(term.value) < 1e-11:
                    continue
                self._add_term(self.table.width + term.index, -times)
                for at in range(
                    self.table.row_start[term.index], self.table.row_start[term.index + 1]
                ):
                    cell = self.table.by_row[at]
                    if not self.sums[cell.index]:
                        self.listed.push_back(cell.index)
                    self.sums[cell.index] += cython.cast(i128, times) * cell.value
            for column in self.listed:
                self._add_term(column, self.sums[column])
                self.sums[column] = 0
            self.pool.work += 12 * self.listed.size()
            self.listed.clear()
            self._round(cython.cast(i128, 1) << shift)
        return 0

    def from_rows(self) -> cython.int:
        """One cut for each tight row that does more than count, by the best of some divisors."""
        start, cells = self.table.row_start.data(), self.table.by_row.data()
        for row in range(self.pool.stated):
            if (
                self.simplex.now.variables[self.table.width + row].place >= 0
                or self.simplex.scale[row] == 1
            ):
                continue
            self._load_row(row)
            best: i64 = 0
            tried: i64 = 0
            most = 0.0
            for at in range(start[row], start[row + 1]):
                amount = self.pool.amount(cells[at].index)
                if (
                    tried < MOST_DIVISORS
                    and AWAY < amount < self.table.upper[cells[at].index] - AWAY
                ):
                    tried += 1
                    for halvings in range(3):
                        divisor = magnitude(cells[at].value) >> halvings
                        if divisor > 1 and (efficacy := self._efficacy(divisor)) > most:
                            best, most = divisor, efficacy
            self.pool.work += 12 * tried * self.terms.size()
            if best:
                self._round(best)
            if self.table.low[row] == self.table.high[row]:
                self._from_residues(row)
        return 0

    def _from_residues(self, row: i64) -> cython.int:
        """Where an equation's cheapest columns share a divisor, the others give the remainder."""
        ranked = cython.declare(vector[pair[cython.double, i64]])
        for at in range(self.table.row_start[row], self.table.row_start[row + 1]):
            cell = self.table.by_row[at]
            loss = fabs(self.simplex.now.variables[cell.index].reduced_cost)
            ranked.push_back(pair[cython.double, i64](loss, cell.value))
        sort(ranked.begin(), ranked.end())
        divisor: i64 = 0
        for entry in ranked:
            smaller = gcd(divisor, entry.second)
            if smaller < divisor:
                self._load_row(row)
                self._round(divisor)
            if (divisor := smaller) == 1:
                break
        return 0

    def _load_row(self, row: i64) -> cython.int:
        self.terms.clear()
        self.side = 0
        for at in range(self.table.row_start[row], self.table.row_start[row + 1]):
            self._add_term(self.table.by_row[at].index, self.table.by_row[at].value)
        return self._add_term(self.table.width + row, -1)

    def _add_term(self, index: i64, entry: i128) -> cython.int:
        """Count a variable from its nearer bound, which moves the equation's side."""
        if not entry:
            return 0
        amount, row = self.pool.amount(index), index - self.table.width
        if row < 0:
            low, high = self.table.lower[index], self.table.upper[index]
        else:
            low, high = self.table.low[row], self.table.high[row]
            amount /= self.simplex.scale[row]
        from_high: cython.bint = low <= -ABSENT or (high < ABSENT and high - amount < amount - low)
        bound, sign = high if from_high else low, -1 if from_high else 1
        self.side -= entry * bound
        if low < high:
            self.terms.push_back(
                Distance(sign * entry, index, sign, bound, sign * (amount - bound))
            )
        return 0

    def _efficacy(self, divisor: i128) -> float:
        """A guess in floats, to choose among divisors."""
        whole: i64 = cython.cast(i64, divisor)
        activity, norm = 0.0, 1e-9
        rest = cython.cast(cython.double, remainder(self.side, divisor))
        if not AWAY * whole < rest < (1 - AWAY) * whole:
            return 0
        for term in self.terms:
            part: i64 = cython.cast(i64, term.entry) % whole
            part += whole * (part < 0)
            share = min(part / rest, (whole - part) / (whole - rest))
            activity, norm = activity + share * term.amount, norm + share * share
        return (1 - activity) / sqrt(norm)

    def _multiplier(self) -> i64:
        """The least K that makes every share whole but for noise, if there is a small one."""
        times: i64 = 1
        for share in self.shares:
            factor: i64 = 1
            while fabs(share * times * factor - floor(share * times * factor + 0.5)) > 1e-7:
                factor += 1
                if times * factor > 200:
                    return FINE
            times *= factor
        return times

    def _round(self, divisor: i128) -> cython.int:
        rest: i128 = remainder(self.side, divisor)
        if (
            not AWAY
            < cython.cast(cython.double, rest) / cython.cast(cython.double, divisor)
            < 1 - AWAY
        ):
            return 0
        self.shares.clear()
        activity = 0.0
        for at in range(cython.cast(i64, self.terms.size())):
            term = self.terms.data() + at
            term.entry = (
                remainder(term.entry, divisor)
                if divisor & (divisor - 1)
                else term.entry & (divisor - 1)
            )
            top, bottom = cython.cast(i64, term.entry), cython.cast(i64, rest)
            if top > bottom:
                top, bottom = cython.cast(i64, divisor) - top, cython.cast(i64, divisor) - bottom
            self.shares.push_back(cython.cast(cython.double, top) / bottom)
            activity += self.shares.back() * term.amount
        if activity > 0.98:
            return 0
        times = self._multiplier()
        low: i128 = times
        given_up, reach = 0.0, 0.0
        for at in range(cython.cast(i64, self.terms.size())):
            term = self.terms.data() + at
            # A share in floats is within 2**-50 of the truth, so this is within `doubt` of it.
            scaled = self.shares[at] * times
            doubt = scaled * 2.0**-49
            whole = cython.cast(i64, floor(scaled + 1e-9))
            above = max(scaled + doubt - whole, 0.0)
            part: i128 = term.entry if term.entry <= rest else divisor - term.entry
            span = self._reach(term.index) if part else 0
            if part * times > whole * (rest if term.entry <= rest else divisor - rest):
                if above < 1e-6 and given_up + above * span < 0.5:
                    given_up += above * span
                else:
                    whole += 1
            term.entry = whole * term.sign
            low += term.entry * term.bound
            reach += whole * cython.cast(cython.double, span)
        if reach > MOST_SUM or low > ABSENT // 2 or low < -ABSENT // 2:
            return 0
        for distance in self.terms:
            value, row = cython.cast(i64, distance.entry), distance.index - self.table.width
            if value and row < 0:
                self.pool.add(distance.index, value)
            elif value:
                for at in range(self.table.row_start[row], self.table.row_start[row + 1]):
                    self.pool.add(self.table.by_row[at].index, value * self.table.by_row[at].value)
        return self.pool.finish(cython.cast(i64, low))

    def _reach(self, index: i64) -> i64:
        """At least the range of a column or of a row's sum, and the row's largest entry."""
        row = index - self.table.width
        if row < 0:
            return self.table.upper[index] + 1
        total: i64 = 0
        for at in range(self.table.row_start[row], self.table.row_start[row + 1]):
            total += magnitude(self.table.by_row[at].value) * max(
                self.table.upper[self.table.by_row[at].index], 1
            )
        return total
