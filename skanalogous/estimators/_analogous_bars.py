"""The estimator for two different sets of points."""

from typing import Any

from .._checks.arguments import check_choice
from .._spaces.base import Metric
from ._base import Matcher, SetOutputBase
from ._docs import with_shared_docs
from ._pairing import Pairing
from ._set_pairing import ClusterDistancePairing, SetPairing


@with_shared_docs
class AnalogousBars(Matcher, SetOutputBase):
    """Match the bars of two sets of points, such as data and its centroids.

    ========================  ==========================================================
    `fit` is given            It compares
    ========================  ==========================================================
    ``X, Y, cross``           X with Y, through `cross`, of shape (len(X), len(Y)).
    ``X, Y``                  The same, with `cross` computed by `metric`.
    ``X, labels``             X with its clusters' means, or their medoids where a mean
                              does not suit the metric. The label -1 is noise.
    ``X``, with `clusterer`   X with the ``cluster_centers_``, or else as for its labels.
    ``X``                     X with ``4 * sqrt(len(X))`` farthest points of itself.
    ========================  ==========================================================

    Parameters
    ----------
    method : {"similarity", "feature"}, default="similarity"
        "similarity" selects bars of the witness complex, and asks which bars of X and Y each
        relates. "feature" selects bars of `source`, and asks what each becomes.
    source : {"X", "Y"}, default="X"
        The side whose bars are selected, with ``method="feature"``.
    clusterer : estimator, optional
        A clone of it is fitted, and makes Y. It needs only ``fit_predict``. Where it ends a
        pipeline, Euclidean distances to its centres are measured after the earlier steps.
    input : {"points", "cluster_distances"}, default="points"
        With "cluster_distances", for a pipeline step after KMeans, the first argument is
        ``KMeans.transform``'s output and serves as `cross`. The second holds the points, which
        are the side X. Y is the mean of each cluster's nearest points.
    <parameters>

    Attributes
    ----------
    <attributes>
    barcode_cross_ : Barcode
        Of the witness complex, with cycles on X's rows. Its ``dual`` has them on Y's.
    clusterer_ : estimator
        The fitted clone, with `clusterer`.
    Y_ : ndarray
        Where Y was made from X: its points, with X's columns and in the order of the sorted
        labels; or where X is a matrix or a graph, its rows of X.

    See Also
    --------
    PersistentExtension : For two views of the same rows.

    Examples
    --------
    >>> from sklearn.cluster import KMeans
    >>> from skanalogous.datasets import make_circle
    >>> X = make_circle(200, random_state=0)
    >>> AnalogousBars(clusterer=KMeans(12, random_state=0)).fit(X).matches_
    [<Match: preserved, x_bar=0, y_bar=0, cross_bar=0>]
    """

    _title = "Analogous bars"

    def __init__(
        self,
        *,
        method: str = "similarity",
        source: str = "X",
        clusterer: Any = None,
        input: str = "points",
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
        self.method = method
        self.source = source
        self.clusterer = clusterer
        self.input = input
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
        method = check_choice(self.method, "method", ("similarity", "feature"))
        source = check_choice(self.source, "source", ("X", "Y"))
        takes_points = (
            check_choice(self.input, "input", ("points", "cluster_distances")) == "points"
        )
        pairing = (SetPairing if takes_points else ClusterDistancePairing)(
            self.clusterer is not None
        )
        return pairing, self.clusterer, "cross" if method == "similarity" else source
