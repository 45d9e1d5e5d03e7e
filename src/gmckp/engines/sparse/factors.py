"""The sparse factorisation of a basis, as L times U, with a product of updates after it.

Singleton columns and rows are peeled off first, which leaves little of most bases. The rest is
eliminated column by column (Gilbert and Peierls). A solve visits only the entries that are not 0,
which it finds by their bits, so its time follows the answer's size and not the basis's.
"""

import cython
from cython.cimports.gmckp.engines.sparse.factors import (
    ListsRef,
    Order,
    SpreadRef,
    Term,
    Terms,
    Word,
    add_list,
    add_to,
)
from cython.cimports.gmckp.numbers.wide import count_ones, i64, leading_zeros, trailing_zeros
from cython.cimports.libc.math import fabs
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector

NEGLIGIBLE = cython.declare(cython.double, 1e-14)
SINGULAR = cython.declare(cython.double, 1e-10)
THRESHOLD = cython.declare(cython.double, 0.1)  # a pivot is at least this share of the largest


class Factors:
    """The caller lists the columns in `basis`. A column's number there is its place."""

    def factorise(self, size: i64) -> cython.int:
        """Where the basis is singular, slacks take some places, which `rejected` then lists."""
        self.size = size
        for turn in range(3):
            lists = cython.address(self.lower) if turn else cython.address(self.upper)
            lists = cython.address(self.updates) if turn == 2 else lists
            lists.start.assign(1, 0)
            lists.terms.clear()
        self.pivots.clear()
        self.diagonal.clear()
        self.row_of_step.clear()
        self.place_of_step.clear()
        self.rejected.clear()
        self.step_of_row.assign(size, -1)
        self.step_of_place.assign(size, -1)
        make_spread(cython.address(self.inner), size)
        make_spread(cython.address(self.other), size)
        transpose(cython.address(self.basis), size, cython.address(self.by_row))
        self._peel(True)
        self._peel(False)
        rest = cython.declare(vector[pair[i64, i64]])
        for place in range(size):
            if self.step_of_place[place] < 0:
                length: i64 = 0
                for at in range(self.basis.start[place], self.basis.start[place + 1]):
                    length += self.step_of_row[self.basis.terms[at].index] < 0
                rest.push_back(pair[i64, i64](length, place))
        sort(rest.begin(), rest.end())
        for entry in rest:
            self._eliminate(entry.second)
        row: i64 = 0
        for entry in rest:
            if self.step_of_place[entry.second] < 0:
                while self.step_of_row[row] >= 0:
                    row += 1
                self.rejected.push_back(entry.second)
                self.rejected.push_back(row)
                self._end_step(entry.second, row, -1)
        for at in range(self.lower.start.back()):
            self.lower.terms[at].index = self.step_of_row[self.lower.terms[at].index]
        transpose(cython.address(self.lower), size, cython.address(self.lower_rows))
        transpose(cython.address(self.upper), size, cython.address(self.upper_rows))
        self.work += 12 * size + 4 * (self.lower.start.back() + self.upper.start.back())
        return 0

    def _peel(self, by_columns: cython.bint) -> cython.int:
        """Pivot on each column, or each row, that has one entry left. Neither makes any fill."""
        own = cython.address(self.basis) if by_columns else cython.address(self.by_row)
        across = cython.address(self.by_row) if by_columns else cython.address(self.basis)
        own_step = self.step_of_place.data() if by_columns else self.step_of_row.data()
        across_step = self.step_of_row.data() if by_columns else self.step_of_place.data()
        self.counts.assign(self.size, 0)
        self.waiting.clear()
        for one in range(self.size):
            for at in range(own.start[one], own.start[one + 1] if own_step[one] < 0 else 0):
                self.counts[one] += across_step[own.terms[at].index] < 0
            if self.counts[one] == 1:
                self.waiting.push_back(one)
        while not self.waiting.empty():
            one = self.waiting.back()
            self.waiting.pop_back()
            pivot = Term(0, -1)
            for at in range(own.start[one], own.start[one + 1]):
                if across_step[own.terms[at].index] < 0:
                    pivot = own.terms[at]
            if fabs(pivot.value) < SINGULAR:
                continue
            place: i64 = one if by_columns else pivot.index
            row: i64 = pivot.index if by_columns else one
            for at in range(self.basis.start[place], self.basis.start[place + 1]):
                term = self.basis.terms[at]
                if self.step_of_row[term.index] >= 0:
                    self.upper.terms.push_back(Term(term.value, self.step_of_row[term.index]))
                elif term.index != row:
                    self.lower.terms.push_back(Term(term.value / pivot.value, term.index))
            self._end_step(place, row, pivot.value)
            for at in range(across.start[pivot.index], across.start[pivot.index + 1]):
                other = across.terms[at].index
                self.counts[other] -= 1
                if self.counts[other] == 1 and own_step[other] < 0:
                    self.waiting.push_back(other)
        return 0

    def _eliminate(self, place: i64) -> cython.int:
        """Apply the steps so far to one column, and pivot on its sparsest entry of fair size."""
        done, left = cython.address(self.inner), cython.address(self.other)
        step_of_row = self.step_of_row.data()
        first_upper: i64 = self.upper.terms.size()
        for at in range(self.basis.start[place], self.basis.start[place + 1]):
            term = self.basis.terms[at]
            self.counts[term.index] -= 1
            step: i64 = step_of_row[term.index]
            add_to(done if step >= 0 else left, step if step >= 0 else term.index, term.value)
        for word in range(cython.cast(i64, done.marks.size())):
            while done.marks[word]:
                step = 64 * word + trailing_zeros(done.marks[word])
                done.marks[word] &= done.marks[word] - 1
                value, done.values[step] = done.values[step], 0
                if fabs(value) < NEGLIGIBLE:
                    continue
                self.upper.terms.push_back(Term(value, step))
                self.work += self.lower.start[step + 1] - self.lower.start[step]
                for at in range(self.lower.start[step], self.lower.start[step + 1]):
                    term = self.lower.terms[at]
                    later: i64 = step_of_row[term.index]
                    add_to(
                        done if later >= 0 else left,
                        later if later >= 0 else term.index,
                        -value * term.value,
                    )
        gather(left, cython.address(self.gathered), False)
        largest, pivot = 0.0, Term(0, -1)
        for term in self.gathered:
            largest = max(largest, fabs(term.value))
        if largest < SINGULAR:
            self.upper.terms.resize(first_upper)
            return 0
        for term in self.gathered:
            is_sparser: cython.bint = (
                pivot.index < 0 or self.counts[term.index] < self.counts[pivot.index]
            )
            if is_sparser and fabs(term.value) >= THRESHOLD * largest:
                pivot = term
        for term in self.gathered:
            if term.index != pivot.index:
                self.lower.terms.push_back(Term(term.value / pivot.value, term.index))
                self.counts[term.index] += self.counts[pivot.index] // 2  # a guess at its fill
                self.counts[term.index] = min(self.counts[term.index], self.size)
        return self._end_step(place, pivot.index, pivot.value)

    def _end_step(self, place: i64, row: i64, pivot: float) -> cython.int:
        self.step_of_row[row] = self.step_of_place[place] = self.diagonal.size()
        self.row_of_step.push_back(row)
        self.place_of_step.push_back(place)
        self.diagonal.push_back(1 / pivot)
        self.lower.start.push_back(self.lower.terms.size())
        self.upper.start.push_back(self.upper.terms.size())
        return 0

    def solve(self, column: SpreadRef) -> cython.void:
        """From a column, by row, to the amounts of the basic variables that make it, by place."""
        inner = cython.address(self.inner)
        _permute(column, cython.address(self.step_of_row), inner)
        self.work += _substitute(cython.address(self.lower), cython.NULL, True, inner)
        self.work += _substitute(cython.address(self.upper), self.diagonal.data(), False, inner)
        _permute(inner, cython.address(self.place_of_step), column)
        values, began = column.values.data(), self.work
        for update in range(cython.cast(i64, self.pivots.size())):
            pivot = self.pivots[update]
            if fabs(values[pivot.index]) > NEGLIGIBLE:
                values[pivot.index] /= pivot.value
                marking: cython.bint = 4 * (self.work - began) < self.size
                self.work += add_list(
                    column, cython.address(self.updates), update, -values[pivot.index], marking
                )
        if 4 * (self.work - began) >= self.size:
            mark_all(column)
        self.work += self.pivots.size() // 2

    def solve_transposed(self, row: SpreadRef) -> cython.void:
        """From a cost for each place to the price of each row that charges those costs."""
        start, terms = self.updates.start.data(), self.updates.terms.data()
        values = row.values.data()
        for update in range(cython.cast(i64, self.pivots.size()) - 1, -1, -1):
            pivot, first, end = self.pivots[update], start[update], start[update + 1]
            value, other = values[pivot.index], 0.0  # two sums, which need not wait for each other
            for at in range(first, end - 1, 2):
                value -= values[terms[at].index] * terms[at].value
                other -= values[terms[at + 1].index] * terms[at + 1].value
            if (end - first) & 1:
                other -= values[terms[end - 1].index] * terms[end - 1].value
            values[pivot.index] = 0
            if fabs(value + other) > NEGLIGIBLE:
                add_to(row, pivot.index, (value + other) / pivot.value)
        inner = cython.address(self.inner)
        _permute(row, cython.address(self.step_of_place), inner)
        self.work += self.updates.terms.size() // 2 + self.pivots.size()
        self.work += _substitute(cython.address(self.upper_rows), self.diagonal.data(), True, inner)
        self.work += _substitute(cython.address(self.lower_rows), cython.NULL, False, inner)
        _permute(inner, cython.address(self.row_of_step), row)

    def replace(self, place: i64, image: Terms) -> cython.int:
        """Give a place to the column for which `solve` gave this image."""
        for term in image[0]:
            if term.index == place:
                self.pivots.push_back(term)
            else:
                self.updates.terms.push_back(term)
        self.updates.start.push_back(self.updates.terms.size())
        return 0

    def forget_updates(self, kept: i64) -> cython.void:
        self.pivots.resize(kept)
        self.updates.start.resize(kept + 1)
        self.updates.terms.resize(self.updates.start.back())


def make_spread(spread: SpreadRef, size: i64) -> cython.int:
    spread.marks.assign(size // 64 + 1, 0)
    spread.values.assign(64 * spread.marks.size(), 0)
    return 0


def gather(spread: SpreadRef, terms: Terms, keep: cython.bint) -> cython.int:
    """List the entries that are not negligible. Unless it is to be kept, the vector is cleared."""
    values, marks = spread.values.data(), spread.marks.data()
    size: i64 = 0
    for word in range(cython.cast(i64, spread.marks.size())):
        size += count_ones(marks[word]) if marks[word] else 0
    terms.resize(size)
    out: cython.pointer[Term] = terms.data()
    for word in range(cython.cast(i64, spread.marks.size())):
        bits: Word = marks[word]
        marks[word] = bits if keep else 0
        while bits:
            index = 64 * word + trailing_zeros(bits)
            bits &= bits - 1
            value = values[index]
            out.value, out.index, values[index] = value, index, value if keep else 0
            out += fabs(value) > NEGLIGIBLE
    terms.resize(out - terms.data())
    return 0


def mark_all(spread: SpreadRef) -> cython.void:
    """Set the marks afresh, which is quicker than keeping them up where most entries change."""
    values = spread.values.data()
    for word in range(cython.cast(i64, spread.marks.size())):
        bits: Word = 0
        for bit in range(63, -1, -1):
            bits = bits + bits + (fabs(values[64 * word + bit]) > 0)
        spread.marks[word] = bits


def transpose(lists: ListsRef, size: i64, into: ListsRef) -> cython.int:
    into.start.assign(size + 2, 0)
    into.terms.resize(lists.terms.size())
    for term in lists.terms:
        into.start[term.index + 2] += 1
    for index in range(size):
        into.start[index + 2] += into.start[index + 1]
    for one in range(cython.cast(i64, lists.start.size()) - 1):
        for at in range(lists.start[one], lists.start[one + 1]):
            term = lists.terms[at]
            into.terms[into.start[term.index + 1]] = Term(term.value, one)
            into.start[term.index + 1] += 1
    return 0


def _permute(source: SpreadRef, order: Order, into: SpreadRef) -> cython.void:
    """Move each entry to its number in the order, which leaves the source clear."""
    for word in range(cython.cast(i64, source.marks.size())):
        bits: Word = source.marks[word]
        source.marks[word] = 0
        while bits:
            index = 64 * word + trailing_zeros(bits)
            bits &= bits - 1
            if fabs(source.values[index]) > NEGLIGIBLE:
                add_to(into, order[0][index], source.values[index])
            source.values[index] = 0


def _substitute(
    lists: ListsRef, diagonal: cython.p_double, forward: cython.bint, spread: SpreadRef
) -> i64:
    """Solve a triangular system in place, and return the work. No diagonal means ones."""
    words: i64 = spread.marks.size()
    values, work = spread.values.data(), words // 2
    for turn in range(words if lists.terms.size() or diagonal else 0):
        word = turn if forward else words - 1 - turn
        seen: Word = 0
        while spread.marks[word] & ~seen:
            bits: Word = spread.marks[word] & ~seen
            bit = trailing_zeros(bits) if forward else 63 - leading_zeros(bits)
            seen |= cython.cast(Word, 1) << bit
            step = 64 * word + bit
            if fabs(values[step]) > NEGLIGIBLE:
                if diagonal:
                    values[step] *= diagonal[step]
                work += 4 + add_list(spread, lists, step, -values[step], True)
    return work
