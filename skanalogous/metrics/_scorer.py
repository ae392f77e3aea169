"""The preservation score as a scikit-learn scorer."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from sklearn.exceptions import UndefinedMetricWarning
from sklearn.utils.metadata_routing import MetadataRequest

from .._aspects.judging import part_of, report_on
from .._aspects.question import Question
from .._checks.arguments import check_choice, is_integer
from .._checks.labels import check_labels
from .._checks.spellings import NOISE, as_number
from .._checks.table import Table
from .._clusters.neighbours import count_neighbours
from .._comparison.cache import keeping_x, kept_views, recalling
from .._comparison.clusterings import link_clustering
from .._comparison.link import Link
from .._comparison.options import ComparisonOptions, options_of_score
from .._comparison.same_rows import link_rows
from .._comparison.view import view_of
from .._input.adapter import clustered, transformed
from .._input.door import DataSet, Door
from .._input.folds import ON_ALL_ROWS, check_fold
from .._input.wrappers import Step, is_clustering, is_reducing, split_at, takes_pairs
from .._loops.advice import FOLD_CAUSES
from .._loops.report import TopologyReport
from .._runtime.alerts import warn_user
from .._runtime.storage import Stored
from .._spaces.base import Metric
from ..estimators._base import Matcher
from ._score import DEFAULTS, PARTS

REFERENCE_HINT = (
    "The pipeline's raw input is the reference. To take it after steps that scale, impute or drop "
    "columns, use make_topology_scorer(reference_step=-1)."
)
ONE_CLUSTER = (
    "The scored rows show no clear gap or valley, so they are one cluster, and a single cluster "
    "gets the best score. If they are a fold, score on all rows with cv=[(rows, rows)]. To divide "
    "them all the same, use sklearn.metrics.silhouette_score."
)
IN_ORDER = "The scored rows follow each other along a curve, and show no prominent loop."
ONLY_IN_OUTPUT = "The output has a large loop that the scored rows lack, which lowers its score."
CHOOSING_K = 'To choose a number of clusters, use make_topology_scorer(part="clusters").'


def _check_steps(steps: list[Step], door: Door) -> None:
    last = steps[-1].estimator if steps else None
    # Such an output has a row for each match, and not for each sample.
    if isinstance(last, Matcher) and last.output in ("table", "matrix"):
        raise TypeError(
            f"{type(last).__name__} scores itself. Leave scoring out, or give the scorer "
            "its reducer or clusterer."
        )
    if not (is_clustering(steps) or is_reducing(steps)):
        raise TypeError(
            f"{type(last).__name__} neither transforms nor clusters. Score a "
            "reducer, a clusterer, or a pipeline that ends in one."
        )
    if takes_pairs(steps) and door.metric.content == "points":
        raise ValueError(
            f"{type(steps[0].estimator).__name__} takes a precomputed matrix, which the scorer's "
            f"metric={door.metric.metric!r} would read as coordinates. Give the scorer "
            'metric="precomputed" for distances, or metric="connectivity" for a kernel or '
            f"affinities, and {ON_ALL_ROWS}."
        )


def _read_reference(door: Door, table: Table, n_steps: int) -> DataSet:
    try:
        check_fold(table, door.metric)
        return door.read_x(table)
    except (TypeError, ValueError) as error:
        if n_steps < 2:
            raise
        kind = TypeError if isinstance(error, TypeError) else ValueError
        raise kind(f"{error} {REFERENCE_HINT}") from None


def _link_reducer(options: ComparisonOptions, x: DataSet, steps: list[Step]) -> Link:
    name = "the estimator's output"
    output = transformed(steps, x.table, name, is_square=x.is_square, reuses=True)
    y = options.door.read_output(x, output, steps[-1].estimator if steps else None)
    return link_rows(options, x.space, y.space)


def _link_clusterer(options: ComparisonOptions, x: DataSet, steps: list[Step]) -> Link:
    found = clustered(steps, x.table, is_square=x.is_square, reuses=True)
    labels = np.full(x.space.n, NOISE)
    if all(as_number(label) == NOISE for label in np.ravel(found.labels.plain)):
        # It scores 0, and the search goes on. For the loops it is one cluster.
        found = found._replace(labels=Table(np.zeros(x.space.n, int), "labels"))
    else:
        labels = check_labels(found.labels, x.space.n)
    if not options.judges("loops"):
        return Link({"X": view_of(options, x.space)}, labels)
    return Link(link_clustering(options, x.space, found).views, labels)


def _warn_of_hidden_loop(
    report: TopologyReport, link: Link, options: ComparisonOptions, hints: list[str]
) -> None:
    """Where X has a layout alone, and there is a sign that the search has hidden a loop from it."""
    own = link.views["X"].clusters
    if not report.has_layout or report.n_prominent_x or link.find_ring(options) or own is None:
        return
    rows, listed = own.tree.rows, own.tree.neighbours.lists.tocoo()
    # In a grid that is read line by line, most of a row's neighbours are in other lines.
    is_near = np.abs(rows[listed.row] - rows[listed.col]) < count_neighbours(len(rows))
    if report.n_clusters == 1 and 2 * is_near.sum() > len(is_near):
        warn_user(f"{IN_ORDER} {FOLD_CAUSES[0]}", UndefinedMetricWarning)
    elif hints and 2 * report.loops < 1:
        warn_user(" ".join([ONLY_IN_OUTPUT, *hints]), UndefinedMetricWarning)


def _is_default(name: str, value: Any) -> bool:
    return type(value) is type(DEFAULTS[name]) and value == DEFAULTS[name]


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

    def _checked_options(self) -> ComparisonOptions:
        return options_of_score({**DEFAULTS, **self._earlier_defaults, **self._given}, self._part)

    def __call__(self, estimator: Any, X: Any, y: Any = None) -> float:
        options = recalling(self._checked_options())
        leading, steps = split_at(estimator, self._reference_step)
        _check_steps(steps, options.door)
        reference = transformed(leading, Table(X, "X"), "X", reuses=True)
        x = _read_reference(options.door, reference, len(steps))
        hints = [REFERENCE_HINT] * (len(steps) > 1)
        if is_clustering(steps) and self._part == "layout":
            raise TypeError(
                f'A clustering has no layout, so part="layout" cannot score it. {CHOOSING_K}'
            )
        link = (_link_clusterer if is_clustering(steps) else _link_reducer)(options, x, steps)
        causes = [*hints, *FOLD_CAUSES, *[CHOOSING_K] * is_clustering(steps)]
        with keeping_x(link, x.space, options):
            if options.aspect is None:
                report = report_on(link, Question(options), causes)
                _warn_of_hidden_loop(report, link, options, hints)
                return report.score
            score = part_of(self._part, link, Question(options), causes)
        own = link.views["X"].clusters
        if is_clustering(steps) and self._part == "clusters" and own and own.labels.max() < 1:
            warn_user(" ".join([ONE_CLUSTER, *hints]), UndefinedMetricWarning)
        return score

    def clear_cache(self) -> None:
        """Free what all scorers in this process have kept of the folds that they scored."""
        kept_views.clear()

    def _accept_sample_weight(self) -> bool:
        """A search with several scorers asks each of them this, and has no public way to."""
        return False

    def get_metadata_routing(self) -> Any:
        """It asks for no metadata."""
        return MetadataRequest(owner=type(self).__name__)

    def __repr__(self) -> str:
        own = {"part": self._part, "reference_step": self._reference_step}
        given = {name: value for name, value in own.items() if value not in ("score", None)}
        given |= self._given
        return f"make_topology_scorer({', '.join(f'{k}={v!r}' for k, v in given.items())})"


def make_topology_scorer(
    *,
    part: str = "score",
    reference_step: int | str | None = None,
    dimension: int | Sequence[int] | str = "auto",
    coeff: int = 2,
    metric: Metric = "euclidean",
    metric_y: Metric | None = None,
    metric_params: dict[str, Any] | None = None,
    metric_y_params: dict[str, Any] | None = None,
    max_edge_length: float | None = None,
    n_landmarks: int | str | None = "auto",
    landmarks: Any = "dense",
    max_memory: float | None = None,
    n_jobs: int | None = None,
    random_state: Any = None,
) -> TopologyScorer:
    """Make a scorer that lets a search pick the setting which keeps clusters, loops and layout.

    Pass it as ``scoring=``. It needs no labels: it compares the rows being scored with what the
    estimator makes of them. The estimator may be a reducer or a clusterer, or a pipeline or search
    that ends in one.

    - A reducer's output gets the `~skanalogous.topology_preservation_score`.
    - A clusterer scores well if its centres form the loops of the data, and it merges no clusters.

    A step that cannot take new rows, such as TSNE or DBSCAN, is cloned and fitted to the rows being
    scored. Where it shows that those are its training rows, its ``embedding_`` or ``labels_``
    serves instead. Each scored fold must have enough rows, from all over the data, to show the
    clusters and loops. To score on all rows, pass ``cv=[(rows, rows)]`` with
    ``rows = np.arange(len(X))``.

    The candidates of a search share their folds, so each process keeps what it found in the last
    16 of them, in at most 640 MiB. It keeps less where ``max_memory`` leaves less room beside the
    work itself. The scorer's method ``clear_cache()`` frees all that.

    Parameters
    ----------
    part : {"score", "clusters", "layout", "recall", "precision"}, default="score"
        As for `~skanalogous.topology_preservation_score`. With "clusters", a clusterer also loses
        score for splitting a cluster, so use that to find the number of clusters. Calling rows
        noise never raises its score. "layout" is for reducers alone.
    reference_step : int or str, optional
        A step of the pipeline, by index or name. The output is compared with the input of this
        step. So -1 judges only the last step, and not those that scale, impute or drop columns. By
        default, the output is compared with the pipeline's own input.
    dimension, coeff, metric, metric_y, metric_params, metric_y_params
        As for `~skanalogous.metrics.topology_preservation_report`. ``dimension=1`` judges loops
        alone.
    max_edge_length, n_landmarks, landmarks, max_memory, n_jobs, random_state
        As there too.

    Returns
    -------
    callable
        ``scorer(estimator, X, y=None)``, which gives a float from 0 to 1. Higher is better.

    Examples
    --------
    >>> from sklearn.decomposition import PCA
    >>> from sklearn.model_selection import GridSearchCV
    >>> from skanalogous.datasets import make_circle
    >>> search = GridSearchCV(PCA(), {"n_components": [1, 2]}, scoring=make_topology_scorer())
    >>> search.fit(make_circle(300, n_features=5, random_state=0)).best_params_
    {'n_components': 2}
    """
    options = {k: v for k, v in locals().items() if k in DEFAULTS and not _is_default(k, v)}
    return TopologyScorer(part, reference_step, options)
