"""The part of the estimators' docstrings that is the same for both."""

from typing import TypeVar

Estimator = TypeVar("Estimator", bound=type)

PARAMETERS = """\
dimension : int, default=1
    The degree of reduced homology: 0 for gaps between clusters, 1 for loops, 2 for voids. From
    3 on, the work grows with ``n_samples ** (dimension + 1)``.
coeff : int, default=2
    The prime, up to 65521, modulo which cycles are counted. A loop wound twice is zero for 2.
metric : str or callable, default="euclidean"
    Whatever :func:`sklearn.metrics.pairwise_distances` takes, or "precomputed". On a neighbour
    graph of the points: "resistance" or "diffusion", which see a loop through many noisy
    dimensions, and "geodesic". With "connectivity", X is itself a graph of affinities.
    "lagged_correlation" is for rows that are time series: 1 minus their mean cross-correlation
    over the lags from ``-max_lag`` to ``max_lag``.
metric_y : str or callable, optional
    The metric of Y. By default a reducer's output has the reducer's ``output_metric``, or else is
    Euclidean. So is a second view after a graph metric, unless it is X itself. Any other Y has X's
    `metric`; two sets in one space then share one graph.
metric_params, metric_y_params : dict, optional
    The metric's keyword arguments, such as ``{"p": 3}``. "resistance", "diffusion" and
    "geodesic" take "n_neighbors", the "metric" that finds them and its own arguments, and for
    diffusion the number of steps "t". "lagged_correlation" needs "max_lag", in columns. A Y that
    has X's metric has its parameters too.
bars : {"auto", "all"}, int or array-like, default="auto"
    The bars to match. "auto" takes the prominent bars and any infinite ones. Where none stands
    out, it takes the faint ones that the other side reveals, or else the five longest. An int takes
    that many of the longest. A list gives indices, and rows of (birth, death) give the bars with
    those ends, to float32 accuracy. In dimension 0, the one row [0, inf] that other libraries add
    is skipped, since reduced homology lacks it.
psi : {"terminal", "birth", "prominent"} or float, default="terminal"
    Where in its life a bar is taken: at the last value before its death, at its birth, or at
    the value given. "prominent" differs from "terminal" only in the feature-centric method,
    where it keeps a sum of long witness bars whole.
output : {"table", "matrix", "samples", "phases"}, default="table"
    What `transform` returns: a row per match; X's bars by Y's bars; each sample's distance to
    the nearest vertex of each match's cycle; or the cosine and sine of its phase on each match's
    loop. With the last two, ``bars=k`` always gives columns for k matches, and an entry is 0
    where there is no cycle or no phase.
max_edge_length : float, optional
    Stop every filtration at this value. Bars alive there are infinite and marked
    `Barcode.censored`.
n_landmarks : int, optional
    Work on a subsample of this size. Results still use the given rows' indices. By default all
    rows are used, and the result is exact. A sparse precomputed graph is then measured by its
    shortest paths.
landmarks : {"farthest", "dense", "random"} or array-like of int, default="farthest"
    How `n_landmarks` rows are chosen. Farthest points give the least cover radius, but seek out
    outliers. "dense" follows the bulk of X, and avoids them. An array lists rows of X, and
    needs no `n_landmarks`.
max_memory : float, optional
    Refuse work estimated at more than this many bytes. By default, at more than is free.
n_jobs : int, optional
    Threads, for the barcodes and then the extensions. None is 1, unless in a
    :obj:`joblib.parallel_config` context, and -1 is all cores.
random_state : int or RandomState, optional
    Seeds the choice of landmarks. None is the same as 0, so fits repeat.
verbose : bool or int, default=False
    Show progress on standard error."""

ATTRIBUTES = """\
barcode_x_, barcode_y_ : Barcode
matches_ : list of Match
    One for each selected bar, in the order selected.
landmarks_ : dict
    The `~skanalogous.estimators.Landmarks` of "X" and "Y". Empty where the result is exact.
n_features_in_ : int
feature_names_in_ : ndarray of str
    Only where X has string column names."""


def with_shared_docs(estimator: Estimator) -> Estimator:
    """Fill in the lines <parameters> and <attributes>."""
    for mark, text in (("<parameters>", PARAMETERS), ("<attributes>", ATTRIBUTES)):
        if doc := estimator.__doc__:
            before = doc[: doc.index(mark)]
            estimator.__doc__ = doc.replace(mark, text.replace("\n", before[before.rindex("\n") :]))
    return estimator
