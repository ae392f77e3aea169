"""The estimator for two views of the same rows."""

from typing import Any

from .._checks.arguments import check_choice
from .._spaces.base import Metric
from ._base import Matcher, SetOutputBase
from ._cluster_fits import ClusterFit, ViewFit
from ._docs import with_shared_docs
from ._pairing import Pairing
from ._view_pairing import ViewPairing


@with_shared_docs
class PersistentExtension(Matcher, SetOutputBase):
    """Match loops or clusters between two views of the same rows, such as data and its PCA.

    The two views are the *sides* X and Y. On each, rows are joined once they are nearer than a
    growing scale, so that loops appear and later fill in. A loop's *bar* is the range of scales
    from its birth to its death. This estimator selects bars of one side, and finds the bar of the
    other side that each lives on as: its *partner*. After `fit`, start with `summary`.

    With ``output="clusters"``, it matches clusters instead, as `~skanalogous.compare_clusters`
    does. Y may then be labels too.

    ==================================  ======================================================
    Call                                Y is
    ==================================  ======================================================
    ``fit(X, Y)``                       The given Y. A 1-D Y is one column.
    ``fit(X)``, with ``reducer``        The reducer's output. Any ``y`` goes to the reducer.
    ``fit(X)``                          X itself, measured by ``metric_y``.
    ``fit(X, cross=cross)``             The rows of X, joined once some column of ``cross`` is
                                        near to them all. ``Y``, if given, has a point for
                                        each column.
    ==================================  ======================================================

    X and Y may also be `~skanalogous.homology.Filtration` objects, which are used as they are.

    Parameters
    ----------
    reducer : transformer, optional
        Such as ``PCA(2)``. A clone of it is fitted to X, and its output is Y. It needs only
        ``fit_transform``.
    source : {"X", "Y"}, default="X"
        The side whose bars are selected. "X" asks which loops Y kept, and "Y" which it invented.
    <parameters>

    Attributes
    ----------
    <attributes>
    clusters_ : ClusterReport
        With ``output="clusters"``, what became of the clusters of ``source``, which the report
        calls X. There are then no barcodes or matches.
    reducer_ : transformer
        The fitted clone of ``reducer``, if there is one.
    Y_ : ndarray
        That clone's output.

    See Also
    --------
    AnalogousBars : For two different sets of points.
    skanalogous.compare_embeddings : For several embeddings at once, and for clusters too.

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

    def _cluster_fit(self) -> type[ClusterFit]:
        return ViewFit
