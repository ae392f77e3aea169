"""Every public entrance, as a function from data to a barcode or a score."""

from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.distance import pdist, squareform
from sklearn.preprocessing import FunctionTransformer

from skanalogous import (
    AnalogousBars,
    PersistentExtension,
    make_topology_scorer,
    topology_preservation_score,
)
from skanalogous._checks.table import Table
from skanalogous._input.measuring import measured
from skanalogous._input.metrics import MetricChoice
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


def space_of(data, metric, params=None, **settings):
    """What the door makes of an X."""
    return measured(Table(data, "X"), MetricChoice(metric, params), None, **settings)


def follow(message, code, **names):
    """Run code that a message gives word for word, and return the names that it leaves."""
    names = {"np": np} | names
    for line in [code] if isinstance(code, str) else code:
        assert line in str(message)
        try:
            names["_"] = eval(line, names)
        except SyntaxError:
            exec(line, names)
    return names


def refusal(work, *arguments, **options):
    """The message of the error that `work` raises."""
    with pytest.raises((TypeError, ValueError, MemoryError)) as caught:
        work(*arguments, **options)
    return str(caught.value)


def warning(work, *arguments, **options):
    """The message of the one warning that `work` gives, which must point at the tests."""
    with pytest.warns(UserWarning) as caught:
        work(*arguments, **options)
    assert all(Path(__file__).parent in Path(found.filename).parents for found in caught)
    (message,) = {str(found.message) for found in caught}
    return message
