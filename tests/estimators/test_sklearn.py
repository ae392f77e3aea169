"""The estimators as scikit-learn sees them."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
import sklearn
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone
from sklearn.cluster import KMeans
from sklearn.decomposition import PCA
from sklearn.exceptions import NotFittedError
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import pairwise_distances
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils import estimator_checks, get_tags
from sklearn.utils.estimator_checks import parametrize_with_checks

from skanalogous import AnalogousBars, PersistentExtension
from skanalogous.datasets import make_circle

ESTIMATORS = [PersistentExtension, AnalogousBars]
X = make_circle(120, n_features=4, random_state=0)


@parametrize_with_checks([kind(output="samples") for kind in ESTIMATORS])
def test_checks_with_a_row_per_sample(estimator, check):
    check(estimator)


def expected_failures(estimator):
    per_row = (
        "check_transformer_general",
        "check_transformer_data_not_an_array",
        "check_methods_sample_order_invariance",
    )
    failures = dict.fromkeys(per_row, "presumes an output row per input row")
    if isinstance(estimator, PersistentExtension):
        subsets = ("check_methods_subset_invariance", "check_fit_idempotent")
        failures |= dict.fromkeys(subsets, "transforms a subset of the rows")
    elif estimator.output == "clusters":
        failures["check_methods_subset_invariance"] = "transforms a subset of the rows"
    return failures


@pytest.mark.filterwarnings("ignore:y looks like class labels")
@parametrize_with_checks(
    [kind(output=output) for kind in ESTIMATORS for output in ("table", "clusters")],
    expected_failed_checks=expected_failures,
)
def test_checks_with_a_row_per_match(estimator, check):
    check(estimator)


@pytest.mark.filterwarnings("ignore:X (has|does not have valid) feature names")
@pytest.mark.parametrize("kind", ESTIMATORS)
@pytest.mark.parametrize(
    "check",
    [
        "check_dataframe_column_names_consistency",
        "check_get_feature_names_out_error",
        "check_transformer_get_feature_names_out",
        "check_transformer_get_feature_names_out_pandas",
        "check_set_output_transform",
        "check_set_output_transform_pandas",
        "check_global_output_transform_pandas",
        "check_set_output_transform_polars",
    ],
)
@pytest.mark.filterwarnings("ignore::sklearn.exceptions.UndefinedMetricWarning")
def test_checks_of_names_and_frames(kind, check):
    getattr(estimator_checks, check)(kind.__name__, kind(output="samples", bars=2))


@pytest.mark.parametrize("kind", ESTIMATORS)
@pytest.mark.parametrize(("name", "frame"), [("pandas", pd.DataFrame), ("polars", pl.DataFrame)])
def test_table_as_a_frame(kind, name, frame):
    data = pd.DataFrame(X, columns=list("abcd"), index=np.arange(len(X)) + 7)
    estimator = kind(bars=1).set_output(transform=name)
    for table in (estimator.fit_transform(data), estimator.transform(), estimator.transform(data)):
        assert isinstance(table, frame)
        assert len(table) == 1
        assert list(table.columns)[:6] == [
            "x_bar",
            "x_birth",
            "x_death",
            "y_bar",
            "y_birth",
            "y_death",
        ]
    assert list(estimator.feature_names_in_) == list("abcd")


def test_nested_parameters_and_clone():
    estimator = PersistentExtension(reducer=PCA(2)).set_params(reducer__n_components=1)
    fitted = clone(estimator).fit(X)
    assert fitted.reducer_.n_components_ == 1
    assert not hasattr(fitted.reducer, "components_")
    assert fitted.summary().statuses == ["lost"]
    clustered = AnalogousBars(clusterer=KMeans(2)).set_params(clusterer__n_clusters=9).fit(X)
    assert clustered.Y_.shape == (9, 4)


@pytest.mark.parametrize("kind", ESTIMATORS)
def test_tags_and_unfitted_use(kind):
    assert get_tags(kind(metric="precomputed")).input_tags.pairwise
    assert not get_tags(kind()).input_tags.pairwise
    for method in ("transform", "score", "summary", "get_feature_names_out"):
        with pytest.raises(NotFittedError):
            getattr(kind(), method)()


def test_pipeline_after_pca():
    pipeline = make_pipeline(StandardScaler(), PCA(2), PersistentExtension(source="Y"))
    table = pipeline.fit_transform(X, X)
    assert_array_equal(table[:, [0, 3]], [[0, 0]])
    assert_allclose(pipeline.transform(X), table)
    assert pipeline.score(X, X) == 1


def test_pipeline_after_kmeans():
    pipeline = make_pipeline(KMeans(20, random_state=0), AnalogousBars(input="cluster_distances"))
    table = pipeline.fit_transform(X, X)
    assert_allclose(table, AnalogousBars().fit_transform(X, pipeline[0].cluster_centers_))
    assert_array_equal(pipeline.transform(X), table)
    assert pipeline.score(X, X) == 1
    with pytest.raises(ValueError, match="without its points"):
        pipeline.transform(X[:50])
    pipeline.set_params(analogousbars__output="samples")
    assert_array_equal(pipeline.transform([[0, 0, 0, 0], X[0]])[:, 0] > 0.5, [True, False])


@pytest.mark.parametrize("routing", [False, True])
def test_y_and_cross_pass_through_a_pipeline(routing):
    Y = make_circle(40, n_features=4, random_state=0)
    cross = pairwise_distances(X, Y)[::-1]
    expected = AnalogousBars().fit_transform(StandardScaler().fit_transform(X), Y, cross)
    prefix = "" if routing else "analogousbars__"
    given = {f"{prefix}Y": Y, f"{prefix}cross": cross}
    labels = np.arange(len(X)) % 2
    with sklearn.config_context(enable_metadata_routing=routing):
        pipeline = make_pipeline(StandardScaler(), AnalogousBars())
        assert_array_equal(pipeline.fit_transform(X, labels, **given), expected)
        assert_array_equal(pipeline.fit(X, **given)[-1].transform(), expected)
        if routing:
            assert_array_equal(pipeline.transform(X, **given), expected)
            assert pipeline.score(X, **given) == pipeline[-1].score()


def test_samples_in_the_middle_of_a_pipeline():
    rng = np.random.default_rng(0)
    points = np.vstack([make_circle(200, random_state=0), rng.normal(scale=0.1, size=(40, 2)) + 3])
    labels = np.arange(240) >= 200
    step = PersistentExtension(reducer=PCA(2), bars=300, output="samples")
    assert step.fit_transform(points).shape == (240, 300)
    assert cross_val_score(make_pipeline(step, LogisticRegression()), points, labels).min() == 1
