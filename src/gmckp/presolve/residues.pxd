from libcpp.vector cimport vector

from gmckp.numbers.wide cimport i64
from gmckp.presolve.table cimport Table

ctypedef unsigned long long Word
ctypedef vector[Word]* Bits

cdef i64 _last_sum(Table table, i64 row, i64 limit, Bits reached) except -2 nogil
cdef void _add_shifted(Bits reached, i64 shift, i64 top) noexcept nogil
