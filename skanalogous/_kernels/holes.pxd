"""Counting how an edge passes a hole in the plane, which is known by the edge uv that fills it.

The hole lies on uv, between its ends. An earlier edge that crosses uv forms a triangle with u or
with v, never with both, and passes the hole on that side. So no point of the hole need be known.
"""

from .kdtree cimport Edge, Point, is_left, precedes


cdef inline int crossing(const Point& a, const Point& b, const Edge& hole) noexcept nogil:
    """1 if ab crosses the ray from the hole through v anticlockwise, -1 if clockwise, else 0."""
    cdef int sign = <int>is_left(b, hole) - <int>is_left(a, hole)
    if not sign or precedes(a, hole.v, hole) and precedes(b, hole.v, hole):
        return sign
    if precedes(a, hole.u, hole) and precedes(b, hole.u, hole):
        return 0
    # It crosses the line outside uv, so the end that it passes is the nearer to its middle. The
    # sums are rounded alike for ab and for ba.
    cdef double x = hole.v.x - hole.u.x, y = hole.v.y - hole.u.y
    return sign * (x * ((a.x - hole.u.x) + (b.x - hole.u.x) - x)
                   + y * ((a.y - hole.u.y) + (b.y - hole.u.y) - y) > 0)
