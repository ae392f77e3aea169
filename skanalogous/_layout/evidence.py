"""What Y did to the layout of each cluster of X. The word and the score are both read from it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._clusters.evidence import pieces_of_clusters
from .._clusters.pair import ClusterPair
from .._clusters.tree import ClusterTree
from .._runtime.blocks import in_blocks
from .._runtime.parallel import checkpoint
from .._runtime.storage import lazy
from .._spaces.base import Space
from .._types import Floats, Ints, Sparse
from .constants import ON_LOOP, PRIOR
from .folds import Fold, folds_of
from .graphs import trusted_graph
from .own import OwnLayout, Part
from .tears import Edges, Tear, tears_of

# Of more vertices than this, one part's edges are held at a time, and made again if needed.
MOST_HELD = 100_000


class JudgedLoop(NamedTuple):
    """A loop of X that the score of loops counts."""

    # Those of its cycle.
    rows: Ints
    is_preserved: bool
    # Those of the layout that its damage amounts to.
    words: Sequence[str]


class JudgedLoops(NamedTuple):
    each: Sequence[JudgedLoop] = ()
    # What their harm leaves of the score.
    recall: float = 1.0


class PartEvidence(NamedTuple):
    part: Part
    # A row for each of its vertices.
    rows: Ints
    folds: list[Fold]
    tears: list[Tear]


class LayoutPair:
    """The layout of X beside a Y on the same rows, with the harm that others charge for."""

    def __init__(
        self, x: OwnLayout, space: Space | None, y: ClusterTree, loops: JudgedLoops
    ) -> None:
        self.x, self._space, self.y, self.loops = x, space, y, loops
        self._rows = x.tree.rows_for(y)
        # By the first vertex of a part.
        self._in_y: dict[int, Sparse] = {}
        self._edges: dict[int, Edges] = {}

    def _make_room(self) -> None:
        if self.x.tree.graph.n > MOST_HELD:
            self._in_y.clear()
            self._edges.clear()

    def graph_in_y(self, part: Part) -> Sparse:
        if part.vertices[0] not in self._in_y:
            self._make_room()
            self._in_y[part.vertices[0]] = self.x.graph_in(self.y, self._rows[part.vertices])
        return self._in_y[part.vertices[0]]

    def edges_of(self, part: Part) -> Edges:
        if part.vertices[0] not in self._edges:
            rows = self._rows[part.vertices]
            in_y = self.x.shortness_in(self.y, rows, self.graph_in_y(part))
            self._make_room()
            edges = Edges.of(trusted_graph(self.x.tree, part.vertices), part.shortness, in_y)
            # To part two clusters that touch is no tear.
            clusters = self.x.clusters.labels[rows].astype(np.int32)
            edges.lost[clusters[edges.tails] != clusters[edges.heads]] = 0
            self._edges[part.vertices[0]] = edges
        return self._edges[part.vertices[0]]

    def gather(self, part: Part) -> PartEvidence:
        checkpoint()
        folds = folds_of(part, self.graph_in_y(part))
        # Noise can be cut anywhere, so a tear counts as far as the part has smooth modes.
        belief = float(part.weights.sum() / (part.weights.sum() + PRIOR))
        found = tears_of(self.edges_of(part), self.x.tree.neighbours.smallest_cluster)
        tears = [Tear(function, belief * severity) for function, severity in found]
        return PartEvidence(part, self._rows[part.vertices], folds, tears)

    @lazy
    def clusters(self) -> ClusterPair:
        """As they are judged without loops."""
        return ClusterPair(self.x.clusters, self._space, self.y, tuple)

    def split_share(self, found: PartEvidence, tear: Tear) -> float:
        """How much of the tear is a cluster that Y invents."""
        numbers, pieces = (
            np.zeros(len(self.x.tree.vertices), int),
            pieces_of_clusters(self.clusters),
        )
        for number, piece in enumerate(pieces, 1):
            numbers[piece.rows] = number
        inventions = np.array([0, *(piece.invention for piece in pieces)])
        numbers, lost = numbers[found.rows], tear.across(edges := self.edges_of(found.part))

        def split(tails: Ints, heads: Ints) -> Floats:
            first, second = numbers[tails], numbers[heads]
            return (first != second) * np.maximum(inventions[first], inventions[second])

        return float(in_blocks(split, *edges[:2]) @ lost / lost.sum())

    def loops_under(self, part: Part, function: Floats) -> list[JudgedLoop]:
        """Those along which a standardised function of the part's vertices changes."""
        if not self.loops.each:
            return []
        values = np.zeros(self.x.tree.graph.n)
        values[part.vertices] = function
        at = self.x.tree.vertices
        return [loop for loop in self.loops.each if values[at[loop.rows]].var() >= ON_LOOP]
