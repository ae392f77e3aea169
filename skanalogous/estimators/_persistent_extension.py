"""The estimator for two views of the same rows."""

import warnings
from typing import Any

import numpy as np
from sklearn.base import clone

from .._input.arrays import check_aligned, check_fitted_order, index_marks
from .._input.spaces import Metric, Space, is_precomputed, warn_if_for_categories
from .._runtime.parallel import checkpoint
from ..homology import Filtration
from ._base import Framing, Matcher
from ._comparison import Comparison
from ._docs import with_shared_docs
from ._setup import Landmarks, Setup, Side


def _count_rows(side: Space | Filtration) -> int:
    return side.n if isinstance(side, Space) else side.n_vertices


def _check_same_rows(n_x: int, n_y: int, name: str) -> None:
    if n_x != n_y:
        raise ValueError(
            f"X has {n_x} rows and {name} has {n_y}, but persistent extension compares two views "
            "of the same rows. Give both every row, or use AnalogousBars for two sets of points."
        )


def _warn_unless_covered(x: Space, new: Filtration, landmarks: Landmarks, old: Filtration) -> None:
    """The fitted Y ties a new X to the fitted landmarks, which were not chosen for it."""
    nearest = np.full(x.n, np.inf)
    for row in landmarks.indices.tolist():
        checkpoint()
        x.approach(row, nearest)
    if nearest.max() / new._scale > 2 * landmarks.cover_radius / old._scale:
        warnings.warn(
            f"The fitted landmarks cover the new X only to within {nearest.max():.3g}, so they "
            "may misrepresent it. Pass Y too, to have new landmarks chosen.",
            UserWarning,
            stacklevel=2,
        )


def compare_views(setup: Setup, x: Space | Filtration, y: Space | Filtration) -> Comparison:
    """Two spaces or filtrations on the same rows, with the same landmarks."""
    _check_same_rows(_count_rows(x), _count_rows(y), "Y")
    spaces = [view for view in (x, y) if isinstance(view, Space)]
    if len(spaces) < 2 and setup.n_landmarks is not None:
        raise ValueError("n_landmarks cannot subsample a Filtration. Set it to None.")
    setup.require_room(spaces)
    sides = setup.sides(*spaces) if len(spaces) == 2 else [Side(_count_rows(x))] * 2
    filtrations = {
        name: setup.rips(view, side) if isinstance(view, Space) else view
        for name, view, side in zip("XY", (x, y), sides, strict=True)
    }
    return Comparison(filtrations, dict(zip("XY", sides, strict=True)))


def reduce_again(reducer: Any, X: Any) -> Any:
    """New rows under a fitted reducer. One that cannot take them, such as TSNE, is fitted anew."""
    return (
        reducer.transform(X) if hasattr(reducer, "transform") else clone(reducer).fit_transform(X)
    )


def metric_of_reduced(metric: Metric, metric_y: Metric | None) -> Metric:
    """A reducer gives coordinates, even where it takes distances."""
    if metric_y is not None:
        return metric_y
    warn_if_for_categories(metric, "the reducer's output", 'Set metric_y="euclidean".')
    return "euclidean" if is_precomputed(metric) else metric


@with_shared_docs
class PersistentExtension(Matcher, Framing):
    """Match the bars of two views of the same rows, such as data and its PCA.

    ========================  ==========================================================
    `fit` is given            It compares
    ========================  ==========================================================
    ``X, Y``                  X with Y, which has the same rows. A 1-D Y is one column.
    ``X``, with `reducer`     X with the reducer's output. ``y`` goes to the reducer.
    ``X``                     X under `metric` with X under `metric_y`.
    ``X, cross=cross``        X with the witness complex of `cross` on X's rows, which
                              is then the side "Y". ``Y``, if given, holds the witnesses.
    ========================  ==========================================================

    X and Y may also be `~skanalogous.homology.Filtration` objects, which are used as they are.

    Parameters
    ----------
    reducer : transformer, optional
        A clone of it is fitted, and makes Y. It needs only ``fit_transform``.
    source : {"X", "Y"}, default="X"
        The side whose bars are selected. Choose "Y" to find invented loops.
    <parameters>

    Attributes
    ----------
    <attributes>
    reducer_ : transformer
        The fitted clone, with `reducer`.
    Y_ : ndarray
        Its output, with `reducer`.

    See Also
    --------
    AnalogousBars : For two different sets of points.

    Examples
    --------
    >>> from sklearn.decomposition import PCA
    >>> from skanalogous.datasets import make_circle
    >>> X = make_circle(200, n_features=10, random_state=0)
    >>> PersistentExtension(reducer=PCA(2)).fit(X).matches_
    [<Match: preserved, x_bar=0, y_bar=0>]
    """

    _title = "Persistent extension"

    def __init__(
        self,
        *,
        reducer: Any = None,
        source: str = "X",
        dimension: int = 1,
        coeff: int = 2,
        metric: Metric = "euclidean",
        metric_y: Metric | None = None,
        bars: Any = "auto",
        psi: str | float = "terminal",
        output: str = "table",
        max_edge_length: float | None = None,
        n_landmarks: int | None = None,
        max_memory: float | None = None,
        n_jobs: int | None = None,
        random_state: Any = None,
        verbose: bool | int = False,
    ) -> None:
        self.reducer, self.source = reducer, source
        self.dimension, self.coeff, self.metric, self.metric_y = dimension, coeff, metric, metric_y
        self.bars, self.psi, self.output = bars, psi, output
        self.max_edge_length, self.n_landmarks = max_edge_length, n_landmarks
        self.max_memory, self.n_jobs = max_memory, n_jobs
        self.random_state, self.verbose = random_state, verbose

    def _second(self, y: Any, Y: Any) -> Any:
        return super()._second(y, Y) if self.reducer is None else Y

    def _compare(self, setup: Setup, x: Any, X: Any, y: Any, cross: Any, Y: Any) -> Comparison:
        second = self._second(y, Y)
        self._makes_y, self._index = second is None and cross is None, index_marks(X)
        if self.reducer is None:
            return self._pair(setup, x, X, second, cross)
        if not self._makes_y:
            raise ValueError(
                "reducer makes Y, so Y and cross have no place. Give one or the other."
            )
        if not hasattr(self.reducer, "fit_transform"):
            raise TypeError(
                f"reducer={self.reducer!r} has no fit_transform. Give a transformer such as PCA(2)."
            )
        setup.require_room([x, x] if isinstance(x, Space) else [])
        reducer = clone(self.reducer)
        reduced = reducer.fit_transform(X, y)
        comparison = self._with_reduced(setup, x, reduced)
        comparison.by_products = {"reducer_": reducer, "Y_": reduced}
        return comparison

    def _with_reduced(self, setup: Setup, x: Any, reduced: Any) -> Comparison:
        metric = metric_of_reduced(self.metric, self.metric_y)
        return compare_views(
            setup, x, setup.space(reduced, metric, "reducer's output", allow_1d=True)
        )

    def _pair(self, setup: Setup, x: Any, X: Any, second: Any, cross: Any) -> Comparison:
        check_aligned(X, second, cross, same_rows=cross is None)
        if cross is not None:
            return self._with_witnesses(setup, x, second, cross)
        if second is None and self.metric_y is None:
            return compare_views(setup, x, x)
        y = X if second is None else second
        if not isinstance(y, Filtration):
            y = setup.space(y, self._metric_y, "Y", allow_1d=True)
        return compare_views(setup, x, y)

    def _with_witnesses(self, setup: Setup, x: Any, witnesses: Any, cross: Any) -> Comparison:
        if not isinstance(x, Space):
            raise TypeError("X is a Filtration, so give WitnessFiltration(cross) as Y, not cross.")
        n_witnesses = None
        if witnesses is not None:
            n_witnesses = setup.space(witnesses, self._metric_y, "Y", allow_1d=True).n
        matrix = setup.cross(cross, x.n, n_witnesses)
        setup.require_room([x], matrix.shape)
        (side,) = setup.sides(x)
        witness = setup.witness(matrix, side, Side(matrix.shape[1]))
        return Comparison({"X": setup.rips(x, side), "Y": witness}, {"X": side})

    def _compare_again(self, setup: Setup, x: Any, X: Any, second: Any, cross: Any) -> Comparison:
        if second is not None or cross is not None:
            return self._pair(setup, x, X, second, cross)
        if hasattr(self, "reducer_"):
            return self._with_reduced(setup, x, reduce_again(self.reducer_, X))
        if self._makes_y:
            return self._pair(setup, x, X, None, None)
        fitted = self._comparison
        side = fitted.sides["X"]
        _check_same_rows(_count_rows(x), side.n_rows, "the fitted Y")
        check_fitted_order(X, self._index)
        filtration = setup.rips(x, side) if isinstance(x, Space) else x
        if side.landmarks is not None:
            _warn_unless_covered(x, filtration, side.landmarks, fitted.filtrations["X"])
        comparison = Comparison({"X": filtration}, {})
        comparison.reuse("Y", fitted.barcodes["Y"])
        return comparison
