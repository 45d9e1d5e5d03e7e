from libcpp.vector cimport vector

from gmckp.numbers.wide cimport i64
from gmckp.presolve.table cimport ABSENT, Cell, Table

cdef enum:  # the kinds of a column's ties, in the order in which they are listed
    SOFT = 0  # a row that may be broken for a penalty
    PACKING = 1  # a row that allows one column
    NEEDS = 2  # another column
    NEEDED_BY = 3

cdef enum:  # the roles of a column
    CHOICE = 0
    BONUS = 1  # taken when all that it needs is
    FEE = 2  # taken when anything needs it

cdef struct Column:
    i64 amount
    i64 cost
    i64 upper
    double loss  # its reduced cost
    int first[5]  # of its ties of each kind, and their end
    int role
    int count  # what a bonus still needs, or how many need a fee
    int group  # the packing row that refills its place, or -1

cdef struct Row:
    i64 sum
    i64 low
    i64 high
    double price
    double penalty
    double kept  # the part of the price that room keeps
    double fineness  # one over its mean entry
    int holder  # the column that a packing row has, or -1
    int place  # among the broken rows, or -1

cdef struct Step:
    i64 change
    i64 column

cdef class Moves:
    cdef Table table
    cdef vector[Column] columns
    cdef vector[Row] rows
    cdef vector[Cell] ties
    cdef vector[Step] trail
    cdef vector[int] soft, broken, choices, to_take, to_drop
    cdef vector[i64] best
    cdef i64 cost, best_cost, last_broken, work
    cdef double energy, overrun, scale
    cdef bint has_logic, has_news, is_priced

    cdef int _list_ties(self) except -1 nogil
    cdef int _assign_roles(self) except -1 nogil
    cdef void _apply(self, i64 column, i64 change) noexcept nogil
    cdef int shift(self, i64 column, i64 change) except -1 nogil
    cdef void undo(self, i64 length) noexcept nogil
    cdef int _drop(self, i64 column) except -1 nogil
    cdef int eject(self, i64 column) except -1 nogil
    cdef double estimate(self, i64 column, i64 change) noexcept nogil
    cdef i64 mending(self, i64 row, Cell cell) noexcept nogil
    cdef int clear(self) except -1 nogil
    cdef int keep_if_best(self) except -1 nogil
    cdef void set_penalty(self, i64 row, double penalty) noexcept nogil

cdef inline i64 excess_of(Row* row, i64 total) noexcept nogil:
    return max(0, row.low - total, total - row.high)

# Squared, or else the gains of pairs would outgrow any penalty.
cdef inline double overrun_of(Row* row, i64 total) noexcept nogil:
    cdef double excess = excess_of(row, total)
    return excess * (1 + excess * row.fineness)

# Room that is left keeps a part of its price, which smooths the way between selections.
cdef inline double charge_of(Row* row, i64 total) noexcept nogil:
    return row.penalty * overrun_of(row, total) - row.kept * min(max(total, row.low), row.high)
