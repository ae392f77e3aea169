"""The part of the estimators' docstrings that is the same for both."""

from typing import TypeVar

Estimator = TypeVar("Estimator", bound=type)

PARAMETERS = """\
dimension : int, default=1
    The degree of reduced homology: 0 for gaps between clusters, 1 for loops, 2 for voids. From
    2 on, the work grows with ``n_samples ** (dimension + 1)``.
coeff : int, default=2
    The prime, up to 65521, modulo which cycles are counted. A loop wound twice is zero for 2.
metric : str or callable, default="euclidean"
    Whatever :func:`sklearn.metrics.pairwise_distances` takes, or "precomputed".
metric_y : str or callable, optional
    The metric of Y. By default, as `metric`.
bars : {"auto", "all"}, int or array-like, default="auto"
    The bars to match. "auto" takes the prominent bars, or the five longest where none stands
    out, and any infinite ones. An int takes that many of the longest. A list gives indices, and
    rows of (birth, death) give the bars with those ends, to float32 accuracy.
psi : {"terminal", "birth", "prominent"} or float, default="terminal"
    Where in its life a bar is taken: at the last value before its death, at its birth, or at
    the value given. "prominent" differs from "terminal" only in the feature-centric method,
    where it keeps a sum of long witness bars whole.
output : {"table", "matrix", "samples"}, default="table"
    What `transform` returns: a row per match; X's bars by Y's bars; or each sample's distance
    to the nearest vertex of each match's cycle. With "samples", ``bars=k`` always gives k
    columns, and a column that has no cycle is 0.
max_edge_length : float, optional
    Stop every filtration at this value. Bars alive there are infinite and marked
    `Barcode.censored`.
n_landmarks : int, optional
    Work on a farthest-point subsample of this size. Results still use the given rows' indices.
    By default all rows are used, and the result is exact.
max_memory : float, optional
    Refuse work estimated at more than this many bytes. By default, at more than is free.
n_jobs : int, optional
    Threads, for the barcodes and then the extensions. None is 1, unless in a
    :obj:`joblib.parallel_config` context, and -1 is all cores.
random_state : int or RandomState, optional
    Picks the first landmark. None is the same as 0, so fits repeat.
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
