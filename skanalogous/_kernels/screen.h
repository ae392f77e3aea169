// The inner loops of the search for neighbours. See neighbours.pyx for what they compute.
#pragma once
#include "simd.h"

// A panel holds the directions of PANEL points, as 16-bit integers: the first two features of
// every point, then the next two, and so on. A tile is TILE queries.
enum { PANEL = 32, TILE = 8 };

struct Panel {
    const int16_t* directions;
    const float *lengths, *offsets;
    ptrdiff_t n_pairs;
    int32_t slack;
};

struct Tile {
    const int16_t* const* directions;
    const float *lengths, *floors;
};

DISPATCH(void, panel_products,
         (int32_t* __restrict out, const int16_t* panel, const int16_t* query, ptrdiff_t n_pairs,
          int32_t slack),
         (out, panel, query, n_pairs, slack), {
    int32_t sums[PANEL];
    for (int j = 0; j < PANEL; j++) sums[j] = slack;
    for (ptrdiff_t f = 0; f < n_pairs; f++, panel += 2 * PANEL, query += 2) {
        for (int j = 0; j < PANEL; j++) {
            sums[j] += panel[2 * j] * query[0] + panel[2 * j + 1] * query[1];
        }
    }
    for (int j = 0; j < PANEL; j++) out[j] = sums[j];
})

// Bit j of masks[i] tells whether, for query i and point j,
// (product + slack) * point's length * query's length - offset >= floor.
static inline void screen_plain(const Panel& panel, const Tile& tile, uint32_t* masks) {
    int32_t sums[PANEL];
    for (int i = 0; i < TILE; i++) {
        panel_products(sums, panel.directions, tile.directions[i], panel.n_pairs, panel.slack);
        uint32_t mask = 0;
        for (int j = 0; j < PANEL; j++) {
            const float value = (float)sums[j] * panel.lengths[j] * tile.lengths[i];
            mask |= (uint32_t)(value - panel.offsets[j] >= tile.floors[i]) << j;
        }
        masks[i] = mask;
    }
}

#ifdef WIDE
static inline int32_t pair_at(const int16_t* direction, ptrdiff_t f) {
    int32_t pair;
    std::memcpy(&pair, direction + 2 * f, 4);
    return pair;
}

// The sums stay in registers only if every loop over them is unrolled. Two queries at a time
// are what sixteen registers hold.
WIDE static inline void screen_wide(const Panel& panel, const Tile& tile, uint32_t* masks) {
    for (int first = 0; first < TILE; first += 2) {
        __m256i sums[2][4];
#pragma GCC unroll 4
        for (int k = 0; k < 4; k++) sums[0][k] = sums[1][k] = _mm256_set1_epi32(panel.slack);
        const int16_t *one = tile.directions[first], *other = tile.directions[first + 1];
        const __m256i* points = (const __m256i*)panel.directions;
        for (ptrdiff_t f = 0; f < panel.n_pairs; f++, points += 4) {
            const __m256i a = _mm256_set1_epi32(pair_at(one, f));
            const __m256i b = _mm256_set1_epi32(pair_at(other, f));
#pragma GCC unroll 4
            for (int k = 0; k < 4; k++) {
                const __m256i point = _mm256_loadu_si256(points + k);
                sums[0][k] = _mm256_add_epi32(sums[0][k], _mm256_madd_epi16(point, a));
                sums[1][k] = _mm256_add_epi32(sums[1][k], _mm256_madd_epi16(point, b));
            }
        }
#pragma GCC unroll 2
        for (int i = 0; i < 2; i++) {
            const __m256 length = _mm256_set1_ps(tile.lengths[first + i]);
            const __m256 floor = _mm256_set1_ps(tile.floors[first + i]);
            uint32_t mask = 0;
#pragma GCC unroll 4
            for (int k = 0; k < 4; k++) {
                const __m256 value = _mm256_cvtepi32_ps(sums[i][k])
                    * _mm256_loadu_ps(panel.lengths + 8 * k) * length
                    - _mm256_loadu_ps(panel.offsets + 8 * k);
                mask |= (uint32_t)_mm256_movemask_ps(_mm256_cmp_ps(value, floor, _CMP_GE_OQ))
                    << 8 * k;
            }
            masks[first + i] = mask;
        }
    }
}

__attribute__((target("avx512f,avx512vnni")))
static inline void screen_widest(const Panel& panel, const Tile& tile, uint32_t* masks) {
    __m512i sums[TILE][2];
#pragma GCC unroll 8
    for (int i = 0; i < TILE; i++) sums[i][0] = sums[i][1] = _mm512_set1_epi32(panel.slack);
    const __m512i* points = (const __m512i*)panel.directions;
    for (ptrdiff_t f = 0; f < panel.n_pairs; f++, points += 2) {
        const __m512i low = _mm512_loadu_si512(points), high = _mm512_loadu_si512(points + 1);
#pragma GCC unroll 8
        for (int i = 0; i < TILE; i++) {
            const __m512i query = _mm512_set1_epi32(pair_at(tile.directions[i], f));
            sums[i][0] = _mm512_dpwssd_epi32(sums[i][0], low, query);
            sums[i][1] = _mm512_dpwssd_epi32(sums[i][1], high, query);
        }
    }
#pragma GCC unroll 8
    for (int i = 0; i < TILE; i++) {
        uint32_t mask = 0;
#pragma GCC unroll 2
        for (int k = 0; k < 2; k++) {
            const __m512 value = _mm512_maskz_cvtepi32_ps(0xFFFF, sums[i][k])
                * _mm512_loadu_ps(panel.lengths + 16 * k) * _mm512_set1_ps(tile.lengths[i])
                - _mm512_loadu_ps(panel.offsets + 16 * k);
            mask |= (uint32_t)_mm512_cmp_ps_mask(value, _mm512_set1_ps(tile.floors[i]), _CMP_GE_OQ)
                << 16 * k;
        }
        masks[i] = mask;
    }
}

static const int widest_screen = has_wide + (has_wide && __builtin_cpu_supports("avx512vnni"));
#else
static const int widest_screen = 0;
#endif

// The levels are 0 for any processor, 1 for AVX2, and 2 for AVX-512. All give the same masks.
static inline bool screen(int level, const Panel& panel, const Tile& tile, uint32_t* masks) {
#ifdef WIDE
    if (level == 2) screen_widest(panel, tile, masks);
    if (level == 1) screen_wide(panel, tile, masks);
#endif
    if (level == 0) screen_plain(panel, tile, masks);
    uint32_t any = 0;
    for (int i = 0; i < TILE; i++) any |= masks[i];
    return any != 0;
}

// The square of a Euclidean or a city-block distance. Its terms are summed in one order everywhere.
DISPATCH(double, squared_distance, (const double* a, const double* b, ptrdiff_t n, bool by_blocks),
         (a, b, n, by_blocks), {
    const int run = 8;
    const ptrdiff_t whole = n - n % run;
    double total = 0;
    if (whole) {
        double sums[run] = {};
        for (ptrdiff_t f = 0; f < whole && by_blocks; f += run) {
            for (int k = 0; k < run; k++) sums[k] += std::fabs(a[f + k] - b[f + k]);
        }
        for (ptrdiff_t f = 0; f < whole && !by_blocks; f += run) {
            for (int k = 0; k < run; k++) sums[k] += (a[f + k] - b[f + k]) * (a[f + k] - b[f + k]);
        }
        for (int k = 0; k < run / 2; k++) total += sums[k] + sums[k + run / 2];
    }
    for (ptrdiff_t f = whole; f < n; f++) {
        total += by_blocks ? std::fabs(a[f] - b[f]) : (a[f] - b[f]) * (a[f] - b[f]);
    }
    return by_blocks ? total * total : total;
})
