"""Every public entrance, as a function from data to a barcode or a score."""

import numpy as np
from scipy.spatial.distance import pdist, squareform
from sklearn.preprocessing import FunctionTransformer

from skanalogous import (
    AnalogousBars,
    PersistentExtension,
    make_topology_scorer,
    topology_preservation_score,
)
from skanalogous.homology import RipsFiltration

SQ = np.array([[0.0, 0], [1, 0], [1, 1], [0, 1]])
D = squareform(pdist(SQ))


def _as_y(kind):
    def barcode(data, metric="euclidean", **options):
        cross = D if kind is AnalogousBars else None
        estimator = kind(metric_y=metric, **options).fit(SQ, data, cross)
        return estimator.barcode_y_

    return barcode


def _low_level(data, metric="euclidean", dimension=1, coeff=2, **options):
    return RipsFiltration(data, metric=metric, **options).barcode(dimension, coeff)


AS_X = {
    "extension": lambda data, **options: PersistentExtension(**options).fit(data).barcode_x_,
    "analogous": lambda data, **options: AnalogousBars(**options).fit(data).barcode_x_,
    "low level": _low_level,
}
# These take data of four rows.
BARCODES = AS_X | {"extension Y": _as_y(PersistentExtension), "analogous Y": _as_y(AnalogousBars)}
SCORES = {
    "score X": lambda data, **options: topology_preservation_score(
        data, SQ, metric_y="euclidean", **options
    ),
    "score Y": lambda data, metric="euclidean", **options: topology_preservation_score(
        SQ, data, metric_y=metric, **options
    ),
    "scorer": lambda data, **options: make_topology_scorer(**options)(
        FunctionTransformer(lambda _: SQ), data
    ),
}
ENTRANCES = BARCODES | SCORES
