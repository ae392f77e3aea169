"""compare_embeddings, against the estimator and the score that it stands for."""

import pickle
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.distance import cdist
from sklearn.decomposition import PCA
from sklearn.exceptions import UndefinedMetricWarning
from sklearn.preprocessing import StandardScaler

from skanalogous import PersistentExtension, compare_embeddings, topology_preservation_score
from skanalogous._persistence.module import PersistenceModule
from skanalogous.datasets import make_sphere, make_torus

from ..phases.shapes import degrees_apart, on_circle, ring, twelve_rings

plt = pytest.importorskip("matplotlib.pyplot")
pytestmark = pytest.mark.filterwarnings("error")

FLAT, ANGLES = ring(200)
X = np.hstack([FLAT, np.random.default_rng(0).normal(0, 0.03, (200, 3))])
CUT = on_circle(0.6 * ANGLES)


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")


@pytest.fixture(scope="module")
def report():
    return compare_embeddings(X, {"line": PCA(1), "plane": PCA(2), "<cut>": CUT, 7: X})


def artists(ax, gid):
    return [artist for artist in ax.get_children() if artist.get_gid() == gid]


def test_it_agrees_with_the_score_and_the_estimator():
    torus = make_torus(500, random_state=0) * [1.3, 1.3, 1, 1]
    views = {"wide": torus[:, :2], "narrow": torus[:, 2:], "both": torus}
    found = compare_embeddings(torus, views)
    for name, Y in views.items():
        assert found.scores[name] == topology_preservation_score(torus, Y)
        assert found.statuses[name] == PersistentExtension().fit(torus, Y).summary().statuses
    assert found.statuses["narrow"] == ["lost", "preserved"]
    assert found.best == "both"
    assert "narrow, loop 0: scrambled." in found


@pytest.mark.parametrize("options", [{}, {"n_landmarks": 60}, {"metric": "resistance"}], ids=str)
def test_x_is_reduced_once(options, monkeypatch):
    reduced, reduce = [], PersistenceModule.of

    def counting(complex, *arguments):
        reduced.append(complex)
        return reduce(complex, *arguments)

    monkeypatch.setattr(PersistenceModule, "of", counting)
    compare_embeddings(X, {"cut": CUT}, **options)
    for_one = len(reduced)
    found = compare_embeddings(X, {"cut": CUT, "line": PCA(1), "plane": PCA(2)}, **options)
    assert len(reduced) - for_one == for_one + 2
    assert found.best == "plane"


def test_the_table(report):
    lines = str(report).splitlines()
    (pair,) = PersistentExtension().fit(X, CUT).matches_[0].tears
    assert lines[2].split() == ["score", "layout", "loop", "0"]
    assert lines[5].split()[:4] == ["<cut>", f"{report.scores['<cut>']:.2f}", "torn", "lost"]
    assert lines[5].endswith(f"torn between rows {pair[0]} and {pair[1]}")
    cells = ElementTree.fromstring(report._repr_html_().replace("<br>", "")).findall(".//td")
    assert [cell.text for cell in cells[::5]] == ["line", "plane", "<cut>", "7"]
    assert str(pickle.loads(pickle.dumps(report))) == str(report)


def test_the_figure(report):
    display = report.plot()
    assert list(display.axes_) == list(report.scores)
    phase = PersistentExtension().fit(X).barcode_x_.phase(0)
    for name, ax in display.axes_.items():
        (points,) = artists(ax, "phases")
        assert_allclose(points.get_array(), phase)
        assert report.statuses[name][0] in ax.get_title()
        assert len(artists(ax, "tear")) == (name == "<cut>")
    (tear,) = artists(display.axes_["<cut>"], "tear")
    rows = cdist(tear.get_xydata(), CUT).argmin(axis=1)
    assert degrees_apart(ANGLES[rows], 0).max() < 10
    display.figure_.canvas.draw()

    axes = plt.subplots(2, 2)[1]
    assert report.plot(axes, loop=0, legend=False).axes_[7] is axes[1, 1]
    with pytest.raises(ValueError, match="ax must be 4"):
        report.plot(axes[0])
    with pytest.raises(ValueError, match="loop=1 is out of range"):
        report.plot(loop=1)


def test_many_loops_fit_a_terminal_and_one_figure():
    points, angles, labels = twelve_rings(10)
    points += 10 * np.column_stack([labels % 4 + 2 * (labels // 4) * 4, -(labels // 4)])
    Y = np.where(labels[:, None] < 5, points - on_circle(angles) + on_circle(0.6 * angles), points)
    found = compare_embeddings(points, {"five cut": Y})
    assert found.statuses["five cut"].count("preserved") == 7
    assert max(map(len, str(found).splitlines())) <= 100
    ax = found.plot().axes_["five cut"]
    assert len(artists(ax, "tear")) == 5
    assert len(artists(ax, "phases")[0].get_array()) == len(points)


def test_a_loop_that_one_embedding_reveals_is_followed_in_all():
    rng = np.random.default_rng(0)
    angles = rng.uniform(0, 2 * np.pi, 1000)
    noisy = np.pad(on_circle(angles), [(0, 0), (0, 48)]) + rng.normal(0, 0.2, (1000, 50))
    found = compare_embeddings(noisy, {"cut": on_circle(0.6 * angles), "plane": PCA(2)})
    assert found.statuses == {"cut": ["lost"], "plane": ["preserved"]}
    assert "torn between" in found


def test_data_without_a_loop_warns_once():
    blob = np.random.default_rng(0).normal(size=(100, 30))
    for dimension, note in {"auto": "the scores say little", 1: "No loop of X stands out"}.items():
        with pytest.warns(UndefinedMetricWarning) as caught:
            found = compare_embeddings(blob, {1: PCA(1), 2: PCA(2)}, dimension=dimension)
        assert len(caught) == 1
        assert note in found
    found = compare_embeddings(blob[:, :1], {"same": blob[:, :1]})
    assert found.statuses == {"same": []}
    assert "same" in found
    found.plot().figure_.canvas.draw()


def test_voids_and_distances():
    sphere = make_sphere(100, random_state=0)
    found = compare_embeddings(sphere, {2: PCA(2), 3: PCA(3)}, dimension=[1, 2], bars=1)
    assert [statuses[1] for statuses in found.statuses.values()] == ["lost", "preserved"]
    assert "void 0" in found
    options = {"metric": "precomputed", "metric_y": "precomputed", "n_landmarks": 50}
    found = compare_embeddings(cdist(X, X), {"cut": cdist(CUT, CUT)}, **options)
    assert len(artists(found.plot().axes_["cut"], "tear")) == 1


def test_reducers_are_cloned_and_leave_x_alone(capsys):
    data, scaler = 3 * FLAT, StandardScaler(copy=False)
    found = compare_embeddings(data, {"scaled": scaler}, verbose=True)
    assert_allclose(data, 3 * FLAT)
    assert not hasattr(scaler, "mean_")
    assert_allclose(found.embeddings["scaled"].std(axis=0), 1)
    assert "embeddings" in capsys.readouterr().err


def test_bad_arguments_are_named():
    with pytest.raises(TypeError, match="embeddings is a list"):
        compare_embeddings(X, [PCA(2)])
    with pytest.raises(ValueError, match="embeddings is empty"):
        compare_embeddings(X, {})
    with pytest.raises(TypeError, match="unexpected keyword argument 'metrics'"):
        compare_embeddings(X, {"a": CUT}, metrics="cosine")
    with pytest.raises(ValueError, match=r"200 rows and embeddings\['short'\] has 199"):
        compare_embeddings(X, {"never run": PCA(99), "short": CUT[1:]})
    with pytest.raises(ValueError, match=r"This concerns embeddings\['wide'\]"):
        compare_embeddings(X, {"wide": PCA(99)})
    with pytest.raises(ValueError, match="index"):
        compare_embeddings(pd.DataFrame(X), {"sorted": pd.DataFrame(CUT).sort_values(0)})


def test_a_picture_of_several_loops_keeps_the_remarks_that_hold_a_number():
    beside = np.add(FLAT, [5, 0])
    rings = np.vstack([FLAT, beside])
    wound = np.vstack([on_circle(2 * ANGLES), beside])
    wound += np.random.default_rng(0).normal(0, 0.01, wound.shape)
    found = compare_embeddings(rings, {"wound": wound}, dimension=1)
    texts = [text.get_text() for text in found.plot().figure_.findobj(plt.Text)]
    assert "wound twice around Y bar" in " ".join(" ".join(texts).split())
