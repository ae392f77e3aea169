import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.distance import cdist
from scipy.stats import binom
from sklearn.decomposition import PCA

from skanalogous import AnalogousBars, PersistentExtension
from skanalogous._persistence.derived import Relabelled
from skanalogous._persistence.rips import RipsComplex
from skanalogous._persistence.tree_rips import TreeRipsComplex
from skanalogous._runtime.facade import core_of, facade_of
from skanalogous.datasets import make_circle, make_sphere
from skanalogous.homology import Filtration, RipsFiltration, WitnessFiltration
from skanalogous.matching import extend_bar
from skanalogous.metrics import permutation_test

X = make_circle(300, random_state=0)


def test_pvalues_of_noise_and_of_a_loop():
    rng = np.random.default_rng(0)
    noise = np.concatenate(
        [RipsFiltration(rng.random((400, 2))).barcode().pvalues for _ in range(30)]
    )
    assert 0.02 < np.mean(noise < 0.05) < 0.07
    for points in (X, make_circle(100, noise=0, random_state=0)):
        pvalues = RipsFiltration(points).barcode().pvalues
        assert pvalues[0] < 1e-6
        assert (pvalues[1:] * len(pvalues) > 0.05).all()
    with pytest.raises(ValueError, match="only for Rips bars"):
        _ = WitnessFiltration(cdist(X, X[:9])).barcode().pvalues


@pytest.mark.parametrize("method", [None, "similarity", "feature"])
@pytest.mark.slow
def test_unrelated_pairs_are_rejected_at_the_nominal_rate(method):
    """Few points, so that chance matches are common and the test has something to get wrong."""
    pvalues = []
    for seed in range(200):
        first, second, third, fourth = (
            make_circle(12, noise=0.15, random_state=4 * seed + i) for i in range(4)
        )
        if method is None:
            estimator = PersistentExtension(bars=1).fit(first, second)
        else:
            estimator = AnalogousBars(method=method, bars=1).fit(
                first, second, cdist(third, fourth)
            )
        pvalues.append(permutation_test(estimator, n_permutations=19, random_state=seed).pvalue)
    assert min(pvalues) < 1
    for level in (0.05, 0.2):
        assert np.sum(np.array(pvalues) <= level) <= binom.ppf(0.99, 200, level)


def test_preserved_circles_are_significant():
    high = make_circle(300, n_features=30, random_state=0)
    for estimator in (
        PersistentExtension().fit(X, 3 * X),
        PersistentExtension(source="Y").fit(X, X * [2, 1]),
        PersistentExtension(reducer=PCA(2)).fit(high),
        AnalogousBars().fit(X, X[:40]),
        AnalogousBars(method="feature").fit(X, X[:40]),
    ):
        result = permutation_test(estimator, n_permutations=49, random_state=0)
        assert result.pvalue == result.pvalues[0] == 0.02


def test_no_barcode_is_computed_and_threads_agree(monkeypatch):
    estimator = PersistentExtension(bars=4).fit(X, X + 0.1 * X[::-1])
    monkeypatch.delattr(Filtration, "barcode")
    for kind in (RipsComplex, TreeRipsComplex):
        monkeypatch.setattr(kind, "reduce", None)
    one, two = (
        permutation_test(estimator, n_permutations=9, n_jobs=n, random_state=0) for n in (1, 2)
    )
    assert one.null_distribution.shape == (9, 4)
    assert_array_equal(one.null_distribution, two.null_distribution)


@pytest.mark.parametrize("dimension", [0, 1, 2])
def test_a_shuffle_equals_reducing_shuffled_rows(dimension):
    rng = np.random.default_rng(0)
    points = make_sphere(40, noise=0.1, random_state=0)
    order = rng.permutation(40)
    scrambled = (points + 0.05 * rng.normal(size=points.shape))[np.argsort(order)]
    source, target = (RipsFiltration(p).barcode(dimension, 3) for p in (points, scrambled))
    view = facade_of(core_of(target).seen_from(Relabelled(core_of(target.filtration), order)))
    direct = RipsFiltration(scrambled[order]).barcode(dimension, 3)
    found, expected = (
        [(e.birth, e.death) for e in (extend_bar(source, i, t) for i in range(len(source)))]
        for t in (view, direct)
    )
    assert any(birth < death for birth, death in expected)
    assert_allclose(found, expected)


@pytest.mark.parametrize(("coeff", "n_loops"), [(2, 2), (3, 0)])
def test_rotation_group_has_its_known_loops_among_near_ties(shared_data, coeff, n_loops):
    points = np.load(shared_data / "data" / "o3_1024.npz")["X"]
    assert len(RipsFiltration(points).barcode(1, coeff).prominent) == n_loops
