"""H2 of a Rips filtration from its edges alone.

An edge uv attaches a cone over its link, the clique complex on the common neighbours of u and v.
So H2 changes only through the link's components and loops:

- The first component's triangles fill the loop that uv closes. Each further component's kill a
  class of H1, which the H1 reduction reports, or else they close a surface: a void is born.
- Around a loop of the link, the triangles through u and those through v form a sphere, which
  the tetrahedra on uv fill. If its class is not zero, its youngest generator dies.

No other triangle or tetrahedron is ever listed. See `triangles` for the annotations.
"""

import numpy as np

cimport cython
from libc.stdint cimport int32_t, int64_t
from libcpp.vector cimport vector

from .bits cimport discard, first_bit, has_bit, intersect, prefetch_row, word
from .generators cimport Generators
from .interrupt cimport count_work
from .links cimport CliqueGraph, Edge
from .quotient cimport Term, Vector
from .triangles cimport ABSENT, Definitions, Evaluator

cdef enum:
    EDGES_AHEAD = 4


@cython.final
cdef class VoidReduction:
    """Takes edges in order. Inside, vertex i goes by `labels[i]`."""

    cdef readonly Generators generators
    cdef const int32_t[::1] labels
    cdef int32_t[:, ::1] ranks
    cdef int32_t n_edges
    cdef CliqueGraph graph
    cdef Definitions definitions
    cdef Evaluator evaluator
    cdef vector[word] link
    # The link's vertices whose triangles fill loops, so that their annotation is zero.
    cdef vector[int32_t] fillers
    # For each generator: the ranks of its birth and death, and the id of its own vector.
    cdef vector[int32_t] birth_ranks, death_ranks, annotation_ids
    cdef size_t oldest_alive
    cdef vector[int32_t] parents, summands

    def __cinit__(self, labels, int prime, Py_ssize_t max_bytes):
        n = len(labels)
        self.labels, self.generators, self.graph = labels, Generators(prime), CliqueGraph(n)
        self.ranks = ranks = np.full((n, n), ABSENT, np.int32)
        self.definitions = Definitions(ranks)
        self.evaluator = Evaluator(self.definitions, self.generators.quotient, max_bytes)
        self.link.resize(self.graph.n_words)
        self.parents.resize(n, -1)

    def feed(self, const int32_t[:, ::1] edges, const double[::1] values,
             const int32_t[:, ::1] killers):
        """`killers` is what the H1 reduction returned for these edges."""
        cdef Py_ssize_t i, end, size = edges.shape[0], next_killer = 0
        cdef Py_ssize_t n_words = self.graph.n_words
        cdef int u, v
        with nogil:
            for i in range(size):
                if i + EDGES_AHEAD < size:
                    for end in range(2):
                        u = self.labels[edges[i + EDGES_AHEAD, end]]
                        prefetch_row(self.graph.neighbours(u), n_words)
                u, v = self.labels[edges[i, 0]], self.labels[edges[i, 1]]
                self.fillers.clear()
                while next_killer < killers.shape[0] and killers[next_killer, 0] == i:
                    if self.fillers.empty():
                        self.fillers.push_back(self.labels[killers[next_killer, 1]])
                    self.fillers.push_back(self.labels[killers[next_killer, 2]])
                    next_killer += 1
                self.generators.advance(values[i])
                if intersect(self.link.data(), self.graph.neighbours(u), self.graph.neighbours(v),
                             n_words):
                    self.attach_cone(u, v)
                self.graph.add_edge(u, v)
                self.ranks[u, v] = self.ranks[v, u] = self.n_edges
                self.n_edges += 1
                count_work(&self.graph.work_done, 100 + 4 * n_words)

    cdef int attach_cone(self, int u, int v) except -1 nogil:
        """For a link that is not empty."""
        cdef const word* link = self.link.data()
        cdef int centre
        if self.generators.n_alive:
            centre = self.graph.find_centre(link)
            if self.graph.is_cone:
                return 0
            self.graph.find_skeleton(link, centre)
            if not self.graph.closers.empty():
                self.fill_spheres(u, v)
            if self.graph.roots.size() == 1:
                return 0
        elif self.graph.is_connected(link, first_bit(link, self.graph.n_words)):
            return 0
        return self.add_components()

    cdef int add_components(self) except -1 nogil:
        """Give each component of the link a root, and each that fills no loop a generator."""
        cdef const word* link = self.link.data()
        cdef word* unreached = self.graph.unreached.data()
        cdef Py_ssize_t i, n_words = self.graph.n_words
        cdef size_t n_roots = 0
        cdef int root = first_bit(link, n_words), row
        for i in range(n_words):
            unreached[i] = link[i]
        if self.fillers.empty():
            self.fillers.push_back(root)
        while root >= 0:
            if n_roots < self.fillers.size():
                root, row = self.fillers[n_roots], 0
            else:
                row = self.create_generator()
            self.definitions.add_root(self.n_edges, root, row)
            n_roots += 1
            discard(unreached, self.graph.neighbours(root), n_words)
            root = self.graph.spread(link, unreached)
        return 0

    cdef int32_t create_generator(self) except -1 nogil:
        """Returns its row in the definitions, which is its number plus one."""
        cdef Vector unit
        unit.push_back(Term(self.birth_ranks.size(), 1))
        self.definitions.rows.append(unit)
        self.annotation_ids.push_back(self.generators.create())
        self.generators.stored[self.annotation_ids.back()].is_in_use = True
        self.birth_ranks.push_back(self.n_edges)
        self.death_ranks.push_back(ABSENT)
        self.definitions.first_rank = self.birth_ranks[self.oldest_alive]
        return self.birth_ranks.size()

    cdef int fill_spheres(self, int u, int v) except -1 nogil:
        """Set to zero the sphere over each loop of the link's skeleton."""
        cdef Edge edge
        cdef int32_t generator
        cdef size_t i, j
        for i in range(self.graph.branches.size()):
            self.parents[self.graph.branches[i].head] = self.graph.branches[i].tail
        for i in range(self.graph.closers.size()):
            edge = self.graph.closers[i]
            self.evaluator.forget_if_large()
            self.summands.clear()
            self.add_suspension(u, v, edge.tail, edge.head)
            self.add_path_to_root(u, v, edge.head)
            self.add_path_to_root(v, u, edge.tail)
            for j in range(self.summands.size()):
                self.evaluator.add_row(self.summands[j])
            generator = self.generators.impose_total()
            if generator >= 0:
                self.record_death(generator)
        for i in range(self.graph.branches.size()):
            self.parents[self.graph.branches[i].head] = -1
        return 0

    cdef int add_suspension(self, int u, int v, int x, int y) except -1 nogil:
        """Add the two triangles over the link's edge xy. To exchange u and v negates them."""
        self.summands.push_back(self.evaluator.evaluate(u, x, y))
        self.summands.push_back(-self.evaluator.evaluate(v, x, y))
        return 0

    cdef int add_path_to_root(self, int u, int v, int x) except -1 nogil:
        cdef size_t k = 0
        while self.parents[x] >= 0:
            self.add_suspension(u, v, x, self.parents[x])
            x = self.parents[x]
        while not has_bit(self.graph.neighbours(x), self.graph.roots[k]):
            k += 1
        if x != self.graph.roots[k]:
            self.add_suspension(u, v, x, self.graph.roots[k])
        return 0

    cdef void record_death(self, int32_t generator) noexcept nogil:
        """Triangles from before the oldest living generator have the annotation zero."""
        self.death_ranks[generator] = self.n_edges
        self.definitions.first_rank = ABSENT
        while self.oldest_alive < self.death_ranks.size():
            if self.death_ranks[self.oldest_alive] == ABSENT:
                self.definitions.first_rank = self.birth_ranks[self.oldest_alive]
                break
            self.oldest_alive += 1

    def finish(self, const int32_t[::1] bars):
        """The definitions of the annotations over the bars. Generator g is bar bars[g], or -1."""
        cdef Definitions result = Definitions(self.ranks)
        cdef const int64_t[::1] starts
        cdef const int32_t[:, ::1] terms
        cdef Vector row
        cdef Py_ssize_t generator, i
        starts, terms = self.generators.annotations(bars)
        result.death_ranks.resize(np.max(bars, initial=-1) + 1)
        with nogil:
            for generator in range(bars.shape[0]):
                row.clear()
                for i in range(starts[self.annotation_ids[generator]],
                               starts[self.annotation_ids[generator] + 1]):
                    row.push_back(Term(terms[i, 0], terms[i, 1]))
                result.rows.append(row)
                if bars[generator] >= 0:
                    result.death_ranks[bars[generator]] = self.death_ranks[generator]
                    result.first_rank = min(result.first_rank, self.birth_ranks[generator])
            result.roots.swap(self.definitions.roots)
            result.first_root.swap(self.definitions.first_root)
        return result
