# Integers of 64 and 128 bits, and the data of an array, for every kernel.

from cpython.buffer cimport PyBUF_SIMPLE, PyBuffer_Release, PyObject_GetBuffer
from cpython.long cimport PyLong_AsLongLongAndOverflow
from libc.stdint cimport int64_t, uint8_t

ctypedef int64_t i64
ctypedef uint8_t flag

cdef extern from *:
    ctypedef long long i128 "__int128"
    ctypedef unsigned long long u128 "unsigned __int128"
    int leading_zeros "__builtin_clzll"(unsigned long long) nogil
    int trailing_zeros "__builtin_ctzll"(unsigned long long) nogil
    int count_ones "__builtin_popcountll"(unsigned long long) nogil

cdef inline i128 floor_div(i128 top, i128 bottom) noexcept nogil:
    cdef i128 whole = divide(top, bottom)
    return whole - (whole * bottom > top)

cdef inline i128 ceil_div(i128 top, i128 bottom) noexcept nogil:
    return -floor_div(-top, bottom)

cdef inline int bit_length(i128 value) noexcept nogil:
    cdef unsigned long long high = <unsigned long long>(value >> 64)
    cdef unsigned long long low = <unsigned long long>value
    if high:
        return 128 - leading_zeros(high)
    return 64 - leading_zeros(low | 1) - (low == 0)

# The data of a contiguous array, valid for as long as the caller keeps the array.
cdef inline void* address(array) except? NULL:
    cdef Py_buffer view
    PyObject_GetBuffer(array, &view, PyBUF_SIMPLE)
    cdef void* data = view.buf
    PyBuffer_Release(&view)
    return data

cdef extern from *:
    """
    #define GMCKP_DIVIDE(top, bottom) ((top) / (bottom))
    """
    i128 divide "GMCKP_DIVIDE"(i128 top, i128 bottom) nogil  # rounds toward zero

# A row's side, which is an int of any size or an infinity, held to within this of 0.
cdef inline i64 side_within(side, i64 most) except? -1:
    if type(side) is float:
        return most if <double>side > 0 else -most
    cdef int overflow = 0
    cdef i64 whole = PyLong_AsLongLongAndOverflow(side, &overflow)
    return overflow * most if overflow else max(-most, min(whole, most))
