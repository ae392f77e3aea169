"""Filtrations and diagrams that GUDHI and ripser made."""

import numpy as np
import pytest

from skanalogous import PersistentExtension
from skanalogous.datasets import make_circle
from skanalogous.homology import SimplicialFiltration

gudhi, ripser = pytest.importorskip("gudhi"), pytest.importorskip("ripser")


def alpha(points, **options):
    tree = gudhi.AlphaComplex(points=points, **options).create_simplex_tree()
    return SimplicialFiltration(tree.get_filtration(), n_vertices=len(points)), tree


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("source", ["X", "Y"])
def test_a_circle_matches_its_own_alpha_complex(seed, source):
    points = make_circle(250, random_state=seed)
    estimator = PersistentExtension(source=source).fit(points, alpha(points)[0])
    assert estimator.summary().statuses == ["preserved"]
    assert estimator.score() > 0.9


def test_a_few_negative_values_set_no_scale():
    points = make_circle(200, random_state=0)
    _, tree = alpha(points)
    entries = list(tree.get_filtration())
    lowered = [(simplex, -1e6 if simplex in ([0], [1]) else value) for simplex, value in entries]
    estimator = PersistentExtension().fit(points, SimplicialFiltration(lowered))
    assert estimator.summary().statuses == ["preserved"]


@pytest.mark.parametrize("seed", range(3))
def test_the_alpha_complex_of_a_blob_has_no_prominent_loop(seed):
    square = np.random.default_rng(seed).random((400, 2))
    assert not len(alpha(square)[0].barcode().prominent)


def test_simplices_too_wide_to_index_bar_only_their_own_dimensions():
    """Five vertices of 4,200 need more than 64 bits, as in an alpha complex in four dimensions."""
    tree = gudhi.SimplexTree()
    tree.insert([0, 1000, 2000, 3000, 4199], 3.0)
    for edge in ([0, 1000], [1000, 2000], [0, 2000]):
        tree.insert(edge, 1.0)
    entries = list(tree.get_filtration())
    filtration = SimplicialFiltration(entries)
    assert np.asarray(filtration.barcode(1)).tolist() == [[1, 3]]
    with pytest.raises(ValueError, match="Lower the dimension"):
        filtration.barcode(3)
    with pytest.raises(ValueError, match=r"but not its face \[1000, 2000, 3000, 4199\]"):
        SimplicialFiltration(entry for entry in entries if entry[0] != [1000, 2000, 3000, 4199])


def test_ripsers_rows_of_dimension_zero_select_bars():
    points = make_circle(30, random_state=0)
    rows = ripser.ripser(points, maxdim=0)["dgms"][0]
    assert rows[-1].tolist() == [0, np.inf]
    matches = PersistentExtension(dimension=0, bars=rows).fit(points, 2 * points).matches_
    assert sorted(match.x_bar for match in matches) == list(range(29))
