from libcpp.pair cimport pair
from libcpp.vector cimport vector

from gmckp.numbers.wide cimport i64
from gmckp.presolve.table cimport Cell, Table

ctypedef unsigned long long Word
ctypedef Word* Words

cdef class ConflictGraph:
    cdef Table table
    cdef readonly i64 size, edges
    cdef i64 words
    cdef vector[i64] vertex, column  # of each column, or -1; and of each vertex
    cdef vector[Word] adjacent
    cdef vector[pair[i64, i64]] heavy

    cdef bint _are_free(self, Cell* cells) noexcept
    cdef i64 _gather(self, i64 row, i64 sign) except -2 nogil
    cdef int _connect(self, i64 room) except -1 nogil
    cdef Words neighbours(self, i64 vertex) noexcept nogil

cdef inline bint has_bit(Word* words, i64 bit) noexcept nogil:
    return words[bit >> 6] >> (bit & 63) & 1

cdef inline void set_bit(Word* words, i64 bit) noexcept nogil:
    words[bit >> 6] |= <Word>1 << (bit & 63)

cdef inline void clear_bit(Word* words, i64 bit) noexcept nogil:
    words[bit >> 6] &= ~(<Word>1 << (bit & 63))
