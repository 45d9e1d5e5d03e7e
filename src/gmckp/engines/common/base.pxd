# The types and the arithmetic that the engines' kernels share.
#
# They take a standard form whose sums stay within `scaling.MAX_SUM`, so that a difference of two
# sums fits 64 bits and a product of two differences fits 128.

from gmckp.numbers.wide cimport bit_length, flag, i64, i128

cdef extern from *:
    const i64 UNBOUNDED "(1LL << 62)"  # beyond every difference of two sums
    const i64 FAR "(1LL << 61)"  # no two selections differ by more
    const i128 NO_KEY "((__int128)1 << 125)"  # beyond every key

# A cost and a weight: of an item, of a selection, or the change that a swap makes.
# As a price it means cost / weight, so (1, 0) is infinite.
cdef struct Point:
    i64 cost
    i64 weight

# A standard form. Group g holds items start[g] to start[g + 1], and gives low[g] to high[g].
# Its costs and weights are those in the columns, times `signs`.
cdef struct Form:
    const i64* cost
    const i64* weight
    const i64* start
    const i64* low
    const i64* high
    i64 groups
    Point signs
    int bits  # of the largest cost or weight
    bint avx2  # whether its passes may use those instructions

cdef struct Swap:
    Point change
    i64 leaving
    i64 entering

# An item of the core. It stands for `copies` identical items, whose numbers in the form are
# listed from `first` on in the core's members. A blank has no copies.
cdef struct Item:
    i64 cost
    i64 weight
    i64 first
    int copies
    flag chosen
    flag locked

cdef inline Point point(i64 cost, i64 weight) noexcept nogil:
    cdef Point made
    made.cost = cost
    made.weight = weight
    return made

cdef inline Point plus(Point a, Point b) noexcept nogil:
    return point(a.cost + b.cost, a.weight + b.weight)

cdef inline Point minus(Point a, Point b) noexcept nogil:
    return point(a.cost - b.cost, a.weight - b.weight)

# cost - price * weight, times the price's denominator.
cdef inline i128 key(Point price, i64 cost, i64 weight) noexcept nogil:
    return <i128>price.weight * cost - <i128>price.cost * weight

# The same, for where `key_bits` is at most 62.
cdef inline i64 narrow_key(Point price, i64 cost, i64 weight) noexcept nogil:
    return price.weight * cost - price.cost * weight

# No key of the form's items at this price has more bits.
cdef inline int key_bits(const Form* form, Point price) noexcept nogil:
    return bit_length(max(price.cost, -price.cost) | max(price.weight, -price.weight)) + form.bits + 1

cdef inline Point signed_sums(const Form* form, i64 cost, i64 weight) noexcept nogil:
    return point(form.signs.cost * cost, form.signs.weight * weight)

cdef inline Point item_of(const Form* form, i64 item) noexcept nogil:
    return signed_sums(form, form.cost[item], form.weight[item])

# At this, the columns as they stand have the keys that the items have at the price.
cdef inline Point column_price(const Form* form, Point price) noexcept nogil:
    return point(form.signs.weight * price.cost, form.signs.cost * price.weight)

cdef inline bint cheaper(Point price, Point other) noexcept nogil:
    return <i128>price.cost * other.weight < <i128>other.cost * price.weight
