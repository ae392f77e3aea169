"""An embedding's own metric, the rows that it has no place for, and its array afterwards."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from sklearn.datasets import make_blobs
from sklearn.pipeline import make_pipeline

from skanalogous import (
    AnalogousBars,
    PersistentExtension,
    compare_clusters,
    compare_embeddings,
    make_topology_scorer,
    topology_preservation_score,
)
from skanalogous.datasets import make_circle
from skanalogous.homology import RipsFiltration

from ..users import refusal, warning
from .stand_ins import Curved, Disconnecting, SphericalUmap, flattened

X = make_circle(120, n_features=4, random_state=0)
Y = flattened(X)


def without(rows, points=Y):
    return np.where(np.isin(np.arange(len(points)), rows)[:, None], np.nan, points)


@pytest.mark.parametrize("reducer", [SphericalUmap(), make_pipeline(SphericalUmap())])
def test_an_embedding_on_a_sphere(reducer):
    fitted = PersistentExtension(reducer=reducer).fit(X)
    assert fitted.summary().statuses == ["preserved"]
    assert_array_equal(fitted.Y_, SphericalUmap().fit_transform(X))
    assert fitted.score(X[:100]) == make_topology_scorer(dimension=1)(reducer, X) == 1
    assert compare_embeddings(X, {"sphere": reducer}).statuses == {"sphere": ["preserved"]}
    assert PersistentExtension(reducer=reducer, metric_y="haversine").fit(X).score() == 1


def test_an_output_metric_is_used_or_warned_of():
    fitted = PersistentExtension(reducer=Curved("manhattan")).fit(X)
    assert_array_equal(fitted.barcode_y_, RipsFiltration(Y, metric="manhattan").barcode())
    for metric in ("hyperboloid", "haversine", np.hypot):
        assert "Set metric_y" in warning(PersistentExtension(reducer=Curved(metric)).fit, X)
        assert PersistentExtension(reducer=Curved(metric), metric_y="euclidean").fit(X).score() == 1


@pytest.mark.parametrize(
    "work",
    [
        lambda: PersistentExtension().fit(X, without([0, 1, 2])).score(),
        lambda: PersistentExtension(metric="nan_euclidean").fit(X, without([0, 1, 2])).score(),
        lambda: PersistentExtension(reducer=Disconnecting()).fit(X).score(),
        lambda: topology_preservation_score(X, without([0, 1, 2])),
        lambda: make_topology_scorer()(Disconnecting(), X),
        lambda: compare_clusters(X, Disconnecting()).score,
    ],
)
def test_a_few_rows_of_nan(work):
    with pytest.warns(UserWarning, match="only NaN in 3 of its 120 rows"):
        assert work() > 0.9


def test_unplaced_rows_cost_what_misplaced_ones_do():
    arc = np.flatnonzero(Y[:, 0] > 0.6)
    with pytest.warns(UserWarning, match="count as misplaced"):
        report = compare_embeddings(X, {"arc": without(arc), "all": Y * np.nan, "whole": Y})
    assert report.statuses == {"arc": ["lost"], "all": ["lost"], "whole": ["preserved"]}
    assert not report.clusters["arc"].row_scores[arc].any()


def test_unplaced_rows_among_clusters_in_any_order():
    points, labels = make_blobs(200, centers=[[0, 0], [0, 20], [20, 0]], random_state=0)
    gaps, order = without(np.flatnonzero(labels == 0), points), np.arange(200)[::-1]
    with pytest.warns(UserWarning, match="count as misplaced"):
        first, second = (
            compare_clusters(points[rows], gaps[rows], labels=labels[rows])
            for rows in (slice(None), order)
        )
    assert first.label_statuses[0] == "lost"
    assert first.score == second.score < 0.5
    assert not first.row_scores[labels == 0].any()


def test_empty_rows_elsewhere_are_not_sent_to_nan_euclidean():
    for work in (
        lambda: PersistentExtension().fit(without([5])),
        lambda: PersistentExtension(metric="nan_euclidean").fit(without([5])),
        lambda: AnalogousBars().fit(Y, without([5])),
    ):
        assert "nothing else in 1 of its rows. Drop" in refusal(work)


@pytest.mark.parametrize("options", [{}, {"metric_y": "resistance"}, {"metric": "resistance"}])
def test_a_report_draws_the_points_that_it_judged(options):
    pyplot = pytest.importorskip("matplotlib.pyplot")
    data, given = Y.copy(), 2 * Y
    report = compare_embeddings(
        data, {"given": given, "same": data, "made": Curved(None)}, **options
    )

    def drawn():
        display = report.plot()
        pyplot.close(display.figure_)
        return [np.array(ax.collections[0].get_offsets()) for ax in display.axes_.values()]

    before = drawn()
    given[:] = data[:] = report.embeddings["made"][:] = 0
    assert_array_equal(drawn(), before)
