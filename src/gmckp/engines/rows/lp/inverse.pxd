from libcpp.vector cimport vector

from gmckp.numbers.wide cimport i64

# A square matrix whose lines begin `stride` apart, so that it can grow in place.
cdef struct Inverse:
    vector[double] cells
    i64 size
    i64 stride

ctypedef Inverse* InverseRef
ctypedef double* Floats

cdef inline double* row_of(Inverse* inverse, i64 place) noexcept nogil:
    return inverse.cells.data() + place * inverse.stride

cdef int copy_inverse(InverseRef source, InverseRef into) except -1 nogil
cdef int border(InverseRef inverse, Floats row) except -1 nogil
cdef void remove(InverseRef inverse, i64 place, i64 column) noexcept nogil
cdef void pivot(InverseRef inverse, i64 place, Floats image) noexcept nogil
cdef bint invert(InverseRef inverse) except -1 nogil
cdef void add_row(Floats inverse_row, Floats other, double times, i64 size) noexcept nogil
