from libcpp.vector cimport vector

from gmckp.engines.common.base cimport Form
from gmckp.engines.one_row.root.lanes cimport Row, Units, Weighed, Window
from gmckp.numbers.wide cimport i64

cdef enum:
    MOST_TRIALS = 40

cdef struct Trial:
    double price
    Weighed sums

cdef class Tiles:
    cdef Form* form
    cdef bint loose
    cdef i64 units, drawn
    cdef vector[Row] rows
    cdef vector[int] heights
    cdef vector[i64] spare
    cdef Trial trials[MOST_TRIALS]
    cdef int tried
    cdef double step

    cdef bint suit(self, Form* form) noexcept nogil
    cdef int clear(self) except -1 nogil
    cdef int add(self, const i64* units, int count) except -1 nogil
    cdef i64* _copy(self, Units* lanes, i64 height) except NULL nogil
    cdef int draw(self) except -1 nogil
    cdef Window guess(self, double demand, double deviations, double core) noexcept nogil
    cdef Trial _end(self, double demand, double deviations, int side) noexcept nogil
    cdef double _margin(self, float price, double units) noexcept nogil
    cdef Trial _try(self, double price) noexcept nogil
