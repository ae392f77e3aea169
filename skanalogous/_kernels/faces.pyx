"""When each face of a planar relative neighbourhood graph is filled, and which edge opened it.

A face is filled at the longest edge of the triangulation whose longest edge is shortest. A table
over its boundary brackets that length. Of the chords in the bracket, the one that fills the face
proves it: no earlier triangle, on any of the points, winds around its hole.
"""

import numpy as np

cimport cython
from libc.math cimport sqrt
from libc.stdint cimport INT32_MAX, int32_t, uint64_t
from libc.string cimport memcpy
from libcpp.vector cimport vector

from .bits cimport lower_to
from .holes cimport crossing
from .interrupt cimport count_work
from .kdtree cimport (
    LEFT, RIGHT, Box, Edge, KDTree, Point, box_of, edge_between, gap, is_in_lune, is_left,
    precedes, square, widen,
)

cdef enum:
    # The table takes the cube of its rows. A longer boundary is thinned to fit.
    FEWEST_ROWS = 512
    MOST_ROWS = 2048
    # Up to this many triples are tried one by one.
    FEW_TRIPLES = 256

# What holds in the plane holds for rounded lengths once they are given this much room.
cdef double SLACK = 1e-13

cdef struct Group:
    Point* points
    Py_ssize_t size


cdef inline int32_t coarse(double size) noexcept nogil:
    """The high bits, which keep the order of squares."""
    cdef uint64_t bits
    memcpy(&bits, &size, 8)
    return bits >> 32


cdef inline double from_coarse(uint64_t bits) noexcept nogil:
    cdef double size
    bits <<= 32
    memcpy(&size, &bits, 8)
    return size


cdef Box bounds(Group group) noexcept nogil:
    cdef Box box = box_of(group.points[0])
    cdef Py_ssize_t i
    for i in range(group.size):
        widen(&box, group.points[i])
    return box


cdef Py_ssize_t bring_forward(Group group, const Box& box, double size) noexcept nogil:
    """Move to the front the points within that square of the box, and count them."""
    cdef Py_ssize_t i, count = 0
    for i in range(group.size):
        if gap(box_of(group.points[i]), box) <= size:
            group.points[i], group.points[count] = group.points[count], group.points[i]
            count += 1
    return count


cdef bint has_triangle(Group a, Group b, Group c, const Edge& edge,
                       Py_ssize_t* work_done) except -1 nogil:
    """Whether a point of each group makes an earlier triangle that winds around the edge's hole."""
    cdef Py_ssize_t i, j, k
    cdef Box box
    count_work(work_done, 100 + 20 * (a.size + b.size + c.size))
    if <double>a.size * b.size * c.size <= FEW_TRIPLES:
        for i in range(a.size):
            for j in range(b.size if c.size else 0):
                for k in range(c.size if precedes(a.points[i], b.points[j], edge) else 0):
                    if (precedes(a.points[i], c.points[k], edge)
                            and precedes(b.points[j], c.points[k], edge)
                            and crossing(a.points[i], b.points[j], edge)
                            + crossing(b.points[j], c.points[k], edge)
                            != crossing(a.points[i], c.points[k], edge)):
                        return True
        return False
    # Drop what is too far from either other group, and then cut the widest in two. Short of the
    # middle, the cut cannot be rounded to the far end.
    cdef double widest = -1
    cdef Py_ssize_t turns = 0
    for _ in range(3):
        box = bounds(a)
        b.size, c.size = bring_forward(b, box, edge.above), bring_forward(c, box, edge.above)
        if not b.size or not c.size:
            return False
        a, b, c = b, c, a
    for i in range(3):
        box = bounds(a)
        if square(box.low, box.high) > widest:
            widest, turns = square(box.low, box.high), i
        a, b, c = b, c, a
    for _ in range(turns):
        a, b, c = b, c, a
    box = bounds(a)
    if box.high.x - box.low.x > box.high.y - box.low.y:
        box.high.x = box.low.x + (box.high.x - box.low.x) / 2.5
    else:
        box.high.y = box.low.y + (box.high.y - box.low.y) / 2.5
    k = bring_forward(a, box, 0)
    return (has_triangle(Group(a.points, k), b, c, edge, work_done)
            or has_triangle(Group(a.points + k, a.size - k), b, c, edge, work_done))


@cython.final
cdef class FaceFiller:
    """Serves one thread."""

    cdef KDTree tree
    cdef Py_ssize_t work_done
    # The face's boundary, anticlockwise, and its last edge to enter.
    cdef vector[Point] boundary, thinned, near, lune, near_u, near_v
    cdef Edge last
    cdef vector[int32_t] table

    def __cinit__(self, KDTree tree):
        self.tree = tree

    cdef double thin(self) except -1 nogil:
        """Keep few enough vertices. Returns how far any other is from the one kept before it."""
        cdef size_t i, size = self.boundary.size()
        cdef size_t most = min(max(size // 8, <size_t>FEWEST_ROWS), <size_t>MOST_ROWS)
        cdef double perimeter = 0, step = 0
        self.thinned.assign(self.boundary.begin(), self.boundary.end())
        for i in range(1, size if size > most else 0):
            perimeter += sqrt(square(self.boundary[i - 1], self.boundary[i]))
        while self.thinned.size() > most:
            step = max(1.2 * step, perimeter / (8 * most))
            self.thinned.resize(1)
            for i in range(size):
                if square(self.thinned.back(), self.boundary[i]) > step * step:
                    self.thinned.push_back(self.boundary[i])
            count_work(&self.work_done, 5 * size)
        return step

    cdef int32_t triangulate(self) except -1 nogil:
        """The least square, coarse, that the longest edge of a triangulation of `thinned` has.

        Entry (i, k) of the table is that of the part from vertex i to vertex k.
        """
        cdef Py_ssize_t i, k, size = self.thinned.size()
        cdef int32_t* row
        self.table.clear()
        self.table.resize(size * size + 1, INT32_MAX)
        for i in range(size - 2, -1, -1):
            row = &self.table[i * size]
            row[i + 1] = 0
            for k in range(i + 1, size):
                row[k] = max(row[k], coarse(square(self.thinned[i], self.thinned[k])))
                lower_to(row + k + 1, &self.table[k * size + k + 1], row[k], size - k - 1)
            count_work(&self.work_done, (size - i) * (size - i + 40) // 8)
        return self.table[size - 1] if size > 1 else 0

    cdef bint may_fill(self, const Edge& edge) except -1 nogil:
        """A quick, necessary test: the lune has points on both sides, and they are not joined."""
        cdef const Point* left = self.tree.find_in_lune(edge, LEFT, NULL, 0)
        cdef const Point* right = NULL
        count_work(&self.work_done, 1000)
        if left != NULL:
            right = self.tree.find_in_lune(edge, RIGHT, NULL, 0)
        return (right != NULL and self.tree.find_in_lune(edge, LEFT, right, 0) == NULL
                and self.tree.find_in_lune(edge, RIGHT, left, 0) == NULL)

    cdef bint fills(self, const Edge& edge) except -1 nogil:
        """Whether this chord fills the face."""
        cdef size_t i, size = self.boundary.size()
        cdef int winding = 0, side
        for i in range(size):
            winding += crossing(self.boundary[i - 1 if i else size - 1], self.boundary[i], edge)
        self.work_done += 10 * size
        if winding != 1:
            return False
        # A triangle that passes the hole on both sides has one corner in the lune, and across
        # the edge one that is joined to u and one that is joined to v.
        self.near.clear()
        self.tree.gather_near(edge.u, edge.v, edge.length * (1 + SLACK), 0, self.near)
        for side in range(2):
            if not self.sort_out(edge, side) or has_triangle(
                Group(self.lune.data(), self.lune.size()),
                Group(self.near_u.data(), self.near_u.size()),
                Group(self.near_v.data(), self.near_v.size()), edge, &self.work_done,
            ):
                return False
        return True

    cdef bint sort_out(self, const Edge& edge, bint lune_is_left) except -1 nogil:
        """Of `near`, the lune's points on one side, and the ends' neighbours on the other.

        The groups have slack. Returns whether that half of the lune has a point without it.
        """
        cdef double size = edge.above * (1 + SLACK)
        cdef bint joins_u, joins_v, is_met = False
        cdef const Point* point
        cdef size_t i
        self.lune.clear()
        self.near_u.clear()
        self.near_v.clear()
        for i in range(self.near.size()):
            point = &self.near[i]
            joins_u = square(point[0], edge.u) <= size and point.vertex != edge.v.vertex
            joins_v = square(point[0], edge.v) <= size and point.vertex != edge.u.vertex
            if is_left(point[0], edge) != lune_is_left:
                if joins_u:
                    self.near_u.push_back(point[0])
                if joins_v:
                    self.near_v.push_back(point[0])
            elif joins_u and joins_v:
                self.lune.push_back(point[0])
                is_met |= is_in_lune(point[0], edge)
        count_work(&self.work_done, 20 * self.near.size())
        return is_met

    cdef bint fill(self, Edge* edge) except -1 nogil:
        """Find the chord that fills the face, from its left end to its right, if one does."""
        cdef double step = self.thin(), size
        cdef int32_t longest = self.triangulate()
        # Moving each vertex by up to `step` changes a length by up to twice that.
        cdef double low = max(sqrt(from_coarse(longest)) * (1 - 1e-9) - 2 * step, 0.0)
        cdef double high = max(from_coarse(longest + 1), step * step, self.last.above) * (1 + 1e-9)
        cdef const Point* points = self.boundary.data()
        cdef size_t i, j
        low *= low
        for i in range(self.boundary.size()):
            for j in range(i):
                size = square(points[i], points[j])
                if <int>(size >= low) & <int>(size <= high):
                    edge[0] = edge_between(points[i], points[j])
                    if (edge.u.x > edge.v.x if edge.u.x != edge.v.x else edge.u.y > edge.v.y):
                        edge.u, edge.v = edge.v, edge.u
                    if (precedes(self.last.u, self.last.v, edge[0])
                            and (not step or self.may_fill(edge[0])) and self.fills(edge[0])):
                        return True
            count_work(&self.work_done, 2 * i)
        return False

    def fill_faces(self, const int32_t[::1] tails, const int32_t[::1] following, int32_t outside):
        """The face to the left of each half-edge, and each face's filling edge; or None.

        Half-edges 2e and 2e + 1 are the two ways along edge e, and the edges are in order. The one
        `following` each is the next around its face. Face 0, left of `outside`, is never filled.
        """
        cdef int32_t[::1] faces = np.full(tails.shape[0], -1, np.int32)
        cdef int32_t[:, ::1] chords = np.zeros((tails.shape[0], 2), np.int32)
        cdef int32_t first, half = outside, n_faces = 1
        cdef bint is_filled = True
        cdef Edge edge
        with nogil:
            while faces[half] < 0:
                faces[half] = 0
                half = following[half]
            for first in range(tails.shape[0] - 1, -1, -1):
                if faces[first] >= 0:
                    continue
                self.boundary.clear()
                self.last = edge_between(self.tree.points[tails[first]],
                                         self.tree.points[tails[first ^ 1]])
                half = first
                while faces[half] < 0:
                    self.boundary.push_back(self.tree.points[tails[half]])
                    faces[half] = n_faces
                    half = following[half]
                is_filled = self.fill(&edge)
                if not is_filled:
                    break
                chords[n_faces, 0], chords[n_faces, 1] = edge.u.vertex, edge.v.vertex
                n_faces += 1
        return (np.asarray(faces), np.array(chords[:n_faces])) if is_filled else None


def open_faces(const int32_t[::1] faces, const int32_t[::1] ranks):
    """For each face, the half-edge at which its bar is born, and a later-filled face beyond it.

    `ranks` has the order in which the faces are filled. With the edges taken out from the last,
    faces merge into regions, and of two regions the one that is filled first ends there.
    """
    cdef Py_ssize_t edge, work_done = 0
    cdef int32_t[::1] parent = np.arange(ranks.shape[0], dtype=np.int32)
    cdef int32_t[::1] births = np.zeros_like(parent), elders = np.zeros_like(parent)
    cdef int32_t[2] roots
    cdef int32_t side, face, elder
    with nogil:
        for edge in range(faces.shape[0] // 2 - 1, -1, -1):
            for side in range(2):
                face = faces[2 * edge + side]
                while parent[face] != face:
                    parent[face] = parent[parent[face]]
                    face = parent[face]
                roots[side] = face
            if roots[0] == roots[1]:
                continue
            side = ranks[roots[1]] < ranks[roots[0]]
            face, elder = roots[side], faces[2 * edge + 1 - side]
            # The root would serve, but a nearer face makes a shorter cut.
            while ranks[elder] < ranks[face]:
                elder = elders[elder]
                count_work(&work_done, 5)
            parent[face], births[face], elders[face] = roots[1 - side], 2 * edge + side, elder
    return np.asarray(births), np.asarray(elders)
