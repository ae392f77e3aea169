"""The entries of a matrix in ascending order, a band at a time, and the components of edges."""

import numpy as np

cimport cython
from libc.math cimport fabs
from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.string cimport memcpy, memset
from libcpp.vector cimport vector

from .bits cimport between, find_root, join_components, lowest_bit, prefetch, row_start, word
from .interrupt cimport count_work

cdef enum:
    RADIX_BITS = 10
    BUCKETS = 1024
    SHORT_RUN = 24
    ENTRIES_AHEAD = 512

cdef struct Entry:
    uint64_t key
    uint64_t pair


cdef inline uint64_t key_of(double value) noexcept nogil:
    # Non-negative doubles are ordered as their bits are.
    cdef uint64_t key
    memcpy(&key, &value, 8)
    return key


cdef inline int shift_for(uint64_t spread, int n_bits) noexcept nogil:
    cdef int shift = 0
    while (spread >> shift) >> n_bits:
        shift += 1
    return shift


cdef void insertion_sort(Entry* out, const Entry* entries, Py_ssize_t n) noexcept nogil:
    cdef Py_ssize_t i, j
    for i in range(n):
        j = i
        while j and out[j - 1].key > entries[i].key:
            out[j] = out[j - 1]
            j -= 1
        out[j] = entries[i]


cdef void radix_sort(Entry* entries, Entry* spare, Py_ssize_t n) noexcept nogil:
    """Stable, from the highest bits in which the keys differ."""
    cdef Py_ssize_t[4 * BUCKETS] ends
    cdef Py_ssize_t i, start = 0, size, longest = 0
    cdef uint64_t low = entries[0].key, high = low
    cdef int n_bits = 4
    for i in range(n):
        low, high = min(low, entries[i].key), max(high, entries[i].key)
    if low == high:
        return
    while n_bits < RADIX_BITS + 2 and (1 << n_bits) < 2 * n:
        n_bits += 1
    cdef int shift = shift_for(high - low, n_bits)
    cdef Py_ssize_t n_buckets = ((high - low) >> shift) + 1
    memset(ends, 0, n_buckets * sizeof(Py_ssize_t))
    for i in range(n):
        ends[(entries[i].key - low) >> shift] += 1
    for i in range(n_buckets):
        size, ends[i] = ends[i], start
        start, longest = start + size, max(longest, size)
    for i in range(n):
        start = ends[(entries[i].key - low) >> shift]
        ends[(entries[i].key - low) >> shift] = start + 1
        spare[start] = entries[i]
    start = 0
    for i in range(n_buckets if longest > SHORT_RUN else 0):
        if ends[i] - start > SHORT_RUN:
            radix_sort(spare + start, entries, ends[i] - start)
        start = ends[i]
    insertion_sort(entries, spare, n)


cdef struct Buckets:
    # They divide the values in (low, high] evenly by their keys.
    double low
    double high
    uint64_t base
    int shift


cdef inline Buckets buckets_for(double low, double high) noexcept nogil:
    cdef uint64_t base = key_of(low) if low > 0 else 0
    if high < 0 or high <= low:
        return Buckets(0, 0, 0, 0)
    return Buckets(low, fabs(high), base, shift_for(key_of(fabs(high)) - base, RADIX_BITS))


@cython.final
cdef class EntrySorter:
    """Gives the entries above `after` band by band, as (row, column) pairs and values.

    A pass over the matrix costs more than the sorting, so the pass that puts one band into its
    buckets also counts those of the next. Ties keep the matrix's order. No value may be negative,
    not even -0.0.
    """

    cdef const double[::1] matrix
    cdef Py_ssize_t n_rows, n_columns, work_done
    cdef bint condensed
    cdef Buckets placed, counted
    cdef Py_ssize_t[BUCKETS] ends, counts
    cdef double reach

    def __cinit__(self, const double[::1] matrix, Py_ssize_t n_rows, Py_ssize_t n_columns,
                  bint condensed, double after, double reach):
        """The first band will end at `reach`."""
        self.matrix, self.n_rows, self.n_columns = matrix, n_rows, n_columns
        self.condensed, self.reach, self.counted = condensed, reach, buckets_for(after, reach)
        with nogil:
            self.scan(NULL, NULL)

    cdef int scan(self, int32_t* pairs, double* values) except -1 nogil:
        cdef Buckets placed = self.placed, counted = self.counted
        cdef Py_ssize_t u, i, start, slot, n_columns = self.n_columns
        cdef const double* entries
        cdef word inside
        for u in range(self.n_rows):
            start = u + 1 if self.condensed else 0
            while start < n_columns:
                entries = &self.matrix[
                    start + (row_start(u, self.n_rows) if self.condensed else u * n_columns)]
                inside = 0
                if placed.low < placed.high:
                    inside = between(entries, n_columns - start, placed.low, placed.high)
                while inside:
                    i = lowest_bit(inside)
                    inside &= inside - 1
                    slot = self.ends[(key_of(entries[i]) - placed.base) >> placed.shift]
                    self.ends[(key_of(entries[i]) - placed.base) >> placed.shift] += 1
                    values[slot], pairs[2 * slot], pairs[2 * slot + 1] = entries[i], u, start + i
                    prefetch(values + slot + 8)
                    prefetch(pairs + 2 * slot + 16)
                if counted.low < counted.high:
                    inside = between(entries, n_columns - start, counted.low, counted.high)
                while inside:
                    i = lowest_bit(inside)
                    inside &= inside - 1
                    self.counts[(key_of(entries[i]) - counted.base) >> counted.shift] += 1
                for i in range(8):
                    prefetch(entries + ENTRIES_AHEAD + 8 * i)
                start += 64
            count_work(&self.work_done, 4 * n_columns)
        return 0

    cdef int sort_buckets(self, int32_t* pairs, double* values) except -1 nogil:
        cdef vector[Entry] entries
        cdef Py_ssize_t bucket, i, start, size
        for bucket in range(BUCKETS):
            start = self.ends[bucket - 1] if bucket else 0
            size, i = self.ends[bucket] - start, 1
            while i < size and values[start + i - 1] <= values[start + i]:
                i += 1
            if i >= size:
                continue
            if <Py_ssize_t>entries.size() < 2 * size:
                entries.resize(2 * size)
            for i in range(size):
                entries[i].key = key_of(values[start + i])
                memcpy(&entries[i].pair, pairs + 2 * (start + i), 8)
            radix_sort(&entries[0], &entries[size], size)
            for i in range(size):
                memcpy(values + start + i, &entries[i].key, 8)
                memcpy(pairs + 2 * (start + i), &entries[i].pair, 8)
            count_work(&self.work_done, 20 * size)
        return 0

    def next_band(self, double next_reach):
        """`next_reach` is where the band after this one will end."""
        cdef Py_ssize_t bucket, size = 0
        for bucket in range(BUCKETS):
            self.ends[bucket] = size
            size += self.counts[bucket]
            self.counts[bucket] = 0
        self.placed, self.counted = self.counted, buckets_for(self.reach, next_reach)
        self.reach = next_reach
        # The spare row lets an empty band have an address too.
        pairs, values = np.empty((size + 1, 2), np.int32), np.empty(size + 1)
        cdef int32_t[:, ::1] pairs_view = pairs
        cdef double[::1] values_view = values
        with nogil:
            self.scan(&pairs_view[0, 0], &values_view[0])
            self.sort_buckets(&pairs_view[0, 0], &values_view[0])
        return pairs[:size], values[:size]


def stable_order(const double[:] values):
    """What a stable argsort gives, for any values but NaN."""
    cdef Py_ssize_t i, n = values.shape[0]
    result = np.empty(n, np.int64)
    # NumPy asks for huge pages, which cost far fewer faults.
    cdef uint64_t[:, ::1] room = np.empty((2 * n + 1, 2), np.uint64)
    cdef int64_t[::1] order = result
    cdef Entry* entries = <Entry*>&room[0, 0]
    cdef uint64_t zero = (<uint64_t>1) << 63, size
    with nogil:
        for i in range(n):
            size = key_of(fabs(values[i]))
            entries[i] = Entry(zero - size if values[i] < 0 else zero + size, i)
        if n:
            radix_sort(entries, entries + n, n)
        for i in range(n):
            order[i] = entries[i].pair
    return result


def edges_among(const int32_t[::1] vertices, Py_ssize_t n_tails):
    """From each of the first `n_tails` vertices to all after it."""
    cdef Py_ssize_t n = vertices.shape[0], i, j, count = 0
    n_tails = min(n_tails, n)
    result = np.empty((n_tails * (2 * n - n_tails - 1) // 2, 2), np.int32)
    cdef int32_t[:, ::1] edges = result
    with nogil:
        for i in range(n_tails):
            for j in range(i + 1, n):
                edges[count, 0], edges[count, 1] = vertices[i], vertices[j]
                count += 1
    return result


def merging_edges(int32_t[::1] parent, const int32_t[:, ::1] edges):
    """Add the edges to a union-find forest, and mark those that join two components."""
    result = np.empty(edges.shape[0], np.uint8)
    cdef unsigned char[::1] merges = result
    cdef Py_ssize_t i, work_done = 0
    with nogil:
        for i in range(edges.shape[0]):
            merges[i] = join_components(&parent[0], edges[i, 0], edges[i, 1])
            count_work(&work_done, 10)
    return result.view(bool)


def component_labels(const int32_t[:, ::1] edges, Py_ssize_t n):
    """For each vertex its component's number. They count in the order of their lowest vertices."""
    result = np.full(n, -1, np.int32)
    cdef int32_t[::1] labels = result, parent = np.arange(n, dtype=np.int32)
    cdef Py_ssize_t i, n_components = n, work_done = 0
    cdef int32_t root, n_labels = 0
    with nogil:
        for i in range(edges.shape[0]):
            n_components -= join_components(&parent[0], edges[i, 0], edges[i, 1])
            if n_components == 1:
                break
            count_work(&work_done, 10)
        for i in range(n):
            root = find_root(&parent[0], i)
            if labels[root] < 0:
                labels[root] = n_labels
                n_labels += 1
            labels[i] = labels[root]
    return result


def growing_components(const int32_t[:, ::1] edges, const double[::1] values, Py_ssize_t n):
    """An order of the vertices in which every component, at every value, is a run.

    Also returns, for each of the sorted edges, the first vertex and the size of its component once
    all edges of its value are in.
    """
    order = np.empty(n, np.int32)
    firsts, sizes = np.empty(edges.shape[0], np.int32), np.empty(edges.shape[0], np.int32)
    cdef int32_t[::1] ordered = order, first_of = firsts, size_of = sizes
    # A component is a linked list, from its root to that root's `last`.
    cdef int32_t[::1] parent = np.arange(n, dtype=np.int32), last = np.arange(n, dtype=np.int32)
    cdef int32_t[::1] following = np.full(n, -1, np.int32), size = np.ones(n, np.int32)
    cdef Py_ssize_t i, n_done = 0, work_done = 0
    cdef int32_t smaller, larger, vertex
    with nogil:
        for i in range(edges.shape[0]):
            smaller, larger = find_root(&parent[0], edges[i, 0]), find_root(&parent[0], edges[i, 1])
            if size[smaller] > size[larger]:
                smaller, larger = larger, smaller
            if smaller != larger:
                following[last[larger]] = smaller
                parent[smaller], last[larger] = larger, last[smaller]
                size[larger] += size[smaller]
            while n_done <= i and (i + 1 == edges.shape[0] or values[i] < values[i + 1]):
                first_of[n_done] = find_root(&parent[0], edges[n_done, 0])
                size_of[n_done] = size[first_of[n_done]]
                n_done += 1
            count_work(&work_done, 20)
        n_done = 0
        for i in range(n):
            vertex = i if parent[i] == i else -1
            while vertex >= 0:
                ordered[n_done], vertex = vertex, following[vertex]
                n_done += 1
    return order, firsts, sizes
