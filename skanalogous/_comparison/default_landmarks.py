"""The landmarks of the default score, which are chosen with the help of X's clusters."""

from typing import NamedTuple

import numpy as np

from .._clusters.copies import evenly
from .._clusters.neighbours import measured_space
from .._clusters.own import OwnClusters
from .._clusters.partition import rows_by_group
from .._landmarks.density import spread_out
from .._runtime import progress
from .._spaces.base import Space
from .._types import Ints, Mask
from .options import AUTOMATIC_LANDMARKS, MOST_ROWS_BY_DEFAULT
from .small_loops import small_loops

# A cluster has at least so many landmarks, as it may be one bead of a ring.
FEWEST_IN_CLUSTER = 4


class ChosenRows(NamedTuple):
    # Ascending.
    rows: Ints
    # What a report must say of them.
    remarks: tuple[str, ...]
    # That of the small loops which they show.
    coeff: int


def _all_over(space: Space, clusters: OwnClusters) -> Mask:
    """The vertices among which a large loop shows."""
    tree = clusters.tree
    is_landmark = np.zeros(tree.graph.n, bool)
    if space.searches_paths:
        # A matrix of paths is slow to make, and the tree spreads rows nearly as well.
        is_landmark[evenly(np.arange(tree.graph.n), AUTOMATIC_LANDMARKS)] = True
    else:
        sample = evenly(np.arange(tree.graph.n), MOST_ROWS_BY_DEFAULT)
        matrix, reaches = space.sketch(tree.rows[sample]), tree.neighbours.reaches[sample]
        is_landmark[sample[spread_out(matrix, reaches, AUTOMATIC_LANDMARKS)]] = True
    due = [
        evenly(vertices, FEWEST_IN_CLUSTER)
        for vertices in rows_by_group(clusters.labels[tree.rows])
        if np.count_nonzero(is_landmark[vertices]) < FEWEST_IN_CLUSTER
    ]
    if due:
        is_landmark[evenly(np.concatenate(due), AUTOMATIC_LANDMARKS)] = True
    return is_landmark


def default_landmarks(space: Space, clusters: OwnClusters, coeff: int) -> ChosenRows:
    """Samples follow the cluster tree, so the order of the rows has no say, nor has a rotation."""
    with progress.stage("small loops", 1) as bar, progress.task(bar, 0):
        is_landmark = _all_over(space, clusters)
        found = small_loops(clusters, measured_space(space), is_landmark, coeff)
    is_landmark[found.landmarks] = True
    remark = (
        f"X has too many small loops to judge them all: about {found.n_left_out:,} left out. Judge "
        "some of its clusters at a time."
    )
    rows = np.sort(clusters.tree.rows[is_landmark])
    return ChosenRows(rows, (remark,) * bool(found.n_left_out), coeff)
