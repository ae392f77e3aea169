"""Complexes given simplex by simplex."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import partial
from operator import index
from typing import Any

import numpy as np

from .._checks.arguments import check_count
from .._kernels.complexes import ListedComplex
from .._runtime.storage import lazy
from .._types import Floats, Ints
from .filtered_complex import FilteredComplex
from .reduction import Ranks
from .scale import listed_scale
from .simplices import KEY_BITS, facets, find_keys, packed, vertex_bits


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


def _as_text(simplices: Ints) -> Any:
    """A key for each simplex, of any width, that sorts and compares."""
    return np.ascontiguousarray(simplices, ">u4").view(f"S{4 * simplices.shape[1]}").ravel()


def _check_layer(rows: Ints, values: Floats, lower: tuple[Ints, Floats] | None) -> None:
    """Refuse a simplex that is listed twice, or before one of its faces."""
    _, firsts, counts = np.unique(_as_text(rows), return_index=True, return_counts=True)
    if len(firsts) < len(rows):
        twice = rows[firsts[counts.argmax()]].tolist()
        raise ValueError(f"simplices lists {twice} more than once. Keep one entry for it.")
    if lower is None:
        return
    keys, order = np.unique(_as_text(lower[0]), return_index=True)
    face_values = np.append(lower[1][order], np.inf)
    for faces in facets(rows):
        if (late := face_values[find_keys(keys, _as_text(faces))] > values).any():
            raise ValueError(
                f"simplices has {rows[late][0].tolist()} at {values[late][0]:g}, but not "
                f"its face {faces[late][0].tolist()}. List every face, with a value no "
                "larger than that of the simplex."
            )


class ExplicitComplex(FilteredComplex):
    """A complex that is given as a list of all its simplices, each with its value."""

    def __init__(
        self, simplices: Iterable[tuple[Sequence[int], float]], n_vertices: int | None
    ) -> None:
        layers = _by_size(simplices)
        n = 1 + max(int(rows.max(initial=0)) for rows, _ in layers)
        self.n_vertices = n if n_vertices is None else check_count(n_vertices, "n_vertices", n)
        for dimension, (rows, values) in enumerate(layers):
            _check_layer(rows, values, layers[dimension - 1] if dimension else None)
        # For each dimension: keys in ascending order, simplices, values. A dimension whose keys
        # are too wide is left out, since `check_size` refuses every barcode that it bears on.
        self.layers: list[tuple[Ints, Ints, Floats]] = []
        for rows, values in layers[: KEY_BITS // max(2, vertex_bits(self.n_vertices))]:
            keys, order = np.unique(packed(rows, self.n_vertices), return_index=True)
            self.layers.append((keys, rows[order], values[order]))

    def values(self, simplices: Ints) -> Floats:
        if simplices.shape[1] > len(self.layers):
            return np.full(len(simplices), np.inf)
        keys, _, values = self.layers[simplices.shape[1] - 1]
        return np.append(values, np.inf)[find_keys(keys, packed(simplices, self.n_vertices))]

    @lazy
    def scale(self) -> float:
        _, simplices, values = self.layers[min(1, len(self.layers) - 1)]
        return listed_scale(
            self.layers[0][2], simplices, values, self.n_vertices, self.holds_squares
        )

    @lazy
    def holds_squares(self) -> bool:
        """Whether the values look like squared lengths, as GUDHI's alpha values are.

        Lengths obey the triangle inequality. Their squares break it in every obtuse triangle. Only
        the earliest tenth are asked, as an alpha complex delays many of its longer edges.
        """
        if len(self.layers) < 3:
            return False
        _, triangles, values = self.layers[2]
        triangles = triangles[values <= np.quantile(values, 0.1)]
        sides = np.sort([self.values(edges) for edges in facets(triangles)], axis=0)
        return bool(np.mean(sides[2] > sides[0] + sides[1]) > 1 / 4)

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
