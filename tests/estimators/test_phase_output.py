"""output="phases"."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.distance import cdist, pdist
from sklearn.cluster import KMeans
from sklearn.decomposition import PCA
from sklearn.linear_model import LinearRegression
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.utils import estimator_checks
from sklearn.utils.estimator_checks import parametrize_with_checks

from skanalogous import AnalogousBars, PersistentExtension

from ..phases.shapes import error, on_circle, ring

ESTIMATORS = [PersistentExtension, AnalogousBars]
X, ANGLES = ring(300, 0.05)
NEW, NEW_ANGLES = ring(200, 0.05, seed=1)


def angles_of(output):
    output = np.asarray(output)
    return np.arctan2(output[:, 1], output[:, 0])


@parametrize_with_checks([kind(output="phases") for kind in ESTIMATORS])
def test_scikit_learns_checks(estimator, check):
    check(estimator)


@pytest.mark.filterwarnings("ignore:X (has|does not have valid) feature names")
@pytest.mark.parametrize("kind", ESTIMATORS)
@pytest.mark.parametrize(
    "check",
    [
        "check_transformer_get_feature_names_out",
        "check_transformer_get_feature_names_out_pandas",
        "check_set_output_transform_pandas",
        "check_set_output_transform_polars",
    ],
)
def test_checks_of_names_and_frames(kind, check):
    getattr(estimator_checks, check)(kind.__name__, kind(output="phases", bars=2))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", ESTIMATORS)
def test_new_rows_are_placed_in_the_fitted_frame(kind):
    estimator = kind(output="phases")
    fitted = estimator.fit_transform(X)
    assert_allclose(fitted, on_circle(estimator.matches_[0].x_phase), atol=1e-9)
    held_out = estimator.transform(NEW)
    assert error(angles_of(held_out), NEW_ANGLES) < 8
    assert error(angles_of(np.vstack([fitted, held_out])), np.append(ANGLES, NEW_ANGLES)) < 8
    assert_array_equal(pickle.loads(pickle.dumps(estimator)).transform(NEW), held_out)


def test_a_frame_with_zeros_where_there_is_no_phase():
    train = on_circle(np.arange(20) * np.pi / 10)
    estimator = PersistentExtension(output="phases", bars=2).set_output(transform="pandas")
    rows = pd.DataFrame([[0, 1], [50, 0]], index=["near", "far"], columns=["a", "b"])
    result = estimator.fit(pd.DataFrame(train, columns=["a", "b"])).transform(rows)
    assert list(result.index) == ["near", "far"]
    assert list(result)[:3] == [f"persistentextension{end}" for end in ("0_cos", "0_sin", "1_cos")]
    assert_allclose(result, [[0, 1, 0, 0], [0, 0, 0, 0]], atol=1e-7)


def test_precomputed_distances_give_the_same():
    points = PersistentExtension(output="phases").fit(X)
    estimator = PersistentExtension(output="phases", metric="precomputed")
    assert_allclose(estimator.fit_transform(pdist(X)), points.transform(X), atol=1e-6)
    estimator.fit(cdist(X, X))
    assert_allclose(estimator.transform(cdist(NEW, X)), points.transform(NEW), atol=1e-6)


def test_after_kmeans_rows_are_placed_among_the_centres():
    last = AnalogousBars(input="cluster_distances", output="phases")
    pipeline = make_pipeline(KMeans(20, random_state=0), last).fit(X, X)
    assert error(angles_of(pipeline.transform(NEW)), NEW_ANGLES) < 8


def test_a_linear_model_predicts_a_periodic_target():
    rng = np.random.default_rng(0)
    curled = np.hstack([on_circle(2 * ANGLES), 1.2 * on_circle(3 * ANGLES)])
    data, target = curled + rng.normal(0, 0.05, curled.shape), np.sin(ANGLES + 1)
    phases = PersistentExtension(reducer=PCA(2), output="phases", bars=1)
    assert cross_val_score(make_pipeline(phases, LinearRegression()), data, target).min() > 0.9
    assert cross_val_score(LinearRegression(), data, target).max() < 0.1


def test_only_loops_have_phases():
    with pytest.raises(ValueError, match=r'output="phases" is for loops.*Use dimension=1'):
        PersistentExtension(output="phases", dimension=0).fit_transform(X)
