"""H1 of a Rips filtration from its edges alone, with adjacency as bitsets."""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from .arrays cimport copied
from .bits cimport (
    between, clear_bit, common_except, discard, first_common, has_bit, intersect, join_components,
    keep_either, keep_lower_values, lower_values, lowest_bit, pair_index, prefetch, row_start,
    set_bit, word, words_for,
)
from .generators cimport Generators
from .hubs cimport Hubs
from .interrupt cimport count_work

cdef enum:
    EDGES_AHEAD = 8
    N_NEIGHBOURS_TRIED = 6
    N_NEIGHBOURS_JOINED = 48
    FEW_WORDS = 8
    TILE_SIZE = 64 * 64


cdef inline word word_bit(Py_ssize_t i) noexcept nogil:
    return (<word>1) << (i & 63)


@cython.final
cdef class EdgeAnnotations:
    """An annotation id for each edge, taken from its lower label to its higher.

    The table is cut into tiles of 64 by 64. All tiles without an annotation are tile 0, and the
    system provides the memory of the others only once they are written.
    """

    cdef const int32_t[::1] labels
    cdef Py_ssize_t n_words, n_tiles
    cdef vector[int32_t] tile_numbers
    cdef int32_t[:, ::1] tiles

    def __cinit__(self, const int32_t[::1] labels):
        self.labels, self.n_words, self.n_tiles = labels, words_for(labels.shape[0]), 1
        self.tile_numbers.resize(self.n_words * self.n_words)
        self.tiles = np.zeros((self.n_words * (self.n_words + 1) // 2 + 1, TILE_SIZE), np.int32)

    cdef inline int32_t* tile_number(self, int low, int high) noexcept nogil:
        return &self.tile_numbers[(low >> 6) * self.n_words + (high >> 6)]

    cdef inline int32_t* address(self, int u, int v) noexcept nogil:
        cdef int low = min(u, v), high = max(u, v)
        return &self.tiles[self.tile_number(low, high)[0], 64 * (low & 63) + (high & 63)]

    cdef inline void put(self, int low, int high, int32_t annotation_id) noexcept nogil:
        if not self.tile_number(low, high)[0]:
            self.tile_number(low, high)[0] = self.n_tiles
            self.n_tiles += 1
        self.address(low, high)[0] = annotation_id

    def signed_ids(self, const int32_t[:, ::1] edges):
        """For edges between vertices. A negative id stands for minus that annotation."""
        result = np.empty(edges.shape[0], np.int32)
        cdef int32_t[::1] out = result
        cdef Py_ssize_t i, work_done = 0
        cdef int u, v
        with nogil:
            for i in range(edges.shape[0]):
                if i + 2 * EDGES_AHEAD < edges.shape[0]:
                    prefetch(self.address(self.labels[edges[i + 2 * EDGES_AHEAD, 0]],
                                          self.labels[edges[i + 2 * EDGES_AHEAD, 1]]))
                u, v = self.labels[edges[i, 0]], self.labels[edges[i, 1]]
                out[i] = self.address(u, v)[0] * (1 if u < v else -1)
                count_work(&work_done, 10)
        return result


@cython.final
cdef class RipsReduction:
    """Takes edges in order, and gives each an annotation.

    A loop's class is the sum of its edges' annotations. An edge uv with an empty link joins two
    components and has zero, or starts a generator. Any other has the class of its *detours*
    u-w-v through the link, which its triangles make equal.

    Inside, vertices go by the labels that the hubs give them. Hubs change no result.
    """

    cdef readonly Generators generators
    cdef readonly EdgeAnnotations annotations
    cdef Py_ssize_t n, n_words, work_done
    cdef Hubs hubs
    cdef const int32_t[::1] vertices, labels
    # `marked` has the edges whose annotation may still be non-zero.
    cdef word[:, ::1] adjacent, marked
    # For each vertex, bit i % 64 is set where word i of its marks may have a bit.
    cdef vector[word] marked_words
    # The marked edges, the edges since the last `drop_stale_marks`, and the relations then.
    cdef Py_ssize_t n_marked, n_edges_since, n_relations_then
    cdef vector[word] rest
    cdef vector[int32_t] parent, killers

    def __cinit__(self, Py_ssize_t n, int prime, Hubs hubs=None):
        cdef Py_ssize_t i
        self.n, self.n_words, self.generators, self.hubs = n, words_for(n), Generators(prime), hubs
        self.vertices = np.arange(n, dtype=np.int32) if hubs is None else hubs.vertices
        self.labels = np.argsort(self.vertices).astype(np.int32)
        self.annotations = EdgeAnnotations(self.labels)
        # NumPy asks for huge pages, which speed up random access to large arrays.
        self.adjacent, self.marked = np.zeros((2, n, self.n_words), np.uint64)
        self.rest.resize(self.n_words)
        self.marked_words.resize(n)
        for i in range(n):
            self.parent.push_back(i)
            # Rows hold their own vertex, so that a vertex is discarded with its neighbours.
            set_bit(self.neighbours(i), i)

    cdef inline word* neighbours(self, Py_ssize_t u) noexcept nogil:
        return &self.adjacent[u, 0]

    cdef inline word* marks(self, Py_ssize_t u) noexcept nogil:
        return &self.marked[u, 0]

    cdef inline int32_t annotation(self, int u, int w, bint upwards) except -1 nogil:
        if not has_bit(self.marks(u), w):
            return 0
        cdef int32_t current = self.generators.current(self.annotations.address(u, w)[0])
        if not current:
            clear_bit(self.marks(u), w)
            clear_bit(self.marks(w), u)
            self.n_marked -= 1
        return current if upwards else self.generators.negate(current)

    cdef inline int32_t detour(self, int u, int w, int v) except -1 nogil:
        return self.generators.add(self.annotation(u, w, u < w), self.annotation(v, w, w < v))

    cdef inline int32_t detour_through_hub(self, int u, int hub, int v) except -1 nogil:
        cdef int32_t back = self.generators.current(self.hubs.annotation_ids[hub, u])
        cdef int32_t onward = self.generators.current(self.hubs.annotation_ids[hub, v])
        return 0 if back == onward else self.generators.add(self.generators.negate(back), onward)

    cdef int32_t annotate_by_hubs(self, Py_ssize_t edge, int u, int v) except -1 nogil:
        cdef Py_ssize_t start = 0, stop = self.n_words
        cdef int hub = self.hubs.hub_in_link(u, v)
        if hub >= 0 and not self.generators.n_alive:
            return 0
        if hub >= 0 and self.hubs.proves_connected(u, v, hub):
            return self.detour_through_hub(u, hub, v)
        self.hubs.find_words_of_link(u, v, &start, &stop)
        return self.annotate(edge, u, v, start, stop)

    cdef inline int32_t annotate(
        self, Py_ssize_t edge, int u, int v, Py_ssize_t start, Py_ssize_t stop
    ) except -1 nogil:
        """The link lies in the words from `start` to before `stop`."""
        cdef int w
        w = first_common(self.neighbours(u) + start, self.neighbours(v) + start, stop - start)
        if w < 0:
            return 0 if join_components(self.parent.data(), u, v) else self.generators.create()
        if not self.generators.n_alive or not self.marked_words[u] | self.marked_words[v]:
            return 0
        return self.fill_triangles(edge, u, v, 64 * start + w, stop)

    cdef inline bint are_other_detours_unmarked(self, int u, int v, int w) noexcept nogil:
        """Of those through the link beyond w's neighbours. False says nothing."""
        cdef word places = self.marked_words[u] | self.marked_words[v], others = places, found = 0
        cdef Py_ssize_t i
        for _ in range(FEW_WORDS):
            others &= others - 1
        if others:
            return False
        while places:
            for i in range(lowest_bit(places), self.n_words, 64):
                found |= ((self.marks(u)[i] | self.marks(v)[i]) & ~self.neighbours(w)[i]
                          & self.neighbours(u)[i] & self.neighbours(v)[i])
            places &= places - 1
        return not found

    cdef int drop_stale_marks(self) except -1 nogil:
        """Most generators are short-lived, and leave marks on edges that now count as zero."""
        cdef Py_ssize_t u, i
        cdef word bits
        for u in range(self.n):
            if not self.marked_words[u]:
                continue
            for i in range(u >> 6, self.n_words):
                bits = self.marks(u)[i]
                while bits:
                    self.annotation(u, 64 * i + lowest_bit(bits), True)
                    bits &= bits - 1
                    self.work_done += 30
            self.marked_words[u] = 0
            for i in range(self.n_words):
                if self.marks(u)[i]:
                    self.marked_words[u] |= word_bit(i)
            count_work(&self.work_done, 2 * self.n_words)
        self.n_edges_since, self.n_relations_then = 0, self.generators.quotient.n_relations
        return 0

    cdef int32_t fill_triangles(
        self, Py_ssize_t edge, int u, int v, int w, Py_ssize_t stop
    ) except -1 nogil:
        """The detours' class. The link begins with w, and ends before the word `stop`.

        Adjacent link vertices have equal detours already, so it is enough to compare those of a
        set that dominates the link. `rest` holds the vertices not yet known to agree with w.
        """
        cdef int32_t detour = self.detour(u, w, v)
        if not detour and self.are_other_detours_unmarked(u, v, w):
            return 0
        cdef word* rest = self.rest.data()
        # On short rows, loops of one length are faster than loops that skip a few words.
        cdef Py_ssize_t i = 0 if self.hubs is None else w >> 6
        cdef bint more = common_except(rest + i, self.neighbours(u) + i, self.neighbours(v) + i,
                                       self.neighbours(w) + i, stop - i)
        if more and not detour:
            more = keep_either(rest + i, self.marks(u) + i, self.marks(v) + i, stop - i)
        while more:
            while not rest[i]:
                i += 1
            w = 64 * i + lowest_bit(rest[i])
            if self.detour(u, w, v) != detour:
                return self.equate_detours(edge, u, v)
            more = discard(rest + i, self.neighbours(w) + i, stop - i)
            self.work_done += 20 + self.n_words
        return detour

    cdef int32_t equate_detours(self, Py_ssize_t edge, int u, int v) except -1 nogil:
        """Kill a generator for each detour that differs, and return their class.

        Where several die at once, the order decides the basis, on which format 1 pickles depend.
        So the link is visited by its vertices' own numbers.
        """
        cdef word* rest = self.rest.data()
        cdef int w, first = -1
        cdef int32_t detour = 0, other
        cdef Py_ssize_t i
        cdef word bits
        cdef bint more = intersect(rest, self.neighbours(u), self.neighbours(v), self.n_words)
        while more:
            w = self.n
            for i in range(self.n_words):
                bits = rest[i]
                while bits:
                    w = min(w, self.vertices[64 * i + lowest_bit(bits)])
                    bits &= bits - 1
            other = self.detour(u, self.labels[w], v)
            if first < 0:
                first, detour = w, other
            elif other != detour:
                detour = self.generators.equate(detour, other)
                self.killers.push_back(edge)
                self.killers.push_back(first)
                self.killers.push_back(w)
            more = discard(rest, self.neighbours(self.labels[w]), self.n_words)
            self.work_done += 100 + 10 * self.n_words
        return detour

    cdef inline int add_edge(self, int u, int v, int32_t annotation_id) except -1 nogil:
        set_bit(self.neighbours(u), v)
        set_bit(self.neighbours(v), u)
        if self.hubs is not None:
            self.hubs.add_edge(u, v, annotation_id, self.generators.negate(annotation_id))
        if annotation_id:
            if u > v:
                annotation_id = self.generators.negate(annotation_id)
            self.annotations.put(min(u, v), max(u, v), annotation_id)
            self.generators.stored[annotation_id].is_in_use = True
            set_bit(self.marks(u), v)
            set_bit(self.marks(v), u)
            self.marked_words[u] |= word_bit(v >> 6)
            self.marked_words[v] |= word_bit(u >> 6)
            self.n_marked += 1
        return 0

    cdef inline void prefetch_edge(self, int u, int v) noexcept nogil:
        prefetch(self.neighbours(u) + (v >> 6))
        prefetch(self.neighbours(v) + (u >> 6))
        if self.hubs is None:
            prefetch(self.neighbours(u))
            prefetch(self.neighbours(v))
            if self.generators.n_alive and self.n_marked > self.n:
                prefetch(self.marks(u))
                prefetch(self.marks(v))
                prefetch(self.annotations.address(u, v))
            return
        prefetch(&self.hubs.outlooks[u])
        prefetch(&self.hubs.outlooks[v])
        if self.generators.n_alive and self.annotations.tile_number(min(u, v), max(u, v))[0]:
            prefetch(self.annotations.address(u, v))
            prefetch(self.marks(u) + (v >> 6))
            prefetch(self.marks(v) + (u >> 6))

    def feed(self, const int32_t[:, ::1] edges, const double[::1] values):
        """Returns a row for each death: the edge's index, and two vertices of its link whose
        detours differed. The first of them is the same for all deaths at one edge.
        """
        cdef Py_ssize_t i, size = edges.shape[0]
        cdef int u, v
        cdef int32_t annotation_id
        self.killers.clear()
        with nogil:
            for i in range(size):
                if i + EDGES_AHEAD < size:
                    self.prefetch_edge(self.labels[edges[i + EDGES_AHEAD, 0]],
                                       self.labels[edges[i + EDGES_AHEAD, 1]])
                u, v = self.labels[edges[i, 0]], self.labels[edges[i, 1]]
                self.generators.advance(values[i])
                if self.hubs is None:
                    annotation_id = self.annotate(i, u, v, 0, self.n_words)
                else:
                    annotation_id = self.annotate_by_hubs(i, u, v)
                self.add_edge(u, v, annotation_id)
                self.n_edges_since += 1
                if (self.n_edges_since > 4 * (self.n_marked + self.n)
                        and self.generators.has_lost_most(self.n_relations_then)):
                    self.drop_stale_marks()
                count_work(&self.work_done, 30 + self.n_words)
        return copied(self.killers.data(), self.killers.size(), "int32").reshape(-1, 3)

    cdef bint has_shortcut(self, const double* matrix, int u, int v) noexcept nogil:
        """Whether some point is nearer to both u and v than they are to each other."""
        cdef double length = matrix[pair_index(u, v, self.n)]
        cdef Py_ssize_t i, w
        cdef word near
        if first_common(self.neighbours(self.labels[u]), self.neighbours(self.labels[v]),
                        self.n_words) >= 0:
            return True
        for i in range(self.n_words):
            near = self.neighbours(self.labels[u])[i]
            while near:
                w = self.vertices[64 * i + lowest_bit(near)]
                if matrix[pair_index(w, v, self.n)] < length:
                    return True
                near &= near - 1
        self.work_done += 5 * self.n
        for w in range(self.n):
            if (w != u and w != v and matrix[pair_index(u, w, self.n)] < length
                    and matrix[pair_index(v, w, self.n)] < length):
                return True
        return False

    cdef bint list_unreached(self, const double* matrix, int u, double low, double high,
                             const word* later, vector[int32_t]& ends) except -1 nogil:
        """The `later` ends of u's edges in (low, high], but for most that a fed path u-w-v joins.

        False where they are too many to be looked at one by one.
        """
        cdef word* rest = self.rest.data()
        cdef Py_ssize_t i, n_used = 0
        cdef int v
        cdef word bits
        for i in range(self.n_words):
            rest[i] = later[i]
        for i in range(self.n_words):
            bits = self.neighbours(self.labels[u])[i]
            while bits and n_used < N_NEIGHBOURS_JOINED:
                if not discard(rest, self.neighbours(64 * i + lowest_bit(bits)), self.n_words):
                    return True
                bits &= bits - 1
                n_used += 1
        for i in range(self.n_words):
            while rest[i]:
                v = self.vertices[64 * i + lowest_bit(rest[i])]
                rest[i] &= rest[i] - 1
                if low < matrix[row_start(u, self.n) + v] <= high:
                    ends.push_back(v)
                    if 12 * <Py_ssize_t>ends.size() > self.n - u:
                        return False
        return True

    cdef int list_nearest(self, const double* matrix, int u, double low, double high,
                          double* nearest, vector[int32_t]& ends) except -1 nogil:
        """The same, but for those that are nearer to one of a few neighbours than to u."""
        cdef Py_ssize_t n = self.n, v, w, start, n_used = 0
        cdef word bits
        for v in range(u + 1, n):
            nearest[v] = INFINITY
        for w in range(n - 1):
            if w != u and has_bit(self.neighbours(self.labels[u]), self.labels[w]):
                start = max(u, w) + 1
                lower_values(nearest + start, &matrix[row_start(w, n) + start], n - start)
                n_used += 1
                if n_used == N_NEIGHBOURS_TRIED:
                    break
        keep_lower_values(nearest + u + 1, &matrix[row_start(u, n) + u + 1], n - u - 1)
        for start in range(u + 1, n, 64):
            bits = between(nearest + start, n - start, low, high)
            while bits:
                ends.push_back(start + lowest_bit(bits))
                bits &= bits - 1
        return 0

    def last_birth(self, const double[::1] matrix, const unsigned char[::1] is_copy, double reached,
                   double stop):
        """A bound on the births up to `stop`, once all edges up to `reached` are fed.

        The copies of earlier rows are left out, here as in what was fed.

        A class is born only at an edge with no shortcut. A few of u's neighbours give one to most
        edges at u: by their bits where the fed edges are long, and else by their distances.
        """
        # The bits are given up once they have failed this much more often than they served.
        cdef Py_ssize_t n = self.n, u, n_tries = 16
        cdef int32_t v
        cdef double bound = reached
        cdef vector[double] nearest
        cdef vector[int32_t] ends
        cdef vector[word] later
        with nogil:
            nearest.resize(n)
            later.resize(self.n_words)
            for u in range(n):
                if not is_copy[u]:
                    set_bit(later.data(), self.labels[u])
            for u in range(n - 1):
                if is_copy[u]:
                    continue
                clear_bit(later.data(), self.labels[u])
                ends.clear()
                if n_tries and self.list_unreached(&matrix[0], u, bound, stop, later.data(), ends):
                    n_tries += 1
                else:
                    n_tries = max(n_tries - 1, 0)
                    ends.clear()
                    self.list_nearest(&matrix[0], u, bound, stop, nearest.data(), ends)
                for v in ends:
                    if (not is_copy[v] and matrix[row_start(u, n) + v] > bound
                            and not self.has_shortcut(&matrix[0], u, v)):
                        bound = matrix[row_start(u, n) + v]
                count_work(&self.work_done, 10 * n)
        return bound
