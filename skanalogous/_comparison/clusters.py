"""From two views of the same rows to their cluster trees."""

from functools import partial

from .._clusters.neighbours import neighbours_of
from .._clusters.tree import ClusterTree
from .._input.spaces import Space
from .._runtime.parallel import run_tasks
from .options import ComparisonOptions
from .views import check_same_rows


def cluster_tree(
    options: ComparisonOptions, space: Space, original: ClusterTree | None = None
) -> ClusterTree:
    """Of X, or of a Y whose `original` is X's tree."""
    of_x = None if original is None else original.neighbours
    neighbours = neighbours_of(space, options.max_memory, options.n_jobs, of_x)
    return run_tasks([partial(ClusterTree, neighbours)], 1, "clusters")[0]


def cluster_trees(
    options: ComparisonOptions, x: Space, y: Space
) -> tuple[ClusterTree, ClusterTree]:
    """Of X and of Y, side by side where there are threads."""
    check_same_rows(x.n, y.n, "Y")
    of_x = neighbours_of(x, options.max_memory, options.n_jobs)
    of_y = neighbours_of(y, options.max_memory, options.n_jobs, of_x)
    tasks = [partial(ClusterTree, neighbours) for neighbours in (of_x, of_y)]
    first, second = run_tasks(tasks, options.n_jobs, "clusters")
    return first, second
