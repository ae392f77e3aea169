"""The ways to call `PersistentExtension`."""

from dataclasses import replace
from typing import Any

from .._checks.alignment import check_aligned, check_fitted_order
from .._comparison.comparison import Comparison
from .._comparison.options import ComparisonOptions
from .._comparison.sides import Landmarks, space_of
from .._comparison.views import (
    check_same_rows,
    compare_views,
    compare_with_reduced,
    compare_with_witnesses,
    count_rows,
    filtration_of,
    read_given_view,
)
from .._comparison.wrapped import fit_reducer, steps_of, transformed
from .._graphs.space import cloud_of
from .._runtime.alerts import warn_user
from .._runtime.facade import core_of
from .._spaces.base import Space
from ..homology import Barcode, Filtration
from ._pairing import Arguments, Pairing

REDUCED = "reducer's output"


def _warn_unless_covered(x: Space, new: Filtration, landmarks: Landmarks, fitted: Barcode) -> None:
    """The fitted Y ties a new X to the fitted landmarks, which were not chosen for it."""
    radius = x.nearest_among(landmarks.indices)[1].max()
    if radius / core_of(new).scale > 2 * landmarks.cover_radius / core_of(fitted).scale:
        warn_user(
            f"The fitted landmarks cover the new X only to within {radius:.3g}, so they "
            "may misrepresent it. Pass Y too, to have new landmarks chosen."
        )


def _compare_as_given(options: ComparisonOptions, given: Arguments) -> Comparison:
    X, x, second, cross = given
    check_aligned(X, second, cross, same_rows=cross is None)
    if cross is not None:
        if not isinstance(x, Space):
            raise TypeError("X is a Filtration, so give WitnessFiltration(cross) as Y, not cross.")
        n_witnesses = None if second is None else options.read_y(second).n
        return compare_with_witnesses(options, x, cross, n_witnesses)
    if second is None and options.y_follows_x:
        return compare_views(options, x, x)
    if second is None:
        return compare_views(options, x, X if isinstance(X, Filtration) else options.read_y(X))
    y = second if isinstance(second, Filtration) else read_given_view(options, x, second)
    return compare_views(options, x, y)


class ViewPairing(Pairing):
    # Whether the fitted Y was made from X, by the reducer or under metric_y.
    made_y = False

    def __init__(self, has_reducer: bool) -> None:
        self.has_maker = has_reducer

    def fit(self, options: ComparisonOptions, given: Arguments, maker: Any, y: Any) -> Comparison:
        self.made_y = given.second is None and given.cross is None
        if maker is None:
            return _compare_as_given(options, given)
        if not self.made_y:
            raise ValueError(
                "reducer makes Y, so Y and cross have no place. Give one or the other."
            )
        options.require_room([given.x, given.x] if isinstance(given.x, Space) else [])
        reducer, reduced = fit_reducer(maker, given.X, y)
        comparison = compare_with_reduced(options, given.x, reduced, REDUCED)
        comparison.by_products = {"reducer_": reducer, "Y_": reduced}
        return comparison

    def compare_new(
        self, options: ComparisonOptions, given: Arguments, fitted: Comparison
    ) -> Comparison:
        X, x, second, cross = given
        if second is not None or cross is not None:
            return _compare_as_given(options, given)
        if self.has_maker:
            reduced = transformed(steps_of(fitted.by_products["reducer_"]), X)
            # In a fit stored by 0.1.0, the reducer's output has X's metric.
            cloud = cloud_of(space_of(fitted.filtrations["Y"]))
            metric = "euclidean" if cloud is None else cloud.metric
            return compare_with_reduced(options, x, reduced, REDUCED, metric)
        if self.made_y:
            return _compare_as_given(options, given)
        # Which landmark is nearest to each row was found for the fitted X.
        side = replace(fitted.sides["X"], nearest_landmarks=None)
        check_same_rows(count_rows(x), side.n_rows, "the fitted Y")
        check_fitted_order(X, self.index)
        filtration = filtration_of(options, x, side)
        if side.landmarks is not None:
            _warn_unless_covered(x, filtration, side.landmarks, fitted.barcodes["X"])
        comparison = Comparison({"X": filtration}, {})
        comparison.reuse("Y", fitted.barcodes["Y"])
        return comparison
