"""The preservation score as a scikit-learn scorer."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from sklearn.pipeline import Pipeline
from sklearn.utils.metadata_routing import MetadataRequest

from .._checks.arguments import check_choice, is_integer
from .._checks.labels import check_labels, is_noise
from .._checks.points import check_points
from .._clusters.sides import Sides
from .._clusters.verdicts import cluster_score
from .._comparison.cache import compute_reusing_x
from .._comparison.clusters import cluster_tree, cluster_trees
from .._comparison.comparison import Comparison
from .._comparison.options import ComparisonOptions
from .._comparison.scoring import report_on
from .._comparison.sets import (
    compare_sets,
    compare_with_centres,
    compare_with_clusters,
    takes_centres,
)
from .._comparison.views import compare_views
from .._comparison.wrapped import (
    is_clustering,
    is_reducing,
    predicted_labels,
    steps_of,
    transformed,
    unwrapped,
)
from .._graphs.space import cloud_of
from .._input.reading import check_rows, takes_matrix
from .._judgement.advice import FOLD_CAUSES
from .._runtime.storage import Stored
from .._spaces.base import Space
from .._spaces.clouds import PointCloud
from .._types import Ints
from ..estimators._base import Matcher
from ._score import PARTS, options_for

REFERENCE_HINT = (
    "The pipeline's raw input is the reference. To take it after steps that scale, impute or drop "
    "columns, use make_topology_scorer(reference_step=-1)."
)


def _split_at(estimator: Any, reference_step: int | str | None) -> tuple[list[Any], Any]:
    """The steps before the reference, and the estimator from there on."""
    if reference_step is None:
        return [], estimator
    pipeline = unwrapped(estimator)
    if not isinstance(pipeline, Pipeline):
        pipeline = Pipeline([(type(pipeline).__name__.lower(), pipeline)])
    names = [name for name, _ in pipeline.steps]
    if reference_step not in (*names, *range(-len(names), len(names))):
        raise ValueError(
            f"reference_step={reference_step!r} is no step of the estimator. Give one of {names}, "
            "or its index."
        )
    start = names.index(reference_step) if isinstance(reference_step, str) else reference_step
    return steps_of(pipeline[:start]), pipeline[start:]


def _labels_of(clusterer: Any, X: Any, x: Space) -> Ints:
    labels = predicted_labels(clusterer, X)
    if is_noise(labels).all():
        # Finding no cluster keeps as little as finding one, and a search must go on.
        labels = np.zeros(x.n, int)
    return check_labels(labels, x.n, "labels")


def _compare_with_clusterer(
    options: ComparisonOptions, clusterer: Any, X: Any, x: Space, labels: Ints | None
) -> Comparison:
    """`labels` are the clusterer's, where they are known already."""
    *leading, last = steps_of(clusterer)
    centres = getattr(last, "cluster_centers_", None)
    cloud = cloud_of(x)
    if cloud is not None and takes_centres(x, centres):
        points = check_rows(centres, cloud.metric, "cluster_centers_")
        if not leading:
            return compare_with_centres(options, x, points)
        # The centres lie where the earlier steps put the samples, so cross is measured there.
        y = PointCloud(points, "euclidean", "cluster_centers_")
        samples = check_points(transformed(leading, X), "the clusterer's input")
        cross = y.like(samples, "X").distances_to(points)
        return compare_sets(options, x, options.read_y(points, default="euclidean"), cross)
    labels = _labels_of(clusterer, X, x) if labels is None else labels
    return compare_with_clusters(options, x, labels)


def _gives_matches(matcher: Any) -> bool:
    """Whether its output has a row for each match, and not for each sample."""
    return matcher.output in ("table", "matrix")


class TopologyScorer(Stored):
    """What `make_topology_scorer` returns."""

    _reference_step: int | str | None = None

    def __init__(
        self, part: str, reference_step: int | str | None, options: dict[str, Any]
    ) -> None:
        if not (
            reference_step is None or isinstance(reference_step, str) or is_integer(reference_step)
        ):
            raise ValueError(
                f"reference_step={reference_step!r} is not valid. Give a step's name or index."
            )
        self._part = check_choice(part, "part", PARTS)
        self._reference_step = reference_step
        self._given = options
        # Those of the release that stored it, where they differ from today's.
        self._earlier_defaults: dict[str, Any] = {}
        self._checked_options()

    def _checked_options(self) -> list[ComparisonOptions]:
        given = self._earlier_defaults | self._given
        return options_for(self._part, given, "make_topology_scorer", "part, reference_step")

    def __call__(self, estimator: Any, X: Any, y: Any = None) -> float:
        by_dimension = self._checked_options()
        options = by_dimension[0]
        leading, estimator = _split_at(estimator, self._reference_step)
        X = transformed(leading, X)
        is_square = len(set(getattr(X, "shape", ()))) <= 1
        if takes_matrix(options.metric, options.metric_params) and not is_square:
            raise ValueError(
                f"X has shape {X.shape}: a held-out fold has no distances among its own rows. With "
                f'metric="{options.metric}", score on the training rows: cv=[(rows, rows)].'
            )
        steps = steps_of(estimator)
        if steps and isinstance(steps[-1], Matcher) and _gives_matches(steps[-1]):
            raise TypeError(
                f"{type(steps[-1]).__name__} scores itself. Leave scoring out, or give the scorer "
                "its reducer or clusterer."
            )
        try:
            x = options.read_x(X)
        except (TypeError, ValueError) as error:
            if len(steps) > 1:
                error.add_note(REFERENCE_HINT)
            raise
        needs_trees = options.judges_clusters or self._part == "clusters"
        trees: Sequence[Any]
        if is_clustering(estimator):
            labels = _labels_of(estimator, X, x) if needs_trees else None
            trees = [cluster_tree(options, x), labels] if needs_trees else []
            compare = partial(_compare_with_clusterer, options, estimator, X, x, labels)
        elif is_reducing(estimator):
            y = options.read_y(transformed(steps, X), "the estimator's output", "euclidean")
            trees = cluster_trees(options, x, y) if needs_trees else []
            compare = partial(compare_views, options, x, y)
        else:
            raise TypeError(
                f"{type(steps[-1]).__name__} neither transforms nor clusters. Score a "
                "reducer, a clusterer, or a pipeline that ends in one."
            )
        if self._part == "clusters":
            return cluster_score(Sides(*trees))
        causes = [REFERENCE_HINT, *FOLD_CAUSES] if len(steps) > 1 else FOLD_CAUSES
        report = report_on(compare(), by_dimension, trees, compute_reusing_x, causes)
        return float(getattr(report, self._part))

    def get_metadata_routing(self) -> Any:
        """It asks for no metadata."""
        return MetadataRequest(owner=type(self).__name__)

    def __repr__(self) -> str:
        own = {"part": self._part, "reference_step": self._reference_step}
        given = {name: value for name, value in own.items() if value not in ("score", None)}
        given |= self._given
        return f"make_topology_scorer({', '.join(f'{k}={v!r}' for k, v in given.items())})"


def make_topology_scorer(
    *, part: str = "score", reference_step: int | str | None = None, **options: Any
) -> TopologyScorer:
    """Make a scorer, for ``scoring=`` in a search, that asks if clusters and loops were kept.

    It takes any reducer or clusterer, also within pipelines and searches, and compares the rows
    being scored with what the estimator makes of them. A reducer gets
    `~skanalogous.topology_preservation_score`. A clusterer must keep the loops among its centres,
    and must not merge clusters. A step that cannot take new rows, such as TSNE or DBSCAN, is
    cloned and fitted on them.

    Each scored fold must be large and mixed enough to show the clusters and loops. To score on all
    rows, pass ``cv=[(rows, rows)]`` with ``rows = np.arange(len(X))``.

    Parameters
    ----------
    part : {"score", "clusters", "recall", "precision"}, default="score"
        As for the score. Under "clusters", a clusterer must not split a cluster either, so a
        search finds the number of clusters.
    reference_step : int or str, optional
        For a pipeline, the step whose input is the reference, by index or name. With -1, only the
        last step is judged, after those that scale, impute or drop columns. By default, the
        reference is the raw input.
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
    return TopologyScorer(part, reference_step, options)
