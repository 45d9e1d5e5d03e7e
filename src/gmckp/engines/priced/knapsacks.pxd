from libcpp.vector cimport vector

from gmckp.engines.priced.inner cimport Inner
from gmckp.numbers.wide cimport i64

# A free column of a knapsack. To pack a flipped one is to leave the column out.
cdef struct Piece:
    int column
    int weight
    int gain
    bint is_flipped

cdef struct Sack:
    int first  # of its pieces
    int end
    int room

cdef class Knapsacks(Inner):
    cdef vector[int] rows, loose, groups, gaining, forward, backward, sack_of
    cdef vector[Piece] pieces
    cdef vector[Sack] sacks

    cdef int _round_gains(self, Sack sack) noexcept nogil
    cdef i64 _pack(self, Sack sack) except? -1 nogil
    cdef int _penalise(self, Sack sack) except -1 nogil

cdef inline void extend(int* before, int* after, int first, int end, int weight, int gain) noexcept nogil:
    cdef int room
    for room in range(first, min(weight, end)):
        after[room] = before[room]
    for room in range(max(first, weight), end):
        after[room] = max(before[room], before[room - weight] + gain)

# The most that two tables gain together within a room.
cdef inline int joined(int* one, int* other, int room) noexcept nogil:
    cdef int part, most = 0
    for part in range(room + 1):
        most = max(most, one[part] + other[room - part])
    return most
