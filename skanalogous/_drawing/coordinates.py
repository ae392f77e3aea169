"""Where to draw the rows of a data set."""

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra
from sklearn.decomposition import PCA

from .._checks.containers import as_dense
from .._checks.points import check_points
from .._checks.table import Table
from .._comparison.link import Link
from .._graphs.space import GraphSpace, cloud_of
from .._persistence.bands import joined
from .._persistence.filtered_complex import FilteredComplex
from .._persistence.rips import RipsComplex
from .._persistence.witness import WitnessComplex
from .._runtime.sparse_arrays import as_csr
from .._spaces.base import Space
from .._types import Floats, Ints, Mask
from .far import far_rows

# Distances are embedded exactly for this many points, and the others placed among those.
N_ANCHORS = 300
# A projection is made again without the far rows that it shows, at most so many times.
MOST_REFITS = 3


class Coordinates(NamedTuple):
    """Two or three coordinates for each of the user's rows, NaN where it is no landmark."""

    points: Floats
    # How they were made, if they are not the data's own.
    note: str = ""


class FlatView(NamedTuple):
    """Two coordinates for each row, as in `Coordinates`."""

    points: Floats
    note: str
    # The rows that the frame leaves out, and that had no say in a projection.
    is_far: Mask

    @property
    def near_points(self) -> Floats:
        """With NaN for the far rows."""
        return np.where(self.is_far[:, None], np.nan, self.points)

    @property
    def extent(self) -> Floats:
        return self.points[~self.is_far]


def _padded(points: Floats, width: int) -> Floats:
    return np.pad(points, ((0, 0), (0, max(0, width - points.shape[1]))))


def _principal(points: Floats, width: int) -> Callable[[Floats], Floats]:
    """The projection on the principal axes."""
    centre = points.mean(axis=0)
    if not (points != points[0]).any():
        return lambda rows: (rows - centre)[:, :width]
    pca = PCA(min(width, *points.shape), random_state=0).fit(points - centre)
    return lambda rows: pca.transform(rows - centre)


def _bounded(distances: Floats) -> Floats:
    """In units of the largest finite one. What is never joined lies a little farther."""
    unit = distances.max(where=distances < np.inf, initial=0) or 1.0
    return np.minimum(distances / unit, 1.5)


def _scaled(distances: Floats, anchors: Ints, width: int) -> Floats:
    """Classical multidimensional scaling, from each anchor's distances to all points."""
    squares = _bounded(distances) ** 2
    squares -= squares[:, anchors].mean(axis=1, keepdims=True)
    products = (squares.mean(axis=0) - squares) / 2
    values, vectors = np.linalg.eigh(products[:, anchors])
    top = np.flatnonzero(values > 1e-9)[::-1][:width]
    return products.T @ vectors[:, top] / np.sqrt(values[top])


def _from_anchors(complex: FilteredComplex) -> tuple[Floats, Ints, str]:
    """Each anchor's distances to all vertices, the anchors, and the note on their scaling."""
    n = complex.n_vertices
    anchors = np.linspace(0, n - 1, min(n, N_ANCHORS)).astype(int)
    if complex.space is not None:
        distances = np.array([complex.space.distances_from(row) for row in anchors])
        # A graph metric's distances follow its edges already.
        if np.isfinite(distances).all() or isinstance(complex.space, GraphSpace):
            return distances, anchors, "MDS of the distances"
    edges, values, _ = joined(complex.bands(1), 1)
    # Only in a Rips filtration are the values lengths.
    lengths = np.ones(len(edges)) if complex.space is None else values
    # Older SciPy's dijkstra refuses wider indices.
    graph = as_csr((lengths, tuple(edges.T)), shape=(n, n))
    return dijkstra(graph, directed=False, indices=anchors), anchors, "MDS of paths along the edges"


def _embedded(complex: FilteredComplex, width: int) -> Coordinates:
    """Coordinates for a filtration's vertices, from what joins them."""
    if isinstance(complex, WitnessComplex):
        profiles = _bounded(complex.matrix)
        return Coordinates(_principal(profiles, width)(profiles), "PCA of the cross-dissimilarity")
    distances, anchors, note = _from_anchors(complex)
    return Coordinates(_scaled(distances, anchors, width), note)


def _own_points(space: Space | None) -> Floats | None:
    """The stored coordinates, unless their principal axes would misrepresent the metric."""
    cloud = cloud_of(space)
    if cloud is None:
        return None
    if cloud.points.shape[1] <= 3:
        return as_dense(cloud.points)
    is_plain = cloud is space and cloud.metric == "euclidean" and not sparse.issparse(cloud.points)
    return cloud.points if is_plain and not np.isnan(cloud.points).any() else None


def _check_given(given: Any, side: str, n_rows: int) -> Floats:
    table = Table(given, side)
    if np.isnan(as_dense(table.values)).any():
        raise ValueError(
            f"{side} contains NaN, which cannot be drawn. Impute what is missing, or leave {side} "
            "out to have the fitted data drawn."
        )
    points = as_dense(check_points(table, allow_1d=True))
    if len(points) != n_rows:
        raise ValueError(
            f"{side} has {len(points)} rows, and the fitted side {side} has {n_rows}. Give "
            "coordinates for each of its rows, in the order in which they were fitted."
        )
    return points


def _in_user_rows(view: Coordinates, rows: Ints | None, n_rows: int, width: int) -> Coordinates:
    placed = _padded(view.points, width)
    whole = np.full((n_rows, placed.shape[1]), np.nan)
    whole[slice(None) if rows is None else rows] = placed
    return Coordinates(whole, view.note)


def _projected(project: Callable[[Mask], Floats], is_far: Mask, note: str) -> FlatView:
    """`project` places all rows, by axes that it fits without the given ones."""
    for _ in range(1 + MOST_REFITS):
        points = _padded(project(is_far), 2)
        is_new = far_rows(np.where(is_far[:, None], np.nan, points))
        is_far = is_far | is_new
        if not is_new.any():
            break
    return FlatView(points, note, is_far)


def _flat_by_distances(space: Space) -> FlatView:
    distances, anchors, note = _from_anchors(RipsComplex(space, math.inf, None))
    distances = _bounded(distances)

    def project(is_far: Mask) -> Floats:
        kept = distances[~is_far[anchors]]
        # A far row comes in along its way, or its distances would be the unit of all.
        kept[:, is_far] -= kept[:, is_far].min(axis=0)
        return _scaled(kept, anchors[~is_far[anchors]], 2)

    return _projected(project, far_rows(distances.T), note)


def _flat_by_points(points: Floats) -> FlatView:
    if points.shape[1] <= 2:
        return FlatView(_padded(points, 2), "", far_rows(points))
    note = f"PCA of {points.shape[1]} features"
    return _projected(lambda is_far: _principal(points[~is_far], 2)(points), far_rows(points), note)


def flat_view(space: Space, rows: Ints | None) -> FlatView:
    """Two coordinates for all of a space's points, or for its landmarks if it has no points."""
    if (points := _own_points(space)) is not None:
        return _flat_by_points(points)
    if rows is None:
        return _flat_by_distances(space)
    view = _flat_by_distances(space.subset(rows))
    points = _in_user_rows(Coordinates(view.points), rows, space.n, 2).points
    return FlatView(points, view.note, np.isin(np.arange(space.n), rows[view.is_far]))


def shared_views(first: Space, second: Space) -> list[FlatView] | None:
    """One projection of two sets that have the same columns, or None."""
    x, y = _own_points(first), _own_points(second)
    if x is None or y is None or x.shape[1] != y.shape[1]:
        return None
    points, note, is_far = _flat_by_points(np.vstack([x, y]))
    return [FlatView(points[at], note, is_far[at]) for at in (slice(len(x)), slice(len(x), None))]


def views_of(
    link: Link, given: Mapping[str, Any], n_components: int | None
) -> dict[str, Coordinates]:
    """A view of X and one of Y: as given, as stored, or else projected."""
    width = n_components or (3 if link.barcodes["X"].dimension > 1 else 2)
    cross = link.modules["cross"].complex if "cross" in link.modules else None
    # Clouds in one space get one projection, so that their pictures can be compared.
    share_space = isinstance(cross, WitnessComplex) and isinstance(cross.origin, tuple)
    projections: dict[int, Callable[[Floats], Floats]] = {}
    views, borrowers = {}, []
    for side in "XY":
        complex = link.modules[side].complex
        n_rows = link.sides.get(side, link.sides["X"]).n_rows
        rows = complex.rows
        points = _own_points(complex.space)
        if given[side] is not None:
            rows, points = None, _check_given(given[side], side, n_rows)
        elif complex.space is None:
            borrowers.append(side)
        if points is None:
            view = _embedded(complex, width)
        elif points.shape[1] <= (n_components or 3):
            view = Coordinates(points)
        else:
            n_features = points.shape[1]
            if not (share_space and n_features in projections):
                projections[n_features] = _principal(points, width)
            view = Coordinates(projections[n_features](points), f"PCA of {n_features} features")
        views[side] = _in_user_rows(view, rows, n_rows, n_components or (width if view.note else 2))
    if len(borrowers) == 1:
        # Such a side has no points of its own, but it has the other's rows.
        lender = "XY".replace(borrowers[0], "")
        views[borrowers[0]] = Coordinates(views[lender].points, f"on the coordinates of {lender}")
    return views
