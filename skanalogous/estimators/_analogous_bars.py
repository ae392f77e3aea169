"""The estimator for two different sets of points."""

from typing import Any

from .._checks.arguments import check_choice
from .._spaces.base import Metric
from ._base import Matcher, SetOutputBase
from ._cluster_fits import ClusterDistanceFit, ClusterFit, SetFit
from ._docs import with_shared_docs
from ._pairing import Pairing
from ._set_pairing import ClusterDistancePairing, SetPairing


@with_shared_docs
class AnalogousBars(Matcher, SetOutputBase):
    """Match loops or clusters between two sets of points, such as data and its cluster centres.

    The two sets are the *sides* X and Y. On each, points are joined once they are nearer than a
    growing scale, so that loops appear and later fill in. A loop's *bar* is the range of scales
    from its birth to its death.

    The sides share no rows. What links them is the *cross-dissimilarity* ``cross``, which says how
    far each point of X is from each point of Y. It has bars of its own, the *cross bars*, for loops
    that run through both sets. This estimator matches bars of X and Y through those. After `fit`,
    start with `summary`.

    With ``output="clusters"``, it matches clusters instead, as `~skanalogous.match_clusters` does.
    Where Y is the centres of a clustering, each centre is a cluster of its own.

    ==================================  ======================================================
    Call                                Y is
    ==================================  ======================================================
    ``fit(X, Y, cross)``                The given Y. ``cross`` has shape (len(X), len(Y)).
    ``fit(X, Y)``                       The given Y. ``cross`` is computed by ``metric``.
    ``fit(X, labels)``                  Each cluster's mean, or its most central row if a mean
                                        does not suit the metric. The label -1 is noise.
    ``fit(X)``, with ``clusterer``      Its ``cluster_centers_``, or else as for its labels.
    ``fit(X)``                          ``4 * sqrt(len(X))`` evenly spread rows of X.
    ==================================  ======================================================

    Parameters
    ----------
    method : {"similarity", "feature"}, default="similarity"
        "similarity" asks which loops the two sets share: it selects cross bars, and seeks each in X
        and in Y. "feature" asks what became of one side's loops: it selects bars of ``source``, and
        follows each to the other side.
    source : {"X", "Y"}, default="X"
        The side whose bars are selected, with ``method="feature"``.
    clusterer : estimator, optional
        Such as ``KMeans(20)``. A clone of it is fitted to X, and its centres are Y. It needs only
        ``fit_predict``. If it is a pipeline, Euclidean distances to the centres are measured after
        the earlier steps.
    input : {"points", "cluster_distances"}, default="points"
        What the first argument of `fit` holds. Use "cluster_distances" after KMeans in a pipeline,
        and call ``pipeline.fit(X, X)``. The first argument is then each row's distance to each
        centre, and serves as ``cross``. The second is the side X. Y is the mean of the rows that
        are nearest to each centre.
    <parameters>

    Attributes
    ----------
    <attributes>
    barcode_cross_ : Barcode
        The cross bars. Their cycles go through rows of X, and those of its ``dual`` through rows
        of Y.
    clusters_ : ClusterMatching
        With ``output="clusters"``, which cluster is which. There are then no barcodes or matches.
    clusterer_ : estimator
        The fitted clone of ``clusterer``, if there is one.
    Y_ : ndarray
        The points of Y, if they were made from X. Centres are in the order of the sorted labels. If
        X is a matrix of distances or a graph, these are indices of its rows.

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

    def _cluster_fit(self) -> type[ClusterFit]:
        return SetFit if self.input == "points" else ClusterDistanceFit
