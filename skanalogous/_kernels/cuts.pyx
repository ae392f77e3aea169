"""The cocycles of a planar Rips filtration, worked out for the edges that are asked about.

A bar's cocycle is the winding around its own hole, less that around an elder hole. That counts
crossings of a *cut* between the two: along the own hole's edge to its left end, across, up or
down to the left end of the elder's edge, and along that. Without an elder, the cut leaves the
points to the left or the right. Every test is on one vertex or is `crossing`, so that rounding
can move a cut but cannot break it.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY, sqrt
from libc.stdint cimport int32_t, int64_t
from libcpp.vector cimport vector

from .arrays cimport copied
from .holes cimport crossing
from .interrupt cimport count_work
from .kdtree cimport Box, Edge, KDTree, Point, box_of, edge_between, gap, is_left, square, widen

cdef struct Cut:
    Edge own
    Edge elder
    bint has_elder
    int sign
    # Where it turns from across to up or down.
    double corner

# A list of the bars whose cuts are near one vertex, from the last to die.
cdef struct Link:
    int32_t bar
    double death
    int64_t next


cdef inline int wedge(const Point& a, const Edge& hole) noexcept nogil:
    """±1 between the ray through v and the ray from u to the right, and 0 elsewhere."""
    cdef int side = <int>(a.y >= hole.u.y) - <int>is_left(a, hole)
    return max(side, 0) if hole.v.y >= hole.u.y else min(side, 0)


cdef inline int winding(const Point& a, const Point& b, const Edge& hole,
                        double corner) noexcept nogil:
    """The crossings of the path from the hole to u, across to `corner`, and down without end."""
    return (crossing(a, b, hole) + wedge(b, hole) - wedge(a, hole)
            - (b.x > corner and b.y >= hole.u.y) + (a.x > corner and a.y >= hole.u.y))


@cython.final
cdef class Cuts:
    """Threads can share it."""

    cdef KDTree tree
    cdef vector[Cut] cuts
    cdef int prime

    def __cinit__(self, KDTree tree, const int32_t[:, ::1] bars, int prime):
        """A row for each bar: the ends of its filling edge, the elder's or -1, and its sign."""
        cdef Box* whole = &tree.nodes[0].box
        cdef Py_ssize_t bar
        cdef Cut* cut
        self.tree, self.prime = tree, prime
        self.cuts.resize(bars.shape[0])
        for bar in range(bars.shape[0]):
            cut = &self.cuts[bar]
            cut.own = edge_between(tree.points[bars[bar, 0]], tree.points[bars[bar, 1]])
            cut.has_elder, cut.sign = bars[bar, 2] >= 0, bars[bar, 4]
            if cut.has_elder:
                cut.elder = edge_between(tree.points[bars[bar, 2]], tree.points[bars[bar, 3]])
                cut.corner = cut.elder.u.x
            else:
                cut.corner = INFINITY if 2 * cut.own.u.x > whole.low.x + whole.high.x else -INFINITY

    cdef int gather_near(self, const Cut& cut, const Box& within, double longest,
                         vector[Point]& out) except -1 nogil:
        """The points from which an edge in the box, up to that length, may cross the cut."""
        cdef Box* whole = &self.tree.nodes[0].box
        cdef double radius = min(longest, cut.own.length)
        cdef Point[5] path
        cdef Box box
        cdef int i
        path[0], path[1], path[2] = cut.own.v, cut.own.u, cut.own.u
        path[2].x = min(max(cut.corner, whole.low.x), whole.high.x)
        path[3], path[4] = cut.elder.u, cut.elder.v
        out.clear()
        for i in range(4 if cut.has_elder else 2):
            box = box_of(path[i])
            widen(&box, path[i + 1])
            if not gap(box, within):
                self.tree.gather_near(path[i], path[i + 1], radius, 0, out)
        return 0

    def annotate(self, const int32_t[:, ::1] edges, const int32_t[::1] bars):
        """The table of these bars' cocycles on the edges, which may run either way.

        The bars come in the order in which their holes are filled. From then on, a cocycle is zero.
        """
        result = np.zeros(edges.shape[0], np.int32)
        cdef int32_t[::1] ids = result
        cdef const Point* points = self.tree.points.data()
        cdef vector[int64_t] heads, starts
        cdef vector[int32_t] terms
        cdef vector[Point] near
        cdef vector[Link] links
        cdef Py_ssize_t i, k, work_done = 0
        cdef int64_t* head
        cdef const Cut* cut
        cdef Point a, b
        cdef Box box = box_of(points[edges[0, 0] if edges.shape[0] else 0])
        cdef double length = 0
        cdef int value
        with nogil:
            for i in range(edges.shape[0]):
                a, b = points[edges[i, 0]], points[edges[i, 1]]
                widen(&box, a)
                widen(&box, b)
                length = max(length, square(a, b))
            heads.resize(self.tree.points.size())
            starts.resize(2)
            links.push_back(Link(-1, 0, 0))
            for i in range(bars.shape[0]):
                self.gather_near(self.cuts[bars[i]], box, sqrt(length), near)
                for k in range(<Py_ssize_t>near.size()):
                    head = &heads[near[k].vertex]
                    if links[head[0]].bar != bars[i]:
                        links.push_back(Link(bars[i], self.cuts[bars[i]].own.length, head[0]))
                        head[0] = links.size() - 1
                count_work(&work_done, 50 + 50 * near.size())
            for i in range(edges.shape[0]):
                k = heads[edges[i, 0]] if heads[edges[i, 1]] else 0
                if not k:
                    continue
                a, b = points[edges[i, 0]], points[edges[i, 1]]
                length = sqrt(square(a, b))
                while k and length < links[k].death:
                    cut = &self.cuts[links[k].bar]
                    value = winding(a, b, cut.own, cut.corner)
                    if cut.has_elder:
                        value -= winding(a, b, cut.elder, cut.corner)
                    if value and value % self.prime:
                        terms.push_back(links[k].bar)
                        terms.push_back((cut.sign * value + 8 * self.prime) % self.prime)
                    k = links[k].next
                    count_work(&work_done, 20)
                if <int64_t>terms.size() > 2 * starts.back():
                    ids[i] = starts.size() - 1
                    starts.push_back(terms.size() // 2)
        return (copied(starts.data(), starts.size(), "int64"),
                copied(terms.data(), terms.size(), "int32").reshape(-1, 2), result)
