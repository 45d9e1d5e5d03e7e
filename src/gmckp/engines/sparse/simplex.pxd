from libcpp.pair cimport pair
from libcpp.vector cimport vector

from gmckp.engines.sparse.factors cimport Factors, Lists, Spread, SpreadRef, Term, Word
from gmckp.numbers.wide cimport i64
from gmckp.presolve.table cimport Table

cdef enum:
    OPTIMAL = 0
    INFEASIBLE = 1  # `ray` then holds prices along which the bound rises without end
    CUT_OFF = 2
    UNFINISHED = 3

# A column, or the slack of a row, which stands for the row's sum times its scale.
cdef struct Variable:
    double amount
    double reduced_cost
    double low
    double high
    double cost
    float weight  # while it is basic, the squared norm of its row of the inverse
    int place  # in the basis, or -1

# All that a few trial steps can change, but for the factors.
cdef struct Position:
    vector[Variable] variables
    vector[int] basic
    vector[Word] infeasible
    double objective

cdef class Simplex:
    cdef Table table
    cdef Factors factors
    cdef Position now, saved
    cdef Lists rows, columns
    cdef vector[double] scale, true_cost
    cdef vector[Term] ray, pivot_row, image, terms
    cdef vector[pair[double, i64]] ratios
    cdef Spread moved, spread, priced
    cdef i64 width, height, own_work, steps, cursor, factor_work, saved_updates
    cdef i64 unit  # of which every cost is a multiple
    cdef double tolerance, disturbance
    cdef bint is_stale, in_trial, has_moved
    cdef unsigned int random

    cdef int load_rows(self, i64 kept) except -1 nogil
    cdef int refactor(self) except -1 nogil
    cdef void _add_column(self, SpreadRef spread, i64 index, double times) noexcept nogil
    cdef void _move(self, i64 index, double amount) noexcept nogil
    cdef void _note(self, i64 place) noexcept nogil
    cdef int _settle(self) except -1 nogil
    cdef void set_bounds(self, i64 column, double low, double high) noexcept nogil
    cdef int solve(self, double cutoff, i64 steps, i64 work) except -1 nogil
    cdef i64 _leaving(self) noexcept nogil
    cdef int inverse_row(self, i64 place, bint keep) except -1 nogil
    cdef int _price(self) except -1 nogil
    cdef i64 _ratio_test(self, double excess) except -2 nogil
    cdef bint _pivot(self, i64 place, i64 choice, double excess) except -1 nogil
    cdef int begin_trials(self) except -1 nogil
    cdef int restore(self) except -1 nogil
    cdef i64 work(self) noexcept nogil
