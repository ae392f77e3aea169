"""The three ways to match bars: persistent extension, and the two kinds of analogous bars."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeAlias

from .._persistence.module import PersistenceModule
from .._runtime.parallel import run_tasks
from .extension import ClassExtension
from .identical import Leg
from .match import BarMatch
from .selection import KeepingAlive, Psi, classes_of_bars, parameter_for
from .source_classes import SourceClasses

# Under "X", "Y", and for analogous bars "cross", which is on the vertices of X.
Modules: TypeAlias = Mapping[str, PersistenceModule]


def other_side(side: str) -> str:
    return "Y" if side == "X" else "X"


def legs_from_witness(modules: Modules) -> dict[str, Leg]:
    """For X and Y, from the witness complex on that side's vertices to the side itself."""
    return {"X": Leg(modules["cross"], modules["X"]), "Y": Leg(modules["cross"].dual, modules["Y"])}


def follow_directly(
    source: str, target: PersistenceModule, position: int, classes: SourceClasses
) -> BarMatch:
    """Persistent extension."""
    extension = ClassExtension.of(classes, target)
    return BarMatch(source, classes.module, position, {other_side(source): extension})


def follow_witness_bar(legs: dict[str, Leg], position: int, classes: SourceClasses) -> BarMatch:
    """The similarity-centric method, Algorithm 7."""
    extensions = {
        side: ClassExtension.of(replace(classes, module=leg.source), leg.target)
        for side, leg in legs.items()
    }
    return BarMatch("cross", classes.module, position, extensions)


def _across_witness(inward: ClassExtension, witness: PersistenceModule, psi: Psi) -> SourceClasses:
    """The first-dying classes that reached the witness complex, as seen from its other side."""
    if inward.partner is None:
        return SourceClasses(witness, inward.birth, [], scalable=True)
    rule = psi if isinstance(psi, KeepingAlive) else "terminal"
    at = parameter_for(witness, inward.target_class, rule, witness.bars.alive(inward.birth))
    return inward.image.classes_dying_at(inward.death, witness, at)


def follow_feature(
    legs: dict[str, Leg], source: str, psi: Psi, position: int, classes: SourceClasses
) -> BarMatch:
    """The feature-centric method, Algorithm 6, for the baseline."""
    side = other_side(source)
    inward = ClassExtension.of(classes, legs[source].source)
    outward = ClassExtension.of(_across_witness(inward, legs[side].source, psi), legs[side].target)
    return BarMatch(source, classes.module, position, {"cross": inward, side: outward})


def match_bars(
    modules: Modules, source: str, positions: Sequence[int], psi: Psi, n_jobs: int | None
) -> list[BarMatch]:
    """Match bars of the side `source`, by analogous bars if there is a side "cross"."""
    own = modules[source]
    follow: Callable[[int, SourceClasses], BarMatch]
    if "cross" not in modules:
        target = modules[other_side(source)]
        selected = classes_of_bars(own, positions, psi, [Leg(own, target)])
        follow = partial(follow_directly, source, target)
    elif source == "cross":
        legs = legs_from_witness(modules)
        # Identical witness bars are shared out by how they extend to both sides.
        selected = classes_of_bars(own, positions, psi, list(legs.values()))
        follow = partial(follow_witness_bar, legs)
    else:
        legs = legs_from_witness(modules)
        inward = Leg(own, legs[source].source)
        selected = classes_of_bars(own, positions, psi, [inward], legs[other_side(source)])
        follow = partial(follow_feature, legs, source, psi)
    tasks = [partial(follow, *bar) for bar in zip(positions, selected, strict=True)]
    return run_tasks(tasks, n_jobs, "extensions")
