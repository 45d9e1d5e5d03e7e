from libcpp.vector cimport vector

from gmckp.numbers.wide cimport i64

ctypedef unsigned long long Word

# A bag that is being filled from the items that were left when it was begun.
cdef struct Filling:
    vector[int] items
    vector[i64] rest  # the weight of the items from each place on
    vector[Word] sums  # from each place on, a bit for each weight that they can make
    i64 words
    i64 slack  # that it and the later bags may leave

# An item that was put into a bag, as its place in that bag's list.
cdef struct Put:
    int bag
    int place
    i64 room  # before it

cdef class Packer:
    cdef vector[i64] weights, capacities, bag_of, best
    cdef vector[char] fits, like_last_item, like_last_bag
    cdef vector[Filling] fillings
    cdef vector[Put] puts
    cdef i64 bags, bag, place, room, packed, most_packed
    cdef readonly i64 work
    cdef readonly bint is_packed, is_refuted

    cdef int _open_bag(self, i64 slack) except -1 nogil
    cdef int _step(self) except -1 nogil
    cdef bint _can_fill(self, i64 place, i64 room) noexcept nogil
    cdef void _take_back(self) noexcept nogil
