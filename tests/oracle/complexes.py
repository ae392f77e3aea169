"""Explicit filtered complexes, their reduced homology and their barcodes (section 2)."""

import functools
import itertools
import math

import numpy as np

from . import linear


def boundary(chain, p):
    """The boundary in the augmented complex, where a vertex has the face ``()``."""
    faces = {}
    for simplex, coefficient in chain.items():
        for i in range(len(simplex)):
            face = simplex[:i] + simplex[i + 1 :]
            faces[face] = (faces.get(face, 0) + (-1) ** i * coefficient) % p
    return {face: c for face, c in faces.items() if c}


def combine(coefficients, chains, p):
    total = {}
    for scale, chain in zip(coefficients, chains, strict=True):
        for simplex, coefficient in chain.items():
            total[simplex] = (total.get(simplex, 0) + int(scale) * coefficient) % p
    return {simplex: c for simplex, c in total.items() if c}


def _matrix(chains, simplices):
    column = {simplex: j for j, simplex in enumerate(simplices)}
    matrix = np.zeros((len(chains), len(simplices)), dtype=np.int64)
    for i, chain in enumerate(chains):
        for simplex, coefficient in chain.items():
            matrix[i, column[simplex]] = coefficient
    return matrix


@functools.cache
def _boundary_of(simplex, p):
    return boundary({simplex: 1}, p)


class Homology:
    """Cycles modulo boundaries of one complex. A class is its coordinates in ``basis``."""

    def __init__(self, simplices, k, p):
        self.p = p
        faces, self.cells, cofaces = (
            sorted(s for s in simplices | {()} if len(s) == size) for size in (k, k + 1, k + 2)
        )
        cycles = linear.kernel(_matrix([_boundary_of(s, p) for s in self.cells], faces), p)
        self._boundaries = linear.echelon(
            _matrix([_boundary_of(s, p) for s in cofaces], self.cells), p
        )
        rows, self._pivots = linear.echelon(self._modulo_boundaries(cycles), p)
        self.basis = [{s: int(c) for s, c in zip(self.cells, r, strict=True) if c} for r in rows]
        self.rank = len(rows)

    def _modulo_boundaries(self, vectors):
        rows, pivots = self._boundaries
        return (vectors - vectors[:, pivots] @ rows) % self.p

    def holds(self, chain):
        """Whether the chain is a cycle of this complex."""
        return set(chain) <= set(self.cells) and not boundary(chain, self.p)

    def classes(self, cycles):
        assert all(self.holds(cycle) for cycle in cycles), "not a cycle of this complex"
        return self._modulo_boundaries(_matrix(cycles, self.cells))[:, self._pivots]

    def map_to(self, larger):
        """The matrix of the map induced by inclusion."""
        return larger.classes(self.basis)


homology = functools.lru_cache(maxsize=2048)(Homology)


class Filtered:
    """A dict ``{simplex: value}``, studied in degree k over F_p."""

    def __init__(self, values, k, p):
        self.values = {s: float(v) for s, v in values.items() if v < math.inf}
        self.k, self.p = k, p
        self.levels = sorted(set(self.values.values()))
        self._complexes = {}

    def at(self, level):
        if level not in self._complexes:
            self._complexes[level] = frozenset(s for s, v in self.values.items() if v <= level)
        return self._complexes[level]

    def homology(self, level):
        return homology(self.at(level), self.k, self.p)

    def before(self, level):
        """The paper's ``level - 1``."""
        return max(value for value in self.levels if value < level)

    def barcode(self):
        """Sorted ``(birth, death)`` pairs, by inclusion-exclusion on ranks of structure maps."""
        groups = [self.homology(level) for level in self.levels]
        steps = [a.map_to(b) for a, b in itertools.pairwise(groups)]
        n = len(groups)
        ranks = np.zeros((n + 1, n + 1), dtype=int)  # the last row and column stay zero
        for i in range(n):
            image = np.eye(groups[i].rank, dtype=np.int64)
            for j in range(i, n):
                ranks[i, j] = len(image)
                if j == n - 1 or not len(image):
                    break
                image = linear.echelon(image @ steps[j], self.p)[0]
        ends = [*self.levels, math.inf]
        return [
            (ends[i], ends[j])
            for i in range(n)
            for j in range(i + 1, n + 1)
            for _ in range(ranks[i, j - 1] - ranks[i, j] - ranks[i - 1, j - 1] + ranks[i - 1, j])
        ]


def subsets(n, largest):
    for size in range(1, largest + 1):
        yield from itertools.combinations(range(n), size)


def rips(matrix, k, p, limit=math.inf):
    """The clique complex, up to the simplices that degree k can see."""
    rows = np.asarray(matrix).tolist()
    values = {s: max(rows[a][b] for a in s for b in s) for s in subsets(len(rows), k + 2)}
    return Filtered({s: v for s, v in values.items() if v <= limit}, k, p)


def witness(cross, k, p, limit=math.inf):
    """The witness complex on the rows. A vertex enters with its first witness."""
    columns = np.asarray(cross).T.tolist()
    values = {
        s: min(max(column[a] for a in s) for column in columns) for s in subsets(len(cross), k + 2)
    }
    return Filtered({s: v for s, v in values.items() if v <= limit}, k, p)


class Decomposition:
    """An interval decomposition, given by a cycle for each bar and checked at every level."""

    def __init__(self, filtered, bars, cycles):
        self.filtered, self.p = filtered, filtered.p
        self.bars = [(float(birth), float(death)) for birth, death in bars]
        self.cycles = cycles
        self._inverses = {}
        for (birth, death), cycle in zip(self.bars, cycles, strict=True):
            assert birth < death
            assert birth in filtered.levels
            if death < math.inf:
                assert death in filtered.levels
                assert not filtered.homology(death).classes([cycle]).any(), "outlives its bar"
        for level in filtered.levels:
            self._inverse(level)

    def _inverse(self, level):
        if level not in self._inverses:
            living = self.filtered.homology(level).classes(
                [self.cycles[i] for i in self.alive(level)]
            )
            self._inverses[level] = linear.inverse(living, self.p)
            assert self._inverses[level] is not None, f"the living bars are no basis at {level}"
        return self._inverses[level]

    def alive(self, level):
        return [i for i, (birth, death) in enumerate(self.bars) if birth <= level < death]

    def name(self, classes, level):
        """The bar representation of each class."""
        alive = self.alive(level)
        return [sparse(alive, row) for row in (classes @ self._inverse(level) % self.p).tolist()]

    def representation(self, cycle, level):
        return self.name(self.filtered.homology(level).classes([cycle]), level)[0]

    def cycle(self, representation):
        terms = dict(representation)
        return combine(terms.values(), [self.cycles[i] for i in terms], self.p)

    def death(self, cycle, level):
        """The first level, from this one on, at which the cycle bounds."""
        for later in [level, *(v for v in self.filtered.levels if v > level)]:
            if not self.filtered.homology(later).classes([cycle]).any():
                return later
        return math.inf

    def birth(self, cycle, level):
        """The first level whose homology maps onto the class of the cycle."""
        group = self.filtered.homology(level)
        target = group.classes([cycle])[0]
        for earlier in self.filtered.levels:
            image = self.filtered.homology(earlier).map_to(group)
            if linear.solve(image, target, self.p) is not None:
                return earlier
        raise AssertionError("a class is born by its own level")


def sparse(bars, vector):
    return tuple((bar, c) for bar, c in zip(bars, vector, strict=True) if c)
