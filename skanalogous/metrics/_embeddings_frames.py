"""The tables of `compare_embeddings`, in long form."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from .._aspects.judging import ASPECTS
from .._aspects.loops import LoopFate
from .._records.frames import Column, Frame, stacked, unknown
from .._records.names import Names, plain_names
from .._records.phrases import phrases
from .._reports.details import ClusterDetails

HEADING = "embedding"


def scores_frame(
    scores: Mapping[Any, float],
    factors: Mapping[Any, Mapping[str, float]],
    layout_statuses: Mapping[Any, str],
) -> Frame:
    columns: dict[str, Column] = {
        HEADING: Names(np.arange(len(scores)), plain_names(list(scores))),
        "score": np.array(list(scores.values()), float),
    }
    for aspect in ASPECTS:
        columns[aspect] = np.array([factors[name].get(aspect, np.nan) for name in scores], float)
    return Frame(columns | {"layout_status": [*layout_statuses.values()] or unknown(len(scores))})


def _loops(fates: Sequence[LoopFate], bars: Sequence[tuple[int, int]]) -> Frame:
    dimensions, indices = np.array(bars, int).reshape(-1, 2).T
    return Frame(
        {
            "dimension": dimensions,
            "bar": indices,
            "status": [fate.status for fate in fates],
            "retention": np.array([fate.retention for fate in fates], float),
            "is_clear": np.array([fate.is_feature for fate in fates], bool),
            "remarks": ["; ".join(phrases(fate.remarks)) for fate in fates],
        }
    )


def loops_frame(fates: Mapping[Any, Sequence[LoopFate]], bars: Sequence[tuple[int, int]]) -> Frame:
    return stacked(HEADING, {name: _loops(each, bars) for name, each in fates.items()})


def frames_of_clusters(details: Mapping[Any, ClusterDetails]) -> dict[str, Callable[[], Frame]]:
    """They are empty where no clusters were judged."""
    makers = {name: each.frames() for name, each in details.items()}
    makers = makers or {"": ClusterDetails.without_rows().frames()}

    def frame(what: str) -> Frame:
        return stacked(HEADING, {name: each[what]() for name, each in makers.items()})

    return {what: partial(frame, what) for what in next(iter(makers.values()))}
