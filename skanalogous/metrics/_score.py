"""The preservation score of two views of the same rows."""

import inspect
from collections.abc import Mapping, Sequence
from typing import Any

from .._checks.arguments import check_choice
from .._checks.table import Table
from .._comparison.options import ComparisonOptions, options_by_dimension
from .._comparison.scoring import report_on_views, score_of_views
from .._input.door import Door
from .._judgement.report import TopologyReport
from .._spaces.base import Metric, Space

PARTS = ("score", "clusters", "recall", "precision")


def topology_preservation_report(
    X: Any,
    Y: Any,
    *,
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
) -> TopologyReport:
    """Compute `topology_preservation_score` together with its parts.

    Parameters
    ----------
    X, Y : array-like or sparse matrix
        Two views of the same rows.
    dimension : "auto", int or list of int, default="auto"
        "auto" judges clusters and loops together. A number judges the bars of that dimension
        alone: 1 for loops, and 2 for voids. The bars of a list of dimensions are pooled.
    coeff, metric, metric_y, metric_params, metric_y_params, max_edge_length
        As for `~skanalogous.PersistentExtension`.
    n_landmarks : "auto", int or None, default="auto"
        How many rows to seek bars among. "auto" takes all rows up to 20,000, and 1,000 landmarks
        of larger data. None always takes all. Clusters are always sought among all rows.
    landmarks : {"dense", "farthest", "random"} or array-like of int, default="dense"
        As for `~skanalogous.PersistentExtension`. Dense landmarks avoid outliers and depend on X
        alone, so that all embeddings of X are scored on the same rows.
    max_memory, n_jobs, random_state
        Likewise.

    Returns
    -------
    TopologyReport
        With the score, its parts, and whether there was anything to preserve.
    """
    by_dimension = options_by_dimension(locals())
    return report_on_views(by_dimension, *_read(by_dimension[0].door, X, Y))


def _read(door: Door, X: Any, Y: Any) -> tuple[Space, Space]:
    x = door.read_x(Table(X, "X"))
    return x.space, door.read_view(x, Table(Y, "Y")).space


def checked_options(
    given: Mapping[str, Any], caller: str, own: str, part: str = "score"
) -> list[ComparisonOptions]:
    """The report's options with its defaults, for a function that also has its `own`."""
    parameters = inspect.signature(topology_preservation_report).parameters.values()
    defaults = {p.name: p.default for p in parameters if p.kind is p.KEYWORD_ONLY}
    if unknown := sorted(given.keys() - defaults.keys()):
        raise TypeError(
            f"{caller} has no option {unknown[0]!r}. Its options are {own}, {', '.join(defaults)}."
        )
    return options_by_dimension({**defaults, **given}, part)


def topology_preservation_score(X: Any, Y: Any, *, part: str = "score", **options: Any) -> float:
    """How well Y keeps the clusters and loops of X, another view of the same rows, from 0 to 1.

    It is the product of two scores. That of the clusters falls where Y merges or splits a cluster
    of X, and is 0 for noise. That of the loops falls where Y loses a prominent loop of X, or
    invents one. Where X has no prominent loop and Y invents none, it lies between 0.9 and 1.

    Scale, rotation and a joint reordering of rows do not change it, unless ``max_edge_length`` is
    set or landmarks are used.

    Parameters
    ----------
    X, Y : array-like or sparse matrix
        Such as data and its embedding.
    part : {"score", "clusters", "recall", "precision"}, default="score"
        "clusters" is the score of `~skanalogous.compare_clusters`. It seeks no loops, so it is
        much faster, and their options do not apply. The other two are about loops alone: "recall"
        falls with lost ones, and "precision" with invented ones.
    **options
        Those of `~skanalogous.metrics.topology_preservation_report`: ``dimension``, ``metric``,
        ``n_landmarks``, and so on. ``dimension=1`` judges loops alone.

    Returns
    -------
    float

    Warns
    -----
    UndefinedMetricWarning
        Where X is one cluster and has no prominent loop, and Y reveals none.

    Examples
    --------
    >>> from skanalogous.datasets import make_circle
    >>> X = make_circle(100, random_state=0)
    >>> topology_preservation_score(X, 3 * X), round(topology_preservation_score(X, X[:, 0]), 2)
    (1.0, 0.09)
    """
    check_choice(part, "part", PARTS)
    by_dimension = checked_options(options, "topology_preservation_score", "part", part)
    return score_of_views(part, by_dimension, *_read(by_dimension[0].door, X, Y))
