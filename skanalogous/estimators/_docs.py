"""The part of the estimators' docstrings that is the same for both."""

from typing import TypeVar

Estimator = TypeVar("Estimator", bound=type)

PARAMETERS = """\
dimension : int, default=1
    What the bars stand for: 1 for loops, 2 for voids such as the inside of a sphere, and 0 for
    the gaps between clusters. From 3 on, the work grows with ``n_samples ** (dimension + 1)``.
coeff : int, default=2
    A prime up to 65521. Going around a loop this many times counts as not going around it. So
    with 2, a loop that the other side winds twice is lost.
metric : str or callable, default="euclidean"
    The distance between rows of X.

    - Any metric of :func:`sklearn.metrics.pairwise_distances`.
    - "resistance" or "diffusion": distances through a graph of each row's neighbours. They find
      loops that noise in many columns hides.
    - "geodesic": the shortest path through such a graph.
    - "lagged_correlation": for rows that are time series, with a column for each time. It is 1
      minus their mean cross-correlation over the lags from ``-max_lag`` to ``max_lag``.
    - "precomputed": X is a matrix or a sparse graph of distances.
    - "connectivity": X is a graph in which a larger entry means nearer.
metric_y : str or callable, optional
    The distance between rows of Y. By default Y has the metric of X, with two exceptions. A
    reducer's output is Euclidean, unless the reducer has an ``output_metric``. And under
    "resistance", "diffusion", "geodesic" or "connectivity", a second view of the same rows is
    Euclidean, unless it equals X. Two sets of points in one space share one graph of neighbours.
metric_params, metric_y_params : dict, optional
    The metric's keyword arguments, such as ``{"p": 3}``. "resistance", "diffusion" and
    "geodesic" take "n_neighbors", and the "metric" that finds the neighbours, with its own
    arguments. "diffusion" also takes its number of steps, "t". "lagged_correlation" needs
    "max_lag", in columns. With ``"center": True`` it removes each row's mean, which traces with a
    baseline need. A Y that takes its metric from X takes these arguments too.
bars : {"auto", "all"}, int or array-like, default="auto"
    Which bars to select for matching.

    - "auto": the *prominent* bars, which stand out from noise, and any that never die. If none
      is prominent, those that the other side shows clearly, or failing that the five longest.
    - "all": every bar.
    - An int: that many of the longest.
    - A list of int: the bars with those indices.
    - Rows of (birth, death), as from ripser: the bars with those ends, to float32 accuracy. In
      dimension 0, the extra row [0, inf] that other libraries list is skipped.
psi : {"terminal", "birth", "prominent"} or float, default="terminal"
    The scale at which a loop is carried to the other side: just before its death ("terminal"),
    at its birth, or at the scale given. "prominent" differs from "terminal" only in
    `AnalogousBars` with ``method="feature"``. Try it there if two loops get the same partner.
output : {"table", "matrix", "samples", "phases", "clusters"}, default="table"
    What `transform` returns. "table" and "matrix" describe the matches. "samples" and "phases"
    give features for each row, and so suit the middle of a pipeline. With "clusters", `fit` matches
    clusters and computes no barcode, so it suits data of any size. The parameters about bars and
    landmarks then play no part.
max_edge_length : float, optional
    The largest scale to look at. A bar that is still alive there gets an infinite death, and is
    marked in `Barcode.censored`.
n_landmarks : int, optional
    For large data, seek bars among only this many rows, the *landmarks*. Results still refer to
    rows by their indices in the whole data. With landmarks, the distances in a sparse precomputed
    graph are its shortest paths. By default all rows are used, and the bars are exact.
landmarks : {"farthest", "dense", "random"} or array-like of int, default="farthest"
    How the landmarks are chosen. "farthest" spreads them evenly, but picks outliers. "dense"
    follows the bulk of X, and avoids outliers. An array lists rows of X, and needs no
    ``n_landmarks``.
max_memory : float, optional
    In bytes. Work that is estimated to need more is refused. By default, the free memory.
n_jobs : int, optional
    The number of threads. None is 1, unless in a :obj:`joblib.parallel_config` context, and -1
    is all cores.
random_state : int or RandomState, optional
    Seeds the choice of landmarks. None is the same as 0, so fits repeat.
verbose : bool or int, default=False
    Show progress on standard error."""

ATTRIBUTES = """\
barcode_x_, barcode_y_ : Barcode
    All the bars of each side, longest first.
matches_ : list of Match
    What became of each selected bar, in the order selected.
landmarks_ : dict of Landmarks
    The landmarks of the sides "X" and "Y". It is empty if all rows were used.
n_features_in_ : int
    The number of columns of X.
feature_names_in_ : ndarray of str
    Their names, if X has column names that are strings."""


def with_shared_docs(estimator: Estimator) -> Estimator:
    """Fill in the lines <parameters> and <attributes>."""
    for mark, text in (("<parameters>", PARAMETERS), ("<attributes>", ATTRIBUTES)):
        if doc := estimator.__doc__:
            before = doc[: doc.index(mark)]
            estimator.__doc__ = doc.replace(mark, text.replace("\n", before[before.rindex("\n") :]))
    return estimator
