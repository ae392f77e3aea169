"""Shapes whose matching is known from their topology."""

import itertools

import gudhi
import numpy as np
import pytest
from scipy.spatial.distance import cdist
from sklearn.cluster import KMeans

from skanalogous import AnalogousBars, PersistentExtension
from skanalogous.datasets import make_circle, make_sphere, make_torus
from skanalogous.homology import RipsFiltration, SimplicialFiltration
from skanalogous.matching import extend_bar


def on_circle(angles):
    return np.column_stack([np.cos(angles), np.sin(angles)])


def even_angles(n):
    return 2 * np.pi * np.arange(n) / n


def windings(cycle, points):
    """How often a loop over F3 goes round the origin in each pair of coordinates, modulo 3."""
    turns = points[:, ::2] + 1j * points[:, 1::2]
    tails, heads = np.angle(turns)[cycle.simplices.T]
    crossings = np.rint((tails - heads) / (2 * np.pi)).astype(int)
    return (cycle.coefficients @ crossings % 3).tolist()


def up_to_sign(vector):
    return min(vector, [-entry % 3 for entry in vector])


class TestSphere:
    points = make_sphere(100, random_state=0)

    @pytest.mark.parametrize(("method", "coeff"), [("similarity", 2), ("feature", 3)])
    def test_two_samples_share_the_void(self, method, coeff):
        model = AnalogousBars(method=method, dimension=2, coeff=coeff)
        (match,) = model.fit(self.points, make_sphere(90, random_state=1)).matches_
        assert (match.status, match.x_bar, match.y_bar) == ("preserved", 0, 0)

    @pytest.mark.parametrize("method", ["similarity", "feature"])
    def test_the_centres_of_k_means_keep_it(self, method):
        model = AnalogousBars(method=method, dimension=2, clusterer=KMeans(24, random_state=0))
        (match,) = model.fit(self.points).matches_
        assert (match.status, match.x_bar, match.y_bar) == ("preserved", 0, 0)

    def test_a_plane_loses_it(self):
        (match,) = PersistentExtension(dimension=2).fit(self.points, self.points[:, :2]).matches_
        assert (match.status, match.x_bar, match.y_bar) == ("lost", 0, None)


class TestProjectivePlane:
    @pytest.mark.parametrize(("coeff", "expected"), [(2, [[1, np.inf]]), (3, [])])
    def test_the_triangulation_on_six_vertices(self, coeff, expected):
        triangles = [(0, 1 + i, 1 + (i + 1) % 5) for i in range(5)]
        triangles += [(1 + i, 1 + (i + 1) % 5, 1 + (i + 3) % 5) for i in range(5)]
        faces = [face for size in (1, 2) for face in itertools.combinations(range(6), size)]
        filtration = SimplicialFiltration((simplex, 1) for simplex in faces + triangles)
        for dimension in (1, 2):
            assert np.asarray(filtration.barcode(dimension, coeff)).tolist() == expected

    @pytest.mark.parametrize("dimension", [1, 2])
    def test_two_embeddings_share_a_bar_over_f2_only(self, dimension):
        # The Veronese map sends antipodes to one point.
        heights = (np.arange(90) + 0.5) / 90
        rims = np.sqrt(1 - heights**2)[:, None] * on_circle(np.arange(90) * np.pi * (3 - 5**0.5))
        sphere = np.column_stack([rims, heights])
        points = np.einsum("ni,nj->nij", sphere, sphere).reshape(-1, 9)
        moved = points + np.random.default_rng(0).normal(0, 0.01, points.shape)
        over_2, over_3 = (
            PersistentExtension(dimension=dimension, coeff=coeff, bars=1).fit(points, moved)
            for coeff in (2, 3)
        )
        (match,) = over_2.matches_
        assert (match.status, match.y_bar) == ("preserved", 0)
        longest = np.diff(over_2.barcode_x_[0])
        assert (np.diff(over_3.barcode_x_, axis=1) < longest / 2).all()


@pytest.mark.parametrize(("coeff", "multiple"), [(2, None), (3, 2), (5, 2)])
def test_a_circle_wound_twice(coeff, multiple):
    angles = even_angles(61)
    model = PersistentExtension(coeff=coeff).fit(on_circle(angles), on_circle(2 * angles))
    (match,) = model.matches_
    if multiple is None:
        assert (match.status, match.y_bar, match.to_y.baseline) == ("lost", None, {})
    else:
        assert (match.status, match.y_bar) == ("preserved", 0)
        assert match.to_y.baseline in ({0: multiple}, {0: coeff - multiple})


@pytest.mark.parametrize(("make", "dimension"), [(make_circle, 1), (make_sphere, 2)])
def test_an_alpha_complex_extends_into_rips(make, dimension):
    points = make(90, noise=0.02, random_state=0)
    tree = gudhi.AlphaComplex(points=points).create_simplex_tree()
    alpha = SimplicialFiltration(tree.get_filtration()).barcode(dimension, 3)
    tree.compute_persistence(3)
    expected = tree.persistence_intervals_in_dimension(dimension)
    assert sorted(np.asarray(alpha).tolist()) == sorted(expected.tolist())
    rips = RipsFiltration(points).barcode(dimension, 3)
    extension = extend_bar(alpha, 0, rips)
    assert extension.partner == 0
    assert extension.lifetime > 0.8 * (rips.deaths[0] - rips.births[0])


@pytest.mark.parametrize("coeff", [2, 3])
@pytest.mark.parametrize("seed", range(3))
class TestTwoIdenticalRingsOneOfThemCut:
    N = 24

    def rings(self, seed):
        """The rows in random order, and which are on the ring that stays whole."""
        # Multiples of 1/1024 shift exactly, so the two bars are equal to the last bit.
        ring = np.round(1024 * on_circle(even_angles(self.N))) / 1024
        order = np.random.default_rng(seed).permutation(2 * self.N)
        return np.vstack([ring, ring + np.array([8, 0])])[order], order < self.N

    def assert_one_preserved(self, model, whole):
        assert sorted(model.summary().statuses) == ["lost", "preserved"]
        (kept,) = (match for match in model.matches_ if match.status == "preserved")
        assert kept.y_bar == 0
        assert whole[kept.x_cycle.vertices].all()

    def unrolled(self, points, whole):
        line = np.arctan2(points[:, 1], points[:, 0] - 8)[:, None] * [0, 1] + [8, 0]
        return np.where(whole[:, None], points, line)

    def test_persistent_extension(self, seed, coeff):
        points, whole = self.rings(seed)
        model = PersistentExtension(coeff=coeff).fit(points, self.unrolled(points, whole))
        assert np.array_equal(*model.barcode_x_[:2])
        self.assert_one_preserved(model, whole)
        # On its own, either bar may stand for the ring that stays whole.
        assert [extend_bar(model.barcode_x_, i, model.barcode_y_).partner for i in (0, 1)] == [0, 0]

    @pytest.mark.parametrize("method", ["similarity", "feature"])
    def test_analogous_bars_where_only_y_is_cut(self, seed, coeff, method):
        points, whole = self.rings(seed)
        model = AnalogousBars(method=method, coeff=coeff)
        model.fit(points, self.unrolled(points, whole), cdist(points, points))
        assert np.array_equal(*model.barcode_cross_[:2])
        self.assert_one_preserved(model, whole)

    def test_the_feature_centric_method_where_the_witnesses_are_cut_too(self, seed, coeff):
        points, whole = self.rings(seed)
        model = AnalogousBars(method="feature", coeff=coeff)
        self.assert_one_preserved(model.fit(points, points[whole | (points[:, 0] < 8)]), whole)


@pytest.mark.parametrize("coeff", [2, 3])
def test_a_circle_pinched_into_a_figure_of_eight_is_split(coeff):
    angles = even_angles(120)
    eight = np.column_stack([np.cos(angles), np.sin(2 * angles) / 2 * (1 + np.cos(angles) / 5)])
    model = PersistentExtension(coeff=coeff).fit(on_circle(angles), eight)
    assert model.summary().statuses == ["split"]
    assert set(model.matches_[0].to_y.baseline) == {0, 1}


def test_the_prominent_psi_keeps_a_sum_of_long_witness_bars_whole():
    """X's bar 1 is the sum of both long witness bars, and the paper's psi drops one of them."""
    X, Y = make_torus(200, random_state=7), make_torus(200, random_state=107)
    terminal, prominent = (
        AnalogousBars(method="feature", coeff=3, bars=[1], psi=psi).fit(X, Y).matches_[0]
        for psi in ("terminal", "prominent")
    )
    assert {0, 1} <= set(terminal.to_cross.baseline)
    first_death = terminal.to_cross.target.deaths[:2].min()
    assert prominent.to_y.psi < first_death <= terminal.to_y.psi
    loop = up_to_sign(windings(terminal.x_cycle, X))
    assert up_to_sign(windings(prominent.y_cycle, Y)) == loop
    assert up_to_sign(windings(terminal.y_cycle, Y)) != loop
    assert (terminal.y_bar, prominent.y_bar) == (0, 1)
