# The vector loops, which lanes.h explains.

from gmckp.numbers.wide cimport flag, i64

cdef extern from "gmckp/engines/one_row/root/lanes.h" namespace "gmckp" nogil:
    enum: LANES, KEPT

    ctypedef struct Row:
        float cost[8]
        float weight[8]

    ctypedef struct Flags:
        int lane[8]

    ctypedef struct Units:
        i64 first[8]
        int size[8]
        int blank[8]

    ctypedef struct Window:
        float low, high, margin

    ctypedef struct Weighed:
        double cost, weight, squares

    ctypedef struct Columns:
        const i64* cost
        const i64* weight
        i64 size
        double cost_sign, weight_sign

    ctypedef struct Marked:
        i64 cost, weight, count

    bint has_avx2()
    void lay(bint avx2, const i64* values, int bits, float sign, Units* units, int height, float* out)
    int bits_of(bint avx2, const i64* values, i64 size)
    Weighed weigh(bint avx2, Row* rows, int* heights, i64 tiles, float top, float bottom)
    void least_reduced_costs(bint avx2, Row* rows, int height, float price, float* out)
    void judge(
        bint avx2, Row* rows, int height, Window window, Flags* kept, Flags* rival, Flags* count
    )
    Marked mark(
        bint avx2, const i64* cost, const i64* weight, i64 size, double top, double bottom, flag* out
    )
    Marked divide(bint avx2, Columns items, int bits, Window window, flag* out)
