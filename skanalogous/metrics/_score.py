"""The preservation score of two views of the same rows."""

import inspect
from collections.abc import Mapping, Sequence
from typing import Any

from .._comparison.options import ComparisonOptions, options_by_dimension
from .._comparison.scoring import report_on
from .._comparison.views import compare_views, read_given_view
from .._input.alignment import check_aligned
from .._input.options import check_choice
from .._input.spaces import Metric
from .._judgement.score import TopologyReport

PARTS = ("score", "recall", "precision")


def topology_preservation_report(
    X: Any,
    Y: Any,
    *,
    dimension: int | Sequence[int] = 1,
    coeff: int = 2,
    metric: Metric = "euclidean",
    metric_y: Metric | None = None,
    metric_params: dict[str, Any] | None = None,
    metric_y_params: dict[str, Any] | None = None,
    max_edge_length: float | None = None,
    n_landmarks: int | None = None,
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
    dimension : int or list of int, default=1
        The bars of several dimensions are pooled.
    coeff, metric, metric_y, metric_params, metric_y_params, max_edge_length, n_landmarks
        As for `~skanalogous.PersistentExtension`.
    landmarks : {"dense", "farthest", "random"} or array-like of int, default="dense"
        Likewise. Dense landmarks avoid outliers and depend on X alone, so that all embeddings of
        X are scored on the same rows.
    max_memory, n_jobs, random_state
        Likewise.

    Returns
    -------
    TopologyReport
        With the score, its two halves, and whether there was anything to preserve.
    """
    by_dimension = options_by_dimension(locals())
    options = by_dimension[0]
    check_aligned(X, Y, None, same_rows=True)
    x = options.read_x(X)
    return report_on(compare_views(options, x, read_given_view(options, x, Y)), by_dimension)


def checked_options(given: Mapping[str, Any], caller: str, own: str) -> list[ComparisonOptions]:
    """The report's options with its defaults, for a function that also has its `own`."""
    parameters = inspect.signature(topology_preservation_report).parameters.values()
    defaults = {p.name: p.default for p in parameters if p.kind is p.KEYWORD_ONLY}
    if unknown := sorted(given.keys() - defaults.keys()):
        raise TypeError(
            f"{caller} has no option {unknown[0]!r}. Its options are {own}, {', '.join(defaults)}."
        )
    return options_by_dimension({**defaults, **given})


def topology_preservation_score(X: Any, Y: Any, *, part: str = "score", **options: Any) -> float:
    """How well Y keeps the loops of X, another view of the same rows, from 0 to 1.

    Each prominent loop of X earns credit for its `Match.retention`. A prominent loop of Y that X
    does not have even faintly is invented::

        (0.1 + sum of weight * credit) / (0.1 + sum of weight + invented)

    Scale, rotation and a joint reordering of rows do not change it, unless ``max_edge_length``
    or ``n_landmarks`` is set. Where X has no prominent loop and Y invents none, it is over 0.9,
    and only its order tells anything.

    Parameters
    ----------
    X, Y : array-like or sparse matrix
        Such as data and its embedding.
    part : {"score", "recall", "precision"}, default="score"
        "recall" sums over X's bars only, and falls with lost loops. "precision" sums over
        Y's, and falls with invented ones.
    **options
        Those of `~skanalogous.metrics.topology_preservation_report`: ``dimension``, which may
        be a list, ``metric``, ``n_landmarks``, and so on.

    Returns
    -------
    float

    Warns
    -----
    UndefinedMetricWarning
        Where X has no prominent loop, and Y reveals none.

    Examples
    --------
    >>> from skanalogous.datasets import make_circle
    >>> X = make_circle(100, random_state=0)
    >>> topology_preservation_score(X, 3 * X), round(topology_preservation_score(X, X[:, 0]), 2)
    (1.0, 0.09)
    """
    check_choice(part, "part", PARTS)
    if options:
        checked_options(options, "topology_preservation_score", "part")
    return float(getattr(topology_preservation_report(X, Y, **options), part))
