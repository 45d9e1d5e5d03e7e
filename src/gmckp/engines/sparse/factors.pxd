from libcpp.vector cimport vector

from gmckp.numbers.wide cimport i64

ctypedef unsigned long long Word

# A vector held in full, with a bit for each entry that may not be 0.
cdef struct Spread:
    vector[double] values
    vector[Word] marks

cdef struct Term:
    double value
    int index

# Sparse vectors, one after another.
cdef struct Lists:
    vector[int] start
    vector[Term] terms

ctypedef Spread* SpreadRef
ctypedef Lists* ListsRef
ctypedef vector[int]* Order
ctypedef vector[Term]* Terms

cdef class Factors:
    cdef i64 size, work
    cdef Lists basis, by_row, lower, upper, lower_rows, upper_rows, updates
    cdef vector[double] diagonal  # one over each pivot
    cdef vector[Term] pivots, gathered
    cdef vector[int] step_of_row, step_of_place, row_of_step, place_of_step, counts, waiting
    cdef vector[int] rejected  # places whose columns gave way, each followed by the slack's row
    cdef Spread inner, other

    cdef int factorise(self, i64 size) except -1 nogil
    cdef int _peel(self, bint by_columns) except -1 nogil
    cdef int _eliminate(self, i64 place) except -1 nogil
    cdef int _end_step(self, i64 place, i64 row, double pivot) except -1 nogil
    cdef void solve(self, SpreadRef column) noexcept nogil
    cdef void solve_transposed(self, SpreadRef row) noexcept nogil
    cdef int replace(self, i64 place, Terms image) except -1 nogil
    cdef void forget_updates(self, i64 kept) noexcept nogil

cdef inline void add_to(Spread* spread, i64 index, double change) noexcept nogil:
    spread.values[index] += change
    spread.marks[index >> 6] |= <Word>1 << (index & 63)

# Add a multiple of one of the lists, and return its length. Unmarked entries need `mark_all`.
cdef inline i64 add_list(Spread* spread, Lists* lists, i64 one, double times, bint marking) noexcept nogil:
    cdef Term* terms = lists.terms.data()
    cdef double* values = spread.values.data()
    cdef int at, first = lists.start[one], end = lists.start[one + 1]
    for at in range(first, end):
        values[terms[at].index] += times * terms[at].value
    for at in range(first, end if marking else first):
        spread.marks[terms[at].index >> 6] |= <Word>1 << (terms[at].index & 63)
    return end - first

cdef void mark_all(SpreadRef spread) noexcept nogil
cdef int make_spread(SpreadRef spread, i64 size) except -1 nogil
cdef int gather(SpreadRef spread, Terms terms, bint keep) except -1 nogil
cdef int transpose(ListsRef lists, i64 size, ListsRef into) except -1 nogil
cdef void _permute(SpreadRef source, Order order, SpreadRef into) noexcept nogil
cdef i64 _substitute(ListsRef lists, double* diagonal, bint forward, SpreadRef spread) noexcept nogil
