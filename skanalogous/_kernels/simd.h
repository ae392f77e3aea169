// The loops that gain from wide vectors. Each is compiled twice on x86-64, and the
// processor picks at run time; elsewhere the compiler's baseline serves.
#pragma once
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>

#if defined(__x86_64__) && defined(__GNUC__)
#include <immintrin.h>
#define WIDE __attribute__((target("avx2")))
static const bool has_wide = (__builtin_cpu_init(), __builtin_cpu_supports("avx2"));
#define DISPATCH(result, name, parameters, arguments, ...)                          \
    WIDE static inline result name##_wide parameters __VA_ARGS__                    \
    static inline result name##_plain parameters __VA_ARGS__                        \
    static inline result name parameters {                                          \
        return has_wide ? name##_wide arguments : name##_plain arguments;           \
    }
#else
#define DISPATCH(result, name, parameters, arguments, ...) \
    static inline result name parameters __VA_ARGS__
#endif

#ifdef _MSC_VER
#include <intrin.h>
static inline int lowest_bit(uint64_t word) {
    unsigned long bit;
    _BitScanForward64(&bit, word);
    return (int)bit;
}
static inline void prefetch(const void*) {}
#else
static inline int lowest_bit(uint64_t word) { return __builtin_ctzll(word); }
static inline void prefetch(const void* address) {
    __builtin_prefetch(address);
    // Without this, GCC deletes every call to a function that does nothing but prefetch.
    __asm__ __volatile__("");
}
#endif

typedef const uint64_t* __restrict Bits;

// out = a & b & ~c. Like those that follow, it tells whether the result has a bit.
DISPATCH(bool, common_except, (uint64_t* __restrict out, Bits a, Bits b, Bits c, ptrdiff_t n),
         (out, a, b, c, n), {
    uint64_t any = 0;
    for (ptrdiff_t i = 0; i < n; i++) any |= out[i] = a[i] & b[i] & ~c[i];
    return any != 0;
})

// out = a & b
DISPATCH(bool, intersect, (uint64_t* __restrict out, Bits a, Bits b, ptrdiff_t n), (out, a, b, n), {
    uint64_t any = 0;
    for (ptrdiff_t i = 0; i < n; i++) any |= out[i] = a[i] & b[i];
    return any != 0;
})

// out = a & ~b
DISPATCH(bool, subtract, (uint64_t* __restrict out, Bits a, Bits b, ptrdiff_t n), (out, a, b, n), {
    uint64_t any = 0;
    for (ptrdiff_t i = 0; i < n; i++) any |= out[i] = a[i] & ~b[i];
    return any != 0;
})

// Whether a & b & ~c has a bit.
DISPATCH(bool, any_common_except, (Bits a, Bits b, Bits c, ptrdiff_t n), (a, b, c, n), {
    uint64_t any = 0;
    for (ptrdiff_t i = 0; i < n; i++) any |= a[i] & b[i] & ~c[i];
    return any != 0;
})

// out &= ~a
DISPATCH(bool, discard, (uint64_t* __restrict out, Bits a, ptrdiff_t n), (out, a, n), {
    uint64_t any = 0;
    for (ptrdiff_t i = 0; i < n; i++) any |= out[i] &= ~a[i];
    return any != 0;
})

// out &= a | b
DISPATCH(bool, keep_either, (uint64_t* __restrict out, Bits a, Bits b, ptrdiff_t n),
         (out, a, b, n), {
    uint64_t any = 0;
    for (ptrdiff_t i = 0; i < n; i++) any |= out[i] &= a[i] | b[i];
    return any != 0;
})

// out = max(out, a)
DISPATCH(void, raise_to, (int32_t* __restrict out, const int32_t* __restrict a, ptrdiff_t n),
         (out, a, n), {
    for (ptrdiff_t i = 0; i < n; i++) out[i] = a[i] > out[i] ? a[i] : out[i];
})

// out = min(out, max(a, floor))
DISPATCH(void, lower_to,
         (int32_t* __restrict out, const int32_t* __restrict a, int32_t floor, ptrdiff_t n),
         (out, a, floor, n), {
    for (ptrdiff_t i = 0; i < n; i++) {
        int32_t value = a[i] > floor ? a[i] : floor;
        out[i] = value < out[i] ? value : out[i];
    }
})

DISPATCH(int32_t, smallest, (const int32_t* a, ptrdiff_t n), (a, n), {
    int32_t least = INT32_MAX;
    for (ptrdiff_t i = 0; i < n; i++) least = a[i] < least ? a[i] : least;
    return least;
})

// Non-negative doubles are ordered as their bits are, and a minimum of integers vectorises.
DISPATCH(double, least_value, (const double* a, ptrdiff_t n), (a, n), {
    int64_t least = INT64_MAX;
    for (ptrdiff_t i = 0; i < n; i++) {
        int64_t bits;
        std::memcpy(&bits, a + i, 8);
        least = bits < least ? bits : least;
    }
    double value;
    std::memcpy(&value, &least, 8);
    return value;
})

// out = min(out, a)
DISPATCH(void, lower_values, (double* __restrict out, const double* __restrict a, ptrdiff_t n),
         (out, a, n), {
    for (ptrdiff_t i = 0; i < n; i++) out[i] = a[i] < out[i] ? a[i] : out[i];
})

// out = max(out, a)
DISPATCH(void, raise_values, (double* __restrict out, const double* __restrict a, ptrdiff_t n),
         (out, a, n), {
    for (ptrdiff_t i = 0; i < n; i++) out[i] = a[i] > out[i] ? a[i] : out[i];
})

// out = a where a <= out, and -1 elsewhere
DISPATCH(void, keep_lower_values,
         (double* __restrict out, const double* __restrict a, ptrdiff_t n), (out, a, n), {
    for (ptrdiff_t i = 0; i < n; i++) {
        const double value = a[i];
        out[i] = value <= out[i] ? value : -1.0;
    }
})

static inline void add_squares(double* __restrict sums, double x, const double* __restrict row,
                               ptrdiff_t n) {
    for (ptrdiff_t i = 0; i < n; i++) sums[i] += (x - row[i]) * (x - row[i]);
}

static inline void add_products(double* __restrict sums, double x, const double* __restrict row,
                                ptrdiff_t n) {
    for (ptrdiff_t i = 0; i < n; i++) sums[i] += x * row[i];
}

// The sums of a run stay in registers. Each still takes its terms in the features' order.
#define SUM_BY_FEATURES(add, finish)                                                  \
    const int run = 32;                                                               \
    ptrdiff_t start = 0;                                                              \
    for (; start + run <= n; start += run) {                                          \
        double sums[run] = {};                                                        \
        for (ptrdiff_t f = 0; f < n_features; f++) {                                  \
            add(sums, point[f], others + f * stride + start, run);                    \
        }                                                                             \
        for (int i = 0; i < run; i++) out[start + i] = finish(sums[i]);               \
    }                                                                                 \
    for (ptrdiff_t i = start; i < n; i++) out[i] = 0;                                 \
    for (ptrdiff_t f = 0; start < n && f < n_features; f++) {                         \
        add(out + start, point[f], others + f * stride + start, n - start);           \
    }                                                                                 \
    for (ptrdiff_t i = start; i < n; i++) out[i] = finish(out[i]);

// Distances from one point to n others, which are given a feature to a row.
DISPATCH(void, euclidean_row,
         (double* __restrict out, const double* point, const double* others, ptrdiff_t stride,
          ptrdiff_t n_features, ptrdiff_t n),
         (out, point, others, stride, n_features, n), { SUM_BY_FEATURES(add_squares, std::sqrt) })

// The same for dot products.
DISPATCH(void, products_row,
         (double* __restrict out, const double* point, const double* others, ptrdiff_t stride,
          ptrdiff_t n_features, ptrdiff_t n),
         (out, point, others, stride, n_features, n), { SUM_BY_FEATURES(add_products, double) })

// Adds the squares of the finite a[i] * factor to sums[i % 4], and returns how many are finite.
DISPATCH(ptrdiff_t, add_finite_squares,
         (double* __restrict sums, const double* __restrict a, double factor, ptrdiff_t n),
         (sums, a, factor, n), {
    ptrdiff_t count = 0;
    for (ptrdiff_t i = 0; i < n; i++) count += a[i] < INFINITY;
    ptrdiff_t i = 0;
    for (; count == n && i + 4 <= n; i += 4) {
        for (int k = 0; k < 4; k++) sums[k] += (a[i + k] * factor) * (a[i + k] * factor);
    }
    for (; i < n; i++) sums[i % 4] += a[i] < INFINITY ? (a[i] * factor) * (a[i] * factor) : 0;
    return count;
})

// Bit i tells whether a[i] & ~b[i] has a bit, for the first 64 of any n.
static inline uint64_t words_outside_plain(Bits a, Bits b, ptrdiff_t start, ptrdiff_t n) {
    uint64_t mask = 0;
    for (ptrdiff_t i = start; i < n; i++) mask |= (uint64_t)((a[i] & ~b[i]) != 0) << i;
    return mask;
}

#ifdef WIDE
WIDE static inline __m256i load_words(Bits a) { return _mm256_loadu_si256((const __m256i*)a); }

// Bit i tells whether word i of the four is zero.
WIDE static inline uint32_t zero_words(__m256i words) {
    const __m256i is_zero = _mm256_cmpeq_epi64(words, _mm256_setzero_si256());
    return (uint32_t)_mm256_movemask_pd(_mm256_castsi256_pd(is_zero));
}

WIDE static inline uint64_t words_outside_wide(Bits a, Bits b, ptrdiff_t n) {
    uint64_t mask = 0;
    ptrdiff_t i = 0;
    for (; i + 4 <= n; i += 4) {
        const __m256i outside = _mm256_andnot_si256(load_words(b + i), load_words(a + i));
        mask |= (uint64_t)(15 ^ zero_words(outside)) << i;
    }
    return mask | words_outside_plain(a, b, i, n);
}
#endif

static inline uint64_t words_outside(Bits a, Bits b, ptrdiff_t n) {
    n = n < 64 ? n : 64;
#ifdef WIDE
    if (has_wide) return words_outside_wide(a, b, n);
#endif
    return words_outside_plain(a, b, 0, n);
}

// Bit i tells whether low < a[i] <= high, for n <= 64.
static inline uint64_t between_plain(const double* a, ptrdiff_t n, double low, double high) {
    uint64_t mask = 0;
    for (ptrdiff_t i = 0; i < n; i++) mask |= (uint64_t)((a[i] > low) & (a[i] <= high)) << i;
    return mask;
}

#ifdef WIDE
WIDE static inline uint64_t between_wide(const double* a, double low, double high) {
    const __m256d lows = _mm256_set1_pd(low), highs = _mm256_set1_pd(high);
    uint64_t mask = 0;
    for (int i = 0; i < 64; i += 4) {
        const __m256d x = _mm256_loadu_pd(a + i);
        const __m256d inside = _mm256_and_pd(_mm256_cmp_pd(x, lows, _CMP_GT_OQ),
                                             _mm256_cmp_pd(x, highs, _CMP_LE_OQ));
        mask |= (uint64_t)_mm256_movemask_pd(inside) << i;
    }
    return mask;
}
#endif

// The same for the first 64 of any n.
static inline uint64_t between(const double* a, ptrdiff_t n, double low, double high) {
#ifdef WIDE
    if (n >= 64 && has_wide) return between_wide(a, low, high);
#endif
    return between_plain(a, n < 64 ? n : 64, low, high);
}
