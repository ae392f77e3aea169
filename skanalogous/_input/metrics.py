"""A metric with its parameters, and what it expects the data to hold."""

import copy
from collections.abc import Mapping
from typing import Any, Literal, TypeAlias

from .._graphs.metrics import GraphOptions, check_graph_options, is_graph_metric
from .._spaces.base import Metric

# Points have a row for each sample. The other two have a row and a column for each.
Content: TypeAlias = Literal["points", "distances", "affinities"]
CONTENTS: dict[str, Content] = {"precomputed": "distances", "connectivity": "affinities"}


def underlying_metric(metric: Any, params: Any) -> Any:
    """The metric that reads the data itself: for a graph metric, the one that finds neighbours."""
    if not is_graph_metric(metric) or metric == "connectivity":
        return metric
    return params.get("metric", "euclidean") if isinstance(params, Mapping) else "euclidean"


def content_under(metric: Any, params: Any) -> Content:
    """It takes unchecked parameters too, since an estimator's tags must never raise."""
    underlying = underlying_metric(metric, params)
    return CONTENTS.get(underlying, "points") if isinstance(underlying, str) else "points"


def check_params(params: Any, argument: str) -> dict[str, Any]:
    """A private copy of a metric's keyword arguments."""
    if params is None:
        return {}
    if not isinstance(params, Mapping) or not all(isinstance(key, str) for key in params):
        raise TypeError(
            f"{argument}={params!r} is not valid. Give a dict of the metric's keyword arguments, "
            'such as {"p": 3}, or None.'
        )
    return {k: v if callable(v) else copy.deepcopy(v) for k, v in params.items()}


class MetricChoice:
    """A checked metric.

    Attributes
    ----------
    metric, params
        As the user gave them. `argument` is what messages call the second.
    content : {"points", "distances", "affinities"}
    graph : GraphOptions or None
        The parameters of a graph metric.
    """

    def __init__(self, metric: Metric, params: Any = None, argument: str = "metric_params") -> None:
        if not (isinstance(metric, str) or callable(metric)):
            raise TypeError(f"metric={metric!r} is not valid. Give a metric's name, or a function.")
        self.metric, self.params, self.argument = metric, check_params(params, argument), argument
        self.content = content_under(metric, self.params)
        self.graph: GraphOptions | None = None
        if is_graph_metric(metric):
            self.graph = check_graph_options(str(metric), self.params, argument)
        elif self.content == "distances" and self.params:
            raise ValueError(
                f'{argument} has {sorted(self.params)}, but metric="precomputed" takes the '
                "distances as they are given. Leave it out."
            )
