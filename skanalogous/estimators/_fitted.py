"""What a fit leaves behind, and matching new data against that."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._checks.arguments import check_psi, is_automatic
from .._comparison.link import Link
from .._comparison.options import ComparisonOptions
from .._comparison.selection import select_bars
from .._comparison.sides import space_of
from .._graphs.space import GraphSpace
from .._input.door import DataSet
from .._loops.prominence import psi_rule
from .._loops.remarks import remarks_on_rows
from .._loops.score import invented_loops
from .._loops.selection import default_matches
from .._persistence.fingerprint import TOLERANCE, refuse_changed_metric
from .._persistence.room import require_room_to_pickle
from .._runtime.facade import core_of, facade_of
from .._runtime.storage import Stored, remembered
from .._spaces.base import Space, digest
from .._spaces.clouds import PointCloud, same_parameters
from .._types import Floats
from ..homology import Filtration
from ..matching import Match
from ._pairing import Arguments, Pairing

# The parameters that the fitted barcodes and matches depend on.
BINDING_PARAMETERS = (
    "bars", "coeff", "dimension", "input", "landmarks", "max_edge_length", "method", "metric",
    "metric_params", "metric_y", "metric_y_params", "n_landmarks", "psi", "source",
)  # fmt: skip


def _identifying(x: DataSet | Filtration | Floats) -> Space | Filtration | Floats:
    return x.space if isinstance(x, DataSet) else x


def _training_identity(x: Space | Filtration | Floats, link: Link) -> Any:
    if isinstance(x, Filtration):
        return x
    # The stored rows of a graph metric may be part of a graph on both sets.
    if isinstance(x, GraphSpace):
        return digest(x)
    if isinstance(x, Space) and link.sides["X"].landmarks is None:
        return space_of(link.filtrations["X"])
    return digest(x)


def _is_unchanged(now: Any, fitted: Any) -> bool:
    if isinstance(now, Mapping) and isinstance(fitted, Mapping):
        return same_parameters(now, fitted)
    return now is fitted or np.array_equal(now, fitted)


def binding_parameters(parameters: Mapping[str, Any]) -> dict[str, Any]:
    binding = {name: parameters[name] for name in BINDING_PARAMETERS if name in parameters}
    # Copies, so that a change within the user's dict shows as a change.
    return binding | {k: dict(v) for k, v in binding.items() if isinstance(v, Mapping)}


def check_unchanged(fitted: Mapping[str, Any], parameters: Mapping[str, Any]) -> None:
    for name, value in fitted.items():
        if not _is_unchanged(parameters[name], value):
            raise ValueError(f"{name} has changed since fit, from {value!r}. Call fit again.")


def _holds_function(value: Any) -> bool:
    return any(map(callable, value.values())) if isinstance(value, Mapping) else callable(value)


def _matches_of(
    link: Link, source: str, parameters: Mapping[str, Any], n_jobs: int | None
) -> list[Match]:
    bars, psi = parameters["bars"], psi_rule(check_psi(parameters["psi"]))
    if is_automatic(bars):
        return list(map(facade_of, default_matches(link.pairs[0], source, psi, n_jobs)))
    positions = select_bars(link.barcodes[source], bars)
    return list(map(facade_of, link.pairs[0].follow(source, positions, psi, n_jobs)))


@dataclass(frozen=True, eq=False)
class FittedMatching(Stored):
    """All of a fitted estimator's state that is not a public attribute."""

    pairing: Pairing[Any]
    link: Link
    # The side whose bars were selected: "X", "Y" or "cross".
    source: str
    matches: list[Match]
    # The `BINDING_PARAMETERS`, as they were.
    parameters: dict[str, Any]
    # What recognises the training X: itself or its stored copy, or on landmarks a digest.
    training: Any
    # Which of "y" and "cross" the fit was given; None from format 1, which does not say.
    arguments: tuple[str, ...] | None = None

    @classmethod
    def of(
        cls,
        pairing: Pairing[Any],
        link: Link,
        source: str,
        parameters: Mapping[str, Any],
        given: Arguments[Any],
        y: Any,
    ) -> "FittedMatching":
        """Compute the barcodes, and match the selected bars."""
        options = ComparisonOptions(parameters)
        if options.max_memory is not None:
            complexes = {*map(core_of, link.filtrations.values())}
            require_room_to_pickle(complexes, options.dimension, options.max_memory)
        link.find_pairs(options)
        binding = binding_parameters(parameters)
        matches = _matches_of(link, source, binding, options.n_jobs)
        training = _training_identity(_identifying(given.x), link)
        # A clusterer is given no target.
        second = y if "reducer_" in link.by_products else given.second
        used = {"y": second, "cross": given.cross}
        arguments = tuple(name for name, value in used.items() if value is not None)
        return cls(pairing, link, source, matches, binding, training, arguments)

    def is_training(self, first: DataSet | Filtration | Floats) -> bool:
        """Of what the pairing read the first argument as."""
        x = _identifying(first)
        if isinstance(x, Filtration) or isinstance(self.training, Filtration):
            return x is self.training
        if isinstance(self.training, bytes):
            return digest(x) == self.training
        if isinstance(self.training, PointCloud) and isinstance(x, PointCloud):
            # What a metric learns from the points may be rounded otherwise than in a stored fit.
            return self.training.equals(self.training.like(x.points, x.name))
        return isinstance(x, Space) and self.training.equals(x)

    @remembered
    def invented(self) -> dict[int, float]:
        """The loops of the other side that the source lacks. Witness bars are no original."""
        return {} if self.source == "cross" else invented_loops(self.link.pairs[0], self.source)

    def find_cycles(self) -> None:
        """Before pickling. Rounding decides between equally short cycles, as under "cityblock"."""
        for match in self.matches:
            _ = match.x_cycle, match.y_cycle
        _ = self.invented, remarks_on_rows([core_of(match) for match in self.matches])

    def check_ready_for_data(self, parameters: Mapping[str, Any]) -> None:
        """New data is measured against the fit, which must still be what the parameters say."""
        check_unchanged(self.parameters, parameters)
        # Only a user's function can have changed since the fit was pickled.
        if any(map(_holds_function, self.parameters.values())):
            for module in self.link.modules.values():
                module.check_metric()
                space = module.complex.space
                if isinstance(space, GraphSpace) and space.has_changed_metric(TOLERANCE):
                    refuse_changed_metric()

    def link_for(self, options: ComparisonOptions, given: Arguments[Any]) -> Link:
        """With its barcodes: the fitted one for the training data, and else a new one."""
        if given.second is None and given.cross is None and self.is_training(given.x):
            return self.link
        link = self.pairing.link_new(options, given, self.link)
        for name in "XY":
            link.views[name].take_barcodes_of(self.link.views[name])
        if link.filtrations == self.link.filtrations:
            link.pairs = self.link.pairs
        link.find_pairs(options)
        return link

    def matches_for(self, link: Link, n_jobs: int | None) -> list[Match]:
        if link is self.link:
            return self.matches
        return _matches_of(link, self.source, self.parameters, n_jobs)
