"""Odd shapes and values give an answer or a clear error. Meant for the sanitized build too."""

import pickle
from itertools import islice

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.spatial.distance import squareform

from skanalogous import AnalogousBars, PersistentExtension

EXTREMES = [0.0, -0.0, 5e-324, 1e-310, 1e-160, 1.0, 1 + 2**-52, 2.0, 1e160, 1.7e308, np.inf]
SIZES = st.sampled_from([1, 2, 3, 4, 5, 8, 13, 63, 64, 65])


def draw_values(rng, shape):
    kind = rng.integers(4)
    if kind == 0:
        return rng.choice(rng.choice(EXTREMES, rng.integers(1, 6)), shape)
    if kind == 1:
        return rng.integers(3, size=shape).astype(float)
    values = rng.random(shape) * rng.choice([1e-300, 1, 1e300])
    return np.where(rng.random(shape) < 0.7, np.inf, values) if kind == 2 else values


def draw_side(rng, n, metric):
    if metric != "precomputed":
        shape = n, rng.integers(1, 4)
        return np.minimum(draw_values(rng, shape), 1e300) * rng.choice([-1, 1], shape)
    matrix = squareform(draw_values(rng, n * (n - 1) // 2))
    return sparse.csr_matrix(matrix) if rng.random() < 0.3 else matrix


# Some of these matrices look like adjacency matrices, or like similarities.
@pytest.mark.filterwarnings("ignore::UserWarning")
@settings(max_examples=6 * settings.default.max_examples)
@given(
    seed=st.integers(0, 2**32),
    n=SIZES,
    m=SIZES,
    kind=st.sampled_from(["rips", "witness", "similarity", "feature"]),
    options=st.fixed_dictionaries(
        {
            "metric": st.sampled_from(["precomputed", "precomputed", "euclidean"]),
            "dimension": st.sampled_from([0, 1, 1, 1, 2, 3]),
            "coeff": st.sampled_from([2, 3, 65521]),
            "source": st.sampled_from("XY"),
            "psi": st.sampled_from(["terminal", "birth", "prominent"]),
            "max_edge_length": st.sampled_from([None, None, 0, 1, np.inf]),
        }
    ),
)
def test_hostile_input(seed, n, m, kind, options):
    rng = np.random.default_rng(seed)
    if options["dimension"] > 1:
        n, m = min(n, 11), min(m, 11)
    X, cross = draw_side(rng, n, options["metric"]), draw_values(rng, (n, m))
    Y = draw_side(rng, n if kind == "rips" else m, options["metric"])
    if kind in ("rips", "witness"):
        estimator = PersistentExtension(bars=3, **options)
    else:
        estimator = AnalogousBars(bars=3, method=kind, **options)
    estimator.fit(X, Y, None if kind == "rips" else cross)
    estimator = pickle.loads(pickle.dumps(estimator))
    assert len(estimator.summary().statuses) == len(estimator.transform()) <= 3
    assert not np.isnan(estimator.transform()[:, -1]).any()
    if max(n, m) < 60:
        assert 0 <= estimator.score() <= 1
    for match in estimator.matches_:
        for extension in filter(None, (match.to_x, match.to_y, match.to_cross)):
            if extension.exists:
                found = extension.target.homology_class(extension.cycle, extension.birth)
                assert found.representation == extension.baseline
                classes = extension.at(extension.birth)
                assert all(member in classes for member in islice(classes, 3))
