cimport cython
from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from .key_table cimport KeyTable
from .quotient cimport Quotient, Rows, Vector

cdef enum:
    ABSENT = 2147483647

cdef struct Root:
    # The triangle on the edge of this rank, with this apex, has the annotation in this row.
    int32_t rank
    int32_t apex
    int32_t row

cdef struct Frame:
    # The triangle u, v, w waits for the other faces of its tetrahedron with x. Its longest edge
    # is uv, with u < v, and x is -1 until it is chosen.
    int32_t u
    int32_t v
    int32_t w
    int32_t x


@cython.final
cdef class Definitions:
    cdef const int32_t[:, ::1] ranks
    cdef vector[Root] roots
    cdef KeyTable first_root
    cdef Rows rows
    cdef int32_t first_rank
    cdef vector[int32_t] death_ranks

    cdef int add_root(self, int32_t rank, int32_t apex, int32_t row) except -1 nogil


@cython.final
cdef class Evaluator:
    cdef Definitions definitions
    cdef const int32_t* ranks
    cdef Py_ssize_t n, work_done
    cdef size_t max_bytes
    cdef Quotient quotient
    cdef KeyTable known
    cdef Rows rows
    cdef Vector scratch
    cdef vector[Frame] stack
    cdef vector[int32_t] queue, unvisited

    cdef int32_t evaluate(self, int32_t a, int32_t b, int32_t c) except? -1 nogil
    cdef int32_t look_up(self, int32_t a, int32_t b, int32_t c) except? -1 nogil
    cdef int resolve_top(self) except -1 nogil
    cdef int remember(self, Frame frame) except -1 nogil
    cdef int32_t step_towards_root(self, Frame frame, Root* roots, int n_roots) except -1 nogil
    cdef int add_row(self, int32_t signed_row) except -1 nogil
    cdef size_t n_bytes(self) noexcept nogil
    cdef int forget_if_large(self) except -1 nogil
