from gmckp.numbers.wide cimport i64
from gmckp.presolve.table cimport Table

cdef bint _are_alike(Table table, i64 one, i64 other) noexcept
