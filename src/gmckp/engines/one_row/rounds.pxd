from libcpp.vector cimport vector

from gmckp.engines.common.base cimport Form, Point
from gmckp.numbers.wide cimport flag, i64, i128
from gmckp.engines.one_row.tree.branch cimport Tree
from gmckp.engines.one_row.core.core cimport Core
from gmckp.engines.one_row.core.incumbent cimport Incumbent
from gmckp.engines.one_row.core.lattice cimport Lattice
from gmckp.engines.one_row.root.price cimport Bracket
from gmckp.engines.one_row.dp.halves cimport Halves

cdef struct Settings:
    i64 sieve_groups
    i64 sieve_loose
    double most_left
    double deviations
    bint avx2
    i64 first_core
    i64 near
    i64 first_turn
    i64 first_poll
    i64 probe_work
    i64 tree_share
    i64 first_half
    bint program
    bint lattice
    bint pairing
    bint probes
    bint aim
    bint cold

cdef class Rounds:
    cdef Bracket bracket
    cdef Incumbent best
    cdef Core core
    cdef Tree tree
    cdef Halves program
    cdef Settings settings
    cdef vector[flag] grades
    cdef i64 up_to[128]
    cdef i64 size, reach, tested, centre
    cdef Form near
    cdef i64 near_start[2]
    cdef Lattice lattice
    cdef bint lifted  # whether a lattice has raised the bound

    cdef int prepare(self, Bracket bracket, Incumbent best, Settings settings) except -1
    cdef int begin(self, Point price, i64 missing) except -1 nogil
    cdef int widen(self) except -1 nogil
    cdef int run(self) except -1 nogil
    cdef int _exhaust(self) except -1 nogil
    cdef int _search_near_crossing(self) except -1 nogil
    cdef bint _core_heuristic(self) except -1 nogil
    cdef int _first_grade(self) noexcept nogil
    cdef i64 _next_cutoff(self) noexcept nogil
    cdef int _grade(self, Form* form, i64 centre) except -1 nogil
    cdef int _test_lattice(self, i64 cost) except -1 nogil
    cdef int _aim(self, int grade, i64 most, i64 cutoff) except -1 nogil
    cdef bint _search(self, i64 work) except -1 nogil
    cdef i64 _covered(self, int grade) noexcept nogil
    cdef int _grade_for(self, i64 cutoff) noexcept nogil
