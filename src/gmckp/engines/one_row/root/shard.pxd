from gmckp.engines.one_row.root.price cimport Bracket

cdef class Shard:
    cdef Bracket bracket
    cdef readonly object form, chosen
    cdef int ends
