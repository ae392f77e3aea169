"""What a search hands over is never taken for something else."""

import numpy as np
import pytest
import sklearn
from sklearn.cluster import KMeans
from sklearn.decomposition import PCA, KernelPCA
from sklearn.manifold import SpectralEmbedding
from sklearn.metrics.pairwise import euclidean_distances, rbf_kernel
from sklearn.model_selection import GridSearchCV, cross_val_score
from sklearn.neighbors import kneighbors_graph
from sklearn.pipeline import make_pipeline

from skanalogous import AnalogousBars, PersistentExtension, make_topology_scorer
from skanalogous.datasets import make_circle

from ..users import refusal

X = make_circle(160, n_features=4, random_state=0)
Y = PCA(2).fit_transform(X)
KERNEL = rbf_kernel(X, gamma=2)
ALL_ROWS = [(np.arange(160),) * 2]


def search(estimator, cv=2, **options):
    return GridSearchCV(estimator, {}, cv=cv, error_score="raise", **options)


@pytest.mark.parametrize("cv", [2, 3])
@pytest.mark.parametrize(
    ("estimator", "given"),
    [
        (PersistentExtension(), {"Y": Y}),
        (PersistentExtension(), {"cross": euclidean_distances(X, X[:40] + 0.01)}),
        (make_pipeline(PCA(2), PersistentExtension()), {"persistentextension__Y": X}),
        (
            make_pipeline(KMeans(9, random_state=0), AnalogousBars(input="cluster_distances")),
            {"analogousbars__Y": X},
        ),
    ],
)
def test_a_fold_never_meets_the_training_y(estimator, given, cv):
    assert "enable_metadata_routing=True" in refusal(search(estimator, cv).fit, X, **given)
    assert search(estimator, ALL_ROWS).fit(X, **given).best_score_ > 0.8


def test_the_remedies_work_and_new_coordinates_still_meet_it():
    assert "search.fit(X, Y)" in refusal(
        cross_val_score, PersistentExtension(), X, params={"Y": Y}, cv=2, error_score="raise"
    )
    expected = search(PersistentExtension()).fit(X, Y).best_score_
    with sklearn.config_context(enable_metadata_routing=True):
        assert search(PersistentExtension()).fit(X, Y=Y).best_score_ == expected > 0.9
    assert PersistentExtension().fit(X, Y=Y).score(2 * X) == 1


@pytest.mark.parametrize("cv", [2, 3, ALL_ROWS])
def test_a_kernel_is_never_read_as_coordinates(cv):
    reducer = KernelPCA(2, kernel="precomputed")
    message = refusal(search(reducer, cv, scoring=make_topology_scorer()).fit, KERNEL)
    assert 'metric="connectivity"' in message
    assert "cv=[(rows, rows)]" in message
    scorer = make_topology_scorer(metric="connectivity")
    assert search(reducer, ALL_ROWS, scoring=scorer).fit(KERNEL).best_score_ > 0.9


@pytest.mark.parametrize("matrix", [KERNEL, kneighbors_graph(X, 30)], ids=["kernel", "graph"])
@pytest.mark.filterwarnings("ignore:Array is not symmetric")
def test_a_fold_that_happens_to_be_square(matrix):
    reducer = SpectralEmbedding(affinity="precomputed", random_state=0)
    for each in (
        search(reducer, scoring=make_topology_scorer(metric="connectivity")),
        search(PersistentExtension(reducer=reducer, metric="connectivity")),
    ):
        assert "no affinities among its own rows" in refusal(each.fit, matrix)
        assert each.set_params(cv=ALL_ROWS).fit(matrix).best_score_ > 0.9


@pytest.mark.filterwarnings("ignore:The scoring .* does not support sample_weight")
def test_several_scorers_with_weights():
    scorer, weights = make_topology_scorer(), np.ones(160)
    kmeans = KMeans(9, random_state=0)
    lone = search(kmeans, scoring=scorer).fit(X, sample_weight=weights)
    both = search(kmeans, scoring={"t": scorer}, refit="t").fit(X, sample_weight=weights)
    assert both.best_score_ == lone.best_score_ > 0.5
