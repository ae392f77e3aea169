"""The filtrations that users can make."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

from .._checks.arguments import check_dimension, check_prime, check_threshold
from .._checks.matrices import check_cross
from .._checks.table import Table
from .._input.measuring import measured
from .._input.metrics import MetricChoice
from .._persistence.chains import collected, in_user_rows
from .._persistence.explicit import ExplicitComplex
from .._persistence.filtered_complex import FilteredComplex
from .._persistence.module import PersistenceModule
from .._persistence.rips import RipsComplex
from .._persistence.tree_rips import rips_complex
from .._persistence.witness import WitnessComplex
from .._runtime.facade import Facade, facade_of
from .._spaces.base import Metric
from ._barcode import Barcode
from ._cycle import Cycle, as_cycle, read_cycle


class Filtration(Facade[FilteredComplex], covers=FilteredComplex):
    """A shape of points, edges, triangles and so on, which grows with the scale.

    This is the common type of `RipsFiltration`, `WitnessFiltration` and
    `SimplicialFiltration`. It is not for subclassing outside the package.

    Attributes
    ----------
    n_vertices : int
        The number of points.
    """

    n_vertices: int

    def __init__(self) -> None:
        raise TypeError("Make a RipsFiltration, a WitnessFiltration or a SimplicialFiltration.")

    def _cover(self, core: FilteredComplex) -> None:
        super()._cover(core)
        self.n_vertices = core.n_vertices

    def barcode(self, dimension: int = 1, coeff: int = 2) -> Barcode:
        """Compute the bars of one dimension.

        Homology is reduced, so dimension 0 has no bar for the component that never dies.

        Parameters
        ----------
        dimension : int, default=1
            0 for gaps between clusters, 1 for loops, 2 for voids. From 3 on, the work grows
            with ``n_vertices ** (dimension + 1)``.
        coeff : int, default=2
            The prime, up to 65521, modulo which cycles are added.

        Returns
        -------
        Barcode
        """
        dimension, prime = check_dimension(dimension), check_prime(coeff)
        return facade_of(PersistenceModule.of(self._core, dimension, prime))


class RipsFiltration(Filtration, covers=RipsComplex):
    """The filtration that joins two points once the scale reaches their distance.

    A triangle, or any larger simplex, is filled in as soon as all its edges are there.

    Parameters
    ----------
    X : array-like or sparse matrix
        Points, of shape (n_samples, n_features). With ``metric="precomputed"``, a square or
        condensed dissimilarity matrix, in which inf or an absent entry means never joined.
    metric : str or callable, default="euclidean"
        The distance between points, as for `~skanalogous.PersistentExtension`.
    metric_params : dict, optional
        The metric's keyword arguments, as for `~skanalogous.PersistentExtension`. For time series
        with a baseline, those of "lagged_correlation" might be ``{"max_lag": 5, "center": True}``.
    max_edge_length : float, optional
        The largest scale. Bars that are alive there are infinite, and `Barcode.censored`.
    max_memory : float, optional
        In bytes. Work that is estimated to need more is refused. By default, the free memory.

    Examples
    --------
    >>> import numpy as np
    >>> np.asarray(RipsFiltration([[0, 0], [1, 0], [1, 1], [0, 1]]).barcode())
    array([[1.        , 1.41421356]])
    """

    def __init__(
        self,
        X: Any,
        *,
        metric: Metric = "euclidean",
        metric_params: dict[str, Any] | None = None,
        max_edge_length: float | None = None,
        max_memory: float | None = None,
    ) -> None:
        threshold = check_threshold(max_edge_length)
        space = measured(Table(X, "X"), MetricChoice(metric, metric_params), max_memory).subset(
            None
        )
        self._cover(rips_complex(space, threshold, max_memory))


class WitnessFiltration(Filtration, covers=WitnessComplex):
    """The filtration of a cross-dissimilarity, whose bars are the cross bars.

    This is the *witness complex*. Its vertices are the rows of ``cross``, and the columns are their
    *witnesses*. Rows are joined once some witness is within the scale of them all. A single row
    too enters only with its first witness. By Dowker's theorem, rows and columns can change places
    without changing the bars: see `dual`.

    Parameters
    ----------
    cross : array-like or sparse matrix of shape (n_vertices, n_witnesses)
        Non-negative dissimilarities. With an inf or absent entry, that column never witnesses
        that row.
    max_edge_length : float, optional
        The largest scale. Bars that are alive there are infinite, and `Barcode.censored`.
    max_memory : float, optional
        In bytes. Work that is estimated to need more is refused. By default, the free memory.
    """

    _core: WitnessComplex

    def __init__(
        self, cross: Any, *, max_edge_length: float | None = None, max_memory: float | None = None
    ) -> None:
        matrix = check_cross(Table(cross, "cross"), (None, None), max_memory)
        threshold = check_threshold(max_edge_length)
        self._cover(WitnessComplex(matrix, matrix.shape, threshold, max_memory))

    @property
    def dual(self) -> "WitnessFiltration":
        """The filtration of the transposed matrix. Its bars are these, in the same basis."""
        return facade_of(self._core.dual)

    def dual_cycle(self, cycle: Cycle, coeff: int = 2) -> Cycle:
        """Carry a cycle on the rows to one of the same class on the columns.

        Parameters
        ----------
        cycle : Cycle
        coeff : int, default=2

        Returns
        -------
        Cycle
            It enters `dual` no later than `cycle` enters this filtration.
        """
        complex, prime = self._core, check_prime(coeff)
        simplices, coefficients = read_cycle(complex, cycle, prime, math.inf)
        images, signs = complex.dowker_map(simplices, None)
        factors = (signs * coefficients[:, None]).ravel()
        image = collected(images.reshape(-1, simplices.shape[1]), factors, prime)
        return as_cycle(in_user_rows(complex.dual, image))


class SimplicialFiltration(Filtration, covers=ExplicitComplex):
    """A filtration given by a list of its simplices, such as an alpha complex.

    Parameters
    ----------
    simplices : iterable of (sequence of int, float)
        Each simplex, as row indices, with the scale at which it enters, in any order. Every face
        must be listed, and enter no later. GUDHI's ``tree.get_filtration()`` yields such pairs.
        Keep that tree in a variable during the call, or GUDHI crashes.
    n_vertices : int, optional
        The number of rows. It is needed only if the last ones are in no simplex.

    Examples
    --------
    >>> import numpy as np
    >>> triangle = [([0], 0), ([1], 0), ([2], 0), ([0, 1], 1), ([1, 2], 1), ([0, 2], 2)]
    >>> np.asarray(SimplicialFiltration(triangle).barcode())
    array([[ 2., inf]])
    """

    def __init__(
        self, simplices: Iterable[tuple[Sequence[int], float]], *, n_vertices: int | None = None
    ) -> None:
        self._cover(ExplicitComplex(simplices, n_vertices))
