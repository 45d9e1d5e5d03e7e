# The types and the arithmetic that every kernel shares.

from cpython.buffer cimport PyBUF_SIMPLE, PyBuffer_Release, PyObject_GetBuffer
from libc.stdint cimport int64_t, uint8_t

ctypedef int64_t i64
ctypedef uint8_t flag

cdef extern from *:
    ctypedef long long i128 "__int128"
    ctypedef unsigned long long u128 "unsigned __int128"
    int leading_zeros "__builtin_clzll"(unsigned long long) nogil
    const i64 UNBOUNDED "(1LL << 62)"  # beyond every difference of two sums
    const i128 NO_KEY "((__int128)1 << 125)"  # beyond every key

# A cost and a weight: of an item, of a selection, or the change that a swap makes.
# As a price it means cost / weight, so (1, 0) is infinite.
cdef struct Point:
    i64 cost
    i64 weight

# A standard form. Group g holds items start[g] to start[g + 1], and gives low[g] to high[g].
cdef struct Form:
    const i64* cost
    const i64* weight
    const i64* start
    const i64* low
    const i64* high
    i64 groups

cdef struct Swap:
    Point change
    i64 leaving
    i64 entering

# An item of the core. It stands for `copies` identical items, whose numbers in the form are
# listed from `first` on in the core's members. A blank has no copies.
cdef struct Item:
    i64 cost
    i64 weight
    i64 first
    int copies
    flag chosen
    flag locked

cdef inline Point point(i64 cost, i64 weight) noexcept nogil:
    cdef Point made
    made.cost = cost
    made.weight = weight
    return made

cdef inline Point plus(Point a, Point b) noexcept nogil:
    return point(a.cost + b.cost, a.weight + b.weight)

cdef inline Point minus(Point a, Point b) noexcept nogil:
    return point(a.cost - b.cost, a.weight - b.weight)

# cost - price * weight, times the price's denominator.
cdef inline i128 key(Point price, i64 cost, i64 weight) noexcept nogil:
    return <i128>price.weight * cost - <i128>price.cost * weight

cdef inline bint cheaper(Point price, Point other) noexcept nogil:
    return <i128>price.cost * other.weight < <i128>other.cost * price.weight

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
