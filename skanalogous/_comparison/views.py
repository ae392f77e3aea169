"""Comparisons of two views of the same rows, for persistent extension."""

from typing import Any

import numpy as np
from scipy import sparse

from .._graphs.space import GraphSpace
from .._runtime.alerts import warn_user
from .._spaces.base import Metric, Space
from .._spaces.clouds import CATEGORY_METRICS, PointCloud
from ..homology import Filtration
from .comparison import Comparison
from .options import ComparisonOptions
from .sides import Side, choose_sides, rips_of, witness_of

# These depend on where the origin is, which in an embedding means nothing.
ORIGIN_METRICS = ("braycurtis", "canberra", "correlation", "cosine")
# A Y with fewer columns than X, and at most this many, is taken for an embedding.
EMBEDDING_COLUMNS = 10


def count_rows(view: Space | Filtration) -> int:
    return view.n if isinstance(view, Space) else view.n_vertices


def check_same_rows(n_x: int, n_y: int, name: str) -> None:
    if n_x != n_y:
        raise ValueError(
            f"X has {n_x} rows and {name} has {n_y}, but persistent extension compares two views "
            "of the same rows. Give both every row, or use AnalogousBars for two sets of points."
        )


def filtration_of(options: ComparisonOptions, view: Space | Filtration, side: Side) -> Filtration:
    return rips_of(options, view, side) if isinstance(view, Space) else view


def compare_views(
    options: ComparisonOptions, x: Space | Filtration, y: Space | Filtration
) -> Comparison:
    """Two spaces or filtrations on the same rows, with the same landmarks."""
    check_same_rows(count_rows(x), count_rows(y), "Y")
    spaces = [view for view in (x, y) if isinstance(view, Space)]
    if len(spaces) < 2 and options.n_landmarks is not None:
        raise ValueError(
            "n_landmarks cannot subsample a Filtration. Set it to None, and give no landmarks."
        )
    options.require_room(spaces[:1] if y is x else spaces)
    if len(spaces) == 2:
        x_side, y_side = choose_sides(options, dict(zip("XY", spaces, strict=True)))
    else:
        x_side = y_side = Side(count_rows(x))
    first = filtration_of(options, x, x_side)
    second = first if y is x else filtration_of(options, y, y_side)
    return Comparison({"X": first, "Y": second}, {"X": x_side, "Y": y_side})


def _unfit_for(x: Space | Filtration, y: Space) -> str | None:
    """Why X's metric does not suit Y, if Y looks like an embedding."""
    if not (isinstance(x, PointCloud) and isinstance(y, PointCloud)):
        return None
    width = y.points.shape[1]
    if y.metric in ORIGIN_METRICS and width < x.points.shape[1] and width <= EMBEDDING_COLUMNS:
        return f"depends on where the origin is, and Y looks like an embedding, in {width}-D"
    entries = y.points.data if sparse.issparse(y.points) else y.points
    if y.metric in CATEGORY_METRICS and (entries != np.round(entries)).any():
        return "compares categories, and Y holds fractions"
    return None


def seen_like_x(
    options: ComparisonOptions, x: Space | Filtration, y: Space, name: str = "Y"
) -> Space:
    """A graph metric sees through X's noise, and a Y is judged as it looks, unless it is X.

    A Y with all of X's many columns may have its noise too, so the user is asked.
    """
    cloud = x.cloud if isinstance(x, GraphSpace) and options.y_follows_x else None
    if cloud is None or not isinstance(y, PointCloud) or cloud.points.shape != y.points.shape:
        return y
    assert isinstance(x, GraphSpace)
    if cloud.like(y.points, y.name).equals(cloud):
        return x
    if y.points.shape[1] > EMBEDDING_COLUMNS:
        warn_user(
            f"{name} has as many columns as X, but is read as Euclidean, and not under "
            f"metric={options.metric!r}, so noise may hide its loops. Set "
            f'metric_y={options.metric!r}, or metric_y="euclidean" if that is meant.'
        )
    return y


def read_given_view(options: ComparisonOptions, x: Space | Filtration, data: Any) -> Space:
    y = options.read_second_view(data)
    warn_if_metric_is_unfit(options, x, y)
    return seen_like_x(options, x, y)


def warn_if_metric_is_unfit(options: ComparisonOptions, x: Space | Filtration, y: Space) -> None:
    """Where the user's Y inherits a metric that would misjudge it, or X."""
    if options.metric_y is None and (cause := _unfit_for(x, y)):
        warn_user(
            f"Y inherits metric={options.metric!r}, which {cause}. Set "
            f'metric_y="euclidean", or metric_y={options.metric!r} if that is meant.'
        )
    elif options.metric_y is None and isinstance(x, Space) and _unfit_for(y, x):
        # As at the end of a pipeline, which hands over its output first.
        warn_user(
            f"metric={options.metric!r} suits Y, but X looks like an embedding, which it would "
            f'misjudge. Set metric="euclidean", metric_y={options.metric!r}; or only the second, '
            "if both are meant to have it."
        )


def compare_with_reduced(
    options: ComparisonOptions,
    x: Space | Filtration,
    reduced: Any,
    name: str,
    default: Metric = "euclidean",
) -> Comparison:
    """X with what a reducer made of it, under the metric `default` unless there is metric_y."""
    return compare_views(options, x, options.read_y(reduced, name, default=default))


def compare_with_witnesses(
    options: ComparisonOptions, x: Space, cross: Any, n_witnesses: int | None
) -> Comparison:
    """X with the witness complex on its rows, which is then the side "Y"."""
    matrix = options.read_cross(cross, x.n, n_witnesses)
    options.require_room([x], matrix.shape)
    (side,) = choose_sides(options, {"X": x})
    witness = witness_of(options, matrix, side, Side(matrix.shape[1]))
    return Comparison({"X": rips_of(options, x, side), "Y": witness}, {"X": side})
