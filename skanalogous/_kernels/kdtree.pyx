"""A k-d tree on points of up to three coordinates, which gives edges without a matrix.

Its answers are exact for the rounded lengths that the matrix would hold: boxes only prune, and
each point is decided by its own lengths. It never changes, so threads can share it.

The *lune* of an edge uv has the points whose edges to u and to v both come before it.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY, nextafter
from libc.string cimport memset
from libcpp.algorithm cimport nth_element, sort

from .bits cimport lowest_bit, word
from .interrupt cimport count_work

cdef enum:
    LEAF_SIZE = 12
    N_BUCKETS = 2048
    DEEPEST_SORT = 6
    SHORT_RUN = 16

cdef struct Pair:
    double length
    int32_t low
    int32_t high

cdef enum Task:
    KEEP
    COUNT
    RAISE_LOW

# The pairs whose squares are in (low, high], and what is to be done with each.
cdef struct Shell:
    double low
    double high
    Task task
    Py_ssize_t count
    vector[Pair]* pairs
    Py_ssize_t work_done


cdef bint by_x(const Point& a, const Point& b) noexcept nogil:
    return a.x < b.x


cdef bint by_y(const Point& a, const Point& b) noexcept nogil:
    return a.y < b.y


cdef bint by_z(const Point& a, const Point& b) noexcept nogil:
    return a.z < b.z


cdef inline double span(const Box& a, const Box& b) noexcept nogil:
    """No `square` between the boxes is higher, even by rounding."""
    cdef double x = max(a.high.x - b.low.x, b.high.x - a.low.x)
    cdef double y = max(a.high.y - b.low.y, b.high.y - a.low.y)
    cdef double z = max(a.high.z - b.low.z, b.high.z - a.low.z)
    return x * x + y * y + z * z


cdef double largest_square(double length) noexcept nogil:
    """The largest number whose rounded root is at most `length`."""
    cdef double size = length * length
    if length < 0 or size == INFINITY:
        return -1 if length < 0 else size
    while sqrt(size) > length:
        size = nextafter(size, 0)
    while sqrt(nextafter(size, INFINITY)) <= length:
        size = nextafter(size, INFINITY)
    return size


cdef inline bint is_far(const Box& box, const Point& p, const Point& q,
                        double radius) noexcept nogil:
    """In the plane, a sufficient test that a box is farther than `radius` from the segment pq."""
    cdef Box segment = box_of(p)
    widen(&segment, q)
    if gap(box, segment) > radius * radius * (1 + 1e-9):
        return True
    cdef double length = sqrt(square(p, q))
    cdef double margin = (radius * (1 + 1e-9) + 1e-14 * length) * length
    return lowest_leftness(box, p, q) > margin or lowest_leftness(box, q, p) > margin


cdef inline double lowest_leftness(const Box& box, const Point& u, const Point& v) noexcept nogil:
    return leftness(u, v, box.high.x if v.y > u.y else box.low.x,
                    box.low.y if v.x > u.x else box.high.y)


cdef inline bint hides(const Point& w, const Point& u, const Box& box, double near,
                       double far) noexcept nogil:
    """Whether w is in the lune of every edge from u to the box, at squares from near to far."""
    cdef double x = w.x - u.x, y = w.y - u.y, z = w.z - u.z, size = x * x + y * y + z * z
    cdef double onward = (x * ((box.low.x if x > 0 else box.high.x) - u.x)
                          + y * ((box.low.y if y > 0 else box.high.y) - u.y)
                          + z * ((box.low.z if z > 0 else box.high.z) - u.z))
    return <int>(size < near * (1 - 1e-14)) & <int>(2 * onward - size > 1e-14 * far)


cdef inline word plainly_hidden(const Point* points, const double* sizes, int count,
                                const Edge& edge) noexcept nogil:
    """As bits, the points at these squares from u whose lunes hold v by more than rounding."""
    cdef word hidden = 0
    cdef int i
    for i in range(count):
        hidden |= <word>(max(edge.above, square(edge.v, points[i])) < sizes[i] * (1 - 1e-15)) << i
    return hidden


cdef int add_unhidden(const Point& u, const Point* points, int count,
                      vector[Edge]& found) except -1 nogil:
    """Add edges from u to the points, so that no end in `found` is in the lune of another."""
    cdef double[LEAF_SIZE] sizes
    cdef word left = 0, rest
    cdef size_t k, n_kept
    cdef int i, nearest
    cdef Edge edge
    for i in range(count):
        sizes[i] = square(u, points[i])
        left |= <word>(points[i].vertex != u.vertex) << i
    for k in range(found.size()):
        left &= ~plainly_hidden(points, sizes, count, found[k])
    while left:
        nearest, rest = lowest_bit(left), left
        while rest:
            nearest = lowest_bit(rest) if sizes[lowest_bit(rest)] < sizes[nearest] else nearest
            rest &= rest - 1
        edge, n_kept = edge_between(u, points[nearest]), 0
        left &= ~(<word>1 << nearest | plainly_hidden(points, sizes, count, edge))
        for k in range(found.size()):
            if is_in_lune(found[k].v, edge):
                break
        else:
            for k in range(found.size()):
                if not is_in_lune(edge.v, found[k]):
                    found[n_kept] = found[k]
                    n_kept += 1
            found.resize(n_kept)
            found.push_back(edge)
    return 0


cdef int find_unhidden(KDTree tree, const Point& u, int32_t index, double near,
                       vector[Edge]& found, Py_ssize_t* work_done) except -1 nogil:
    """`add_unhidden` for the points below a node, whose box is at the square `near` from u."""
    cdef const Node* node = &tree.nodes[index]
    cdef Box own = box_of(u)
    cdef double first, second, far = span(own, node.box) if near else 0
    cdef bint is_hidden = False
    cdef size_t k
    for k in range(found.size() if near else 0):
        is_hidden |= hides(found[k].v, u, node.box, near, far)
    if is_hidden:
        return 0
    if not node.child:
        add_unhidden(u, &tree.ordered[node.start], node.stop - node.start, found)
        return count_work(work_done, 300)
    first = gap(own, tree.nodes[node.child].box)
    second = gap(own, tree.nodes[node.child + 1].box)
    find_unhidden(tree, u, node.child + (second < first), min(first, second), found, work_done)
    return find_unhidden(
        tree, u, node.child + (second >= first), max(first, second), found, work_done)


cdef int visit_pairs(KDTree tree, int32_t first, int32_t second, Shell* shell) except -1 nogil:
    cdef const Node* a = &tree.nodes[first]
    cdef const Node* b = &tree.nodes[second]
    cdef const Point* points = tree.ordered.data()
    cdef double size
    cdef int32_t i, j
    cdef double near = gap(a.box, b.box), far = span(a.box, b.box)
    cdef Py_ssize_t n_own = a.stop - a.start
    if near > shell.high or far <= shell.low:
        return 0
    if shell.task == COUNT and shell.low < near and far <= shell.high:
        shell.count += n_own * (n_own - 1) // 2 if first == second else n_own * (b.stop - b.start)
        return 0
    if a.child and first == second:
        visit_pairs(tree, a.child, a.child + 1, shell)
        visit_pairs(tree, a.child, a.child, shell)
        return visit_pairs(tree, a.child + 1, a.child + 1, shell)
    if a.child and (not b.child or span(a.box, a.box) >= span(b.box, b.box)):
        visit_pairs(tree, a.child, second, shell)
        return visit_pairs(tree, a.child + 1, second, shell)
    if b.child:
        visit_pairs(tree, first, b.child + 1, shell)
        return visit_pairs(tree, first, b.child, shell)
    cdef double[LEAF_SIZE * LEAF_SIZE] sizes
    cdef int32_t[LEAF_SIZE * LEAF_SIZE] ends, other_ends
    cdef int n_found = 0
    for i in range(a.start, a.stop):
        for j in range(max(b.start, i + 1) if first == second else b.start, b.stop):
            size = sizes[n_found] = square(points[i], points[j])
            ends[n_found], other_ends[n_found] = points[i].vertex, points[j].vertex
            n_found += <int>(size > shell.low) & <int>(size <= shell.high)
    shell.count += n_found
    for i in range(0 if shell.task == COUNT else n_found):
        if shell.task == RAISE_LOW:
            shell.low = max(shell.low, sizes[i])
        else:
            shell.pairs.push_back(pair_of(ends[i], other_ends[i], sqrt(sizes[i])))
    return count_work(&shell.work_done, 300 + 10 * n_found)


cdef inline Pair pair_of(int32_t a, int32_t b, double length) noexcept nogil:
    return Pair(length, min(a, b), max(a, b))


cdef inline bint comes_first(const Pair& a, const Pair& b) noexcept nogil:
    if a.length != b.length:
        return a.length < b.length
    return a.low < b.low if a.low != b.low else a.high < b.high


cdef int sort_pairs(Pair* pairs, Pair* spare, Py_ssize_t n, int depth,
                    Py_ssize_t* work_done) except -1 nogil:
    """Into buckets of equal width, few enough to stay in the cache, and then each of those."""
    cdef Py_ssize_t[N_BUCKETS + 2] ends
    cdef Py_ssize_t i, j, n_buckets = min(n, <Py_ssize_t>N_BUCKETS), start = 0
    cdef double low = INFINITY, high = 0
    cdef Pair moving
    for i in range(n):
        low, high = min(low, pairs[i].length), max(high, pairs[i].length)
    count_work(work_done, 10 * n)
    if n <= SHORT_RUN or depth == DEEPEST_SORT:
        sort(pairs, pairs + n, comes_first)
        return 0
    if low >= high:
        # A tie, as copies make, goes by its vertices. They stand in for the length meanwhile.
        high = 0
        for i in range(n):
            high = max(high, pairs[i].high)
        for i in range(n):
            pairs[i].length = pairs[i].low * high + pairs[i].high
        sort_pairs(pairs, spare, n, depth + 1, work_done)
        for i in range(n):
            pairs[i].length = low
        return 0
    cdef double scale = (n_buckets - 1) / (high - low)
    memset(ends, 0, (n_buckets + 2) * sizeof(Py_ssize_t))
    for i in range(n):
        ends[<Py_ssize_t>((pairs[i].length - low) * scale) + 1] += 1
    for i in range(n_buckets):
        ends[i + 1] += ends[i]
    for i in range(n):
        j = <Py_ssize_t>((pairs[i].length - low) * scale)
        spare[ends[j]] = pairs[i]
        ends[j] += 1
    for i in range(n_buckets):
        if ends[i] - start > SHORT_RUN:
            sort_pairs(spare + start, pairs, ends[i] - start, depth + 1, work_done)
        start = ends[i]
    for i in range(n):
        moving, j = spare[i], i
        while j and comes_first(moving, pairs[j - 1]):
            pairs[j] = pairs[j - 1]
            j -= 1
        pairs[j] = moving
    return 0


cdef tuple in_order(vector[Pair]& pairs):
    """The edges, and their lengths."""
    cdef Py_ssize_t i, n = pairs.size(), work_done = 0
    # The results take as much room as the pairs, so it serves for the sorting first.
    room = np.empty(2 * n + 1)
    cdef double[::1] lengths = room
    cdef int32_t* ends = <int32_t*>&lengths[n]
    with nogil:
        sort_pairs(pairs.data(), <Pair*>&lengths[0], n, 0, &work_done)
        for i in range(n):
            lengths[i], ends[2 * i], ends[2 * i + 1] = pairs[i].length, pairs[i].low, pairs[i].high
    return room[n : 2 * n].view(np.int32).reshape(n, 2), room[:n]


@cython.final
cdef class KDTree:
    def __cinit__(self, const double[:, ::1] points):
        """There is at least one point, and there are three columns."""
        cdef Py_ssize_t work_done = 0
        cdef int32_t i
        with nogil:
            for i in range(points.shape[0]):
                self.points.push_back(Point(points[i, 0], points[i, 1], points[i, 2], i))
            self.ordered.assign(self.points.begin(), self.points.end())
            self.nodes.resize(1)
            self.nodes[0].stop = points.shape[0]
            self.split(0, &work_done)

    cdef int split(self, int32_t node, Py_ssize_t* work_done) except -1 nogil:
        cdef int32_t i, start = self.nodes[node].start, stop = self.nodes[node].stop
        cdef int32_t middle = start + (stop - start) // 2, child = self.nodes.size()
        cdef Point* points = self.ordered.data()
        cdef Box box = box_of(points[start])
        for i in range(start, stop):
            widen(&box, points[i])
        self.nodes[node].box = box
        if stop - start <= LEAF_SIZE:
            return 0
        cdef double x = box.high.x - box.low.x, y = box.high.y - box.low.y
        if box.high.z - box.low.z > max(x, y):
            nth_element(points + start, points + middle, points + stop, by_z)
        else:
            nth_element(points + start, points + middle, points + stop, by_y if y > x else by_x)
        count_work(work_done, 30 * <Py_ssize_t>(stop - start))
        self.nodes.resize(child + 2)
        self.nodes[node].child = child
        self.nodes[child].start, self.nodes[child].stop = start, middle
        self.nodes[child + 1].start, self.nodes[child + 1].stop = middle, stop
        self.split(child, work_done)
        return self.split(child + 1, work_done)

    cdef const Point* find_in_lune(self, const Edge& edge, Side side, const Point* third,
                                   int32_t index) noexcept nogil:
        """Any point below the node, or NULL. Its edge to `third`, if any, comes earlier too."""
        cdef const Node* node = &self.nodes[index]
        cdef const Point* found
        cdef int32_t i
        if (
            gap(node.box, box_of(edge.u)) > edge.above or gap(node.box, box_of(edge.v)) > edge.above
            or third != NULL and gap(node.box, box_of(third[0])) > edge.above
            or side == LEFT and lowest_leftness(node.box, edge.v, edge.u) > 1e-9 * edge.above
            or side == RIGHT and lowest_leftness(node.box, edge.u, edge.v) > 0
        ):
            return NULL
        if node.child:
            found = self.find_in_lune(edge, side, third, node.child)
            return found if found != NULL else self.find_in_lune(edge, side, third, node.child + 1)
        for i in range(node.start, node.stop):
            found = &self.ordered[i]
            if (is_in_lune(found[0], edge) and (third == NULL or precedes(found[0], third[0], edge))
                    and (side == EITHER or is_left(found[0], edge) == (side == LEFT))):
                return found
        return NULL

    cdef int gather_near(self, const Point& p, const Point& q, double radius, int32_t index,
                         vector[Point]& out) except -1 nogil:
        """In the plane, add the points within `radius` of the segment pq, and a few more."""
        cdef const Node* node = &self.nodes[index]
        cdef int32_t i
        if is_far(node.box, p, q, radius):
            return 0
        if node.child:
            self.gather_near(p, q, radius, node.child, out)
            return self.gather_near(p, q, radius, node.child + 1, out)
        for i in range(node.start, node.stop):
            if not is_far(box_of(self.ordered[i]), p, q, radius):
                out.push_back(self.ordered[i])
        return 0

    def longest_edges(self, const int32_t[:, ::1] simplices):
        """The length of each simplex's longest edge."""
        result = np.empty(simplices.shape[0])
        cdef double[::1] out = result
        cdef Py_ssize_t i, j, k, work_done = 0
        cdef double size
        with nogil:
            for i in range(simplices.shape[0]):
                size = 0
                for j in range(1, simplices.shape[1]):
                    for k in range(j):
                        size = max(size, square(self.points[simplices[i, j]],
                                                self.points[simplices[i, k]]))
                out[i] = sqrt(size)
                count_work(&work_done, 10)
        return result

    def edges_between(self, double after, double reach):
        """The edges whose lengths are in (after, reach], in order, and those lengths."""
        cdef vector[Pair] pairs
        cdef Shell shell = Shell(largest_square(after), largest_square(reach), KEEP, 0, &pairs, 0)
        with nogil:
            visit_pairs(self, 0, 0, &shell)
        return in_order(pairs)

    def count_between(self, double after, double reach):
        """How many `edges_between` would give."""
        cdef Shell shell = Shell(largest_square(after), largest_square(reach), COUNT, 0, NULL, 0)
        with nogil:
            visit_pairs(self, 0, 0, &shell)
        return shell.count

    def longest_up_to(self, double reach):
        """The largest length that is at most `reach`, or 0."""
        cdef Shell shell = Shell(0, largest_square(reach), RAISE_LOW, 0, NULL, 0)
        with nogil:
            visit_pairs(self, 0, 0, &shell)
        return sqrt(shell.low)

    def neighbourhood_graph(self):
        """The edges with an empty lune, in order, and their lengths. No point may repeat."""
        cdef vector[Pair] pairs
        cdef vector[Edge] found
        cdef Py_ssize_t work_done = 0
        cdef size_t i, k
        with nogil:
            for i in range(self.ordered.size()):
                found.clear()
                find_unhidden(self, self.ordered[i], 0, 0, found, &work_done)
                for k in range(found.size()):
                    if (found[k].u.vertex < found[k].v.vertex
                            and self.find_in_lune(found[k], EITHER, NULL, 0) == NULL):
                        pairs.push_back(Pair(found[k].length, found[k].u.vertex, found[k].v.vertex))
        return in_order(pairs)
