from libcpp.vector cimport vector

from gmckp.engines.sparse.domain cimport Domain
from gmckp.numbers.wide cimport i64
from gmckp.presolve.table cimport Table

cdef class Inner:
    cdef Table table
    cdef Domain domain
    cdef vector[char] keeps  # for each row
    cdef vector[char] taken  # for each column
    cdef vector[i64] reduced, penalty
    cdef i64 work

    cdef int begin(self) except -1 nogil
    cdef i64 solve(self) except? -1 nogil
    cdef int find_penalties(self) except -1 nogil
