"""The clusters of X, beside those of an embedding or of a clustering."""

from dataclasses import replace
from typing import Any

from .._aspects.judging import judge
from .._aspects.question import Question
from .._checks.alignment import check_aligned
from .._checks.labels import check_names, is_clustering_of
from .._checks.table import Table
from .._clusters.findings import ClusterFindings
from .._comparison.link import Link
from .._comparison.options import options_of_score
from .._comparison.same_rows import link_rows
from .._comparison.view import view_of
from .._graphs.space import cloud_of
from .._input.adapter import fit_clusterer, fit_reducer
from .._input.door import DataSet, Door, Role
from .._input.wrappers import is_clustering, is_reducer, steps_of
from .._reports.clusters import ClusterReport
from .._runtime import progress
from .._runtime.alerts import warn_user
from .._spaces.base import Metric, Space
from .._types import Ints
from ._score import DEFAULTS

AS_GIVEN = (
    "The pipeline's clusters are judged against X as it is given, where some are invented. If its "
    "first steps scale or prepare the data, give their output as X, and its last step as Y."
)


def read_labels(x: DataSet, labels: Any) -> tuple[Ints | None, list[Any] | None]:
    """Each row's place among the distinct labels, and those. None for None."""
    if labels is None:
        return None, None
    table = Table(labels, "labels")
    check_aligned(x.table, table)
    return check_names(table, x.space.n)


def distrusting(findings: ClusterFindings, unplaced: Ints) -> ClusterFindings:
    """A row that Y has no place for scores 0, even if chance put it among its neighbours."""
    row_scores = findings.row_scores.copy()
    row_scores[unplaced] = 0
    return replace(findings, row_scores=row_scores)


def _read_y(door: Door, x: DataSet, Y: Any) -> DataSet | Table:
    """An embedding, or a clustering's labels."""
    if is_reducer(Y):
        if is_clustering(steps_of(Y)):
            return fit_clusterer(Y, x.table)[1].labels
        reducer, output = fit_reducer(Y, x.table, None, "the reducer's output")
        return door.read_output(x, output, reducer)
    table = Table(Y, "Y")
    if door.y_follows_x and is_clustering_of(table, x.space.n):
        check_aligned(x.table, table)
        return table
    return door.read_view(x, table, Role.BY_SHAPE)


def _to_draw(space: Space) -> Space:
    """The picture needs the points as they were judged, and no graph that was made from them."""
    cloud = cloud_of(space)
    return space if cloud is None else cloud.subset(None)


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
    places, names = read_labels(x, labels)
    y = _read_y(options.door, x, Y)
    question = Question(options, wants_words=True, labels=places)
    with progress.shown(verbose):
        if isinstance(y, Table):
            numbers, names_y = check_names(y, x.space.n)
            found = judge(Link({"X": view_of(options, x.space)}, numbers), question)
            if (
                is_reducer(Y)
                and len(steps_of(Y)) > 1
                and "invented" in found["clusters"].statuses_y
            ):
                warn_user(AS_GIVEN)
            return ClusterReport(found["clusters"], names, _to_draw(x.space), names_y)
        found = judge(link_rows(options, x.space, y.space), question)
    return ClusterReport(distrusting(found["clusters"], y.unplaced), names, _to_draw(y.space))
