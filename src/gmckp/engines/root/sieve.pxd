from libcpp.vector cimport vector

from gmckp.engines.common.base cimport Form, Point
from gmckp.engines.root.price cimport Bracket
from gmckp.numbers.wide cimport flag, i64

ctypedef i64* Integers

cdef extern from *:
    """
    #include <cstring>
    // Exact below 2**51. Unlike a cast, it has vector instructions on every processor.
    static inline double gmckp_as_double(int64_t value) {
        uint64_t bits = (uint64_t)value + 0x4338000000000000ULL;
        double shifted;
        std::memcpy(&shifted, &bits, 8);
        return shifted - 6755399441055744.0;
    }
    """
    double as_double "gmckp_as_double"(i64 value) nogil

cdef class Sieve:
    cdef object source
    cdef Form form
    cdef readonly bint loose
    cdef readonly double low_price, high_price, loss
    cdef readonly object chosen
    cdef flag* marks
    cdef Integers items, start, low
    cdef i64 kept, groups, every_bit
    cdef Point held
    cdef double share
    cdef vector[i64] sample_cost, sample_weight, sample_start, sample_low, sample_high
    cdef vector[double] at_low, at_high

    cdef bint _suits(self) noexcept nogil
    cdef double _draw(self, i64 units, i64 size) except? -1 nogil
    cdef double _sample_price(self, double demand) except? -2
    cdef int _fill_keys(self, i64 first, i64 end) except -1 nogil
    cdef bint _sift_groups(self) except -1 nogil
    cdef void _sift_group(self, i64 group, i64 origin) noexcept nogil
    cdef bint _sift_items(self) except -1 nogil
