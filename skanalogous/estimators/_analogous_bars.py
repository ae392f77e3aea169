"""The estimator for two different sets of points."""

import math
from typing import Any

import numpy as np
from sklearn.base import clone

from .._input.arrays import check_aligned, check_cross, check_same_order
from .._input.landmarks import choose_landmarks
from .._input.options import check_choice
from .._input.spaces import (
    Dissimilarities,
    Metric,
    PointCloud,
    Space,
    is_precomputed,
    warn_if_for_categories,
)
from .._types import Floats, Ints
from ..homology import RipsFiltration
from ._base import Framing, Matcher
from ._clusters import check_labels, cluster_means, cluster_medoids
from ._comparison import Comparison
from ._docs import with_shared_docs
from ._setup import Setup, Side


def _check_measurable(x: Space, y: Space) -> None:
    """Refuse two sets whose cross-dissimilarity cannot be computed."""
    if not (isinstance(x, PointCloud) and isinstance(y, PointCloud)):
        cause = "A precomputed metric says nothing of the distances between X and Y"
    elif x.points.shape[1] != y.points.shape[1]:
        cause = f"X has {x.points.shape[1]} features and Y has {y.points.shape[1]}"
    else:
        return
    hint = " If Y holds cluster labels, make it 1-D." * (y.data.shape == (x.n, 1))
    raise ValueError(f"{cause}, so cross is needed. Give it with shape {(x.n, y.n)}.{hint}")


def _joined(
    setup: Setup, x: Space, y: RipsFiltration, y_side: Side, cross: Floats | None
) -> Comparison:
    (x_side,) = setup.sides(x)
    rips = setup.rips(x, x_side)
    origin: Any = (rips._space, y._space) if cross is None else cross
    witness = setup.witness(origin, x_side, y_side)
    return Comparison({"X": rips, "Y": y, "cross": witness}, {"X": x_side, "Y": y_side})


def compare_sets(setup: Setup, x: Space, y: Space, cross: Floats | None) -> Comparison:
    """Two spaces, each with its own landmarks, and a checked cross or None for X's metric."""
    if cross is None:
        _check_measurable(x, y)
    setup.require_room([x, y], (x.n, y.n))
    (y_side,) = setup.sides(y)
    return _joined(setup, x, setup.rips(y, y_side), y_side, cross)


def _compare_with_points(
    setup: Setup, x: PointCloud, points: Any, metric_y: Metric | None, cross: Floats | None = None
) -> Comparison:
    """X with points that were made from it."""
    if is_precomputed(metric_y):
        raise ValueError(
            'metric_y="precomputed" needs a matrix for Y, but here Y is points made from X. '
            "Give Y's matrix and cross, or leave metric_y out."
        )
    y = x.like(points, "Y") if metric_y is None else PointCloud(points, metric_y, "Y")
    comparison = compare_sets(setup, x, y, cross)
    comparison.by_products["Y_"] = points
    return comparison


def compare_with_centres(
    setup: Setup, x: PointCloud, centres: Any, metric_y: Metric | None, cross: Floats | None = None
) -> Comparison:
    """X with averages of its points."""
    if cross is None or metric_y is None:
        remedy = 'Give the labels with metric="precomputed", which takes medoids.'
        warn_if_for_categories(x.metric, "the clusters' means", remedy)
    return _compare_with_points(setup, x, centres, metric_y, cross)


def _compare_with_rows(
    setup: Setup, x: Space, rows: Ints, metric_y: Metric | None, cross: Floats | None = None
) -> Comparison:
    """X with some of its own rows."""
    if isinstance(x, PointCloud):
        return _compare_with_points(setup, x, x.points[rows], metric_y, cross)
    columns = np.column_stack([x.distances_from(row) for row in rows])
    near = np.isfinite(columns)
    if (
        len(rows) < x.n
        and not near.all()
        and ((near.T @ near.astype(float) > 0) != near[rows]).any()
    ):
        raise ValueError(
            "X is a graph that joins only neighbours, so the few rows that stand for Y would not "
            "be joined. Give the points instead, or the graph's shortest_path distances."
        )
    y = Dissimilarities(columns[rows][np.triu_indices(len(rows), 1)], len(rows))
    comparison = compare_sets(setup, x, y, columns if cross is None else cross)
    comparison.by_products["Y_"] = rows
    return comparison


def compare_with_clusters(
    setup: Setup, x: Space, labels: Ints, metric_y: Metric | None, cross: Floats | None = None
) -> Comparison:
    """X with its clusters' means, or their medoids where it has no coordinates."""
    if isinstance(x, PointCloud):
        return compare_with_centres(setup, x, cluster_means(x, labels), metric_y, cross)
    return _compare_with_rows(setup, x, cluster_medoids(x, labels), metric_y, cross)


def _is_flat(data: Any) -> bool:
    if hasattr(data, "shape"):
        return len(data.shape) == 1
    return np.asarray(data, dtype=object).ndim == 1


@with_shared_docs
class AnalogousBars(Matcher, Framing):
    """Match the bars of two sets of points, such as data and its centroids.

    ========================  ==========================================================
    `fit` is given            It compares
    ========================  ==========================================================
    ``X, Y, cross``           X with Y, through `cross`, of shape (len(X), len(Y)).
    ``X, Y``                  The same, with `cross` computed by `metric`.
    ``X, labels``             X with its clusters' means, or medoids under a precomputed
                              metric. The label -1 is noise.
    ``X``, with `clusterer`   X with the ``cluster_centers_``, or else as for its labels.
    ``X``                     X with ``4 * sqrt(len(X))`` farthest points of itself.
    ========================  ==========================================================

    Parameters
    ----------
    method : {"similarity", "feature"}, default="similarity"
        "similarity" selects bars of the witness complex, and asks which bars of X and Y each
        relates. "feature" selects bars of `source`, and asks what each becomes.
    source : {"X", "Y"}, default="X"
        The side whose bars are selected, with ``method="feature"``.
    clusterer : estimator, optional
        A clone of it is fitted, and makes Y. It needs only ``fit_predict``.
    input : {"points", "cluster_distances"}, default="points"
        With "cluster_distances", for a pipeline step after KMeans, the first argument is
        ``KMeans.transform``'s output and serves as `cross`. The second holds the points, which
        are the side X. Y is the mean of each cluster's nearest points.
    <parameters>

    Attributes
    ----------
    <attributes>
    barcode_cross_ : Barcode
        Of the witness complex, with cycles on X's rows. Its ``dual`` has them on Y's.
    clusterer_ : estimator
        The fitted clone, with `clusterer`.
    Y_ : ndarray
        Where Y was made from X: its points, in the order of the sorted labels, or under a
        precomputed metric its rows of X.

    See Also
    --------
    PersistentExtension : For two views of the same rows.

    Examples
    --------
    >>> from sklearn.cluster import KMeans
    >>> from skanalogous.datasets import make_circle
    >>> X = make_circle(200, random_state=0)
    >>> AnalogousBars(clusterer=KMeans(12, random_state=0)).fit(X).matches_
    [<Match: preserved, x_bar=0, y_bar=0, cross_bar=0>]
    """

    _title = "Analogous bars"

    def __init__(
        self,
        *,
        method: str = "similarity",
        source: str = "X",
        clusterer: Any = None,
        input: str = "points",
        dimension: int = 1,
        coeff: int = 2,
        metric: Metric = "euclidean",
        metric_y: Metric | None = None,
        bars: Any = "auto",
        psi: str | float = "terminal",
        output: str = "table",
        max_edge_length: float | None = None,
        n_landmarks: int | None = None,
        max_memory: float | None = None,
        n_jobs: int | None = None,
        random_state: Any = None,
        verbose: bool | int = False,
    ) -> None:
        self.method, self.source, self.clusterer, self.input = method, source, clusterer, input
        self.dimension, self.coeff, self.metric, self.metric_y = dimension, coeff, metric, metric_y
        self.bars, self.psi, self.output = bars, psi, output
        self.max_edge_length, self.n_landmarks = max_edge_length, n_landmarks
        self.max_memory, self.n_jobs = max_memory, n_jobs
        self.random_state, self.verbose = random_state, verbose

    @property
    def _selected_side(self) -> str:
        method, source = (
            check_choice(self.method, "method", ("similarity", "feature")),
            super()._selected_side,
        )
        return "cross" if method == "similarity" else source

    @property
    def _takes_cluster_distances(self) -> bool:
        return self.input == "cluster_distances"

    @property
    def _takes_square_input(self) -> bool:
        return is_precomputed(self.metric) and not self._takes_cluster_distances

    @property
    def _takes_columns(self) -> bool:
        return is_precomputed(self.metric) or self._takes_cluster_distances

    def _cycle_rows(self) -> list[Ints]:
        if self._takes_cluster_distances:
            return [self._columns[match.y_cycle.vertices] for match in self.matches_]
        return super()._cycle_rows()

    def _second(self, y: Any, Y: Any) -> Any:
        return super()._second(y, Y) if self.clusterer is None else Y

    def _check_first(self, setup: Setup, X: Any) -> Any:
        if check_choice(self.input, "input", ("points", "cluster_distances")) == "points":
            return setup.space(X, self.metric, "X")
        return check_cross(X, "X", (None, None), setup.max_memory)

    def _compare(self, setup: Setup, x: Any, X: Any, y: Any, cross: Any, Y: Any) -> Comparison:
        second = self._second(y, Y)
        self._was_given_cross = cross is not None
        if self._takes_cluster_distances:
            self._columns = np.unique(x.argmin(axis=1))
        if self.clusterer is None:
            return self._pair(setup, x, X, second, cross)
        if second is not None or cross is not None or self._takes_cluster_distances:
            raise ValueError(
                'clusterer makes Y, so Y, cross and input="cluster_distances" have no place. '
                "Give one or the other."
            )
        if not hasattr(self.clusterer, "fit_predict"):
            raise TypeError(
                f"clusterer={self.clusterer!r} has no fit_predict. Give one such as KMeans(20)."
            )
        setup.require_room([x])
        clusterer = clone(self.clusterer)
        labels = clusterer.fit_predict(X)
        centres = getattr(clusterer, "cluster_centers_", None)
        if isinstance(x, PointCloud) and centres is not None and len(centres):
            points = setup.space(centres, self.metric, "cluster_centers_").data
            comparison = compare_with_centres(setup, x, points, self.metric_y)
        else:
            labels = check_labels(labels, x.n, "clusterer's output")
            comparison = compare_with_clusters(setup, x, labels, self.metric_y)
        comparison.by_products["clusterer_"] = clusterer
        return comparison

    def _pair(self, setup: Setup, x: Any, X: Any, second: Any, cross: Any) -> Comparison:
        if self._takes_cluster_distances:
            if second is None or cross is not None:
                raise ValueError(
                    'With input="cluster_distances" the first argument is cross, and the second '
                    "holds the points. In a pipeline, call fit(X, X)."
                )
            check_aligned(X, second, None, same_rows=True)
            return self._with_cluster_distances(setup, setup.space(second, self.metric, "y"), x)
        if second is None:
            if cross is not None:
                raise ValueError("cross was given without Y. Give Y too: fit(X, Y, cross).")
            setup.require_room([x])
            size = math.ceil(4 * math.sqrt(x.n))
            rows = choose_landmarks([x], size, setup.random_state).rows
            return _compare_with_rows(
                setup, x, np.arange(x.n) if rows is None else rows, self.metric_y
            )
        # With cross, a flat Y is a condensed matrix or one column; without, it is labels.
        are_labels = cross is None and _is_flat(second)
        check_aligned(X, second, cross, same_rows=are_labels)
        if are_labels:
            if isinstance(x, Dissimilarities) and len(second) != x.n:
                _check_measurable(x, setup.space(second, self._metric_y, "Y", allow_1d=True))
            return compare_with_clusters(setup, x, check_labels(second, x.n, "Y"), self.metric_y)
        y = setup.space(second, self._metric_y, "Y", allow_1d=True)
        if cross is None:
            columns = (getattr(data, "columns", None) for data in (X, second))
            check_same_order(next(columns), next(columns), "The columns of X and Y")
        return compare_sets(setup, x, y, None if cross is None else setup.cross(cross, x.n, y.n))

    def _with_cluster_distances(self, setup: Setup, x: Space, distances: Floats) -> Comparison:
        if len(distances) != x.n:
            raise ValueError(
                f"The cluster distances have {len(distances)} rows and the points {x.n}. Give "
                "the same rows twice: fit(X, X) in a pipeline."
            )
        # A cluster that is nearest to no point has no mean, and is left out.
        columns, labels = np.unique(distances.argmin(axis=1), return_inverse=True)
        cross = distances.take(columns, axis=1)
        return compare_with_clusters(setup, x, labels, self.metric_y, cross)

    def _compare_again(self, setup: Setup, x: Any, X: Any, second: Any, cross: Any) -> Comparison:
        if second is not None:
            return self._pair(setup, x, X, second, cross)
        fitted = self._comparison
        y, y_side = fitted.filtrations["Y"], fitted.sides["Y"]
        assert isinstance(y, RipsFiltration)
        if self._takes_cluster_distances:
            # Only the first argument passes through a pipeline's transform.
            if len(x) != fitted.sides["X"].n_rows:
                raise ValueError(
                    "A new X of cluster distances cannot be matched without its points. Pass them "
                    'second, as pipeline.score(X, X) does, or use output="samples".'
                )
            witness = setup.witness(x.take(self._columns, axis=1), fitted.sides["X"], y_side)
            comparison = Comparison(fitted.filtrations | {"cross": witness}, fitted.sides)
            comparison.reuse("X", fitted.barcodes["X"])
        else:
            if cross is None and (self._was_given_cross or isinstance(x, Dissimilarities)):
                raise ValueError(
                    "The fitted cross does not describe a new X. Give cross too, with shape "
                    f"{(x.n, y_side.n_rows)}."
                )
            if cross is None:
                _check_measurable(x, y._space)
            setup.require_room([x], (x.n, y_side.n_rows))
            given = None if cross is None else setup.cross(cross, x.n, y_side.n_rows)
            comparison = _joined(setup, x, y, y_side, given)
        comparison.reuse("Y", fitted.barcodes["Y"])
        return comparison
