"""The preservation score as a scikit-learn scorer."""

from inspect import signature
from typing import Any

import numpy as np
from sklearn.base import clone
from sklearn.pipeline import Pipeline
from sklearn.utils.metadata_routing import MetadataRequest

from .._comparison.cache import compute_reusing_x
from .._comparison.comparison import Comparison
from .._comparison.options import ComparisonOptions, options_by_dimension
from .._comparison.scoring import report_on
from .._comparison.sets import compare_sets, compare_with_centres, compare_with_clusters
from .._comparison.views import compare_with_reduced, reduce_again
from .._input.arrays import check_points
from .._input.labels import check_labels, is_noise
from .._input.options import check_choice
from .._input.spaces import PointCloud, Space, is_precomputed
from .._runtime.storage import Stored
from ._score import PARTS, topology_preservation_report


def _last_step(estimator: Any) -> Any:
    while isinstance(estimator, Pipeline):
        estimator = estimator[-1]
    return estimator


def _input_of_last_step(estimator: Any, X: Any) -> Any:
    while isinstance(estimator, Pipeline):
        if len(estimator) > 1:
            X = estimator[:-1].transform(X)
        estimator = estimator[-1]
    return X


class TopologyScorer(Stored):
    """What `make_topology_scorer` returns."""

    def __init__(self, part: str, options: dict[str, Any]) -> None:
        self._part, self._given = check_choice(part, "part", PARTS), options
        options_by_dimension(self._arguments)

    @property
    def _arguments(self) -> dict[str, Any]:
        bound = signature(topology_preservation_report).bind(None, None, **self._given)
        bound.apply_defaults()
        return bound.arguments

    def __call__(self, estimator: Any, X: Any, y: Any = None) -> float:
        by_dimension = options_by_dimension(self._arguments)
        options = by_dimension[0]
        if is_precomputed(options.metric) and len(set(getattr(X, "shape", ()))) > 1:
            raise ValueError(
                f"X has shape {X.shape}: a held-out fold has no distances among its own rows. With "
                'metric="precomputed", score on the training rows: cv=[(rows, rows)].'
            )
        x = options.read_x(X)
        if hasattr(estimator, "fit_predict"):
            comparison = self._with_clusters(options, estimator, X, x)
        elif hasattr(estimator, "transform") or hasattr(estimator, "fit_transform"):
            reduced = reduce_again(estimator, X)
            comparison = compare_with_reduced(options, x, reduced, "the estimator's output")
        else:
            raise TypeError(
                f"{type(_last_step(estimator)).__name__} neither transforms nor clusters. Score a "
                "reducer, a clusterer, or a pipeline that ends in one."
            )
        return float(getattr(report_on(comparison, by_dimension, compute_reusing_x), self._part))

    def _with_clusters(
        self, options: ComparisonOptions, estimator: Any, X: Any, x: Space
    ) -> Comparison:
        centres = getattr(_last_step(estimator), "cluster_centers_", None)
        if isinstance(x, PointCloud) and centres is not None and len(centres):
            points, seen = (
                check_points(centres, "cluster_centers_"),
                _input_of_last_step(estimator, X),
            )
            if seen is X:
                return compare_with_centres(options, x, points)
            # The centres lie where the earlier steps put the samples, so cross is measured there.
            y = PointCloud(points, options.metric_y or x.metric, "cluster_centers_")
            cross = y.like(check_points(seen, "the clusterer's input"), "X").distances_to(points)
            return compare_sets(options, x, y, cross)
        has_predict = hasattr(estimator, "predict")
        labels = np.asarray(
            estimator.predict(X) if has_predict else clone(estimator).fit_predict(X)
        )
        if is_noise(labels).all():
            # Finding no cluster keeps as little as finding one, and a search must go on.
            labels = np.zeros(x.n, int)
        return compare_with_clusters(options, x, check_labels(labels, x.n, "labels"))

    def get_metadata_routing(self) -> Any:
        """It asks for no metadata."""
        return MetadataRequest(owner=type(self).__name__)

    def __repr__(self) -> str:
        given = ({} if self._part == "score" else {"part": self._part}) | self._given
        return f"make_topology_scorer({', '.join(f'{k}={v!r}' for k, v in given.items())})"


def make_topology_scorer(*, part: str = "score", **options: Any) -> TopologyScorer:
    """Make a scorer, for ``scoring=`` in a search, that asks whether the loops were kept.

    It takes any reducer, clusterer, or pipeline that ends in one, and compares the rows being
    scored with what the estimator makes of them. A reducer is scored by persistent extension,
    and a clusterer by analogous bars between the rows and its centres. An estimator that cannot
    take new rows, such as TSNE or DBSCAN, is cloned and fitted on them.

    Each scored fold must be large and mixed enough to show the loops. To score on all rows,
    pass ``cv=[(rows, rows)]`` with ``rows = np.arange(len(X))``.

    Parameters
    ----------
    part : {"score", "recall", "precision"}, default="score"
    **options
        Those of `~skanalogous.metrics.topology_preservation_report`: ``dimension``, ``metric``,
        ``n_landmarks``, and so on.

    Returns
    -------
    callable
        ``scorer(estimator, X, y=None)``, which gives a float in [0, 1]. Higher is better.

    Examples
    --------
    >>> from sklearn.decomposition import PCA
    >>> from sklearn.model_selection import GridSearchCV
    >>> from skanalogous.datasets import make_circle
    >>> search = GridSearchCV(PCA(), {"n_components": [1, 2]}, scoring=make_topology_scorer())
    >>> search.fit(make_circle(300, n_features=5, random_state=0)).best_params_
    {'n_components': 2}
    """
    return TopologyScorer(part, options)
