"""Comparisons of two views of the same rows, for persistent extension."""

from typing import Any

from sklearn.base import clone

from .._input.spaces import Space, is_precomputed, warn_if_for_categories
from ..homology import Filtration
from .comparison import Comparison
from .options import ComparisonOptions
from .sides import Side, choose_sides, rips_of, witness_of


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
        raise ValueError("n_landmarks cannot subsample a Filtration. Set it to None.")
    options.require_room(spaces[:1] if y is x else spaces)
    if len(spaces) == 2:
        x_side, y_side = choose_sides(options, *spaces)
    else:
        x_side = y_side = Side(count_rows(x))
    first = filtration_of(options, x, x_side)
    second = first if y is x else filtration_of(options, y, y_side)
    return Comparison({"X": first, "Y": second}, {"X": x_side, "Y": y_side})


def compare_with_reduced(
    options: ComparisonOptions, x: Space | Filtration, reduced: Any, name: str
) -> Comparison:
    """X with what a reducer made of it: coordinates, even where the reducer takes distances."""
    metric = options.metric_y
    if metric is None:
        warn_if_for_categories(options.metric, "the reducer's output", 'Set metric_y="euclidean".')
        metric = "euclidean" if is_precomputed(options.metric) else options.metric
    return compare_views(options, x, options.read_space(reduced, metric, name, allow_1d=True))


def compare_with_witnesses(
    options: ComparisonOptions, x: Space, cross: Any, n_witnesses: int | None
) -> Comparison:
    """X with the witness complex on its rows, which is then the side "Y"."""
    matrix = options.read_cross(cross, x.n, n_witnesses)
    options.require_room([x], matrix.shape)
    (side,) = choose_sides(options, x)
    witness = witness_of(options, matrix, side, Side(matrix.shape[1]))
    return Comparison({"X": rips_of(options, x, side), "Y": witness}, {"X": side})


def reduce_again(reducer: Any, X: Any) -> Any:
    """New rows under a fitted reducer. One that cannot take them, such as TSNE, is fitted anew."""
    if hasattr(reducer, "transform"):
        return reducer.transform(X)
    return clone(reducer).fit_transform(X)
