// The root's vector loops. Each is written once, and compiled both for AVX2 and for any processor.
// The two make the same operations in the same order, so they give the same results.
#pragma once

#include <cmath>
#include <cstdint>
#include <cstring>

namespace gmckp {

constexpr int LANES = 8, KEPT = 2;

// A tile holds one group in each lane, and one of its items in each row. NaN fills the gaps.
struct Row {
    float cost[LANES], weight[LANES];
    Row() {}  // so that a vector of them is not zeroed
};
struct Flags { int32_t lane[LANES]; };

// Where each lane's items begin, how many they are, and whether a blank follows them.
struct Units { int64_t first[LANES]; int32_t size[LANES], blank[LANES]; };
struct Window { float low, high, margin; };
struct Weighed { double cost, weight, squares; };
struct Columns { const int64_t *cost, *weight; int64_t size; double cost_sign, weight_sign; };
struct Marked { int64_t cost, weight, count; };

#define GMCKP_INLINE static inline __attribute__((always_inline))

#define GMCKP_VECTORS(N)                                                                \
    template <>                                                                         \
    struct Vectors<N> {                                                                 \
        typedef float Floats __attribute__((vector_size(4 * N), aligned(4), may_alias)); \
        typedef int32_t Ints __attribute__((vector_size(4 * N), aligned(4), may_alias)); \
    };

// N is the number of floats in one of the processor's vectors.
template <int N>
struct Vectors;
GMCKP_VECTORS(4)
GMCKP_VECTORS(8)

template <int N>
struct Loops {
    typedef typename Vectors<N>::Floats Floats;
    typedef typename Vectors<N>::Ints Ints;

    // Fills one column of a tile, from its first row on. The values pass through a vector `Value`.
    // It reads `height` of them for every lane, so that many must be there.
    template <typename Value>
    GMCKP_INLINE void lay_as(const int64_t* values, float sign, const Units* units, int height, float* out) {
        for (int lane = 0; lane < LANES; lane += N) {
            Ints size = *(const Ints*)(units->size + lane);
            Ints blank = *(const Ints*)(units->blank + lane) ? size : Ints{} - 1;
            const int64_t* first[N];
            for (int one = 0; one < N; one++) first[one] = values + units->first[lane + one];
            for (int row = 0; row < height; row++) {
                Value read;
                for (int one = 0; one < N; one++) read[one] = first[one][row];
                Floats gap = blank == row ? Floats{} : Floats{} + NAN;
                Floats value = sign * __builtin_convertvector(read, Floats);
                *(Floats*)(out + row * (sizeof(Row) / sizeof(float)) + lane) = row < size ? value : gap;
            }
        }
    }

    GMCKP_INLINE void lay(const int64_t* values, int bits, float sign, const Units* units, int height, float* out) {
        if (bits <= 31) lay_as<Ints>(values, sign, units, height, out);
        else lay_as<Floats>(values, sign, units, height, out);
    }

    // Every magnitude among the values is at most 2 to this power.
    GMCKP_INLINE int bits_of(const int64_t* values, int64_t size) {
        uint64_t changes = 1;
        for (int64_t item = 0; item < size; item++) changes |= values[item] ^ ((uint64_t)values[item] << 1);
        return 63 - __builtin_clzll(changes);
    }

    // The item of least priced cost in each of N lanes.
    struct Best { Floats cost, weight; Ints row; };

    GMCKP_INLINE void find(const Row* rows, int height, int lane, float top, float bottom, Best& best) {
        Floats least = Floats{} + INFINITY;
        best = Best{};
        for (int row = 0; row < height; row++) {
            Floats cost = *(const Floats*)(rows[row].cost + lane);
            Floats weight = *(const Floats*)(rows[row].weight + lane);
            Floats priced = bottom * cost - top * weight;
            Ints less = priced < least;
            least = less ? priced : least;
            best.cost = less ? cost : best.cost;
            best.weight = less ? weight : best.weight;
            best.row = less ? Ints{} + row : best.row;
        }
    }

    // The sums of the best choice at the price top / bottom.
    GMCKP_INLINE Weighed weigh(const Row* rows, const int* heights, int64_t tiles, float top, float bottom) {
        Weighed total{};
        for (int lane = 0; lane < LANES; lane += N) {
            Floats cost{}, weight{}, squares{};
            const Row* first = rows;
            for (int64_t tile = 0; tile < tiles; first += heights[tile++]) {
                Best best;
                find(first, heights[tile], lane, top, bottom, best);
                cost += best.cost;
                weight += best.weight;
                squares += best.weight * best.weight;
            }
            for (int one = 0; one < N; one++) {
                total.cost += cost[one];
                total.weight += weight[one];
                total.squares += squares[one];
            }
        }
        return total;
    }

    // In one tile, the reduced cost of each lane's second best row.
    GMCKP_INLINE void least_reduced_costs(const Row* rows, int height, float price, float* out) {
        for (int lane = 0; lane < LANES; lane += N) {
            Floats least = Floats{} + INFINITY, second = least;
            for (int row = 0; row < height; row++) {
                Floats priced = *(const Floats*)(rows[row].cost + lane);
                priced -= price * *(const Floats*)(rows[row].weight + lane);
                Floats loser = priced < least ? least : priced;
                second = loser < second ? loser : second;
                least = priced < least ? priced : least;
            }
            *(Floats*)(out + lane) = second - least;
        }
    }

    // In one tile, finds each lane's best row midway through the window, and keeps each item that
    // may be dearer than it by less than `window.margin` at either end. `count` counts those.
    //
    // A reduced cost passes through at most five roundings of 2**-24 of its terms'
    // magnitudes, and 2**-20 of those is allowed for. So an item that is not kept is truly dearer.
    GMCKP_INLINE void judge(const Row* rows, int height, Window window, Flags* kept, Flags* rival, Flags* count) {
        const float error = 0x1p-20f;
        for (int lane = 0; lane < LANES; lane += N) {
            Best best;
            find(rows, height, lane, (window.low + window.high) / 2, 1, best);
            Floats size = (Floats)((Ints)best.cost & INT32_MAX);
            size += window.high * (Floats)((Ints)best.weight & INT32_MAX);
            Floats limit = window.margin + error * (size + window.margin);
            Ints total{};
            for (int row = 0; row < height; row++) {
                Floats cost = *(const Floats*)(rows[row].cost + lane);
                Floats weight = *(const Floats*)(rows[row].weight + lane);
                size = (Floats)((Ints)cost & INT32_MAX) + window.high * (Floats)((Ints)weight & INT32_MAX);
                Floats allowed = limit + error * size;
                cost -= best.cost;
                weight -= best.weight;
                Ints keep = (cost - window.low * weight < allowed) | (cost - window.high * weight < allowed);
                *(Ints*)(kept[row].lane + lane) = keep;
                total -= keep;
            }
            *(Ints*)(rival->lane + lane) = best.row;
            *(Ints*)(count->lane + lane) = total;
        }
    }

    // Exact below 2**51. Unlike a cast, it has vector instructions on every processor.
    GMCKP_INLINE double as_double(int64_t value) {
        uint64_t bits = (uint64_t)value + 0x4338000000000000ULL;
        double shifted;
        std::memcpy(&shifted, &bits, 8);
        return shifted - 0x1.8p52;
    }

    // 1 or 0, from the sign bit.
    GMCKP_INLINE uint64_t negative(double value) {
        uint64_t bits;
        std::memcpy(&bits, &value, 8);
        return bits >> 63;
    }

    // Marks the items of negative priced cost, and sums them. Each must be exact as a double.
    GMCKP_INLINE Marked mark(
        const int64_t* cost, const int64_t* weight, int64_t size, double top, double bottom, uint8_t* __restrict out
    ) {
        Marked total{};
        for (int64_t item = 0; item < size; item++) {
            double priced = bottom * as_double(cost[item]) - top * as_double(weight[item]) + 0.0;  // never -0
            uint64_t in = negative(priced);
            out[item] = in;
            total.cost += cost[item] & -in;
            total.weight += weight[item] & -in;
            total.count += in;
        }
        return total;
    }

    // For items under no count: marks 1 those whose priced cost is below -`window.margin` all
    // through the window, 0 those above +`window.margin`, and KEPT the others. Sums the first kind.
    //
    // A priced cost has three roundings of 2**-53 of its terms' magnitudes; 2**-48 is allowed for.
    template <bool narrow>
    GMCKP_INLINE Marked divide_as(Columns items, Window window, uint8_t* __restrict out) {
        Marked total{};
        const double low = window.low, high = window.high, margin = window.margin * (1 + 0x1p-48);
        for (int64_t item = 0; item < items.size; item++) {
            double cost = items.cost_sign * (narrow ? as_double(items.cost[item]) : items.cost[item]);
            double weight = items.weight_sign * (narrow ? as_double(items.weight[item]) : items.weight[item]);
            double allowed = margin + 0x1p-48 * (std::fabs(cost) + high * std::fabs(weight));
            double first = cost - low * weight, last = cost - high * weight;
            uint64_t in = negative(first + allowed) & negative(last + allowed);
            uint64_t beyond = negative(allowed - first) & negative(allowed - last);
            out[item] = in + KEPT * (1 - in - beyond);
            total.cost += items.cost[item] & -in;
            total.weight += items.weight[item] & -in;
        }
        return total;
    }

    GMCKP_INLINE Marked divide(Columns items, int bits, Window window, uint8_t* out) {
        return bits <= 50 ? divide_as<true>(items, window, out) : divide_as<false>(items, window, out);
    }
};

#ifdef __x86_64__
#define GMCKP_AVX2 __attribute__((target("avx2")))
static inline bool has_avx2() { return __builtin_cpu_supports("avx2"); }
#else
#define GMCKP_AVX2
static inline bool has_avx2() { return false; }
#endif

// Defines name(avx2, arguments), which runs one version or the other.
#define GMCKP_EITHER(name)                                                       \
    template <typename... Arguments>                                             \
    GMCKP_AVX2 static auto name##_avx2(Arguments... arguments) {                 \
        return Loops<8>::name(arguments...);                                     \
    }                                                                            \
    template <typename... Arguments>                                             \
    static auto name(bool avx2, Arguments... arguments) {                        \
        return avx2 ? name##_avx2(arguments...) : Loops<4>::name(arguments...);  \
    }

GMCKP_EITHER(lay)
GMCKP_EITHER(bits_of)
GMCKP_EITHER(weigh)
GMCKP_EITHER(least_reduced_costs)
GMCKP_EITHER(judge)
GMCKP_EITHER(mark)
GMCKP_EITHER(divide)

}  // namespace gmckp
