"""The landmarks of the default score, which are chosen with the help of X's clusters."""

from typing import NamedTuple

import numpy as np

from .._clusters.copies import evenly
from .._clusters.neighbours import measured_space
from .._clusters.own import OwnClusters
from .._clusters.partition import rows_by_group
from .._landmarks.choice import FEWEST_CANDIDATES, MOST_CANDIDATES, dense_among
from .._runtime import progress
from .._spaces.base import Space
from .._types import Ints
from .options import AUTOMATIC_LANDMARKS, ComparisonOptions
from .small_loops import small_loops

# Dense landmarks are chosen among one row in so many, within the usual bounds.
ROWS_PER_CANDIDATE = 4
# Those go by distance, so a tight cluster gets next to none. Each cluster is given this much of
# its share by rows, and at least the second number, as it may be one bead of a ring.
BY_ROWS, FEWEST_IN_CLUSTER = 0.5, 4


class ChosenRows(NamedTuple):
    # Ascending.
    rows: Ints
    # What a report must say of them.
    remarks: tuple[str, ...]


def default_landmarks(
    options: ComparisonOptions, space: Space, clusters: OwnClusters
) -> ChosenRows:
    """Samples follow the cluster tree, so the order of the rows has no say, nor has a rotation."""
    tree = clusters.tree
    n = tree.graph.n
    with progress.stage("landmarks", 1) as bar, progress.task(bar, 0):
        size = int(np.clip(n // ROWS_PER_CANDIDATE, FEWEST_CANDIDATES, MOST_CANDIDATES))
        sample = evenly(tree.rows, size)
        if n > AUTOMATIC_LANDMARKS:
            sample = dense_among(space, sample, AUTOMATIC_LANDMARKS, options.max_memory)
        is_landmark = np.bincount(tree.vertices[sample], minlength=n) > 0
        due = [np.empty(0, int)]
        for vertices in rows_by_group(clusters.labels[tree.rows]):
            least = max(int(BY_ROWS * AUTOMATIC_LANDMARKS * len(vertices) / n), FEWEST_IN_CLUSTER)
            if np.count_nonzero(is_landmark[vertices]) < least:
                due.append(evenly(vertices, least))
        is_landmark[evenly(np.concatenate(due), AUTOMATIC_LANDMARKS)] = True
        found = small_loops(clusters, measured_space(space), is_landmark, options.coeff)
        is_landmark[found.landmarks] = True
    remark = (
        f"X may have small loops in {found.n_left_out:,} more places, which were not judged. Judge "
        "some of its clusters at a time."
    )
    return ChosenRows(np.sort(tree.rows[is_landmark]), (remark,) * bool(found.n_left_out))
