"""Weighted graphs: their cluster trees, the cuts of sets of their vertices, and their Laplacian.

Unless it is a list of edges, a graph is the three arrays of a symmetric CSR matrix of positive
weights.
"""

import numpy as np

from libc.stdint cimport int32_t, int64_t
from libcpp.algorithm cimport nth_element, sort
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from .arrays cimport copied
from .interrupt cimport count_work

ctypedef pair[int32_t, double] Link


def laplacian_product(const int32_t[::1] tails, const int32_t[::1] heads, const double[::1] weights,
                      const double[::1] degrees, const double[::1] function):
    """Of a list of edges, each given once. `degrees` has the sum of the weights at each vertex."""
    cdef Py_ssize_t n = function.shape[0], edge, i, work_done = 0
    result = np.empty(n)
    cdef double[::1] out = result
    cdef vector[double] from_heads, from_tails
    with nogil:
        from_heads.resize(n)
        from_tails.resize(n)
        for i in range(0, tails.shape[0], 4096):
            for edge in range(i, min(i + 4096, tails.shape[0])):
                from_heads[tails[edge]] += weights[edge] * function[heads[edge]]
                from_tails[heads[edge]] += weights[edge] * function[tails[edge]]
            count_work(&work_done, 4 * 4096)
        for i in range(n):
            out[i] = degrees[i] * function[i] - from_heads[i] - from_tails[i]
    return result


def row_products(const int64_t[::1] starts, const int32_t[::1] columns, const double[::1] values,
                 const int64_t[::1] edge_starts, const int32_t[::1] heads):
    """For each edge, the dot product of its ends' rows in the first matrix.

    An edge is measured from its end with the longer row, so that a hub is read only once. Its
    other direction gets 0, unless the two rows are equally long.
    """
    cdef Py_ssize_t n = starts.shape[0] - 1, tail, head, edge, i, work_done = 0
    result = np.zeros(heads.shape[0])
    cdef double[::1] products = result
    cdef vector[double] row
    cdef double total
    with nogil:
        row.resize(n)
        for tail in range(n):
            for i in range(starts[tail], starts[tail + 1]):
                row[columns[i]] = values[i]
            for edge in range(edge_starts[tail], edge_starts[tail + 1]):
                head = heads[edge]
                if starts[head + 1] - starts[head] > starts[tail + 1] - starts[tail]:
                    continue
                total = 0
                for i in range(starts[head], starts[head + 1]):
                    total += row[columns[i]] * values[i]
                products[edge] = total
                count_work(&work_done, 10 + 2 * (starts[head + 1] - starts[head]))
            for i in range(starts[tail], starts[tail + 1]):
                row[columns[i]] = 0
    return result


cdef inline int32_t find(int32_t* parents, int32_t vertex) noexcept nogil:
    while parents[vertex] != vertex:
        parents[vertex] = parents[parents[vertex]]
        vertex = parents[vertex]
    return vertex


cdef inline void collect(vector[Link]& links, int32_t group, int32_t* parents,
                         int32_t* places) noexcept nogil:
    """Leave one link for each neighbouring group. `places` is all -1, before and after."""
    cdef size_t i, n_kept = 0
    cdef int32_t other
    for i in range(links.size()):
        other = find(parents, links[i].first)
        if other == group:
            continue
        if places[other] < 0:
            places[other] = <int32_t>n_kept
            links[n_kept].second = links[i].second
            links[n_kept].first = other
            n_kept += 1
        else:
            links[places[other]].second += links[i].second
    while links.size() > n_kept:
        links.pop_back()
    for i in range(n_kept):
        places[links[i].first] = -1


cdef inline int lay_out(vector[int32_t]& parents, vector[int32_t]& following,
                        vector[int32_t]& order, vector[int32_t]& merges) except -1 nogil:
    """List the vertices group by group. A merge's first vertex and sizes become its ranges."""
    cdef Py_ssize_t i
    cdef int32_t vertex
    cdef vector[int32_t] places
    places.resize(parents.size())
    for i in range(<Py_ssize_t>parents.size()):
        vertex = <int32_t>i if parents[i] == i else -1
        while vertex >= 0:
            places[vertex] = <int32_t>order.size()
            order.push_back(vertex)
            vertex = following[vertex]
    for i in range(<Py_ssize_t>merges.size() // 3):
        merges[3 * i] = places[merges[3 * i]]
        merges[3 * i + 1] += merges[3 * i]
        merges[3 * i + 2] += merges[3 * i]
    return 0


def merge_tree(const int64_t[::1] starts, const int32_t[::1] heads, const double[::1] weights):
    """Merge the two groups with the least volume(a) * volume(b) / cut(a, b), while any touch.

    That distance is reducible, so a chain of nearest neighbours finds every merge (Bonald et al.,
    2018). Returns the vertices in an order in which each group is a range, and a row for each
    merge: its two ranges are [start, middle) and [middle, stop). A merge follows those within it.
    Also returns the cut around the group that each merge makes.
    """
    cdef Py_ssize_t n = starts.shape[0] - 1, i, work_done = 0
    cdef int32_t group, nearest, previous, vertex, seed = 0
    cdef double pull, strongest, of_previous, between
    cdef vector[vector[Link]] links
    cdef vector[Link] nothing
    cdef vector[double] volumes, around, ways_out
    # A group goes by its first vertex, from which `following` leads through the others.
    cdef vector[int32_t] parents, places, sizes, last, following, chain, order, merges
    cdef vector[char] is_chained
    with nogil:
        links.resize(n)
        volumes.resize(n)
        parents.resize(n)
        last.resize(n)
        is_chained.resize(n)
        places.resize(n, -1)
        following.resize(n, -1)
        sizes.resize(n, 1)
        for vertex in range(n):
            parents[vertex] = last[vertex] = vertex
            links[vertex].reserve(starts[vertex + 1] - starts[vertex])
            for i in range(starts[vertex], starts[vertex + 1]):
                links[vertex].push_back(Link(heads[i], weights[i]))
                volumes[vertex] += weights[i]
            count_work(&work_done, 100 + 5 * links[vertex].size())
        around.assign(volumes.begin(), volumes.end())

        while seed < n:
            if chain.empty():
                if parents[seed] != seed or links[seed].empty():
                    seed += 1
                    continue
                chain.push_back(seed)
                is_chained[seed] = True
            group = chain.back()
            previous = chain[chain.size() - 2] if chain.size() > 1 else -1
            count_work(&work_done, 50 + 20 * links[group].size())
            collect(links[group], group, parents.data(), places.data())
            nearest, strongest, of_previous = -1, -1, -1
            for i in range(<Py_ssize_t>links[group].size()):
                vertex = links[group][i].first
                pull = links[group][i].second / volumes[vertex]
                if vertex == previous:
                    of_previous = pull
                elif pull > strongest and not is_chained[vertex]:
                    # Only rounding could lead back into the chain.
                    nearest, strongest = vertex, pull
            if strongest > of_previous:
                chain.push_back(nearest)
                is_chained[nearest] = True
                continue
            chain.pop_back()
            is_chained[group] = False
            if of_previous < 0:
                continue
            chain.pop_back()
            is_chained[previous] = False

            between = of_previous * volumes[previous]
            ways_out.push_back(around[group] + around[previous] - 2 * between)
            if links[group].size() < links[previous].size():
                group, previous = previous, group
            merges.push_back(group)
            merges.push_back(sizes[group])
            merges.push_back(sizes[group] + sizes[previous])
            for i in range(<Py_ssize_t>links[previous].size()):
                links[group].push_back(links[previous][i])
            links[previous].swap(nothing)
            nothing.clear()
            nothing.shrink_to_fit()
            parents[previous], around[group] = group, ways_out.back()
            volumes[group] += volumes[previous]
            sizes[group] += sizes[previous]
            following[last[group]], last[group] = previous, last[previous]

        lay_out(parents, following, order, merges)
    ranges = copied(merges.data(), merges.size(), "int32").reshape(-1, 3)
    cut_sizes = copied(ways_out.data(), ways_out.size(), "float64")
    return copied(order.data(), order.size(), "int32"), ranges, cut_sizes


cdef inline double median(vector[double]& values) except? -1 nogil:
    nth_element(values.begin(), values.begin() + values.size() // 2, values.end())
    return values[values.size() // 2]


def cuts(const int64_t[::1] starts, const int32_t[::1] heads, const double[::1] weights,
         const double[::1] plain, const int32_t[::1] members, const int64_t[:, ::1] ranges,
         int n_steps, double low, double high):
    """For each range of `members`, a set of vertices: its way out, its way through, its width.

    The way out is the cut around the set. For the way through, each vertex gets its depth: the
    number of edges from it to the outside, averaged over `n_steps` of a lazy random walk. It is
    the median of the cuts around the deepest vertices, from the share `low` of them to `high`.
    Vertices that have no path to the outside take no part in that. The width is the way through
    under the edges' `plain` weights.
    """
    cdef Py_ssize_t n = starts.shape[0] - 1, which, size, first, fewest, most, i, edge
    cdef Py_ssize_t work_done = 0
    cdef int32_t vertex, other, _step
    cdef double way_out, total, degree, cut, plain_cut, sign
    result = np.zeros((ranges.shape[0], 3))
    cdef double[:, ::1] found = result
    # The set's own graph, on the vertices' places in the set.
    cdef vector[int64_t] inner_starts
    cdef vector[int32_t] places, inner_heads, queue
    cdef vector[double] inner_weights, degrees, depths, averaged, prefixes, plain_prefixes
    cdef vector[pair[double, int32_t]] ranking
    cdef vector[char] is_taken
    with nogil:
        places.resize(n, -1)
        is_taken.resize(n)
        for which in range(ranges.shape[0]):
            first, size = ranges[which, 0], ranges[which, 1] - ranges[which, 0]
            for i in range(size):
                places[members[first + i]] = <int32_t>i
            inner_starts.assign(1, 0)
            inner_heads.clear()
            inner_weights.clear()
            queue.clear()
            degrees.assign(size, 0)
            depths.assign(size, 0)
            way_out = 0
            for i in range(size):
                vertex, total, degree = members[first + i], 0, 0
                for edge in range(starts[vertex], starts[vertex + 1]):
                    degree += weights[edge]
                    if places[heads[edge]] < 0:
                        total += weights[edge]
                    else:
                        inner_heads.push_back(places[heads[edge]])
                        inner_weights.push_back(weights[edge])
                inner_starts.push_back(inner_heads.size())
                degrees[i] = degree
                way_out += total
                if total > 0:
                    depths[i] = 1
                    queue.push_back(<int32_t>i)
                count_work(&work_done, 10 + 10 * (starts[vertex + 1] - starts[vertex]))
            for i in range(size):
                places[members[first + i]] = -1
            found[which, 0] = way_out
            if queue.empty():
                continue

            i = 0
            while i < <Py_ssize_t>queue.size():
                vertex = queue[i]
                i += 1
                for edge in range(inner_starts[vertex], inner_starts[vertex + 1]):
                    other = inner_heads[edge]
                    if depths[other] == 0:
                        depths[other] = depths[vertex] + 1
                        queue.push_back(other)
                count_work(&work_done, 100)

            averaged.assign(size, 0)
            for _step in range(n_steps):
                for i in range(size):
                    if depths[i] > 0:
                        total = 0
                        for edge in range(inner_starts[i], inner_starts[i + 1]):
                            total += inner_weights[edge] * depths[inner_heads[edge]]
                        averaged[i] = 0.125 * depths[i] + 0.875 * total / degrees[i]
                        count_work(&work_done, 5 + inner_starts[i + 1] - inner_starts[i])
                depths.swap(averaged)

            ranking.clear()
            for vertex in queue:
                ranking.push_back(pair[double, int32_t](-depths[vertex], vertex))
            sort(ranking.begin(), ranking.end())
            prefixes.clear()
            plain_prefixes.clear()
            cut = plain_cut = 0
            fewest = <Py_ssize_t>(low * ranking.size())
            most = max(fewest + 1, <Py_ssize_t>(high * ranking.size()))
            for i in range(most):
                vertex = members[first + ranking[i].second]
                for edge in range(starts[vertex], starts[vertex + 1]):
                    sign = 1 - 2 * is_taken[heads[edge]]
                    cut += sign * weights[edge]
                    plain_cut += sign * plain[edge]
                is_taken[vertex] = True
                if i >= fewest:
                    prefixes.push_back(cut)
                    plain_prefixes.push_back(plain_cut)
                count_work(&work_done, 200)
            for i in range(most):
                is_taken[members[first + ranking[i].second]] = False
            found[which, 1], found[which, 2] = median(prefixes), median(plain_prefixes)
    return result


def linkage_tree(const int32_t[::1] tails, const int32_t[::1] heads, Py_ssize_t n):
    """Join the two ends of each edge in turn, as single linkage does.

    Returns the order and the merges as `merge_tree` does, and the edge that made each merge.
    """
    cdef Py_ssize_t edge, i, work_done = 0
    cdef int32_t first, second
    # A group goes by its first vertex, from which `following` leads through the others.
    cdef vector[int32_t] parents, sizes, last, following, order, merges
    cdef vector[int64_t] edges
    with nogil:
        parents.resize(n)
        last.resize(n)
        following.resize(n, -1)
        sizes.resize(n, 1)
        for i in range(n):
            parents[i] = last[i] = <int32_t>i
        for edge in range(tails.shape[0]):
            count_work(&work_done, 20)
            first, second = find(parents.data(), tails[edge]), find(parents.data(), heads[edge])
            if first == second:
                continue
            if sizes[first] < sizes[second]:
                first, second = second, first
            edges.push_back(edge)
            merges.push_back(first)
            merges.push_back(sizes[first])
            merges.push_back(sizes[first] + sizes[second])
            parents[second] = first
            sizes[first] += sizes[second]
            following[last[first]], last[first] = second, last[second]
        lay_out(parents, following, order, merges)
    ranges = copied(merges.data(), merges.size(), "int32").reshape(-1, 3)
    made_by = copied(edges.data(), edges.size(), "int64")
    return copied(order.data(), order.size(), "int32"), ranges, made_by
