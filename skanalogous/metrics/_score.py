"""The preservation score of two views of the same rows."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from .._input.arrays import check_aligned
from .._input.options import check_choice, check_count
from .._input.spaces import Metric
from ..estimators._comparison import Comparison
from ..estimators._persistent_extension import compare_views
from ..estimators._preservation import TopologyReport, measure
from ..estimators._setup import Setup
from ..homology import Barcode

PARTS = ("score", "recall", "precision")


def setups_for(options: dict[str, Any]) -> list[Setup]:
    """One for each dimension asked for, the highest first, since that may be refused."""
    given = options["dimension"]
    listed = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    dimensions = sorted({check_count(k, "dimension", 0) for k in listed}, reverse=True)
    if not dimensions:
        raise ValueError("dimension is empty. Give an integer, or a list such as [1, 2].")
    return [Setup(options | {"dimension": k}) for k in dimensions]


def report_on(
    comparison: Comparison,
    setups: Sequence[Setup],
    compute: Callable[[Comparison, Setup], dict[str, Barcode]] = Comparison.compute,
) -> TopologyReport:
    def by_dimension() -> Iterator[dict[str, Barcode]]:
        for setup in setups:
            yield compute(Comparison(dict(comparison.filtrations), comparison.sides), setup)

    return measure(by_dimension(), setups[0].n_jobs)


def topology_preservation_report(
    X: Any,
    Y: Any,
    *,
    dimension: int | Sequence[int] = 1,
    coeff: int = 2,
    metric: Metric = "euclidean",
    metric_y: Metric | None = None,
    max_edge_length: float | None = None,
    n_landmarks: int | None = None,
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
    coeff, metric, metric_y, max_edge_length, n_landmarks, max_memory, n_jobs, random_state
        As for `~skanalogous.PersistentExtension`.

    Returns
    -------
    TopologyReport
        With the score, its two halves, and whether there was anything to preserve.
    """
    setups = setups_for(locals())
    check_aligned(X, Y, None, same_rows=True)
    x = setups[0].space(X, metric, "X")
    y = setups[0].space(Y, metric if metric_y is None else metric_y, "Y", allow_1d=True)
    return report_on(compare_views(setups[0], x, y), setups)


def topology_preservation_score(X: Any, Y: Any, *, part: str = "score", **options: Any) -> float:
    """How well two views of the same rows share their prominent loops, from 0 to 1.

    Each bar of either side is extended into the other. It counts for its `Barcode.prominence`,
    and keeps as much of that as its extension has::

        (0.1 + sum of min(prominence of bar, of extension)) / (0.1 + sum of prominence)

    Scale, rotation and a joint reordering of rows do not change it, unless ``max_edge_length``
    or ``n_landmarks`` is set. It is 1 where neither side
    has a prominent bar, which `~skanalogous.metrics.topology_preservation_report` tells.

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

    Examples
    --------
    >>> from skanalogous.datasets import make_circle
    >>> X = make_circle(100, random_state=0)
    >>> topology_preservation_score(X, 3 * X), round(topology_preservation_score(X, X[:, 0]), 2)
    (1.0, 0.09)
    """
    check_choice(part, "part", PARTS)
    return float(getattr(topology_preservation_report(X, Y, **options), part))
