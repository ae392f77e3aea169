"""What a report's `color_by` chooses. It changes the colours alone, and no title or mark."""

from typing import Any, Protocol

import numpy as np

from .._checks.arguments import check_choice
from .._types import Floats, Ints
from .clusters import Groups
from .colours import ByGroup
from .embeddings import EmbeddingPanel

CHOICES = "cluster", "cluster_y", "label", "row_score", "phase"


class RowReport(Protocol):
    """What the colours need of a `ClusterReport`."""

    labels_x: Ints
    row_scores: Floats
    statuses: dict[int, str]


def asks_for_phase(color_by: Any) -> bool:
    return color_by is not None and check_choice(color_by, "color_by", CHOICES) == "phase"


def coloured_by(
    color_by: Any,
    panel: EmbeddingPanel,
    report: RowReport | None,
    labels: Groups | None = None,
    islands: ByGroup | None = None,
) -> EmbeddingPanel:
    """`report` is None where no clusters were judged. The panel may lack the `labels`.

    `islands` are the clusters of Y, in a figure of one Y.
    """
    if color_by is None:
        return panel
    if asks_for_phase(color_by):
        if panel.phases is None or np.isnan(panel.phases).all():
            raise ValueError(
                'color_by="phase" needs a loop of X, and this report has none. Only '
                "compare_embeddings seeks loops. Give another choice, or color_by=None."
            )
        return panel._replace(patches=None)
    if report is None:
        raise ValueError(
            f'color_by="{color_by}" is not possible, as this report has only bars: it was made '
            'with a stated dimension. Make it with dimension="auto".'
        )
    if color_by == "cluster_y":
        if islands is None:
            raise ValueError(
                "Each embedding has clusters of its own, so draw one at a time: "
                'report.clusters[report.best].plot(color_by="cluster_y").'
            )
        return panel._replace(colours=islands)
    if color_by == "row_score":
        return panel._replace(row_scores=report.row_scores)
    for groups in (panel.groups, labels):
        if groups is not None and groups.noun == color_by:
            return panel._replace(colours=groups.colours)
    if color_by == "label":
        raise ValueError(
            'color_by="label" needs labels, and this report has none. Make it with labels=..., '
            'or give color_by="cluster".'
        )
    clusters = ByGroup(report.labels_x, [*map(str, report.statuses)], "cluster")
    return panel._replace(colours=clusters)
