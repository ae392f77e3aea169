"""The annotations of a Rips filtration's triangles, worked out only where they are asked for.

Edges have distinct ranks, and a triangle enters with its longest edge uv. Its third vertex is
in the *link* of uv: the vertices whose edges to both u and v have lower ranks. Each component
of the link has one *root*, whose triangle's annotation is given. All others follow from the
cocycle condition on a tetrahedron u, v, x, w, where x is a neighbour of w in the link:

    a(u, v, w) = a(u, v, x) + a(u, x, w) - a(v, x, w)

The first triangle on the right is a step nearer to the root, and the other two are older, so
the recursion ends. Another path to the root would differ by the sum around a loop of the link,
which the reduction has set to zero.

Nearly every link is connected, and then nothing is stored: its root is its lowest vertex, with
the annotation zero. So all recursions soon run through the same few low vertices, and share
their results. That is why the vertices should be numbered at random.
"""

import numpy as np

cimport cython
from libc.stdint cimport uint64_t

from .interrupt cimport count_work
from .quotient cimport Term

cdef enum:
    UNKNOWN = ABSENT
    BYTES_PER_KNOWN_TRIANGLE = 64


cdef inline uint64_t key_of(Frame frame) noexcept nogil:
    return <uint64_t>frame.u << 42 | <uint64_t>frame.v << 21 | <uint64_t>frame.w


@cython.final
cdef class Definitions:
    """All that the annotations follow from. Once it is complete, threads can share it.

    `ranks` is square, with ABSENT on the diagonal and for edges that were never fed. Triangles
    below `first_rank` have the annotation zero. Coordinate i is left out from the rank
    `death_ranks[i]` on, if there is such an entry.
    """

    def __cinit__(self, ranks):
        cdef Vector zero
        self.ranks, self.rows, self.first_rank = ranks, Rows(), ABSENT
        self.rows.append(zero)

    cdef int add_root(self, int32_t rank, int32_t apex, int32_t row) except -1 nogil:
        """For links with several components only, and in order of rank."""
        if self.first_root.get(rank) < 0:
            self.first_root.insert(rank, self.roots.size())
        self.roots.push_back(Root(rank, apex, row))
        return 0


@cython.final
cdef class Evaluator:
    """Works annotations out, and remembers them. It serves one thread at a time.

    An annotation goes by its *signed row* in `rows`, where -r stands for minus the row r, and 0
    for zero. Vectors are summed in `quotient`, so they respect its relations.
    """

    def __cinit__(self, Definitions definitions, Quotient quotient, Py_ssize_t max_bytes):
        self.definitions, self.quotient, self.max_bytes = definitions, quotient, max_bytes
        self.ranks, self.n = &definitions.ranks[0, 0], definitions.ranks.shape[0]
        self.rows = Rows()
        self.rows.append(self.scratch)
        self.quotient.grow(definitions.death_ranks.size())

    cdef int32_t evaluate(self, int32_t a, int32_t b, int32_t c) except? -1 nogil:
        """The signed row of the triangle oriented a, b, c."""
        cdef int32_t signed_row = self.look_up(a, b, c)
        if signed_row != UNKNOWN:
            return signed_row
        # The recursion can be as deep as there are edges, so its stack is on the heap.
        while not self.stack.empty():
            self.resolve_top()
        return self.look_up(a, b, c)

    cdef int32_t look_up(self, int32_t a, int32_t b, int32_t c) except? -1 nogil:
        """The triangle's signed row. Where that is UNKNOWN, the triangle goes on the stack."""
        cdef int32_t ab = self.ranks[a * self.n + b], bc = self.ranks[b * self.n + c]
        cdef int32_t ca = self.ranks[a * self.n + c], rank = max(ab, bc, ca), row, sign = 1
        cdef Frame frame
        if rank < self.definitions.first_rank or rank == ABSENT:
            return 0
        # A rotation keeps the orientation, and an exchange reverses it.
        if rank == ab:
            frame = Frame(a, b, c, -1)
        elif rank == bc:
            frame = Frame(b, c, a, -1)
        else:
            frame = Frame(c, a, b, -1)
        if frame.u > frame.v:
            frame.u, frame.v, sign = frame.v, frame.u, -1
        row = self.known.get(key_of(frame))
        if row >= 0:
            return sign * row
        self.stack.push_back(frame)
        return UNKNOWN

    cdef int resolve_top(self) except -1 nogil:
        """Work out the triangle on top of the stack, or put those that it needs above it."""
        cdef Frame frame = self.stack.back()
        cdef const int32_t* from_u = self.ranks + frame.u * self.n
        cdef const int32_t* from_v = self.ranks + frame.v * self.n
        cdef int32_t rank = from_u[frame.v], first, nearer, at_u, at_v
        cdef Root lowest = Root(rank, 0, 0)
        cdef Root* roots = &lowest
        cdef int k, n_roots = 1
        cdef const Term* terms
        cdef Py_ssize_t i
        count_work(&self.work_done, 200)
        if self.known.get(key_of(frame)) >= 0:
            self.stack.pop_back()
            return 0
        if frame.x < 0:
            first = self.definitions.first_root.get(rank)
            if first < 0:
                while max(from_u[lowest.apex], from_v[lowest.apex]) > rank:
                    lowest.apex += 1
                self.work_done += lowest.apex
            else:
                roots = &self.definitions.roots[first]
                while (<size_t>(first + n_roots) < self.definitions.roots.size()
                       and roots[n_roots].rank == rank):
                    n_roots += 1
            for k in range(n_roots):
                if roots[k].apex == frame.w:
                    terms = self.definitions.rows.row(roots[k].row)
                    for i in range(self.definitions.rows.length(roots[k].row)):
                        self.quotient.add(terms[i].coordinate, terms[i].coefficient)
                    return self.remember(frame)
            frame.x = self.step_towards_root(frame, roots, n_roots)
            self.stack[self.stack.size() - 1] = frame
        nearer = self.look_up(frame.u, frame.v, frame.x)
        at_u = self.look_up(frame.u, frame.x, frame.w)
        at_v = self.look_up(frame.v, frame.x, frame.w)
        if nearer == UNKNOWN or at_u == UNKNOWN or at_v == UNKNOWN:
            return 0
        self.add_row(nearer)
        self.add_row(at_u)
        self.add_row(-at_v)
        return self.remember(frame)

    cdef int remember(self, Frame frame) except -1 nogil:
        """The top of the stack has the annotation that is summed in the quotient."""
        cdef int32_t row = 0, rank = self.ranks[frame.u * self.n + frame.v]
        cdef const int32_t* death_ranks = self.definitions.death_ranks.data()
        cdef size_t i, n_kept = 0
        self.quotient.total.take(self.scratch)
        if not self.definitions.death_ranks.empty():
            for i in range(self.scratch.size()):
                self.scratch[n_kept] = self.scratch[i]
                n_kept += death_ranks[self.scratch[i].coordinate] > rank
            self.scratch.resize(n_kept)
        if not self.scratch.empty():
            row = self.rows.starts.size() - 1
            self.rows.append(self.scratch)
        self.known.insert(key_of(frame), row)
        self.stack.pop_back()
        # A substitute is stored in the quotient, and again as the relation that made it.
        if (self.n_bytes() + 6 * sizeof(Term) * self.quotient.arena.size() > self.max_bytes
                or row == ABSENT - 1):
            with gil:
                raise MemoryError(
                    "The voids' annotations do not fit in memory: the data has very many, as "
                    "a matrix without geometry does. Use n_landmarks, or set max_edge_length."
                )
        return 0

    cdef int32_t step_towards_root(self, Frame frame, Root* roots, int n_roots) except -1 nogil:
        """The neighbour of w on a shortest path to its root, in the link of uv."""
        cdef const int32_t* from_u = self.ranks + frame.u * self.n
        cdef const int32_t* from_v = self.ranks + frame.v * self.n
        cdef const int32_t* from_w = self.ranks + frame.w * self.n
        cdef const int32_t* from_x
        cdef int32_t rank = from_u[frame.v], x, k
        cdef size_t i, n_left, n_visited = 0
        for k in range(n_roots):
            if from_w[roots[k].apex] < rank:
                return roots[k].apex
        self.unvisited.clear()
        for x in range(self.n):
            if max(from_u[x], from_v[x]) < rank:
                if from_w[x] < rank and self.ranks[roots[0].apex * self.n + x] < rank:
                    self.work_done += x
                    return x
                self.unvisited.push_back(x)
        # No path of two steps leads to the first root, so search breadth first from them all.
        self.queue.clear()
        for k in range(n_roots):
            self.queue.push_back(roots[k].apex)
        while True:
            x = self.queue[n_visited]
            n_visited += 1
            if from_w[x] < rank:
                return x
            from_x, n_left = self.ranks + x * self.n, 0
            for i in range(self.unvisited.size()):
                if from_x[self.unvisited[i]] < rank:
                    self.queue.push_back(self.unvisited[i])
                else:
                    self.unvisited[n_left] = self.unvisited[i]
                    n_left += 1
            self.work_done += 10 + 2 * self.unvisited.size()
            self.unvisited.resize(n_left)

    cdef int add_row(self, int32_t signed_row) except -1 nogil:
        """Add an annotation to the quotient's `total`."""
        cdef int32_t row = max(signed_row, -signed_row)
        cdef const Term* terms = self.rows.row(row)
        cdef Py_ssize_t i
        for i in range(self.rows.length(row)):
            self.quotient.add(terms[i].coordinate, terms[i].coefficient if signed_row > 0
                              else self.quotient.prime - terms[i].coefficient)
        self.work_done += 5 * self.rows.length(row)
        return 0

    cdef size_t n_bytes(self) noexcept nogil:
        # A vector that grows takes three times its size for a moment.
        return (3 * sizeof(Term) * self.rows.terms.size()
                + BYTES_PER_KNOWN_TRIANGLE * self.known.size())

    cdef int forget_if_large(self) except -1 nogil:
        """Signed rows are void after this."""
        if self.n_bytes() > self.max_bytes // 2:
            self.known.clear()
            self.rows.starts.resize(2)
            self.rows.terms.clear()
        return 0

    def annotate(self, const int32_t[:, ::1] triangles):
        """A table's starts and terms, and each triangle's signed row in it.

        The vertices' order gives the orientation. After an exception, use a new evaluator.
        """
        result = np.zeros(triangles.shape[0], np.int32)
        cdef int32_t[::1] out = result
        cdef Rows table = Rows()
        cdef KeyTable rows_in_table
        cdef int32_t signed_row, row
        cdef Py_ssize_t i
        with nogil:
            self.scratch.clear()
            table.append(self.scratch)
            for i in range(triangles.shape[0]):
                signed_row = self.evaluate(triangles[i, 0], triangles[i, 1], triangles[i, 2])
                count_work(&self.work_done, 50)
                if signed_row:
                    row = max(signed_row, -signed_row)
                    if rows_in_table.get(row) < 0:
                        rows_in_table.insert(row, table.starts.size() - 1)
                        self.add_row(row)
                        self.quotient.total.take(self.scratch)
                        table.append(self.scratch)
                    out[i] = rows_in_table.get(row) * (1 if signed_row > 0 else -1)
            self.forget_if_large()
        return (*table.export(), result)


def make_evaluator(Definitions definitions, int prime, Py_ssize_t max_bytes):
    """For complete definitions, whose coordinates have no relations."""
    return Evaluator(definitions, Quotient(prime), max_bytes)
