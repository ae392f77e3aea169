"""The estimator for two views of the same rows."""

from typing import Any

from .._checks.arguments import check_choice
from .._spaces.base import Metric
from ._base import Matcher, SetOutputBase
from ._docs import with_shared_docs
from ._pairing import Pairing
from ._view_pairing import ViewPairing


@with_shared_docs
class PersistentExtension(Matcher, SetOutputBase):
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
        metric_params: dict[str, Any] | None = None,
        metric_y_params: dict[str, Any] | None = None,
        bars: Any = "auto",
        psi: str | float = "terminal",
        output: str = "table",
        max_edge_length: float | None = None,
        n_landmarks: int | None = None,
        landmarks: Any = "farthest",
        max_memory: float | None = None,
        n_jobs: int | None = None,
        random_state: Any = None,
        verbose: bool | int = False,
    ) -> None:
        self.reducer = reducer
        self.source = source
        self.dimension = dimension
        self.coeff = coeff
        self.metric = metric
        self.metric_y = metric_y
        self.metric_params = metric_params
        self.metric_y_params = metric_y_params
        self.bars = bars
        self.psi = psi
        self.output = output
        self.max_edge_length = max_edge_length
        self.n_landmarks = n_landmarks
        self.landmarks = landmarks
        self.max_memory = max_memory
        self.n_jobs = n_jobs
        self.random_state = random_state
        self.verbose = verbose

    def _plan(self) -> tuple[Pairing[Any], Any, str]:
        source = check_choice(self.source, "source", ("X", "Y"))
        return ViewPairing(self.reducer is not None), self.reducer, source
