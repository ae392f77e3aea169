"""Loops with tied births are pickled without their cycles, and get the same ones afterwards."""

import pickle

import numpy as np
import pytest
from scipy.spatial.distance import cdist, pdist

from skanalogous import PersistentExtension
from skanalogous._persistence import tree_rips
from skanalogous._runtime.facade import core_of
from skanalogous.datasets import make_circle
from skanalogous.homology import RipsFiltration, WitnessFiltration

from .results import grid
from .test_format_2 import use_another_kernel

RNG = np.random.default_rng(0)
WITH_GAPS = grid(10, 10)[RNG.random(100) < 0.8]
INTEGERS = RNG.integers(3, size=(60, 6))
FILTRATIONS = {
    "plane": lambda: RipsFiltration(WITH_GAPS),
    "space": lambda: RipsFiltration(grid(4, 4, 3)),
    "rounded": lambda: RipsFiltration((6 * make_circle(300, noise=0.25, random_state=0)).round()),
    "integers": lambda: RipsFiltration(INTEGERS),
    "matrix": lambda: RipsFiltration(pdist(WITH_GAPS, "cityblock"), metric="precomputed"),
    "cut off": lambda: RipsFiltration(WITH_GAPS, max_edge_length=1.5),
    "witness": lambda: WitnessFiltration(cdist(WITH_GAPS, WITH_GAPS[::2] + 0.5, "cityblock")),
}


def cycles(barcode):
    return [barcode.cycle(bar) for bar in range(len(barcode))]


@pytest.mark.parametrize("coeff", [2, 5])
@pytest.mark.parametrize("name", FILTRATIONS)
def test_every_cycle_is_the_same_under_another_kernel(name, coeff, monkeypatch):
    monkeypatch.setattr(tree_rips, "FEWEST_IN_SPACE", 0)
    barcode = FILTRATIONS[name]().barcode(1, coeff)
    barcodes = [barcode, barcode.dual] if name == "witness" else [barcode]
    barcode.cycle(1)
    data = pickle.dumps(barcodes)
    assert len(core_of(barcode).cycles) == 1
    expected = [*map(cycles, barcodes)]
    assert [*map(cycles, pickle.loads(data))] == expected
    use_another_kernel(monkeypatch)
    loaded = pickle.loads(data)
    assert core_of(loaded[0]).tie_break is not None
    loaded[0].cycle(2)
    assert [*map(cycles, pickle.loads(pickle.dumps(loaded)))] == expected
    assert [*map(cycles, loaded)] == expected


def test_pickling_a_grid_seeks_few_of_its_cycles():
    fitted = PersistentExtension().fit(grid(40, 40), grid(40, 40))
    pickle.dumps(fitted)
    for barcode in (fitted.barcode_x_, fitted.barcode_y_):
        assert len(core_of(barcode).cycles) < len(barcode) / 4
