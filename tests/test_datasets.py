import numpy as np
import pytest
from numpy.testing import assert_array_equal

from skanalogous import datasets
from skanalogous.homology import RipsFiltration


@pytest.mark.parametrize(
    ("name", "options", "dimension", "n_features"),
    [
        ("circle", {"n_features": 9}, 1, 1),
        ("torus", {}, 1, 2),
        ("torus", {"flat": False, "n_samples": 1500}, 1, 2),
        ("trefoil", {}, 1, 1),
        ("cylinder", {}, 1, 1),
        ("ring_of_clusters", {}, 1, 1),
        ("sphere", {"n_samples": 80}, 2, 1),
        ("rotating_image", {}, 1, 1),
        ("rotating_image", {"image": "china"}, 1, 1),
    ],
)
def test_shapes_have_their_topology(name, options, dimension, n_features):
    make = getattr(datasets, f"make_{name}")
    X = make(random_state=0, **options)
    assert len(RipsFiltration(X).barcode(dimension).prominent) == n_features
    assert_array_equal(make(random_state=0, **options), X)
    assert not np.array_equal(make(random_state=1, **options), X)


def test_frames_turn_by_their_angles():
    X, angles = datasets.make_rotating_image(4, size=9, return_angles=True, random_state=0)
    frames = X[np.argsort(angles)].reshape(4, 9, 9)
    np.testing.assert_allclose(np.rot90(frames[0], 2), frames[2], atol=1e-9)


@pytest.mark.parametrize("option", [{"n_samples": 0}, {"noise": -1}, {"n_features": 1}])
def test_bad_options(option):
    with pytest.raises(ValueError, match=next(iter(option))):
        datasets.make_circle(**option)
