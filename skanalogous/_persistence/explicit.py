"""Complexes given simplex by simplex."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import partial
from operator import index

import numpy as np

from .._input.options import check_count
from .._kernels.complexes import ListedComplex
from .._runtime.storage import lazy
from .._types import Floats, Ints
from .filtered_complex import FilteredComplex
from .reduction import Ranks
from .scale import root_mean_square
from .simplices import check_key_width, facets, find_keys, packed


def _by_size(simplices: Iterable[tuple[Sequence[int], float]]) -> list[tuple[Ints, Floats]]:
    """The simplices that ever enter and their values, a pair of arrays for each dimension."""
    groups = defaultdict(list)
    for entry in simplices:
        try:
            simplex, given = entry
            vertices, value = sorted(map(index, simplex)), float(given)
        except (TypeError, ValueError) as error:
            raise ValueError(
                f"simplices has the entry {entry!r}. Give pairs such as ([0, 2], 0.5): "
                "integer vertices, and a value."
            ) from error
        distinct = vertices and len(set(vertices)) == len(vertices)
        if not (distinct and vertices[0] >= 0 and vertices[-1] < 2**31 - 1 and value > -math.inf):
            raise ValueError(
                f"simplices has the entry {entry!r}. Give distinct row indices for vertices, "
                "and a value that is not NaN or -inf."
            )
        if value < math.inf:
            groups[len(vertices)].append((vertices, value))
    if not groups:
        raise ValueError("simplices is empty. Give at least one vertex, such as ([0], 0.0).")
    return [
        (
            np.array([vertices for vertices, _ in groups[size]], np.int32).reshape(-1, size),
            np.array([value for _, value in groups[size]], float),
        )
        for size in range(1, max(groups) + 1)
    ]


class ExplicitComplex(FilteredComplex):
    """A complex that is given as a list of all its simplices, each with its value."""

    def __init__(
        self, simplices: Iterable[tuple[Sequence[int], float]], n_vertices: int | None
    ) -> None:
        layers = _by_size(simplices)
        n = 1 + max(int(rows.max(initial=0)) for rows, _ in layers)
        self.n_vertices = n if n_vertices is None else check_count(n_vertices, "n_vertices", n)
        check_key_width(self.n_vertices, len(layers))
        # For each dimension: keys in ascending order, simplices, values.
        self.layers: list[tuple[Ints, Ints, Floats]] = []
        for rows, values in layers:
            keys, firsts, counts = np.unique(
                packed(rows, self.n_vertices), return_index=True, return_counts=True
            )
            if len(keys) < len(rows):
                twice = rows[firsts[counts.argmax()]].tolist()
                raise ValueError(f"simplices lists {twice} more than once. Keep one entry for it.")
            for faces in facets(rows) if self.layers else ():
                if (late := self.values(faces) > values).any():
                    raise ValueError(
                        f"simplices has {rows[late][0].tolist()} at {values[late][0]:g}, but not "
                        f"its face {faces[late][0].tolist()}. List every face, with a value no "
                        "larger than that of the simplex."
                    )
            self.layers.append((keys, rows[firsts], values[firsts]))

    def values(self, simplices: Ints) -> Floats:
        if simplices.shape[1] > len(self.layers):
            return np.full(len(simplices), np.inf)
        keys, _, values = self.layers[simplices.shape[1] - 1]
        return np.append(values, np.inf)[find_keys(keys, packed(simplices, self.n_vertices))]

    @lazy
    def scale(self) -> float:
        # The values need not be distances, so there is only their spread to go by.
        values = self.layers[min(1, len(self.layers) - 1)][2]
        return root_mean_square(values - self.layers[0][2].min())

    @lazy
    def ranks(self) -> Ranks:
        values = np.concatenate([layer[2] for layer in self.layers])
        order = np.argsort(values, kind="stable")
        ends = np.cumsum([len(layer[0]) for layer in self.layers])
        ranks = np.split(np.argsort(order).astype(np.int32), ends[:-1])
        arrays = []
        for dimension, (keys, _, _) in enumerate(self.layers):
            owners: Ints = np.empty(0, np.int64)
            cofacets: Ints = np.empty((0, 2), np.int32)
            if dimension + 1 < len(self.layers):
                upper = self.layers[dimension + 1][1]
                owners = find_keys(keys, packed(np.vstack(facets(upper)), self.n_vertices))
                added = upper.T.ravel()
                cofacets = np.column_stack([added, np.tile(ranks[dimension + 1], dimension + 2)])
                cofacets = cofacets[np.lexsort((added, owners))]
            starts = np.append(0, np.cumsum(np.bincount(owners, minlength=len(keys))))
            arrays.append((keys, ranks[dimension], starts.astype(np.int64), cofacets))
        return Ranks(partial(ListedComplex, self.n_vertices, arrays), values[order])
