"""The clusters of X, beside those of an embedding or of a clustering."""

from typing import Any

from .._checks.labels import check_names
from .._checks.table import Table
from .._comparison.options import options_of_score
from .._input.adapter import fit_clusterer, fit_reducer
from .._input.door import DataSet, Door
from .._input.wrappers import is_clustering, is_reducer, steps_of
from .._reports.clusters import ClusterReport
from .._reports.making import Named, judge_rows, read_labels, read_view_or_labels
from .._runtime import progress
from .._runtime.alerts import warn_user
from .._spaces.base import Metric
from ._score import DEFAULTS

AS_GIVEN = (
    "The pipeline's clusters are judged against X as it is given, where some are invented. If its "
    "first steps scale or prepare the data, give their output as X, and its last step as Y."
)


def _made_by(Y: Any, door: Door, x: DataSet) -> DataSet | Named:
    if is_clustering(steps_of(Y)):
        return Named(*check_names(fit_clusterer(Y, x.table)[1].labels, x.space.n))
    reducer, output = fit_reducer(Y, x.table, None, "the reducer's output")
    return door.read_output(x, output, reducer)


def compare_clusters(
    X: Any,
    Y: Any,
    *,
    labels: Any = None,
    metric: Metric = "euclidean",
    metric_y: Metric | None = None,
    metric_params: dict[str, Any] | None = None,
    metric_y_params: dict[str, Any] | None = None,
    max_memory: float | None = None,
    n_jobs: int | None = None,
    verbose: bool | int = False,
) -> ClusterReport:
    """Say which clusters of X an embedding or a clustering kept, merged, split or invented.

    A *cluster* is a group of rows that a gap sets apart from the others, or a valley: a place with
    fewer rows than on both of its sides. You give no number of clusters. This does not look for
    loops, so a ring that Y draws as a chain of blobs is "split" here.
    `~skanalogous.compare_embeddings` also judges loops and the layout.

    Parameters
    ----------
    X : array-like or sparse matrix
        The data: points of shape (n_samples, n_features), or a matrix or graph as ``metric`` says.
    Y : array-like, sparse matrix, reducer or clusterer
        An embedding, with a row for each row of X. Or a clustering, with a label for each row:
        text, categories, or whole numbers that repeat, with -1 or None for noise. To have such
        numbers read as an embedding, give them as a column. A reducer such as ``PCA(2)``, or a
        clusterer such as ``KMeans(5)``, is cloned and fitted to X. Scale X yourself, since a
        pipeline's result is judged against X as it is given.
    labels : array-like of shape (n_samples,), optional
        Your own groups, such as cell types. The report then also says what became of each group. A
        row whose label is missing, or is -1, is in no group. Labels change neither the clusters nor
        the score.
    metric : str or callable, default="euclidean"
        The distance between rows of X: any metric of :func:`sklearn.metrics.pairwise_distances`.
        With "precomputed", X is a matrix or a sparse graph of distances. With "connectivity", it is
        a graph in which a larger entry means nearer. A graph is never made dense. "resistance",
        "diffusion" and "geodesic" act here as the metric that finds their neighbours.
    metric_y : str or callable, optional
        The distance between rows of Y. By default it is Euclidean, or that of X if Y is an array of
        the same shape as X.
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
    ClusterReport
        Print it for the table, and call its ``plot`` for the picture.

    Examples
    --------
    >>> from sklearn.datasets import make_blobs
    >>> X, labels = make_blobs(300, centers=[[0, 0], [0, 20], [20, 0]], random_state=0)
    >>> compare_clusters(X, X[:, :1], labels=labels).label_statuses
    {0: 'merged', 1: 'merged', 2: 'preserved'}
    >>> compare_clusters(X, ["a" if label < 2 else "b" for label in labels]).statuses_y
    {'a': 'merged', 'b': 'preserved'}
    """
    options = options_of_score({**DEFAULTS, **locals()}, "clusters")
    x = options.door.read_x(Table(X, "X"))
    # A dict of labels may go by the index of Y. But what can be refused is, before a reducer runs.
    given = None if is_reducer(Y) else read_view_or_labels(options.door, x, Table(Y, "Y"))
    named = read_labels(x, labels)
    y = given or _made_by(Y, options.door, x)
    with progress.shown(verbose):
        findings, report = judge_rows(options, x, y, named)
    is_pipeline = isinstance(y, Named) and is_reducer(Y) and len(steps_of(Y)) > 1
    if is_pipeline and "invented" in findings.statuses_y:
        warn_user(AS_GIVEN)
    return report
