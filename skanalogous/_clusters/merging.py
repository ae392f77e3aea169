"""Merging small groups in the tree's manner, except where a valley holds two of them apart."""

import heapq
from collections.abc import Callable

import numpy as np
from scipy import sparse

from .._runtime.parallel import checkpoint
from .._spaces.base import Space
from .._types import Ints
from .constants import GROUP_PER_ROOT, SHARED_ACROSS, SMALLEST_GROUP
from .partition import NONE, renumbered, rows_by_group, spread
from .tree import ClusterTree
from .valleys import valley_evidence


class Parts:
    """Sets of vertices, which merge within their `groups`. Each merge makes a new number.

    A *link* sums the edges between two parts: their weights, and as its imaginary part their plain
    weights.
    """

    def __init__(self, tree: ClusterTree, groups: Ints, parts: Ints) -> None:
        self._tree, self._groups, graph = tree, groups, tree.graph
        parts = renumbered(
            np.where(groups == NONE, NONE, (parts + 1) * (groups.max() + 1) + groups)
        )
        self.members = dict(enumerate(rows_by_group(parts)))
        n, placed = len(self.members), np.flatnonzero(parts != NONE).astype(np.int32)
        to_parts = sparse.csr_array(
            (np.ones(len(placed)), (placed, parts[placed].astype(np.int32))), (graph.n, n)
        )
        from_parts = to_parts.T.tocsr()
        weights, plain = (
            from_parts @ graph.matrix(w) @ to_parts for w in (graph.weights, graph.plain)
        )
        self._volumes = (from_parts @ (graph.matrix(graph.weights) @ np.ones(graph.n))).tolist()
        summed, homes = (
            (weights + 1j * plain).tocoo(),
            [groups[m[0]] for m in self.members.values()],
        )
        self._links: dict[int, dict[int, complex]] = {part: {} for part in range(n)}
        for part, other, link in zip(
            summed.row.tolist(), summed.col.tolist(), summed.data, strict=True
        ):
            if homes[part] == homes[other]:
                self._links[part][other] = link
        self._within = [self._links[part].pop(part, 0j) for part in range(n)]

    def shared_across(self, first: int, second: int) -> float:
        """The weight that an edge between them keeps of its plain one, over that of one within."""
        links = self._links[first][second], self._within[first], self._within[second]
        across, *inside = (link.real / (link.imag or 1) for link in links)
        return across / min(inside) if min(inside) else np.inf

    def _distance(self, first: int, second: int) -> tuple[float, int, int]:
        volumes = self._volumes[first] * self._volumes[second]
        return volumes / self._links[first][second].real, first, second

    def _join(self, first: int, second: int) -> int:
        new, links = len(self._volumes), self._links
        both = np.append(self.members.pop(first), self.members.pop(second))
        self.members[new] = np.sort(both, kind="stable")
        self._volumes.append(self._volumes[first] + self._volumes[second])
        self._within.append(self._within[first] + self._within[second] + 2 * links[first][second])
        del links[first][second], links[second][first]
        links[new] = {}
        for old in (first, second):
            for other, link in links.pop(old).items():
                links[new][other] = links[other][new] = links[new].get(other, 0) + link
                del links[other][old]
        return new

    def merged(self, least: int, are_apart: Callable[[int, int], bool]) -> Ints:
        """Each vertex's part, once all that are left have the `least` size and are apart.

        A part that is apart from one neighbour can still merge with another, and is then tested
        anew. So a valley that chance left at one place is soon walked around.
        """
        members, links = self.members, self._links
        queue = sorted(self._distance(p, other) for p in links for other in links[p] if p < other)
        while queue:
            checkpoint()
            _, first, second = heapq.heappop(queue)
            if first not in members or second not in members:
                continue
            if min(len(members[first]), len(members[second])) < least or not are_apart(
                first, second
            ):
                new = self._join(first, second)
                for other in links[new]:
                    heapq.heappush(queue, self._distance(other, new))
        found, groups = np.full(len(self._groups), NONE), self._groups
        largest = {groups[each[0]]: len(each) for each in sorted(members.values(), key=len)}
        for number, each in enumerate(members.values()):
            if len(each) >= min(least, largest[groups[each[0]]]):
                found[each] = number
        return np.where(groups == NONE, NONE, spread(self._tree.graph, renumbered(found)))


def divided(tree: ClusterTree, space: Space, groups: Ints) -> Ints:
    """The groups of vertices, each divided at its valleys."""
    least = max(SMALLEST_GROUP, int(GROUP_PER_ROOT * np.sqrt(tree.graph.n)))
    parts = Parts(tree, groups, tree.twigs(least))

    def are_apart(first: int, second: int) -> bool:
        if parts.shared_across(first, second) >= SHARED_ACROSS:
            return False
        return valley_evidence(tree, space, parts.members[first], parts.members[second]) >= 1

    return parts.merged(least, are_apart)
