"""The groups of two sets of rows, beside each other."""

from typing import Any

from .._checks.table import Table, table_or_none
from .._comparison.options import options_of_score
from .._reports.making import match_sets, read_labels
from .._reports.matching import ClusterMatching
from .._runtime import progress
from .._spaces.base import Metric
from ._score import DEFAULTS


def match_clusters(
    X: Any,
    Y: Any,
    cross: Any = None,
    *,
    labels: Any = None,
    labels_y: Any = None,
    metric: Metric = "euclidean",
    metric_y: Metric | None = None,
    metric_params: dict[str, Any] | None = None,
    metric_y_params: dict[str, Any] | None = None,
    max_memory: float | None = None,
    n_jobs: int | None = None,
    verbose: bool | int = False,
) -> ClusterMatching:
    """Say which group of X is which group of Y, and which were merged, split, lost or are new.

    X and Y have rows of their own, such as last month's and this month's. A side's *groups* are its
    labels if you give them, and else its clusters. Two groups are partners if their rows are each
    other's neighbours, so their shapes and sizes do not matter. For two views of the same rows,
    use `~skanalogous.compare_clusters`.

    Parameters
    ----------
    X, Y : array-like or sparse matrix
        The two sets: points, or a matrix or graph as ``metric`` says. If Y is the centres that
        k-means found in X, each centre is a group.
    cross : array-like or sparse matrix of shape (n_samples, n_samples_y), optional
        How far each row of X is from each row of Y. In a sparse one, an absent entry is far. Give
        it if the two sets have different columns. Without it, ``metric`` finds each row's
        neighbours in the other set, and a shift between the sets, as between batches, is taken out.
    labels, labels_y : array-like, optional
        A label for each row of X, and of Y. The two sides' names need not agree, and play no part.
        A row whose label is missing, or is -1, is left out.
    metric : str or callable, default="euclidean"
        The distance between rows of X, and from those to Y's, as for
        `~skanalogous.compare_clusters`.
    metric_y : str or callable, optional
        The distance between rows of Y. By default it is ``metric``.
    metric_params, metric_y_params : dict, optional
        The metrics' keyword arguments.
    max_memory : float, optional
        In bytes. Work that is estimated to need more is refused. By default, the free memory.
    n_jobs : int, optional
        The number of threads. The result does not depend on it.
    verbose : bool or int, default=False
        Show progress on standard error.

    Returns
    -------
    ClusterMatching
        Print it for the table, and call its ``plot`` for the picture.

    Examples
    --------
    >>> from sklearn.datasets import make_blobs
    >>> X, old = make_blobs(300, centers=[[0, 0], [0, 20], [20, 0]], random_state=0)
    >>> Y, new = make_blobs(300, centers=[[20, 0], [0, 0], [20, 20]], random_state=1)
    >>> matching = match_clusters(X, Y, labels=old, labels_y=new)
    >>> matching.partners
    {0: [1], 1: [], 2: [0]}
    >>> matching.statuses_y
    {0: 'preserved', 1: 'preserved', 2: 'new'}
    """
    options = options_of_score({**DEFAULTS, **locals()}, "clusters")
    x, y = options.door.read_x(Table(X, "X")), options.door.read_set(Table(Y, "Y"))
    named = read_labels(x, labels), read_labels(y, labels_y, "labels_y")
    with progress.shown(verbose):
        return match_sets(options, x, y, table_or_none(cross, "cross"), named)[1]
