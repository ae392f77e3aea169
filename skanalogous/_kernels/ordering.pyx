"""The entries of a matrix in ascending order, a band of values at a time."""

import numpy as np

from libc.stdint cimport int32_t, uint64_t
from libc.string cimport memcpy, memset
from libcpp.vector cimport vector

from .bits cimport between, join_components, lowest_bit, row_start, word
from .interrupt cimport count_work

cdef enum:
    RADIX_BITS = 10
    BUCKETS = 1024
    SHORT_RUN = 24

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


cdef void insertion_sort(Entry* entries, Py_ssize_t n) noexcept nogil:
    cdef Py_ssize_t i, j
    cdef Entry moving
    for i in range(1, n):
        moving, j = entries[i], i
        while j and entries[j - 1].key > moving.key:
            entries[j] = entries[j - 1]
            j -= 1
        entries[j] = moving


cdef void radix_sort(Entry* entries, Entry* spare, Py_ssize_t n) noexcept nogil:
    """Stable, from the highest bits in which the keys differ."""
    cdef Py_ssize_t[4 * BUCKETS + 1] ends
    cdef Py_ssize_t i, start = 0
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
    memset(ends, 0, (n_buckets + 1) * sizeof(Py_ssize_t))
    for i in range(n):
        ends[((entries[i].key - low) >> shift) + 1] += 1
    for i in range(n_buckets):
        ends[i + 1] += ends[i]
    for i in range(n):
        spare[ends[(entries[i].key - low) >> shift]] = entries[i]
        ends[(entries[i].key - low) >> shift] += 1
    memcpy(entries, spare, n * sizeof(Entry))
    for i in range(n_buckets):
        if ends[i] - start > SHORT_RUN:
            radix_sort(entries + start, spare, ends[i] - start)
        start = ends[i]
    insertion_sort(entries, n)


cdef class Band:
    cdef const double[::1] matrix
    cdef Py_ssize_t n_rows, n_columns, work_done
    cdef bint condensed
    cdef double low, high
    cdef Py_ssize_t[BUCKETS + 1] ends
    cdef int32_t[:, ::1] pairs
    cdef double[::1] values

    cdef int scan(self, bint place) except -1 nogil:
        """Count the band's entries by bucket, or put each in its bucket."""
        cdef uint64_t base = key_of(self.low) if self.low > 0 else 0
        cdef int shift = shift_for(key_of(self.high) - base, RADIX_BITS)
        cdef Py_ssize_t u, v, start, offset, bucket, slot
        cdef word inside
        for u in range(self.n_rows):
            start = u + 1 if self.condensed else 0
            offset = row_start(u, self.n_rows) if self.condensed else u * self.n_columns
            while start < self.n_columns:
                inside = between(
                    &self.matrix[offset + start], self.n_columns - start, self.low, self.high)
                while inside:
                    v = start + lowest_bit(inside)
                    inside &= inside - 1
                    bucket = (key_of(self.matrix[offset + v]) - base) >> shift
                    if place:
                        slot = self.ends[bucket]
                        self.ends[bucket] += 1
                        self.values[slot] = self.matrix[offset + v]
                        self.pairs[slot, 0], self.pairs[slot, 1] = u, v
                    else:
                        self.ends[bucket + 1] += 1
                start += 64
            count_work(&self.work_done, 4 * self.n_columns)
        return 0

    cdef int sort_buckets(self) except -1 nogil:
        cdef vector[Entry] entries
        cdef Py_ssize_t bucket, i, start, size
        for bucket in range(BUCKETS):
            start = self.ends[bucket - 1] if bucket else 0
            size, i = self.ends[bucket] - start, 1
            while i < size and self.values[start + i - 1] <= self.values[start + i]:
                i += 1
            if i >= size:
                continue
            if <Py_ssize_t>entries.size() < 2 * size:
                entries.resize(2 * size)
            for i in range(size):
                entries[i].key = key_of(self.values[start + i])
                memcpy(&entries[i].pair, &self.pairs[start + i, 0], 8)
            radix_sort(&entries[0], &entries[size], size)
            for i in range(size):
                memcpy(&self.values[start + i], &entries[i].key, 8)
                memcpy(&self.pairs[start + i, 0], &entries[i].pair, 8)
            count_work(&self.work_done, 20 * size)
        return 0


def sorted_entries(const double[::1] matrix, Py_ssize_t n_rows, Py_ssize_t n_columns,
                   bint condensed, double low, double high):
    """The (row, column) pairs with low < value <= high, and their values.

    Ties keep the matrix's order. No value may be negative, not even -0.0.
    """
    cdef Band band = Band()
    cdef Py_ssize_t bucket
    band.matrix, band.n_rows, band.n_columns = matrix, n_rows, n_columns
    band.condensed, band.low, band.high = condensed, low, abs(high)
    if high < 0 or high <= low:
        band.n_rows = 0
    with nogil:
        band.scan(False)
        for bucket in range(BUCKETS):
            band.ends[bucket + 1] += band.ends[bucket]
    band.pairs = pairs = np.empty((band.ends[BUCKETS], 2), np.int32)
    band.values = values = np.empty(band.ends[BUCKETS])
    with nogil:
        band.scan(True)
        band.sort_buckets()
    return pairs, values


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
