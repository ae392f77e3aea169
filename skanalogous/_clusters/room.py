"""Estimates of the memory that judging clusters and a layout takes. All are measured peaks."""

from scipy import sparse

from .._graphs.space import cloud_of
from .._runtime.memory import require_memory
from .._spaces.base import Space
from .._spaces.index import PointIndex

# For the two trees and the layout, and for each further Y that is judged at the same time.
BYTES_PER_ROW, BYTES_PER_FURTHER_ROW = 5000, 3500
# Ties can make the lists of neighbours longer than usual.
BYTES_PER_NEIGHBOUR = 200
# Of the points: the distinct rows, their directions, and what the search keeps of them.
N_COPIES = 3
# What a thread works in: at least, for each pair of rows where all are compared, and at most.
LEAST_WORKING_BYTES, BYTES_PER_PAIR, MOST_WORKING_BYTES = 2**20, 2, 24 * 2**20
REMEDY = "Work on fewer rows, or have a score judge loops alone with dimension=1"


def cluster_bytes(space: Space, n_threads: int) -> float:
    """Of X and one Y."""
    cloud, n_bytes = cloud_of(space), 0
    if cloud is not None:
        points = cloud.points
        n_bytes = 2 * points.data.nbytes if sparse.issparse(points) else points.nbytes
    n_pairs = 0 if cloud is not None and PointIndex.serves(cloud) else space.n**2
    working = min(LEAST_WORKING_BYTES + BYTES_PER_PAIR * n_pairs + n_bytes, MOST_WORKING_BYTES)
    return BYTES_PER_ROW * space.n + N_COPIES * n_bytes + n_threads * working


def require_room_for_clusters(n_rows: int, n_bytes: float, max_memory: float | None) -> None:
    require_memory(n_bytes, f"Finding the clusters of {n_rows:,} rows", max_memory, REMEDY)
