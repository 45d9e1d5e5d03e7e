from libcpp.pair cimport pair
from libcpp.vector cimport vector

from gmckp.engines.rows.inverse cimport Inverse
from gmckp.numbers.wide cimport i64

cdef enum:
    AT_BOUND = 0
    KEY = 1  # its amount follows from its group's count
    BASIC = 2

cdef enum:
    NONE = -1

# An item or a group's blank. The bounds are whole numbers, and `cost` is slightly perturbed.
cdef struct Var:
    double amount
    double low
    double high
    double cost
    int first  # its entries
    int end
    int item
    int group
    int state

# `scaled` is `whole` times its row's scale.
cdef struct Entry:
    double scaled
    i64 whole
    int row

# Variables `first` to `end` add up to `count`; or, with a `key` of NONE, to anything.
cdef struct Group:
    double count
    int first
    int end
    int key
    int basics

# `least` <= sum <= `most` in integers, and the rest is in floats, times `scale`, a power of two.
cdef struct Row:
    double price
    double direction
    double activity
    double side  # at which a tight row is held
    double low
    double high
    double scale
    i64 least
    i64 most
    int column  # of the inverse, or NONE if the row is slack
    int number  # in the form, or NONE once the row can no longer bind

ctypedef pair[i64, i64] Change  # an item, and what is added to its amount in the reference

# How a node came from its parent.
cdef struct Branch:
    double bound  # the parent's, proved, less `fixed_cost`
    double distance  # by which the item's amount was forced to move; 0 if it was whole
    int item
    bint up

cdef struct Node:
    vector[Var] vars
    vector[Entry] entries
    vector[Group] groups
    vector[Row] rows
    vector[int] basic  # the variable of each row of the inverse
    vector[int] tight  # the row of each of its columns
    Inverse inverse
    vector[Change] changes
    i64 fixed_cost  # the cost of all that has left the node
    i64 pivots  # since the inverse was last made afresh
    double value  # an estimate of the bound, less `fixed_cost`
    Branch branch

ctypedef Node* NodeRef
ctypedef Var* VarRef
ctypedef Group* GroupRef

cdef class Subtree:
    cdef Node node

# Add to a variable's amount, and to the rows' activities.
cdef inline void move(Node* node, Var* var, double change) noexcept nogil:
    cdef Entry* entries = node.entries.data()
    cdef Row* rows = node.rows.data()
    cdef int index
    var.amount += change
    for index in range(var.first, var.end):
        rows[entries[index].row].activity += change * entries[index].scaled

# The same, with the group's key making up the difference.
cdef inline void trade(Node* node, Var* var, double change) noexcept nogil:
    cdef int key = node.groups[var.group].key
    move(node, var, change)
    if key != NONE:
        move(node, node.vars.data() + key, -change)

cdef inline double priced_cost(Node* node, Var* var) noexcept nogil:
    cdef Entry* entries = node.entries.data()
    cdef double key = var.cost
    cdef int index
    for index in range(var.first, var.end):
        key -= node.rows[entries[index].row].price * entries[index].scaled
    return key

cdef inline double outside(double value, double low, double high) noexcept nogil:
    return value - min(max(value, low), high)

cdef int check_node(NodeRef node) except -1
cdef int copy_node(NodeRef source, NodeRef into) except -1 nogil
cdef i64 bytes_of(NodeRef node) noexcept nogil
cdef void confine(NodeRef node, VarRef var, double low, double high) noexcept nogil
cdef i64 place_of_key(NodeRef node, GroupRef group) noexcept nogil
cdef void release(NodeRef node, i64 place, i64 column) noexcept nogil
