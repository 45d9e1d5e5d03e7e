from libcpp.deque cimport deque
from libcpp.vector cimport vector

from gmckp.engines.rows.branching cimport Brancher
from gmckp.engines.rows.matrix cimport Matrix
from gmckp.engines.rows.meet_in_middle cimport MeetInMiddle
from gmckp.engines.rows.node cimport Node, NodeRef
from gmckp.engines.rows.pool cimport Pool
from gmckp.engines.rows.lp.safe_bound cimport SafeBound
from gmckp.engines.rows.fixing cimport Fixer
from gmckp.engines.rows.lp.dual_simplex cimport DualSimplex
from gmckp.engines.rows.redundant_rows cimport Sweeper
from gmckp.numbers.wide cimport i64

cdef struct Settings:
    double disturbance
    i64 sweep_rows
    i64 most_steps
    double most_ways
    i64 most_listed
    i64 listed_rows
    bint fixing
    bint learning
    bint checking

cdef class Tree:
    cdef readonly i64 visited
    cdef public bint cautious  # it then branches so as to reach some selection soon
    cdef Matrix matrix
    cdef Pool pool
    cdef SafeBound safe
    cdef DualSimplex simplex
    cdef Fixer fixer
    cdef Sweeper sweeper
    cdef Brancher brancher
    cdef MeetInMiddle halves
    cdef Settings settings
    cdef deque[Node] storage
    cdef vector[NodeRef] waiting, spare
    cdef vector[i64] amounts
    cdef i64 target, lower_bound, nodes, steps_taken
    cdef i64 counted, allowance  # bytes: those last reported, and those it may take unreported

    cdef int _visit(self, NodeRef node, i64 work) except -1 nogil
    cdef int _reserve(self, i64 wanted) except -1 nogil
    cdef int _expand(self, NodeRef node, double bound) except -1 nogil
    cdef int _branch(self, NodeRef node, i64 index, double bound) except -1 nogil
    cdef int _branch_on_twins(self, NodeRef node, i64 index, double bound) except -1 nogil
    cdef bint _finish(self, NodeRef node, double gap) except -1 nogil
    cdef int _offer(self, NodeRef node) except -1 nogil
    cdef double _room(self, NodeRef node) noexcept nogil
    cdef NodeRef _fresh(self) except NULL nogil
    cdef void _heed_pool(self) noexcept
