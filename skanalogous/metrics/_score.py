"""The preservation score of two views of the same rows."""

from collections.abc import Sequence
from types import MappingProxyType
from typing import Any

from .._aspects.judging import part_of, report_on
from .._aspects.question import Question
from .._checks.arguments import check_choice
from .._checks.table import Table
from .._comparison.link import Link
from .._comparison.options import ComparisonOptions, options_of_score
from .._comparison.same_rows import link_rows
from .._input.door import Role
from .._loops.report import TopologyReport
from .._spaces.base import Metric

PARTS = ("score", "clusters", "layout", "recall", "precision")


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

    The options below also serve the score, the scorer and `compare_embeddings`.

    Parameters
    ----------
    X, Y : array-like or sparse matrix
        The data and its embedding, or any two views of the same rows.
    dimension : "auto", int or list of int, default="auto"
        What to judge. "auto" is clusters, loops and layout together. 1 is loops alone, and 2 is
        voids alone, such as the inside of a sphere. With ``[1, 2]``, loops and voids count alike in
        one score.
    coeff, metric, metric_y, metric_params, metric_y_params, max_edge_length
        As for `~skanalogous.PersistentExtension`.
    n_landmarks : "auto", int or None, default="auto"
        For large data, seek loops among only this many rows, the *landmarks*. "auto" takes all rows
        up to 2,000. Beyond that it takes 1,000, and more wherever X has a small loop. If you state
        ``dimension``, ``landmarks`` or ``max_edge_length``, it takes all rows up to 20,000, and
        1,000 beyond that. None always takes all rows. Clusters and layout are always judged on all
        rows.
    landmarks : {"dense", "farthest", "random"} or array-like of int, default="dense"
        How so many landmarks are chosen, as for `~skanalogous.PersistentExtension`. "dense"
        avoids outliers and looks at X alone, so all embeddings of X are scored on the same rows.
    max_memory, n_jobs, random_state
        As for `~skanalogous.PersistentExtension`.

    Returns
    -------
    TopologyReport
        The score, its parts, and whether X had anything to keep.
    """
    options = options_of_score(locals())
    return report_on(_link(options, X, Y), Question(options))


DEFAULTS = MappingProxyType(dict(topology_preservation_report.__kwdefaults__ or {}))


def _link(options: ComparisonOptions, X: Any, Y: Any) -> Link:
    x = options.door.read_x(Table(X, "X"))
    options.require_room_to_read_y(x.space)
    # The score of clusters alone reads Y as `compare_clusters` does.
    role = Role.BY_SHAPE if options.aspect == "clusters" else Role.VIEW
    return link_rows(options, x.space, options.door.read_view(x, Table(Y, "Y"), role).space)


def topology_preservation_score(
    X: Any,
    Y: Any,
    *,
    part: str = "score",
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
) -> float:
    """Score how well Y keeps the clusters, loops and layout of X, from 0 to 1.

    Higher is better. The score is the product of three parts:

    - The score of clusters falls if Y merges or splits clusters of X. It is 0 if Y is noise.
    - The score of loops falls if Y damages or loses a loop of X that stands out from noise, or if Y
      invents one.
    - The score of the *layout*, which is how the rows lie within a cluster, falls if Y lays distant
      parts on each other, or tears a part off.

    Scaling or rotating Y does not change the score, nor does reordering the rows of X and Y alike.
    That can fail with ``max_edge_length``, or with other landmarks than the default ones.

    Parameters
    ----------
    X, Y : array-like or sparse matrix
        The data and its embedding, or any two views of the same rows.
    part : {"score", "clusters", "layout", "recall", "precision"}, default="score"
        Which number to return. "score" is the whole score. "clusters" is the score of
        `~skanalogous.compare_clusters`, which is much faster. It picks the metric of Y as that
        function does, and the options for loops do not apply to it. Nor do they to "layout", the
        third factor, which is fast too. "recall" falls only with lost or damaged loops, and
        "precision" only with invented ones. Both are those of ``dimension=1``, so faint holes
        count in them, unlike in the default report's.
    dimension, coeff, metric, metric_y, metric_params, metric_y_params
        As for `~skanalogous.metrics.topology_preservation_report`. ``dimension=1`` judges loops
        alone.
    max_edge_length, n_landmarks, landmarks, max_memory, n_jobs, random_state
        As there too.

    Returns
    -------
    float

    Warns
    -----
    UndefinedMetricWarning
        If there is nothing to keep: X is one cluster with no loop and no layout, as pure noise is.

    Examples
    --------
    >>> from skanalogous.datasets import make_circle
    >>> X = make_circle(100, random_state=0)
    >>> topology_preservation_score(X, 3 * X), round(topology_preservation_score(X, X[:, 0]), 2)
    (1.0, 0.09)
    """
    options = options_of_score(locals(), check_choice(part, "part", PARTS))
    return part_of(part, _link(options, X, Y), Question(options))
