"""Barcodes and the classes of cycles, from ripser and GUDHI, where the oracle would be too slow."""

import itertools
import math

import gudhi
import numpy as np
from ripser import ripser

from ..oracle.complexes import boundary

# Neither library suits a much larger field. Barcodes over larger primes differ from this one's
# only through torsion of such an order, which random input does not have.
LARGEST_PRIME = 127


def clique_values(matrix, simplices):
    values = np.zeros(len(simplices))
    for first, second in itertools.combinations(simplices.T, 2):
        values = np.maximum(values, matrix[first, second])
    return values


def witness_values(cross, simplices):
    levels, ranks = np.unique(cross, return_inverse=True)
    ranks = ranks.reshape(cross.shape).astype(np.min_scalar_type(len(levels)))
    found = [
        ranks[part.T].max(axis=0).min(axis=1)
        for part in np.array_split(simplices, 1 + len(simplices) // 2000)
    ]
    return levels[np.concatenate(found)]


class Ripser:
    """A clique filtration in dimension 1 or above. Classes are read off ripser's cocycles."""

    def __init__(self, matrix, k, p):
        self.p, self.q = p, min(p, LARGEST_PRIME)
        # Ranks are exact in ripser's float32.
        levels, ranks = np.unique(matrix, return_inverse=True)
        last = np.count_nonzero(levels < np.inf) - 1
        ranks = ranks.reshape(matrix.shape).astype(float)
        found = ripser(
            ranks,
            maxdim=k,
            coeff=self.q,
            thresh=last + 0.5 if levels[-1] == np.inf else np.inf,
            distance_matrix=True,
            do_cocycles=True,
        )
        self.bars = np.append(levels, np.inf)[np.minimum(found["dgms"][k], len(levels)).astype(int)]
        self.terms = {}
        for bar, cocycle in enumerate(found["cocycles"][k]):
            for *vertices, value in cocycle.tolist():
                self.terms.setdefault(tuple(sorted(vertices)), []).append((bar, value))

    def coordinates(self, chain):
        if self.p != self.q:
            chain = {s: c - self.p * (2 * c > self.p) for s, c in chain.items()}
            assert not boundary(chain, self.q), "the cycle is not one over the integers"
        vector = np.zeros(len(self.bars), np.int64)
        for simplex, coefficient in chain.items():
            for bar, value in self.terms.get(simplex, ()):
                vector[bar] += coefficient * value
        return vector % self.q


class Gudhi:
    """Any filtration, from its explicit skeleton. Classes come from reducing GUDHI's pairs."""

    def __init__(self, values_of, n, k, p):
        self.q = p
        layers = [_combinations(n, size) for size in range(1, k + 3)]
        values = np.concatenate([values_of(layer) for layer in layers])
        # Each simplex gets its place in the filtration as its value, so that bars name simplices.
        order = np.argsort(values, kind="stable")
        places = np.split(np.argsort(order), np.cumsum([len(layer) for layer in layers])[:-1])
        tree = gudhi.SimplexTree()
        for layer, own in zip(layers, places, strict=True):
            tree.insert_batch(layer.T, own.astype(float))
        tree.compute_persistence(min(p, LARGEST_PRIME))
        pairs = tree.persistence_intervals_in_dimension(k).reshape(-1, 2)
        pairs = pairs[pairs[:, 1] < np.inf].astype(int)
        pairs = pairs[np.argsort(pairs[:, 1])]
        ends = values[order[pairs]]
        is_bar = ends[:, 0] < ends[:, 1]
        self.bars = ends[is_bar]
        self._place = dict(zip(map(tuple, layers[k].tolist()), places[k].tolist(), strict=True))
        self._columns, first = {}, len(values) - len(layers[-1])
        numbers = np.where(is_bar, np.cumsum(is_bar) - 1, -1).tolist()
        for (born, died), bar in zip(pairs.tolist(), numbers, strict=True):
            top = tuple(layers[-1][order[died] - first].tolist())
            column = self._reduced(boundary({top: 1}, p))[0]
            assert max(column) == born
            self._columns[born] = bar, column

    def _reduced(self, chain):
        column, used = {self._place[s]: c for s, c in chain.items()}, {}
        while column and (low := max(column)) in self._columns:
            bar, other = self._columns[low]
            used[bar] = factor = column[low] * pow(other[low], -1, self.q) % self.q
            for place, c in other.items():
                column[place] = (column.get(place, 0) - factor * c) % self.q
                if not column[place]:
                    del column[place]
        return column, used

    def coordinates(self, chain):
        rest, used = self._reduced(chain)
        assert not rest
        vector = np.zeros(len(self.bars) + 1, np.int64)
        vector[list(used)] = list(used.values())
        return vector[:-1]


def _combinations(n, size):
    flat = itertools.chain.from_iterable(itertools.combinations(range(n), size))
    return np.fromiter(flat, np.int32, math.comb(n, size) * size).reshape(-1, size)
