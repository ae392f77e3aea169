cimport cython
from libc.math cimport sqrt
from libc.stdint cimport int32_t
from libcpp.vector cimport vector


cdef struct Point:
    double x
    double y
    double z
    int32_t vertex

cdef struct Box:
    Point low
    Point high

cdef struct Node:
    Box box
    int32_t start
    int32_t stop
    # The first of its two children, or 0 for a leaf.
    int32_t child

# Edges are in order of length, and where that is tied, of their lower and then their higher end.
cdef struct Edge:
    Point u
    Point v
    double length
    # An edge whose square is outside these two has another length.
    double below
    double above

cdef enum Side:
    EITHER
    LEFT
    RIGHT


cdef inline double square(const Point& a, const Point& b) noexcept nogil:
    """Summed in the order of `distances.euclidean`, so that its root has the same bits."""
    return (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y) + (a.z - b.z) * (a.z - b.z)


cdef inline double gap(const Box& a, const Box& b) noexcept nogil:
    """No `square` between the boxes is lower, even by rounding."""
    cdef double x = max(a.low.x - b.high.x, b.low.x - a.high.x, 0.0)
    cdef double y = max(a.low.y - b.high.y, b.low.y - a.high.y, 0.0)
    cdef double z = max(a.low.z - b.high.z, b.low.z - a.high.z, 0.0)
    return x * x + y * y + z * z


cdef inline Box box_of(const Point& point) noexcept nogil:
    cdef Box box
    box.low = box.high = point
    return box


cdef inline void widen(Box* box, const Point& point) noexcept nogil:
    box.low.x, box.high.x = min(box.low.x, point.x), max(box.high.x, point.x)
    box.low.y, box.high.y = min(box.low.y, point.y), max(box.high.y, point.y)
    box.low.z, box.high.z = min(box.low.z, point.z), max(box.high.z, point.z)


cdef inline Edge edge_between(const Point& u, const Point& v) noexcept nogil:
    cdef Edge edge
    cdef double size = square(u, v)
    edge.u, edge.v, edge.length = u, v, sqrt(size)
    edge.below, edge.above = size * (1 - 1e-15), size * (1 + 1e-15)
    return edge


cdef inline bint precedes(const Point& a, const Point& b, const Edge& edge) noexcept nogil:
    """Whether ab comes before the edge."""
    cdef double size = square(a, b)
    if size < edge.below or size > edge.above:
        return size < edge.below
    if sqrt(size) != edge.length:
        return sqrt(size) < edge.length
    if min(a.vertex, b.vertex) != min(edge.u.vertex, edge.v.vertex):
        return min(a.vertex, b.vertex) < min(edge.u.vertex, edge.v.vertex)
    return max(a.vertex, b.vertex) < max(edge.u.vertex, edge.v.vertex)


cdef inline bint is_in_lune(const Point& w, const Edge& edge) noexcept nogil:
    return precedes(w, edge.u, edge) and precedes(w, edge.v, edge)


cdef inline double leftness(const Point& u, const Point& v, double x, double y) noexcept nogil:
    """In the plane, how far a point is to the left of the line from u to v, times its length."""
    return (v.x - u.x) * (y - u.y) - (v.y - u.y) * (x - u.x)


cdef inline bint is_left(const Point& point, const Edge& edge) noexcept nogil:
    return leftness(edge.u, edge.v, point.x, point.y) >= 0


@cython.final
cdef class KDTree:
    # By vertex, and in the order of the leaves.
    cdef vector[Point] points, ordered
    cdef vector[Node] nodes

    cdef int split(self, int32_t node, Py_ssize_t* work_done) except -1 nogil
    cdef const Point* find_in_lune(self, const Edge& edge, Side side, const Point* third,
                                   int32_t index) noexcept nogil
    cdef int gather_near(self, const Point& p, const Point& q, double radius, int32_t index,
                         vector[Point]& out) except -1 nogil
