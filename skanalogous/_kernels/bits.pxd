"""Bitsets, vector loops, and the indexing that all kernels share."""

from libc.stdint cimport int32_t, uint64_t

ctypedef uint64_t word


cdef extern from "simd.h" nogil:
    int lowest_bit(word)
    void prefetch(const void*)
    bint common_except(word*, const word*, const word*, const word*, Py_ssize_t)
    bint intersect(word*, const word*, const word*, Py_ssize_t)
    bint subtract(word*, const word*, const word*, Py_ssize_t)
    bint any_common_except(const word*, const word*, const word*, Py_ssize_t)
    bint discard(word*, const word*, Py_ssize_t)
    bint keep_either(word*, const word*, const word*, Py_ssize_t)
    void raise_to(int32_t*, const int32_t*, Py_ssize_t)
    void lower_to(int32_t*, const int32_t*, int32_t, Py_ssize_t)
    int32_t smallest(const int32_t*, Py_ssize_t)
    double least_value(const double*, Py_ssize_t)
    void lower_values(double*, const double*, Py_ssize_t)
    void keep_lower_values(double*, const double*, Py_ssize_t)
    void raise_values(double*, const double*, Py_ssize_t)
    void euclidean_row(double*, const double*, const double*, Py_ssize_t, Py_ssize_t, Py_ssize_t)
    void products_row(double*, const double*, const double*, Py_ssize_t, Py_ssize_t, Py_ssize_t)
    Py_ssize_t add_finite_squares(double*, const double*, double, Py_ssize_t)
    word words_outside(const word*, const word*, Py_ssize_t)
    word between(const double*, Py_ssize_t, double, double)


cdef inline Py_ssize_t words_for(Py_ssize_t n_bits) noexcept nogil:
    return (n_bits + 63) >> 6


cdef inline bint has_bit(const word* bits, Py_ssize_t i) noexcept nogil:
    return (bits[i >> 6] >> (i & 63)) & 1


cdef inline void set_bit(word* bits, Py_ssize_t i) noexcept nogil:
    bits[i >> 6] |= (<word>1) << (i & 63)


cdef inline void clear_bit(word* bits, Py_ssize_t i) noexcept nogil:
    bits[i >> 6] &= ~((<word>1) << (i & 63))


cdef inline void prefetch_row(const word* bits, Py_ssize_t n) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(0, n, 8):
        prefetch(bits + i)
    # A row need not begin with a cache line.
    prefetch(bits + n - 1)


cdef inline int first_common(const word* a, const word* b, Py_ssize_t n) noexcept nogil:
    """The lowest bit that both have, or -1."""
    cdef Py_ssize_t i
    for i in range(n):
        if a[i] & b[i]:
            return 64 * i + lowest_bit(a[i] & b[i])
    return -1


cdef inline int first_of_three(
    const word* a, const word* b, const word* c, Py_ssize_t n
) noexcept nogil:
    """The lowest bit that all three have, or -1."""
    cdef Py_ssize_t i
    for i in range(n):
        if a[i] & b[i] & c[i]:
            return 64 * i + lowest_bit(a[i] & b[i] & c[i])
    return -1


cdef inline int first_outside(const word* a, const word* b, Py_ssize_t n) noexcept nogil:
    """The lowest bit that a has and b lacks, or -1."""
    cdef Py_ssize_t i
    for i in range(n):
        if a[i] & ~b[i]:
            return 64 * i + lowest_bit(a[i] & ~b[i])
    return -1


cdef inline int first_bit(const word* bits, Py_ssize_t n) noexcept nogil:
    return first_common(bits, bits, n)


cdef inline Py_ssize_t row_start(Py_ssize_t u, Py_ssize_t n) noexcept nogil:
    """In a condensed matrix, the entry (u, v) with u < v is at row_start(u, n) + v."""
    return u * (2 * n - u - 3) // 2 - 1


cdef inline Py_ssize_t pair_index(Py_ssize_t u, Py_ssize_t v, Py_ssize_t n) noexcept nogil:
    return row_start(u, n) + v if u < v else row_start(v, n) + u


cdef inline int32_t find_root(int32_t* parent, int32_t u) noexcept nogil:
    """Union-find with path halving."""
    while parent[u] != u:
        parent[u] = parent[parent[u]]
        u = parent[u]
    return u


cdef inline bint join_components(int32_t* parent, int32_t u, int32_t v) noexcept nogil:
    """False where u and v were joined already."""
    u = find_root(parent, u)
    v = find_root(parent, v)
    parent[u] = v
    return u != v
