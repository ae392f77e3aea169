"""What became of clusters and labels, in the words that both reports use."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._clusters.constants import MOST_OF
from .._clusters.partition import NONE, rows_by_group
from .._clusters.verdicts import CLUSTER_STATUSES, ClusterFindings, Grouping
from .._runtime.text import counted, listed, one_line
from .._types import Ints
from ..plot._clusters import Groups

MEANINGS = {
    "preserved": "Y keeps it whole, and as clear of the others as X does.",
    "weakened": "in Y it touches another.",
    "split": "Y cuts it where X has no gap.",
    "merged": "in Y it mixes with another. A cluster of Y is merged if several of X meet in it.",
    "lost": "Y scatters its rows at random.",
    "revealed": "a part of a cluster of X, which X sets apart faintly and Y clearly.",
    "invented": "a part of a cluster of X, which X does not set apart.",
}
# The characters that a list of names may take in a line of a table's remarks.
LIST_LENGTH = 80


def usual_label(labels: Ints, names: Sequence[Any]) -> str:
    """The name of the label that most of some rows have, or "" if there is none."""
    counts = np.bincount(labels + 1, minlength=2)[1:]
    is_usual = counts.max() >= MOST_OF * len(labels) > 0
    return one_line(names[int(counts.argmax())]) if is_usual else ""


def usual_labels(groups: Ints, labels: Grouping, names: Sequence[Any]) -> list[str]:
    """For each group."""
    return [usual_label(labels.groups[rows], names) for rows in rows_by_group(groups)]


def details(grouping: Grouping, names: Sequence[str]) -> list[str]:
    """For each group, what its word leaves out."""
    found = []
    for verdict in grouping.verdicts:
        parts = []
        if verdict.status in ("merged", "weakened") and verdict.partner != NONE:
            verb = "mixes with" if verdict.status == "merged" else "touches"
            parts.append(f"{verb} {names[verdict.partner]}")
        if verdict.pieces and verdict.status != "lost":
            parts.append(f"{sum(map(len, verdict.pieces)):,} rows cut off")
        found.append("; ".join(parts))
    return found


def groups_to_show(findings: ClusterFindings, names: Sequence[Any] | None) -> Groups:
    """The user's labels where there are any, and else the clusters of X."""
    if findings.labels is not None and names:
        return Groups(findings.labels, list(map(one_line, names)), "label")
    numbers = range(len(findings.clusters.verdicts))
    return Groups(findings.clusters, list(map(str, numbers)), "cluster")


def tally(grouping: Grouping) -> str:
    return counted([verdict.status for verdict in grouping.verdicts], CLUSTER_STATUSES)


def changed_groups(groups: Groups, length: int = LIST_LENGTH) -> list[str]:
    """Such as "merged labels 3, 5, 8", for each word but "preserved", worst first."""
    found, verdicts = [], groups.grouping.verdicts
    for word in reversed(CLUSTER_STATUSES[1:]):
        names = [name for name, v in zip(groups.names, verdicts, strict=True) if v.status == word]
        if len(names) == len(verdicts) > 3:
            found.append(f"{word} all {len(names)} {groups.noun}s")
        elif names:
            n_listed = int(np.sum(np.cumsum([len(name) + 2 for name in names]) <= length))
            noun = groups.noun + "s" * (len(names) > 1)
            told = f"{noun} {listed(names, n_listed)}" if n_listed else f"{len(names)} {noun}"
            found.append(f"{word} {told}")
    return found


def invented_clusters(findings: ClusterFindings) -> list[str]:
    """How many clusters of Y are invented, if any."""
    count = findings.statuses_y.count("invented")
    return [f"{count} of its clusters {'is' if count == 1 else 'are'} invented"] * bool(count)
