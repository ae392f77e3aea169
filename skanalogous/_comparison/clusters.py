"""From two views of the same rows to their cluster trees."""

from functools import partial

import numpy as np

from .._clusters.constants import CLEAR, FEWEST_EDGES
from .._clusters.neighbours import neighbours_of
from .._clusters.tree import ClusterTree
from .._runtime.alerts import warn_user
from .._runtime.parallel import run_tasks
from .._spaces.base import Space
from .options import ComparisonOptions


def checked_tree(tree: ClusterTree, name: str) -> ClusterTree:
    """Warn if the clusters may be no more than the gaps of a graph with too few edges."""
    n_edges = np.median(np.diff(tree.graph.starts))
    is_given = tree.graph.n > FEWEST_EDGES and not tree.neighbours.reaches.any()
    if is_given and n_edges < FEWEST_EDGES and (not n_edges or (tree.separations >= CLEAR).any()):
        warn_user(
            f"The graph of {name} has about {n_edges:.0f} edges for each row, which is too few to "
            "tell clusters from chance gaps. Give a graph of 10 or more neighbours, or the points."
        )
    return tree


def cluster_tree(
    options: ComparisonOptions, space: Space, original: ClusterTree | None = None
) -> ClusterTree:
    """Of X, or of a Y whose `original` is X's tree."""
    of_x = None if original is None else original.neighbours
    neighbours = neighbours_of(space, options.max_memory, options.n_jobs, of_x)
    (tree,) = run_tasks([partial(ClusterTree, neighbours)], 1, "clusters")
    return checked_tree(tree, "X" if original is None else "Y")


def cluster_trees(
    options: ComparisonOptions, x: Space, y: Space
) -> tuple[ClusterTree, ClusterTree]:
    """Of X and of Y, side by side where there are threads."""
    of_x = neighbours_of(x, options.max_memory, options.n_jobs)
    of_y = neighbours_of(y, options.max_memory, options.n_jobs, of_x)
    tasks = [partial(ClusterTree, neighbours) for neighbours in (of_x, of_y)]
    first, second = run_tasks(tasks, options.n_jobs, "clusters")
    return checked_tree(first, "X"), checked_tree(second, "Y")
