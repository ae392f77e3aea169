"""Loops that become one, and loops that are invented."""

import pickle

import matplotlib.pyplot as plt
import numpy as np
import pytest

from skanalogous import (
    AnalogousBars,
    PersistentExtension,
    compare_embeddings,
    topology_preservation_score,
)
from skanalogous.datasets import make_torus
from skanalogous.metrics import permutation_test
from skanalogous.plot import MatchingDisplay

from ..sweeps import sweep
from .shapes import TURN, drawn, in_columns, on_circle


def batches(seed, n_batches=2, n_rows=300, shift=3):
    """One ring, with each batch moved along the last column."""
    angles = np.random.default_rng(seed).uniform(0, TURN, n_rows)
    X, batch = in_columns(on_circle(angles), 10, 0.05, seed), np.arange(n_rows) % n_batches
    X[:, -1] += shift * batch
    return X, angles, batch


@pytest.mark.parametrize("shift", [1.3, 3])
@pytest.mark.parametrize("seed", sweep(range(4)))
def test_merging_scores_between_tearing_and_keeping(seed, shift):
    X, angles, batch = batches(seed, shift=shift)
    fitted = PersistentExtension().fit(X, X[:, :-1])
    assert fitted.summary().statuses == ["merged"] * 2
    assert [match.y_bar for match in fitted.matches_] == [0, 0]
    assert [match.evidence.merged_with for match in fitted.matches_] == [(1,), (0,)]
    assert "as one with X bar 1" in fitted.summary()
    for share in (0.6, 0.87):
        torn = np.column_stack([drawn(np.where(batch, share, 1) * angles, seed), X[:, -1]])
        for dimension in (1, "auto"):
            scores = [
                topology_preservation_score(X, Y, dimension=dimension) for Y in (torn, X[:, :-1], X)
            ]
            assert scores[0] + 0.05 < scores[1] < scores[2] - 0.1


def test_a_ring_that_is_only_an_offset_is_the_counterpart():
    fits = [PersistentExtension().fit(X, X[:, :-1]) for X, *_ in map(batches, range(6))]
    matches = [match for fit in fits for match in fit.matches_ if match.to_y.partner != 0]
    assert matches
    for match in matches:
        assert (match.status, match.y_bar, match.winding) == ("merged", 0, 1)
        assert np.nanmedian(np.cos(match.x_phase - match.y_phase)) > 0.95
        assert len(match.y_cycle.vertices) > 20


def test_the_word_does_not_depend_on_the_selection_or_the_field():
    X, *_ = batches(0, n_batches=3, n_rows=450)
    for options in ({"bars": [2]}, {"coeff": 3}, {"psi": "birth"}, {"n_landmarks": 200}):
        fitted = PersistentExtension(**options).fit(X, X[:, :-1])
        assert set(fitted.summary().statuses) == {"merged"}
        assert len(fitted.matches_[0].evidence.merged_with) == 2
    assert str(pickle.loads(pickle.dumps(fitted)).summary()) == str(fitted.summary())
    assert permutation_test(fitted, n_permutations=19, random_state=0).pvalues.max() == 0.05


def test_identical_rings_merge():
    ring = on_circle(TURN * np.arange(40) / 40)
    X = np.column_stack([np.tile(ring, (2, 1)), np.repeat([0, 3], 40)])
    assert PersistentExtension().fit(X, X[:, :2]).summary().statuses == ["merged"] * 2
    assert PersistentExtension().fit(X, X).summary().statuses == ["preserved"] * 2


@pytest.mark.parametrize("seed", range(3))
def test_two_sets_merge_through_cross(seed):
    X, angles, _ = batches(seed)
    Y = drawn(np.random.default_rng(seed).uniform(0, TURN, 80), seed)
    cross = np.linalg.norm(on_circle(angles)[:, None] - Y, axis=2)
    fitted = AnalogousBars(method="feature", output="matrix").fit(X, Y, cross)
    assert fitted.summary().statuses == ["merged"] * 2
    assert [(match.cross_bar, match.winding) for match in fitted.matches_] == [(0, 1)] * 2
    assert fitted.transform().toarray()[:2, 0].tolist() == [1, 1]


@pytest.mark.parametrize("seed", range(100, 112))
def test_a_flattened_torus_loses_a_loop_and_merges_none(seed):
    X = make_torus(300, random_state=seed)
    assert sorted(PersistentExtension().fit(X, X[:, :2]).summary().statuses) == [
        "lost",
        "preserved",
    ]


class TestInvented:
    angles = np.random.default_rng(0).uniform(0, TURN, 300)
    is_segment = np.arange(300)[:, None] >= 150
    X = np.where(is_segment, np.column_stack([angles + 4, 0 * angles]), drawn(angles, 0))
    Y = drawn(angles, 1) + 5 * is_segment

    def invented_bar(self):
        fitted = PersistentExtension().fit(self.X, self.Y)
        return fitted, 1 - fitted.matches_[0].y_bar

    def test_the_report_and_its_plot_name_it(self):
        report = compare_embeddings(self.X, {"bent": self.Y, "same": self.X})
        _, bar = self.invented_bar()
        assert report.invented == {"bent": [bar], "same": []}
        assert "preserved  1 loop" in report
        assert ">1 loop<" in report._repr_html_()
        axes = report.plot().axes_
        drawn_on = {
            name: [line.get_xydata() for line in ax.lines if line.get_gid() == "invented"]
            for name, ax in axes.items()
        }
        assert not drawn_on["same"]
        assert np.allclose(np.linalg.norm(np.vstack(drawn_on["bent"]) - 5, axis=1), 1, atol=0.2)
        assert "invented: 1 loop" in " ".join(t.get_text() for t in axes["bent"].findobj(plt.Text))
        plt.close("all")

    def test_the_summary_and_the_barcodes_name_it(self):
        fitted, bar = self.invented_bar()
        assert f"invented: Y bar {bar}" in fitted.summary()
        texts = MatchingDisplay.from_estimator(fitted).axes_["Y"].texts
        assert "1 invented bar" in [text.get_text() for text in texts]
        plt.close("all")
