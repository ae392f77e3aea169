"""Small inputs that are rich in bars, for comparison with the oracle.

Random matrices of this size have almost no H2. So each input is a perturbed join of
``dimension + 1`` discrete sets: a wedge of spheres, and for sets of two a cross-polytope.
Hypothesis draws a seed, and NumPy does the rest.
"""

import itertools
import math
import zlib
from dataclasses import dataclass

import gudhi
import numpy as np
from hypothesis import given, note, settings
from hypothesis import strategies as st

from skanalogous.homology import RipsFiltration, SimplicialFiltration, WitnessFiltration

from .oracle import complexes

PAIRS = ["rips-rips", "rips-witness", "witness-rips", "explicit-explicit"]
# The sizes of the joined sets, by dimension.
SHAPES = {
    0: [(3,), (4,), (5,), (6,)],
    1: [(3, 2), (4, 2), (3, 3), (4, 3)],
    2: [(3, 2, 2), (3, 2, 2), (4, 2, 2), (3, 3, 2)],
}
STEPS, TIED_STEPS = (0, 0, 0.25, 0.5, 1), (0.5, 1, 1)
# The oracle tries every class, so no homology group may have more elements than this.
MOST_CLASSES = 256


@dataclass(frozen=True)
class Options:
    dimension: int
    coeff: int
    # Values are rounded to this, which makes ties. 0 leaves them distinct.
    step: float
    # "whole"; "holes", where some simplices never enter; or "cut", at a max_edge_length.
    ending: str
    seed: int

    @property
    def limit(self):
        return 2.25 if self.ending == "cut" else None


class View:
    """One input, as the package's filtration and as the oracle's."""

    def __init__(self, kind, data, options):
        self.kind, self.data, self.options = kind, data, options
        k, p, limit = options.dimension, options.coeff, options.limit or math.inf
        if kind == "explicit":
            self.filtered = complexes.Filtered(data, k, p)
        else:
            self.filtered = getattr(complexes, kind)(data, k, p, limit)

    def filtration(self):
        limit = self.options.limit
        if self.kind == "rips":
            return RipsFiltration(self.data, metric="precomputed", max_edge_length=limit)
        if self.kind == "witness":
            return WitnessFiltration(self.data, max_edge_length=limit)
        return SimplicialFiltration(self.data.items(), n_vertices=1 + max(map(max, self.data)))

    def barcode(self):
        return self.filtration().barcode(self.options.dimension, self.options.coeff)

    def suits(self):
        """Whether it has a bar, and is small enough. GUDHI tells that sooner than the oracle."""
        tree, k, p = gudhi.SimplexTree(), self.options.dimension, self.options.coeff
        for simplex, value in self.filtered.values.items():
            tree.insert(simplex, value)
        tree.compute_persistence(p, persistence_dim_max=True)
        births, deaths = tree.persistence_intervals_in_dimension(k).reshape(-1, 2).T
        rank = max((int(np.sum((births <= at) & (at < deaths))) for at in births), default=0)
        return 1 < p ** (rank - (k == 0)) <= MOST_CLASSES


def _finished(values, options, rng):
    if options.step:
        values = np.floor(values / options.step + 0.25) * options.step
    if options.ending == "holes":
        chance = np.where(values > 2, rng.choice([0.3, 1]), 0.04)
        values = np.where(rng.random(values.shape) < chance, np.inf, values)
    return values


def _planted(near, options, rng):
    """Mostly low where `near` holds, and mostly high elsewhere."""
    spread = rng.choice([0.4, 1.0, 1.3] if options.dimension < 2 else [0.4, 0.7, 1.0])
    low, high = 1 + spread * rng.random(near.shape), 3 - 1.2 * rng.random(near.shape)
    return _finished(np.where(near, low, high), options, rng)


def _symmetric(matrix):
    upper = np.triu(matrix, 1)
    return upper + upper.T


def _clique_matrix(parts, options, rng):
    return _symmetric(_planted(parts[:, None] != parts, options, rng))


def _facets(parts):
    """Which vertex is in which facet of the join."""
    facets = itertools.product(*(np.flatnonzero(parts == part) for part in np.unique(parts)))
    return np.column_stack([np.isin(np.arange(len(parts)), facet) for facet in facets])


def _relation(parts, options, rng):
    """The join's facets; or those of the boundary of a simplex, and a few more of that size."""
    k, n = options.dimension, len(parts)
    if rng.random() < 0.75 or n < k + 2:
        return _facets(parts)[:, rng.permutation(_facets(parts).shape[1])]
    pool = rng.permutation(n)[: k + 3]
    faces = list(itertools.combinations(pool[: k + 2], k + 1))
    faces += [rng.permutation(pool)[: k + 1] for _ in range(k + 2)]
    return np.column_stack([np.isin(np.arange(n), face) for face in faces])


def _neighbours(relation, parts):
    """Witnesses that share a landmark, less one diagonal of each square, which would fill it."""
    seen = np.array([np.flatnonzero(c) for c in relation[np.argsort(parts, kind="stable")].T])
    below = (seen[:, None] <= seen).all(axis=2)
    return (below | below.T) & (relation.T @ relation)


def _absent(n, options, rng):
    """Vertices that never enter. Only they can keep a class of dimension 0 from extending."""
    chance = 0 if options.ending == "whole" else 0.03 if options.dimension else 0.25
    return rng.random(n) < chance


def _listed_complex(n, options, rng):
    """No clique complex: any simplex may come later than its faces, or never."""
    k, values = options.dimension, {(): 0.0}
    simplices = list(complexes.subsets(n, k + 2))
    own = _planted(
        np.array([len(s) <= k + 1 or rng.random() < 0.2 for s in simplices]), options, rng
    )
    own[:n][_absent(n, options, rng)] = np.inf
    for simplex, value in zip(simplices, own.tolist(), strict=True):
        faces = itertools.combinations(simplex, len(simplex) - 1)
        value -= 0.5 * max(0, k + 1 - len(simplex))
        values[simplex] = max(value, *(values[face] for face in faces))
    return {s: v if v <= (options.limit or v) else math.inf for s, v in values.items() if s}


def _parts(shapes, rng):
    shape = shapes[rng.integers(len(shapes))]
    return rng.permutation(np.repeat(np.arange(len(shape)), shape))


def _view(kind, parts, options, rng):
    if kind == "rips":
        return View(kind, _clique_matrix(parts, options, rng), options)
    if kind == "witness":
        cross = _planted(_relation(parts, options, rng), options, rng)
        cross[_absent(len(parts), options, rng)] = np.inf
        return View(kind, cross, options)
    return View(kind, _listed_complex(len(parts), options, rng), options)


def _first_fit(make, options):
    """The first input whose views all have bars, and that the oracle can afford."""
    rng = np.random.default_rng(options.seed)
    for _ in range(2000):
        views = make(rng)
        if all(view.suits() for view in views):
            return views
    raise AssertionError(f"No input suits {options}.")


def same_rows(kinds, options):
    """Views of the kinds, such as "rips-witness", on the same vertices."""

    def make(rng):
        parts = _parts(SHAPES[options.dimension], rng)
        if "explicit" in kinds:
            parts = np.arange(options.dimension + rng.integers(3, 5))
        views = []
        for kind in kinds.split("-"):
            views.append(_view(kind, parts, options, rng))
            if rng.random() < 0.15:
                parts = parts.copy()
                parts[:2] = parts[1], parts[0]
        return views

    return _first_fit(make, options)


def two_sets(options):
    """Views of cross, of its transpose, of X and of Y. Y's points are the witnesses."""
    k = options.dimension
    # The oracle's work grows steeply with the number of witnesses and of distinct values.
    shapes = {0: SHAPES[0], 1: SHAPES[1][:3], 2: [(3, 2, 2) if 0 < options.step < 1 else (2, 2, 2)]}

    def make(rng):
        parts = _parts(shapes[k], rng)
        near = _relation(parts, options, rng)
        cross = _planted(near, options, rng)
        if k == 2:
            # So many entries would fill all the voids at once. Spread the rows' deaths instead.
            cross += ~near * 0.5 * rng.integers(4, size=(len(parts), 1))
        views = [
            View("witness", cross, options),
            View("witness", cross.T, options),
            View("rips", _clique_matrix(parts, options, rng), options),
            View("rips", _symmetric(_planted(_neighbours(near, parts), options, rng)), options),
        ]
        return views if rng.random() < 0.6 else [views[i] for i in (1, 0, 3, 2)]

    return _first_fit(make, options)


def options_from_seed(dimension, seed, steps=STEPS):
    rng = np.random.default_rng([dimension, seed])
    coeff, step = int(rng.choice([2, 3, 5])), float(rng.choice(steps))
    return Options(dimension, coeff, step, str(rng.choice(["whole"] * 3 + ["holes", "cut"])), seed)


def for_options(check, dimension, *arguments, share=0.32, steps=STEPS):
    """Run ``check(options, *arguments)`` on a share of the profile's number of examples.

    All options follow from one seed, so that a few examples spread evenly over them.
    """
    salt = zlib.crc32(repr((check.__name__, arguments)).encode())

    @settings(max_examples=math.ceil(share * settings().max_examples))
    @given(st.integers(0, 2**32 - 1))
    def run(seed):
        options = options_from_seed(dimension, seed ^ salt, steps)
        note(options)
        check(options, *arguments)

    run()
