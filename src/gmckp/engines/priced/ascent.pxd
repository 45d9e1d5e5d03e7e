from libcpp.vector cimport vector

from gmckp.engines.priced.inner cimport Inner
from gmckp.numbers.wide cimport i64
from gmckp.presolve.table cimport Cell, Table

# A priced row. Its sides leave out the columns that are fixed.
cdef struct Priced:
    double centre  # the best price so far
    double trial
    double mean  # its sum in the blend of the inner solutions
    double stride  # one over its mean entry, squared
    double most  # the magnitude of a price
    i64 whole  # the trial price as it is used
    i64 sum
    i64 low
    i64 high
    int row

cdef class Ascent:
    cdef Table table
    cdef Inner inner
    cdef vector[Priced] rows
    cdef vector[int] active, free, moving, start
    cdef vector[Cell] cells
    cdef vector[i64] costs
    cdef vector[float] blend
    cdef int shift
    cdef i64 fixed_cost, value, best, cost, nulls
    cdef double step, mean_cost, promised
    cdef bint keeps_rows, is_at_centre

    cdef int begin(self) except -1 nogil
    cdef int evaluate(self) except -1 nogil
    cdef int advance(self, double gap) except -1 nogil
    cdef int return_to_centre(self) except -1 nogil
    cdef double _propose(self) noexcept nogil
    cdef i64 scaled(self, i64 cost) noexcept nogil
    cdef i64 bound(self) noexcept nogil

cdef double _slope(Priced* row, double price) noexcept nogil
cdef double _moved(Priced* row, double price, double step) noexcept nogil
