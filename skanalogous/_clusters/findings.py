"""The records of what became of the clusters, which an embedding and a clustering share."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from .._records.records import STATUSES, Fate, Findings, Remark
from .._runtime.storage import Stored
from .._types import Floats, Ints
from .constants import MIXED_BELOW, PEER_SIZE
from .pair import Original
from .partition import ratios

# What the words were read from: by the name of a column in a table, a value for each group.
Numbers: TypeAlias = dict[str, np.ndarray]


@dataclass(frozen=True, eq=False)
class Grouping(Stored):
    """The clusters of X, or the user's labels."""

    # Each row's group, or NONE.
    groups: Ints
    fates: list[Fate]
    # These two are None in a pickle of an earlier release.
    evidence: Numbers | None = None
    # For each row, the group that its neighbours in Y are in. For a clustering, those in X.
    among: Ints | None = None

    @property
    def sizes(self) -> Ints:
        return np.bincount(self.groups + 1, minlength=len(self.fates) + 1)[1:]


@dataclass(frozen=True, eq=False, kw_only=True)
class ClusterFindings(Findings):
    """All that is told of the clusters of X in one Y. Its remarks are about the labels, if any."""

    clusters: Grouping
    labels: Grouping | None
    # Each row's cluster in Y, and the word for each of those.
    clusters_y: Ints
    statuses_y: list[str]
    row_scores: Floats
    # For each cluster of X, those that it touches there. Stored findings may have none.
    touching: Sequence[tuple[int, ...]] = ()
    # Where Y is a clustering, `clusters_y` with their fates.
    clustering: Grouping | None = None
    # Where Y is an embedding, what `statuses_y` were read from.
    evidence_y: Numbers | None = None

    @property
    def grouping_y(self) -> Grouping:
        fates = list(map(Fate, self.statuses_y))
        return self.clustering or Grouping(self.clusters_y, fates, self.evidence_y)

    @property
    def n_clusters(self) -> int:
        return len(self.clusters.fates)


@dataclass(frozen=True, eq=False, kw_only=True)
class ClusterScore(Findings):
    """Where no words are wanted."""

    n_clusters: int


def touching_lists(x: Original) -> list[tuple[int, ...]]:
    """The longest border comes first."""
    pairs = x.touching.tolil()
    return [
        tuple(other for _, other in sorted(zip(-np.round(sizes, 6), others, strict=True)))
        for sizes, others in zip(pairs.data, pairs.rows, strict=True)
    ]


def mark_mixed(x: Original, judged: Grouping) -> Grouping:
    """A label is "mixed" if its rows are hardly more each other's neighbours in X than by chance.

    One that is so only with another label can still be harmed, and is "mixed" unless it is.
    """
    labels, fates, evidence = judged.groups, judged.fates, dict(judged.evidence or {})
    if len(fates) < 2:
        return judged
    between = x.own.shares(labels, x.is_counted).between
    sizes, own = np.bincount(labels + 1, x.is_counted)[1:], between.diagonal()
    chance = (sizes - 1).clip(0) / max(x.is_counted.sum() - 1, 1)
    # A label of few rows cannot fill their lists of neighbours.
    most = 1 - np.square((1 - (sizes - 1).clip(0) / x.tree.neighbours.list_length).clip(0))
    purity = ratios(own - sizes * chance, sizes * (most - chance))
    pairs = between.tocoo()
    first, second = pairs.row, pairs.col
    expected = (own[first] + pairs.data) * sizes[second] / (sizes[first] + sizes[second])
    is_peer = (first != second) & (sizes[second] >= PEER_SIZE * sizes[first]) & (most[first] == 1)
    overlaps = np.where(is_peer & (pairs.data > 0), ratios(pairs.data, expected), 0)
    is_alike, overlap = overlaps > 1 - MIXED_BELOW, np.zeros(len(fates))
    np.maximum.at(overlap, first, overlaps)
    evidence |= {"purity_x": purity.clip(0, 1), "overlap_x": overlap.clip(0, 1)}
    partners = dict(zip(first[is_alike].tolist(), second[is_alike].tolist(), strict=True))
    found = []
    for label, fate in enumerate(fates):
        if purity[label] < MIXED_BELOW:
            fate = Fate("mixed")
        elif label in partners and fate.status == "preserved":
            fate = Fate("mixed", (Remark("mixed in X", groups={"X": (partners[label],)}),))
        found.append(fate)
    return replace(judged, fates=found, evidence=evidence)


def general_remarks(
    clusters: Grouping, labels: Grouping | None, statuses_y: list[str]
) -> tuple[Remark, ...]:
    """Which groups have each word but "preserved", and how many clusters of Y are invented."""
    noun, fates = (
        ("label", labels.fates) if labels and labels.fates else ("cluster", clusters.fates)
    )
    remarks = [
        Remark(word, groups={noun: groups})
        for word in STATUSES[1:]
        if (groups := tuple(group for group, fate in enumerate(fates) if fate.status == word))
    ]
    n_invented = statuses_y.count("invented")
    return (*remarks, *[Remark("invented clusters", values=(n_invented,))] * bool(n_invented))
