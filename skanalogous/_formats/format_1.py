"""From format 1 to format 2.

Format 1 names each class by its module, has no cores behind the public classes, and holds vectors
in the cocycle basis of that release's kernels. Those vectors are kept as they are, beside a
`Format1Module`, which reduces in that way. Pickling again turns them into cycles.

A pickle's objects are complete before those that hold them, so each step finds its parts converted.
"""

import sys
from inspect import signature
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np

from .._comparison.link import Link
from .._comparison.sides import Landmarks, Side
from .._extension.extension import ClassExtension
from .._extension.match import BarMatch
from .._extension.source_classes import SourceClasses
from .._loops.report import TopologyReport
from .._persistence.class_sets import CosetUnion, Orbit
from .._persistence.derived import Intersection
from .._persistence.explicit import ExplicitComplex
from .._persistence.filtered_complex import FilteredComplex
from .._persistence.fingerprint import Fingerprint
from .._persistence.intervals import Intervals
from .._persistence.matrix_complex import MatrixComplex
from .._persistence.module import PersistenceModule
from .._persistence.reduction import Reduction
from .._persistence.rips import RipsComplex
from .._persistence.witness import WitnessComplex
from .._runtime.facade import core_of
from .._runtime.storage import State, blank, migration
from .._spaces.base import Dissimilarities
from .._spaces.clouds import PointCloud
from ..estimators import AnalogousBars, PersistentExtension
from ..estimators._fitted import BINDING_PARAMETERS, FittedMatching
from ..estimators._pairing import Pairing
from ..estimators._set_pairing import ClusterDistancePairing, SetPairing
from ..estimators._view_pairing import ViewPairing
from ..homology import (
    Barcode,
    ClassSet,
    Filtration,
    RepresentationSet,
    RipsFiltration,
    SimplicialFiltration,
    WitnessFiltration,
)
from ..matching import BarExtensions, CycleExtensions, Extension, Match
from .format_3 import share_pair


class Format1Module(PersistenceModule):
    """A kernel that comes to pick other cocycles must leave its earlier method to this class."""

    has_fixed_cocycles = True

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        # Later pickles keep this, so that its cycles are always found as they were.
        self.seeks_surfaces = False

    def _reduce_again(self) -> Reduction:
        if self.dimension == 2 and isinstance(self.complex, RipsComplex):
            return self.complex.reduce_generally(self.dimension, self.prime)
        return super()._reduce_again()

    def check_metric(self) -> None:
        """This format has no fingerprint of the matrix, so only the bars can tell."""
        super().check_metric()
        _ = self.cocycles

    def __reduce_ex__(self, protocol: Any) -> Any:
        return blank, ("PersistenceModule",), self.__getstate__()


class StoredImage:
    """Only `_extension` reads it, since an image is computed again on demand."""

    reached: list[tuple[dict[int, int], dict[int, int]]]
    pivots: Any


class StoredSide(NamedTuple):
    n_rows: int
    landmarks: Landmarks | None = None


# The modules that no longer exist, and what stands for their classes.
MOVED: dict[str, dict[str, type]] = {
    "_input.spaces": {"Dissimilarities": Dissimilarities, "PointCloud": PointCloud},
    "homology._derived": {"Intersection": Filtration},
    "homology._rips": {"RipsFiltration": RipsFiltration},
    "homology._simplicial": {"SimplicialFiltration": SimplicialFiltration},
    "homology._witness": {"WitnessFiltration": WitnessFiltration},
    "matching._relation": {"Classes": SourceClasses, "Image": StoredImage},
    "estimators._comparison": {"Comparison": Link},
    "estimators._preservation": {"TopologyReport": TopologyReport},
    "estimators._setup": {"Landmarks": Landmarks, "Side": StoredSide},
}
for _name, _classes in MOVED.items():
    _alias = sys.modules[f"skanalogous.{_name}"] = ModuleType(f"skanalogous.{_name}")
    vars(_alias).update(_classes)


@migration(1, RipsFiltration)
def _rips(state: State) -> State:
    arguments = state["_space"], state["_threshold"], state["_max_memory"], state.get("_rows")
    return {"core": RipsComplex(*arguments)}


@migration(1, WitnessFiltration)
def _witness(state: State) -> State:
    origin: Any = state["_origin"]
    if isinstance(origin, Filtration):
        origin = core_of(origin)
    complex = WitnessComplex(
        origin,
        (state["n_vertices"], state["_n_witnesses"]),
        state["_threshold"],
        state["_max_memory"],
        state.get("_rows"),
        state.get("_witness_rows"),
    )
    return {"core": complex}


@migration(1, SimplicialFiltration)
def _explicit(state: State) -> State:
    complex = object.__new__(ExplicitComplex)
    complex.n_vertices, complex.layers = state["n_vertices"], state["_layers"]
    return {"core": complex}


@migration(1, Filtration)
def _intersection(state: State) -> State:
    return {"core": Intersection(core_of(state["source"]), state["psi"], core_of(state["target"]))}


def _note_entries(complex: FilteredComplex, values: Any) -> None:
    """Note values that were entries of the complex's matrix, so that rounding can be undone."""
    if isinstance(complex, Intersection):
        complex = complex.target
    if isinstance(complex, WitnessComplex):
        complex = complex.untransposed
    if isinstance(complex, MatrixComplex) and not complex.is_matrix_stored:
        known = np.empty(0) if complex.fingerprint is None else complex.fingerprint.parameters
        entries = np.union1d(known, np.ravel(values))
        complex.fingerprint = Fingerprint(entries[np.isfinite(entries)])
        complex.keep_exact(entries)


@migration(1, Barcode)
def _barcode(state: State) -> State:
    complex = core_of(state["filtration"])
    if state.get("_original") is not None:
        return {"core": core_of(state["_original"]).seen_from(complex)}
    bars = Intervals(state["_births"], state["_deaths"], state["_lasts"])
    module = Format1Module(complex, state["dimension"], state["coeff"], bars)
    _note_entries(complex, [bars.births, bars.deaths, bars.last_values])
    return {"core": module}


@migration(1, ClassSet)
def _class_set(state: State) -> State:
    classes = state["_heads"], state["_offset_rows"], state["_scalable"]
    return {"core": CosetUnion(core_of(state["barcode"]), state["at"], *classes)}


@migration(1, RepresentationSet)
def _representation_set(state: State) -> State:
    return {"core": Orbit(core_of(state["barcode"]), state["at"], state["_blocks"], state["_free"])}


@migration(1, SourceClasses)
def _source_classes(state: State) -> State:
    return {
        "module": core_of(state["barcode"]),
        "psi": state["psi"],
        "generators": state["heads"],
        "scalable": state["scalable"],
        "modulo_below": state["above"],
        "free": state["free"],
    }


@migration(1, Extension)
def _extension(state: State) -> State:
    image: StoredImage = state["_image"]
    target = core_of(state["target"])
    partner = max(image.reached[0][1], default=None) if image.reached else None
    _note_entries(target.complex, [state["birth"]])
    core = ClassExtension(state["_classes"], target, state["birth"], partner, len(image.pivots))
    return {"core": core}


@migration(1, CycleExtensions)
def _cycle_extensions(state: State) -> State:
    return {"_extension": core_of(state["_extension"])}


@migration(1, BarExtensions)
def _bar_extensions(state: State) -> State:
    return {"_parts": [(core_of(extension), at) for extension, at in state["_parts"]]}


@migration(1, Match)
def _match(state: State) -> State:
    module = core_of(state["_barcode"])
    stored = {"cross": state["to_cross"], "X": state["to_x"], "Y": state["to_y"]}
    extensions = {side: core_of(each) for side, each in stored.items() if each is not None}
    return {
        "core": BarMatch(state["source"], module, module.bars.locate(state["_bar"]), extensions)
    }


@migration(1, Link)
def _comparison(state: State) -> State:
    return state | {"sides": {name: Side(*side) for name, side in state["sides"].items()}}


def _estimator(kind: type, state: State, pairing: Pairing[Any]) -> State:
    """Parameters that came later get their defaults, which behave as the release did."""
    defaults = {name: p.default for name, p in signature(kind).parameters.items()}
    state = defaults | state
    if "_comparison" in state:
        binding = {name: defaults[name] for name in BINDING_PARAMETERS if name in defaults}
        state["_fitted"] = FittedMatching(
            pairing,
            state.pop("_comparison"),
            state.pop("_source"),
            state["matches_"],
            binding | state.pop("_fitted_parameters"),
            state.pop("_training"),
        )
        share_pair(state["_fitted"].link, state["matches_"])
        del state["_psi"]
    return state


@migration(1, PersistentExtension)
def _persistent_extension(state: State) -> State:
    pairing = ViewPairing("reducer_" in state)
    pairing.made_y, pairing.index = state.pop("_makes_y", False), state.pop("_index", None)
    return _estimator(PersistentExtension, state, pairing)


@migration(1, AnalogousBars)
def _analogous_bars(state: State) -> State:
    was_given_cross, columns = state.pop("_was_given_cross", False), state.pop("_columns", None)
    if state.get("_fitted_parameters", {}).get("input") == "cluster_distances":
        by_distances = ClusterDistancePairing(False)
        by_distances.columns = columns
        return _estimator(AnalogousBars, state, by_distances)
    by_points = SetPairing("clusterer_" in state)
    by_points.was_given_cross = was_given_cross
    return _estimator(AnalogousBars, state, by_points)
