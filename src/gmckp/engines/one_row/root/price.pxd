from libcpp.vector cimport vector

from gmckp.engines.common.base cimport Form, Point, Swap
from gmckp.engines.one_row.root.choose cimport Choice
from gmckp.engines.one_row.root.lanes cimport Window
from gmckp.engines.one_row.root.sieve cimport Sieve
from gmckp.numbers.wide cimport flag, i64, i128

cdef class Bracket:
    cdef object arrays
    cdef Form form, whole
    cdef flag* chosen
    cdef flag* whole_chosen
    cdef Sieve sieve
    cdef readonly bint sifted
    cdef Choice short_side, long_side, trial
    cdef Point decided, base, price
    cdef Swap crossing
    cdef bint closed
    cdef i64 demand, crossing_group
    cdef vector[i64] undecided
    cdef vector[flag] marks, rest_chosen
    cdef vector[Point] sums
    cdef vector[i128] scratch

    cdef int read(self, tuple arrays, demand) except -1
    cdef void measure(self) noexcept nogil
    cdef bint search(self) except -1 nogil
    cdef bint open(self) except -1 nogil
    cdef bint open_within(self, Window window, double share) except -1 nogil
    cdef int widen(self) except -1 nogil
    cdef void narrow(self) noexcept nogil
    cdef void give_up(self) noexcept nogil
    cdef int prepare(self) except -1 nogil
    cdef Point evaluate(self, Point price) noexcept nogil
    cdef void keep(self, bint is_long) noexcept nogil
    cdef void drop_decided(self) noexcept nogil
    cdef void settle(self, i64 gain) noexcept nogil
    cdef void _spread(self) noexcept nogil
    cdef void _adopt(self, Choice* choice, i64 group) noexcept nogil
    cdef void _step_through(self, i64 group, i64 demand) noexcept nogil
