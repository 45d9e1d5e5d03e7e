from gmckp.engines.common.base cimport Point
from gmckp.numbers.wide cimport i64, i128
from gmckp.engines.one_row.core.core cimport Core

# The points i * (weight, cost) + j * (0, period), for all integers i and j.
cdef struct Lattice:
    i128 weight
    i128 cost
    i128 period

cdef Lattice lattice_of(Core core) noexcept nogil
cdef Lattice lattice_within(Core core, int grade) noexcept nogil
cdef i64 least_cost(Lattice lattice, Point price, i64 missing) noexcept nogil
cdef i64 round_cost(Lattice lattice, i64 cost) noexcept nogil
cdef bint _take_in(Lattice* lattice, i64 weight, i64 cost) noexcept nogil
cdef Lattice _finished(Lattice lattice) noexcept nogil
cdef i128 _gcd(i128 a, i128 b) noexcept nogil
cdef void _extend(Lattice* lattice, i128 weight, i128 cost) noexcept nogil
cdef i128 _modulo(i128 value, i128 period) noexcept nogil
