"""A few of a growing complex's triangles, whose cycles carry all of its H2 at every value.

An extension or a search for a cycle needs only the classes of cycles, so it can do without a
triangle that tetrahedra deform into others. That leaves about one triangle for each edge.

Most of those are the first on their edge. Such a triangle is in no cycle until another one on
that edge is, so it is *held* until then. Any other triangle is *released* at once, together with
the held triangles on its edges, those on their edges, and so on.
"""

import numpy as np

cimport cython
from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from .arrays cimport copied
from .bits cimport (
    clear_bit, discard, first_bit, first_common, first_of_three, has_bit, intersect, lowest_bit,
    pair_index, set_bit, subtract, word, words_for,
)
from .interrupt cimport count_work
from .links cimport CliqueGraph

cdef enum:
    # An edge's state is one of these, or else the apex of its held triangle plus one.
    UNTOUCHED = 0
    RELEASED = -1

cdef struct Triangle:
    int32_t u
    int32_t v
    int32_t apex

cdef struct Neighbour:
    int32_t vertex
    int32_t rank


cdef class Skeleton:
    cdef Py_ssize_t n, n_words
    cdef CliqueGraph graph
    cdef int32_t[::1] states
    cdef double now
    cdef vector[Triangle] stack
    cdef vector[int32_t] vertices
    cdef vector[double] values

    def __init__(self, Py_ssize_t n):
        self.n, self.n_words, self.graph = n, words_for(n), CliqueGraph(n)
        self.states = np.zeros(n * (n - 1) // 2, np.int32)

    cdef int take(self, int first, int second) except -1 nogil:
        """Add the next pair of the filtration."""
        return 0

    cdef int held_apex(self, int u, int v) noexcept nogil:
        """The third vertex of the triangle that is held on an edge, or -1."""
        return self.states[pair_index(u, v, self.n)] - 1

    cdef bint push_held(self, int u, int v) except -1 nogil:
        if self.states[pair_index(u, v, self.n)] == RELEASED:
            return False
        cdef int apex = self.held_apex(u, v)
        self.states[pair_index(u, v, self.n)] = RELEASED
        if apex >= 0:
            self.stack.push_back(Triangle(u, v, apex))
        return apex >= 0

    cdef int release(self, int u, int v, int apex) except -1 nogil:
        """Each triangle comes out after the held ones on its other edges."""
        cdef Triangle top
        cdef int32_t low, high
        self.stack.push_back(Triangle(u, v, apex))
        while not self.stack.empty():
            top = self.stack.back()
            count_work(&self.graph.work_done, 100)
            if not (self.push_held(top.u, top.apex) or self.push_held(top.v, top.apex)
                    or self.push_held(top.u, top.v)):
                low, high = min(top.u, top.v, top.apex), max(top.u, top.v, top.apex)
                self.vertices.push_back(low)
                self.vertices.push_back(top.u + top.v + top.apex - low - high)
                self.vertices.push_back(high)
                self.values.push_back(self.now)
                self.stack.pop_back()
        return 0

    def triangles(self, const int32_t[:, ::1] pairs, const double[::1] values, Py_ssize_t enough):
        """The triangles that the pairs release, the values at which they do, and the pairs used.

        Stops at the first change of value after `enough` triangles.
        """
        cdef Py_ssize_t i = 0
        self.vertices.clear()
        self.values.clear()
        with nogil:
            while i < pairs.shape[0] and (
                <Py_ssize_t>self.values.size() < enough or values[i] == self.now
            ):
                self.now = values[i]
                self.take(pairs[i, 0], pairs[i, 1])
                count_work(&self.graph.work_done, 100 + 4 * self.n_words)
                i += 1
        return (copied(self.vertices.data(), self.vertices.size(), "int32").reshape(-1, 3),
                copied(self.values.data(), self.values.size(), "float64"), i)


@cython.final
cdef class CliqueSkeleton(Skeleton):
    """Takes edges. The simplices are the cliques, or those of them that have a witness.

    An edge needs one triangle for each component of its link. Its apex is the component's most
    central vertex, which gives small triangles, and so surfaces without folds.
    """

    cdef const word[:, ::1] sees
    cdef word[:, ::1] seen_by
    cdef bint needs_witness
    cdef int32_t n_edges
    # For each vertex, in order of rank.
    cdef vector[vector[Neighbour]] neighbours
    cdef vector[word] link, unreached, part, part_unreached
    cdef vector[int32_t] witnesses
    cdef vector[char] is_met

    def __init__(self, Py_ssize_t n, sees):
        """`sees` has each vertex's witnesses as bits, or is None."""
        cdef Py_ssize_t vertex, witness
        Skeleton.__init__(self, n)
        self.needs_witness = sees is not None
        if self.needs_witness:
            self.sees = sees
            self.seen_by = np.zeros((64 * self.sees.shape[1], self.n_words), np.uint64)
            for vertex in range(n):
                for witness in range(self.seen_by.shape[0]):
                    if has_bit(&self.sees[vertex, 0], witness):
                        set_bit(&self.seen_by[witness, 0], vertex)
        self.neighbours.resize(n)
        self.is_met.resize(n)
        self.link.resize(self.n_words)
        self.unreached.resize(self.n_words)
        self.part.resize(self.n_words)
        self.part_unreached.resize(self.n_words)

    cdef int held_apex(self, int u, int v) noexcept nogil:
        return self.most_central(u, v, NULL)

    cdef int most_central(self, int u, int v, const word* among) noexcept nogil:
        """The vertex that joined the link of the edge uv first, or -1. Walks both ends' lists."""
        cdef const Neighbour* at_u = self.neighbours[u].data()
        cdef const Neighbour* at_v = self.neighbours[v].data()
        cdef Py_ssize_t i = 0, j = 0, k
        cdef int vertex, found = -1
        # The edge uv is in both lists, and is the only one that has the same rank in both.
        while found < 0 and at_u[i].rank != at_v[j].rank:
            if at_u[i].rank < at_v[j].rank:
                vertex, i = at_u[i].vertex, i + 1
            else:
                vertex, j = at_v[j].vertex, j + 1
            if self.is_met[vertex] and (among == NULL or has_bit(among, vertex)) and (
                not self.needs_witness or first_of_three(
                    &self.sees[u, 0], &self.sees[v, 0], &self.sees[vertex, 0], self.sees.shape[1]
                ) >= 0
            ):
                found = vertex
            self.is_met[vertex] = True
        for k in range(i):
            self.is_met[at_u[k].vertex] = False
        for k in range(j):
            self.is_met[at_v[k].vertex] = False
        self.graph.work_done += 5 * (i + j)
        return found

    cdef int take(self, int u, int v) except -1 nogil:
        cdef word* link = self.link.data()
        cdef int apex
        intersect(link, self.graph.neighbours(u), self.graph.neighbours(v), self.n_words)
        if self.needs_witness:
            self.keep_witnessed(u, v)
        self.graph.add_edge(u, v)
        self.neighbours[u].push_back(Neighbour(v, self.n_edges))
        self.neighbours[v].push_back(Neighbour(u, self.n_edges))
        self.n_edges += 1
        apex = first_bit(link, self.n_words)
        if apex < 0 or not self.leaves_some(link, apex):
            return 0
        apex = self.most_central(u, v, link)
        while self.leaves_some(link, apex):
            self.link.swap(self.unreached)
            link = self.link.data()
            apex = self.most_central(u, v, link)
            self.release(u, v, apex)
        return 0

    cdef int keep_witnessed(self, int u, int v) except -1 nogil:
        """List the edge's witnesses, and cut the link to what they see."""
        cdef Py_ssize_t i, k
        cdef word bits
        self.witnesses.clear()
        for i in range(self.sees.shape[1]):
            bits = self.sees[u, i] & self.sees[v, i]
            while bits:
                self.witnesses.push_back(64 * i + lowest_bit(bits))
                bits &= bits - 1
        for i in range(self.n_words):
            self.part[i] = self.link[i]
        for k in range(<Py_ssize_t>self.witnesses.size()):
            self.graph.work_done += 10 + self.n_words
            if not discard(self.part.data(), &self.seen_by[self.witnesses[k], 0], self.n_words):
                break
        discard(self.link.data(), self.part.data(), self.n_words)
        return 0

    cdef bint leaves_some(self, const word* members, int vertex) noexcept nogil:
        """Whether a part of the link is outside the vertex's component. It is in `unreached`."""
        cdef word* unreached = self.unreached.data()
        cdef word* part = self.part.data()
        cdef word* part_unreached = self.part_unreached.data()
        cdef Py_ssize_t i, k, n_words = self.n_words
        cdef word reached, left
        cdef bint has_shrunk = True
        if not self.needs_witness:
            return (subtract(unreached, members, self.graph.neighbours(vertex), n_words)
                    and self.graph.spread(members, unreached) >= 0)
        # The link is the union, over the edge's witnesses, of the cliques on the part each sees.
        for i in range(n_words):
            unreached[i] = members[i]
        clear_bit(unreached, vertex)
        while has_shrunk:
            has_shrunk = False
            for k in range(<Py_ssize_t>self.witnesses.size()):
                self.graph.work_done += 20 + 2 * n_words
                intersect(part, members, &self.seen_by[self.witnesses[k], 0], n_words)
                if not intersect(part_unreached, part, unreached, n_words):
                    continue
                if not subtract(self.graph.contact.data(), part, unreached, n_words):
                    continue
                self.graph.spread(part, part_unreached)
                left = 0
                for i in range(n_words):
                    reached = part[i] & unreached[i] & ~part_unreached[i]
                    has_shrunk |= reached != 0
                    unreached[i] &= ~reached
                    left |= unreached[i]
                if not left:
                    return False
        return first_bit(unreached, n_words) >= 0


@cython.final
cdef class WitnessSkeleton(Skeleton):
    """Takes (vertex, witness) entries. The simplices are the witnessed cliques of a fixed graph.

    The entry (p, q) adds a cone from p over its *base*: the cliques on the neighbours of p that
    q saw before. Triangles are needed only over a spanning forest of the base and over edges that
    generate its loops, and only where no other witness has seen them.
    """

    cdef Py_ssize_t m_words
    cdef word[:, ::1] sees, seen_by, joined
    cdef vector[word] base, rest

    def __init__(self, Py_ssize_t n, Py_ssize_t m, graph):
        """`graph` has rows of bits, each with its own vertex. None is the complete graph."""
        Skeleton.__init__(self, n)
        np.asarray(self.graph.adjacent)[:] = ~np.uint64(0) if graph is None else graph
        self.m_words = words_for(m)
        self.sees = np.zeros((n, self.m_words), np.uint64)
        self.seen_by = np.zeros((m, self.n_words), np.uint64)
        self.joined = np.zeros((n, self.n_words), np.uint64)
        self.base.resize(self.n_words)
        self.rest.resize(self.n_words)

    cdef int take(self, int p, int q) except -1 nogil:
        cdef word* base = self.base.data()
        cdef word* rest = self.rest.data()
        cdef size_t i
        if intersect(base, self.graph.neighbours(p), &self.seen_by[q, 0], self.n_words):
            # A centre that is joined to p already leaves fewer loops to be filled later.
            if not intersect(rest, base, &self.joined[p, 0], self.n_words):
                rest = base
            self.graph.find_skeleton(base, self.graph.find_centre(rest))
            for i in range(self.graph.roots.size()):
                self.cover_star(p, self.graph.roots[i])
            for i in range(self.graph.branches.size()):
                self.cover_edge(p, self.graph.branches[i].tail, self.graph.branches[i].head)
            for i in range(self.graph.closers.size()):
                self.cover_edge(p, self.graph.closers[i].tail, self.graph.closers[i].head)
        set_bit(&self.sees[p, 0], q)
        set_bit(&self.seen_by[q, 0], p)
        return 0

    cdef inline int earlier_witness(self, int p, int x, int y) noexcept nogil:
        return first_of_three(&self.sees[p, 0], &self.sees[x, 0], &self.sees[y, 0], self.m_words)

    cdef inline void join(self, int p, int x) noexcept nogil:
        set_bit(&self.joined[p, 0], x)
        set_bit(&self.joined[x, 0], p)

    cdef int cover_edge(self, int p, int x, int y) except -1 nogil:
        """Account for the triangle p, x, y, where p is joined to x."""
        if not has_bit(&self.joined[p, 0], y):
            self.join(p, y)
            self.states[pair_index(p, y, self.n)] = x + 1
        elif self.earlier_witness(p, x, y) < 0:
            self.release(p, x, y)
        return 0

    cdef int cover_star(self, int p, int root) except -1 nogil:
        """The same for all edges from the root, a witness's worth at a time."""
        cdef word* rest = self.rest.data()
        cdef const word* star = self.graph.neighbours(root)
        cdef Py_ssize_t i, j
        cdef word fresh
        cdef int x, witness
        for i in range(self.n_words):
            rest[i] = self.base[i] & star[i] & self.joined[p, i]
        clear_bit(rest, root)
        self.join(p, root)
        for i in range(self.n_words):
            fresh = self.base[i] & star[i] & ~self.joined[p, i]
            while fresh:
                self.cover_edge(p, root, 64 * i + lowest_bit(fresh))
                fresh &= fresh - 1
        for i in range(self.n_words):
            while rest[i]:
                x = 64 * i + lowest_bit(rest[i])
                witness = self.earlier_witness(p, root, x)
                count_work(&self.graph.work_done, 20 + self.n_words + self.m_words)
                if witness >= 0:
                    discard(rest, &self.seen_by[witness, 0], self.n_words)
                    continue
                self.release(p, root, x)
                # Where p, x, y is an old triangle, a tetrahedron leads on to p, root, y.
                witness = first_common(&self.sees[p, 0], &self.sees[x, 0], self.m_words)
                for j in range(i, self.n_words):
                    rest[j] &= ~(self.seen_by[witness, j] & self.graph.neighbours(x)[j])
        return 0
