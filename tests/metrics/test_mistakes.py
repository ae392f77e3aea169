"""Mistakes with the scores and the tests of confidence get a remedy that works."""

from inspect import signature

import numpy as np
import pytest
from scipy import sparse
from scipy.spatial.distance import cdist
from sklearn.decomposition import PCA
from sklearn.frozen import FrozenEstimator
from sklearn.manifold import Isomap
from sklearn.neighbors import KNeighborsTransformer
from sklearn.pipeline import make_pipeline

from skanalogous import AnalogousBars, PersistentExtension, compare_embeddings
from skanalogous.datasets import make_circle
from skanalogous.metrics import (
    make_topology_scorer,
    permutation_test,
    stability,
    topology_preservation_report,
    topology_preservation_score,
)

X = make_circle(100, random_state=0)


def test_an_unknown_option_is_blamed_on_the_function_that_was_called():
    with pytest.raises(TypeError, match=r"topology_preservation_score\(\) got an .* 'metrics'"):
        topology_preservation_score(X, X, metrics="cosine")
    with pytest.raises(TypeError, match=r"make_topology_scorer\(\) got an unexpected .* 'bars'"):
        make_topology_scorer(bars=2)


@pytest.mark.parametrize(
    "function", [topology_preservation_score, make_topology_scorer, compare_embeddings]
)
def test_a_signature_names_each_option_as_the_report_does(function):
    own, shared = (signature(f).parameters for f in (function, topology_preservation_report))
    options = [name for name, p in shared.items() if p.kind is p.KEYWORD_ONLY]
    assert [own[name] for name in options] == [shared[name] for name in options]
    assert not any(p.kind is p.VAR_KEYWORD for p in own.values())


def test_a_matcher_scores_itself():
    with pytest.raises(TypeError, match="Leave scoring out"):
        make_topology_scorer()(PersistentExtension(reducer=PCA(2)).fit(X), X)


def test_the_reference_may_be_a_graph_that_the_pipeline_makes():
    graph, isomap = (
        KNeighborsTransformer(n_neighbors=15),
        Isomap(n_neighbors=10, metric="precomputed"),
    )
    scorer = make_topology_scorer(metric="precomputed", reference_step=-1)
    assert scorer(make_pipeline(graph, isomap).fit(X), X) > 0.9


@pytest.mark.parametrize("n_landmarks", [None, 50])
def test_stability_refuses_a_y_of_other_rows(n_landmarks):
    fitted = PersistentExtension(n_landmarks=n_landmarks).fit(X, X)
    with pytest.raises(ValueError, match="Give the data of"):
        stability(fitted, X, X[:60])


def test_stability_refuses_a_reordered_view():
    with pytest.raises(ValueError, match="y is not what the estimator was fitted with"):
        stability(PersistentExtension().fit(X, X), X, X[::-1])


def test_stability_does_not_add_up_an_entry_that_is_listed_twice():
    Y = make_circle(60, random_state=1)
    distances = cdist(X, Y)
    once = sparse.coo_array(np.where(distances < 0.9, distances, 0))
    # Only half of the entries are repeated, so that a sum would be more than a change of scale.
    listed = np.append(np.arange(once.nnz), np.flatnonzero(X[once.row, 0] > 0).repeat(20))
    twice = sparse.coo_array((once.data[listed], (once.row[listed], once.col[listed])), once.shape)
    fitted = AnalogousBars().fit(X, Y, once)
    first, second = (
        stability(fitted, X, Y, cross, n_resamples=3, random_state=0) for cross in (once, twice)
    )
    assert first.scores.tolist() == second.scores.tolist()


def test_wrappers_are_seen_through():
    frozen = FrozenEstimator(PersistentExtension().fit(X, X))
    assert permutation_test(frozen, n_permutations=9, random_state=0).pvalue == 0.1
    assert stability(frozen, X, X, n_resamples=2, random_state=0).recurrence.tolist() == [1]
