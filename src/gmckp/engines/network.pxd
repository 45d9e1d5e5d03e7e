from libcpp.pair cimport pair
from libcpp.vector cimport vector

from gmckp.numbers.wide cimport i64
from gmckp.presolve.table cimport Table

# One direction of an arc. `room` is how much more can flow that way.
cdef struct Arc:
    i64 cost
    i64 room
    int head
    int back  # the other direction

cdef struct Vertex:
    i64 potential
    i64 distance
    i64 excess
    int first  # of its arcs
    int reached_by
    int search  # the last that reached it

cdef class Network:
    cdef Table table
    cdef vector[Arc] arcs
    cdef vector[Vertex] vertices
    cdef vector[int] signs, places, settled, ready
    cdef vector[pair[i64, int]] heap
    cdef i64 hub, turn, searches, phases_left
    cdef double recent  # the work of a search
    cdef bint is_tight
    cdef readonly i64 work
    cdef readonly bint is_network, is_infeasible

    cdef bint _has_ended(self) noexcept nogil
    cdef bint _sign_rows(self) except -1 nogil
    cdef int _build(self) except -1 nogil
    cdef void _fill_hub(self) noexcept nogil
    cdef bint _augment(self, i64 source) except -1 nogil
    cdef int _augment_all(self) except -1 nogil
    cdef i64 _search(self, i64 way, bint to_all) except -2 nogil
    cdef void _send(self, i64 end, i64 way) noexcept nogil
