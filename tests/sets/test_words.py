"""match_clusters, against what is known of both sets."""

import importlib
import runpy
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.distance import cdist
from scipy.special import softmax
from sklearn.cluster import KMeans
from sklearn.datasets import load_digits, make_blobs, make_circles

from skanalogous import match_clusters

from ..clusters.shapes import types
from ..sweeps import sweep

KNOWN = runpy.run_path(Path(__file__).parents[2] / "examples/benchmarks/set_pairs.py")
SEEDS = pytest.mark.parametrize("seed", range(3))


def matched(first, second, **options):
    return match_clusters(first[0], second[0], labels=first[1], labels_y=second[1], **options)


@pytest.mark.parametrize("has_labels", sweep([True, False]))
@pytest.mark.parametrize("name", KNOWN["PAIRS"])
def test_known_fates(name, has_labels):
    pairs = (KNOWN["PAIRS"][name](np.random.default_rng(seed)) for seed in range(10))
    assert sum(KNOWN["is_right"](pair, has_labels) for pair in pairs) >= 9


def test_each_word_on_the_digits():
    X, digit = load_digits(return_X_y=True)
    half = np.random.default_rng(0).random(len(X)) < 0.5
    x, y = half & (digit != 4), ~half & (digit != 7)
    found = matched(
        (X[x], np.where(digit == 6, 0, digit)[x]), (X[y], np.where(digit == 5, 3, digit)[y])
    )
    kept = dict.fromkeys([1, 2, 8, 9], "preserved")
    assert found.statuses == kept | {0: "split", 3: "merged", 5: "merged", 7: "lost"}
    assert found.statuses_y == kept | {0: "split", 6: "split", 3: "merged", 4: "new"}
    assert (sorted(found.partners[0]), found.partners[5], found.partners[7]) == ([0, 6], [3], [])
    assert set(found.strengths) == {(x, y) for x, each in found.partners.items() for y in each}
    assert min(found.strengths.values()) > 0.8


@SEEDS
def test_a_small_group_that_joins_a_large_one_is_merged(seed):
    first, (Y, truth) = (types([[0, 0], [12, 0]], [500, 40], s) for s in (seed, seed + 10))
    assert matched(first, (Y, 0 * truth)).statuses == {0: "merged", 1: "merged"}


@pytest.mark.parametrize("n_columns", [2, 10])
def test_one_piece_is_split_into_all_the_labels_that_divide_it(n_columns):
    X, Y = np.random.default_rng(0).normal(size=(2, 1500, n_columns))
    found = match_clusters(X, Y, labels_y=KMeans(10, n_init=1, random_state=0).fit_predict(Y))
    assert found.statuses_y == dict.fromkeys(range(10), "split")


@pytest.mark.parametrize("share", [0.5, 0.2])
def test_a_smaller_sample_merges_the_clusters_that_it_does_not_show(share):
    X, are_clean = load_digits().data, []
    for rng in map(np.random.default_rng, range(10)):
        in_y = rng.random(len(X)) < share
        found = match_clusters(X[~in_y], X[in_y])
        words = [*found.statuses.values(), *found.statuses_y.values()]
        n_excused = sum(line.endswith("too small to tell") for line in str(found).splitlines())
        are_clean.append(words.count("lost") + words.count("new") == n_excused)
    assert sum(are_clean) >= 9


@SEEDS
def test_a_smaller_sample_still_shows_a_loss(seed):
    first = types([[0, 0], [20, 0], [0, 20], [20, 20]], [600, 500, 400, 30], seed)[0]
    found = match_clusters(first, types([[0, 0], [20, 0]], [120, 100], seed + 10)[0])
    assert found.partners == {0: [0], 1: [1], 2: [], 3: []}
    lines = [line for line in str(found).splitlines() if " lost" in line]
    assert [line.endswith("too small to tell") for line in lines] == [False, True]


@SEEDS
def test_many_small_labels_are_merged_in_two_clusters(seed):
    rng = np.random.default_rng(seed)
    centres = rng.normal(0, 0.7, (26, 16)) + 3 * (np.arange(26) % 2)[:, None]
    X, Y = (np.repeat(centres, n, 0) + rng.normal(size=(26 * n, 16)) for n in (25, 17))
    labels = np.repeat(np.arange(26), 25)
    found, back = match_clusters(X, Y, labels=labels), match_clusters(Y, X, labels_y=labels)
    assert found.statuses_y == {0: "merged", 1: "merged"}
    assert list(found.statuses.values()).count("merged") >= 24
    assert back.strengths == {(y, x): each for (x, y), each in found.strengths.items()}


def test_coarse_labels_beside_fine_ones():
    X, digit = load_digits(return_X_y=True)
    half = np.random.default_rng(0).random(len(X)) < 0.5
    found = matched((X[half], digit[half]), (X[~half], digit[~half] % 2))
    assert found.partners == {each: [each % 2] for each in range(10)}


@SEEDS
@pytest.mark.parametrize("n_columns", [2, 10, 50])
def test_a_group_beside_a_kept_one_is_new_and_no_part_of_it(n_columns, seed):
    first = types([[0, 0], [0, 20]], [200] * 2, seed, n_columns)
    second = types([[0, 0], [0, 20], [7, 0]], [200] * 3, seed + 10, n_columns)
    assert matched(first, second).statuses_y == {0: "preserved", 1: "preserved", 2: "new"}


@SEEDS
def test_the_inner_ring_is_not_the_outer(seed):
    X, ring = make_circles(600, noise=0.04, factor=0.5, random_state=seed)
    assert match_clusters(X[ring == 0], X[ring == 1]).partners == {0: []}


@SEEDS
def test_a_large_shift_is_taken_out_and_told(seed):
    centres = np.random.default_rng(seed).normal(0, 8, (5, 10))
    first, (Y, truth) = types(centres, [80] * 5, seed), types(centres[1:], [80] * 4, seed + 10)
    found = matched(first, (Y + 30, truth))
    assert found.partners == {0: [], 1: [0], 2: [1], 3: [2], 4: [3]}
    assert "shifted as a whole" in found
    assert "shifted" not in matched(first, (Y, truth))


@SEEDS
def test_groups_in_a_row_are_not_each_taken_for_the_next(seed):
    first = types([[0], [12], [24]], [100] * 3, seed)
    second = types([[12], [24], [36]], [100] * 3, seed + 10)
    assert matched(first, second).partners == {0: [], 1: [0], 2: [1]}


@SEEDS
def test_one_far_group_is_no_shift_of_another(seed):
    first, second = types([[0]], [200], seed), types([[30]], [200], seed + 10)
    found = matched(first, second)
    assert (found.statuses, found.statuses_y, found.score) == ({0: "lost"}, {0: "new"}, 0)


@SEEDS
def test_a_group_that_drifts_is_doubtful_before_it_is_lost(seed):
    first = types([[0, 0], [100, 0], [0, 100]], [200] * 3, seed, 2)
    found = [
        matched(first, types([[far, 0], [100, 0], [0, 100]], [200] * 3, seed + 10, 2))
        for far in (0, 4, 14)
    ]
    assert [each.statuses[0] for each in found] == ["preserved", "preserved", "lost"]
    assert found[0].strengths[0, 0] > 0.9 > 0.8 > found[1].strengths[0, 0]
    assert ["doubtful" in each for each in found] == [False, True, False]


@pytest.mark.parametrize("unit", [0.01, 1.01, 100])
@pytest.mark.parametrize(("far", "word"), [(4, "preserved"), (15, "lost")])
def test_a_cross_in_any_units_allows_the_same_drift(far, word, unit):
    first = types([[0, 0], [100, 0], [0, 100]], [200] * 3, 0, 2)
    second = types([[far, 0], [100, 0], [0, 100]], [200] * 3, 1, 2)
    found = matched(first, second, cross=unit * cdist(first[0], second[0]))
    assert found.statuses == {0: word, 1: "preserved", 2: "preserved"}


def test_unrelated_groups_in_the_plane_are_seldom_taken_for_shifted_ones():
    def blobs(seed):
        return make_blobs(240, centers=4, cluster_std=0.5, random_state=seed)

    assert sum("shifted" in matched(blobs(s), blobs(100 + s)) for s in range(30)) <= 1


@SEEDS
def test_a_large_shift_in_the_plane_stands_a_loss(seed):
    centres = np.array([[0, 0], [20, 3], [5, 30], [40, 45]])
    first, (Y, truth) = types(centres, [80] * 4, seed, 2), types(centres[1:], [80] * 3, 9, 2)
    assert matched(first, (Y + 9, truth)).partners == {0: [], 1: [0], 2: [1], 3: [2]}


@SEEDS
def test_very_tight_groups_stand_a_shift(seed):
    rng, truth = np.random.default_rng(seed), np.arange(400) % 8
    X, Y = (softmax(rng.normal(0, 2.5, (400, 8)) + 11 * np.eye(8)[truth], 1) for _ in "XY")
    found = matched((X, truth), (Y + rng.normal(0, 0.05, 8), truth))
    assert found.partners == {group: [group] for group in range(8)}


@pytest.mark.parametrize(("k", "words"), [(2, "merged"), (4, "preserved"), (16, "split")])
def test_the_centres_of_kmeans_are_each_a_group(k, words):
    X = types([[0, 0], [12, 0], [60, 0], [72, 0]], [150] * 4)[0]
    centres = KMeans(k, n_init=5, random_state=0).fit(X).cluster_centers_
    found, back = match_clusters(X, centres), match_clusters(centres, X)
    assert set(found.statuses.values()) == set(found.statuses_y.values()) == {words}
    assert found.labels_y.tolist() == list(range(k))
    assert f"Y has {k} centres" in found
    assert back.strengths == {(y, x): each for (x, y), each in found.strengths.items()}
    assert (found.score > 0.99) == (k == 4)


@SEEDS
def test_centres_that_were_fitted_to_other_rows(seed):
    old, new = (types([[0, 0], [20, 0], [0, 20]], [40] * 3, s)[0] for s in (seed, seed + 10))
    centres = KMeans(3, n_init=5, random_state=0).fit(old).cluster_centers_
    assert match_clusters(new, centres).statuses_y == dict.fromkeys(range(3), "preserved")
    assert "labels_y=range(len(Y))" in match_clusters(new, centres + 2)


def test_a_subsample_is_no_set_of_centres():
    X = types([[0, 0], [12, 0]], [400] * 2, n_columns=2)[0]
    assert match_clusters(X, X[::8]).statuses_y == {0: "preserved", 1: "preserved"}


def test_last_months_centres():
    X, truth = types([[0, 0], [20, 0], [0, 20]], [100] * 3)
    centres = np.pad([[20.0, 0], [0, 0], [0.5, 0.5], [90, 90]], [(0, 0), (0, 8)])
    found = matched((X, truth), (centres, range(4)))
    assert {x: sorted(each) for x, each in found.partners.items()} == {0: [1, 2], 1: [0], 2: []}


@pytest.mark.parametrize("shift", [0, 0.5, 1])
def test_the_trials(shift, shared_data, monkeypatch):
    monkeypatch.syspath_prepend(shared_data / "cluster_trials")
    trials = importlib.import_module("two_sets")
    folders = [shared_data / f"{kind}_trials" / "data" for kind in ("cluster", "layout")]
    ours, means = (trials.judged(folders, f, shift) for f in (trials.ours, trials.nearest_mean))
    assert all(ours[kind] >= means[kind] for kind in means)
