from libcpp.vector cimport vector

from gmckp.numbers.wide cimport i64

# A square matrix whose rows begin `stride` apart, so that it can grow in place.
cdef struct Inverse:
    vector[double] cells
    i64 size
    i64 stride

ctypedef Inverse* InverseRef
ctypedef double* Floats

# Row `place` of the inverse: how that basic variable moves with each tight row's side.
cdef inline double* row_of(Inverse* inverse, i64 place) noexcept nogil:
    return inverse.cells.data() + place * inverse.stride

cdef inline double squared_norm(Inverse* inverse, i64 place) noexcept nogil:
    cdef double* row = row_of(inverse, place)
    cdef double total = 0
    cdef i64 column
    for column in range(inverse.size):
        total += row[column] * row[column]
    return total

cdef inline i64 bytes_in(Inverse* inverse) noexcept nogil:
    return 8 * inverse.cells.capacity()

cdef void set_column(InverseRef inverse, i64 place, Floats column) noexcept nogil
cdef void solve(InverseRef inverse, Floats column, Floats image) noexcept nogil
cdef void solve_transposed(InverseRef inverse, Floats costs, Floats prices) noexcept nogil
cdef void combine(InverseRef inverse, i64 place, double own, i64 other, double times) noexcept nogil
cdef int copy_inverse(InverseRef source, InverseRef into) except -1 nogil
cdef int border(InverseRef inverse, Floats row) except -1 nogil
cdef void remove(InverseRef inverse, i64 place, i64 column) noexcept nogil
cdef void pivot(InverseRef inverse, i64 place, Floats image) noexcept nogil
cdef bint invert(InverseRef inverse) except -1 nogil
cdef void add_row(Floats inverse_row, Floats other, double times, i64 size) noexcept nogil
