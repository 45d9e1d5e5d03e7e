from libcpp.pair cimport pair
from libcpp.vector cimport vector

from gmckp.engines.sparse.cuts cimport CutPool
from gmckp.numbers.wide cimport i64
from gmckp.presolve.cliques cimport ConflictGraph, Word
from gmckp.presolve.table cimport Table

# A column of one copy in a knapsack row. With a negative entry it stands for 1 less the column.
cdef struct Item:
    i64 weight
    i64 column
    i64 group  # a row that allows one of its columns, or -1
    double amount
    bint flipped
    bint in_cover

cdef class Coverer:
    cdef vector[int] needs, needs_start
    cdef vector[double] needing
    cdef CutPool pool
    cdef Table table
    cdef ConflictGraph graph
    cdef vector[Item] items
    cdef vector[i64] group_of, stand_in, sums, clique
    cdef vector[pair[double, i64]] ranked
    cdef vector[Word] common

    cdef int covers(self) except -1 nogil
    cdef int _cover(self, i64 row, i64 sign) except -1 nogil
    cdef int _lift(self, i64 room, i64 size) except -1 nogil
    cdef int indicators(self) except -1 nogil
    cdef int _indicator_cut(self, i64 row, i64 needed) except -1 nogil
    cdef int cliques(self) except -1 nogil
