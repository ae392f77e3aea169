"""Rows whose distances are measured through a graph."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator
from typing import Any, TypeAlias

import numpy as np

from .._runtime.blocks import row_blocks
from .._runtime.memory import require_memory
from .._runtime.storage import Stored
from .._spaces.base import Space, digest
from .._spaces.clouds import PointCloud, parameters_key, same_parameters
from .._spaces.search import NeighbourSearch
from .._types import Floats, Ints

# Where some rows lie in a geometry. Only the geometry reads it; indexing it selects rows.
Places: TypeAlias = Any

# A user's function is recognised by its distances among this many rows.
PROBE_ROWS = 24


class Geometry(Stored, ABC):
    """What was learnt from a graph: where a row lies, and how far two places are apart.

    It holds all that an eigensolver or a neighbour search found, so that the distances between
    known places come out the same wherever a pickle is opened.
    """

    obeys_triangle_inequality = True
    # Whether the distances from each place take a search of the whole graph.
    searches_paths = False
    # Finds a new row's neighbours among the vertices. None where a row lists its own edges.
    search: NeighbourSearch | None
    # Whether some distinct rows were left out of the graph, and placed in it afterwards.
    is_on_sample = False

    @property
    @abstractmethod
    def n_vertices(self) -> int: ...

    @property
    @abstractmethod
    def n_components(self) -> int: ...

    @abstractmethod
    def locate(self, data: Any) -> Places:
        """New rows: points, or for a given matrix their entries to every training row."""

    def locate_training(self, data: Any) -> Places:
        """The rows of the very matrix from which the graph was made."""
        return self.locate(data)

    @abstractmethod
    def between(self, first: Places, second: Places) -> Floats: ...

    @abstractmethod
    def condensed(self, places: Places) -> Floats: ...

    @abstractmethod
    def from_row(self, places: Places, row: int, limit: float) -> Floats:
        """Distances from one of the places to all. Those beyond `limit` may come too large."""

    @abstractmethod
    def nearest(self, places: Places, targets: Places) -> tuple[Ints, Floats]:
        """For each place, the nearest target and its distance."""

    @abstractmethod
    def sketch(self, places: Places) -> Floats:
        """See `Space.sketch`."""

    def sort_keys(self, places: Places) -> Floats | None:
        """A number for each place that does not depend on the order of the rows, if any."""
        return None


class GraphSpace(Space):
    """Some rows of the data from which a graph was made, or new rows that were placed in it.

    The graph is made on first use, so checking the data and recognising it again cost little.

    Attributes
    ----------
    cloud : PointCloud or None
        These rows under the metric that found the neighbours. None where a matrix was given.
    source : PointCloud, Dissimilarities or sparse array
        What the graph is made from. Subsets and pickles do not have it.
    n_columns : int
        The width of a new row.
    origin : bytes
        The digest of the data from which the graph was made.
    lineage : bytes
        The same, with every subset and placement that led to these rows digested into it.
    """

    # Where a user's function found the neighbours: a few rows, and its distances among them.
    _probe: tuple[PointCloud, Floats] | None = None
    # The estimated peak of making the graph's geometry, while that is still to do.
    _build_bytes = 0.0

    def __init__(
        self,
        source: Any,
        metric: str,
        params: dict[str, Any],
        build: Callable[[], tuple[Geometry, Places]],
        build_bytes: float = 0.0,
    ) -> None:
        self._build_bytes = build_bytes
        self.metric, self.params, self.source = metric, params, source
        self.cloud = source if isinstance(source, PointCloud) else None
        self.n = source.n if isinstance(source, Space) else source.shape[0]
        self.n_columns = self.n if self.cloud is None else self.cloud.points.shape[1]
        self.origin = self.lineage = digest(source)
        self._build: Callable[[], tuple[Geometry, Places]] | None = build
        self._built: tuple[Geometry, Places] | None = None
        # The distances among landmarks, where making them again would take the whole graph.
        self._matrix: Floats | None = None
        self._keeps_matrix = False

    def _geometry_and_places(self) -> tuple[Geometry, Places]:
        if (build := self._build) is not None:
            if self.cloud is not None and callable(self.cloud.metric):
                few = self.cloud.subset(np.arange(0, self.n, -(-self.n // PROBE_ROWS)))
                self._probe = few, few.condensed()
            self._built = build()
            self._build = None
        assert self._built is not None
        return self._built

    @property
    def geometry(self) -> Geometry:
        return self._geometry_and_places()[0]

    @property
    def places(self) -> Places:
        return self._geometry_and_places()[1]

    def __getstate__(self) -> dict[str, Any]:
        self._geometry_and_places()
        state = super().__getstate__()
        state.pop("source", None)
        state.pop("_build_bytes", None)
        return state

    @property
    def points(self) -> Any:
        return None if self.cloud is None else self.cloud.points

    @property
    def data(self) -> Any:
        return np.frombuffer(self.lineage, np.uint8) if self.cloud is None else self.cloud.points

    @property
    def obeys_triangle_inequality(self) -> bool:
        return self.geometry.obeys_triangle_inequality

    @property
    def searches_paths(self) -> bool:
        return self.geometry.searches_paths

    @property
    def is_squared(self) -> bool:
        return self.metric in ("resistance", "connectivity")

    @property
    def is_judged_by_roots(self) -> bool:
        # Roots magnify the chance gaps of a given graph. Of 20 rings of 300 rows, they made 14 look
        # torn rather than 6, and showed the crossing of 15 figures of eight rather than of all.
        return self.is_squared and self.metric != "connectivity"

    def equals(self, other: Space) -> bool:
        return (
            isinstance(other, GraphSpace)
            and other.metric == self.metric
            and same_parameters(other.params, self.params)
            and other.lineage == self.lineage
        )

    def has_changed_metric(self, tolerance: float) -> bool:
        """Whether the function that would place new rows is not the one that made the graph."""
        if self._probe is None:
            return False
        few, distances = self._probe
        size = distances.max(where=distances < np.inf, initial=0)
        return not np.allclose(few.condensed(), distances, 0, tolerance * size)

    def shares_graph_with(self, other: "GraphSpace") -> bool:
        return self.origin == other.origin and self.geometry is other.geometry

    def require_room(self, name: str, max_memory: float | None) -> None:
        if self._build is not None:
            work = f"Measuring the {self.n:,} rows of {name} through a graph"
            require_memory(self._build_bytes, work, max_memory, "Work on fewer rows")

    def remarks(self, name: str) -> list[str]:
        geometry, remarks = self.geometry, []
        if self.metric == "precomputed":
            remarks.append(f"The distances of {name} are the shortest paths in its graph.")
        if geometry.is_on_sample:
            remarks.append(
                f"The graph of {name} is on a sample of {geometry.n_vertices} rows, and each "
                "other row is placed among its neighbours there."
            )
        if (count := geometry.n_components) > 1:
            remarks.append(f"The graph of {name} falls into {count} parts. No loop spans two.")
        return remarks

    def cache_key(self) -> Hashable | None:
        key = parameters_key(self.params)
        return None if key is None else (self.lineage, self.metric, key)

    def _with_rows(self, n: int, places: Places, cloud: PointCloud | None, step: Any) -> Any:
        """Other rows in the same geometry. `step` is the array that says which, if any."""
        geometry = self.geometry
        other = copy.copy(self)
        vars(other).update(n=n, cloud=cloud, _built=(geometry, places), _matrix=None)
        if step is not None:
            other.lineage = digest(np.frombuffer(self.lineage + digest(step), np.uint8))
            is_costly = geometry.searches_paths and 4 * n < self.n
            vars(other).update(_keeps_matrix=is_costly)
        return other

    def subset(self, rows: Ints | None) -> "GraphSpace":
        cloud = None if self.cloud is None else self.cloud.subset(rows)
        if rows is None:
            return self._with_rows(self.n, self.places, cloud, None)
        return self._with_rows(len(rows), self.places[rows], cloud, np.asarray(rows, np.int64))

    def like(self, data: Any, name: str, *, is_training: bool = False) -> "GraphSpace":
        """New rows, placed in this graph, which they do not change."""
        cloud = None if self.cloud is None else self.cloud.like(data, name)
        locate = self.geometry.locate_training if is_training else self.geometry.locate
        return self._with_rows(data.shape[0], locate(data), cloud, data)

    def condensed(self) -> Floats:
        if self._matrix is not None:
            return self._matrix
        matrix = self.geometry.condensed(self.places)
        if self._keeps_matrix:
            self._matrix = matrix
        return matrix

    def between(self, other: "GraphSpace") -> Floats:
        """A row for each of these rows, and a column for each of the other's, in one geometry."""
        return self.geometry.between(self.places, other.places)

    def near_blocks(self, other: "GraphSpace") -> Iterator[tuple[slice, Floats]]:
        """`between`, in blocks of these rows. Along paths, all but a row's least entry are inf."""
        if not self.geometry.searches_paths:
            for rows in row_blocks(self.n, 4 * other.n):
                yield rows, self.geometry.between(self.places[rows], other.places)
            return
        columns, distances = self.nearest_in(other)
        for rows in row_blocks(self.n, other.n):
            block = np.full((len(columns[rows]), other.n), np.inf)
            block[np.arange(len(block)), columns[rows]] = distances[rows]
            yield rows, block

    def distances_from(self, row: int) -> Floats:
        return self.geometry.from_row(self.places, row, np.inf)

    def approach(self, row: int, nearest: Floats) -> None:
        np.minimum(nearest, self.geometry.from_row(self.places, row, nearest.max()), out=nearest)

    def nearest_in(self, other: "GraphSpace") -> tuple[Ints, Floats]:
        """For each of these rows, the nearest of the other's and its distance."""
        return self.geometry.nearest(self.places, other.places)

    def nearest_among(self, rows: Ints) -> tuple[Ints, Floats]:
        return self.geometry.nearest(self.places, self.places[rows])

    def sketch(self, rows: Ints) -> Floats:
        return self.geometry.sketch(self.places[rows])

    def canonical_order(self) -> Ints:
        if self.cloud is not None:
            return self.cloud.canonical_order()
        keys = self.geometry.sort_keys(self.places)
        return np.arange(self.n) if keys is None else np.argsort(keys, kind="stable")


def cloud_of(space: Space | None) -> PointCloud | None:
    """Its coordinates, under the metric that reads them directly, if it has any."""
    if isinstance(space, GraphSpace):
        return space.cloud
    return space if isinstance(space, PointCloud) else None
