"""The classes that a selected bar stands for, and the parameter psi at which they are taken."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple, TypeAlias

import numpy as np

from .._persistence.module import PersistenceModule
from .._types import Ints, Mask, Vector
from .identical import Leg, independent_classes
from .source_classes import SourceClasses


class KeepingAlive(NamedTuple):
    """As "terminal", but before any of a class's bars dies that `select` picks in its module."""

    select: Callable[[PersistenceModule], Ints]


# "terminal", "birth", a parameter, or that rule.
Psi: TypeAlias = str | float | KeepingAlive


def parameter_for(
    module: PersistenceModule, vector: Vector, psi: Psi, own_bars: Mask | None = None
) -> float:
    """What `psi` names for a non-zero class. `KeepingAlive` looks among `own_bars`."""
    bars = module.bars
    last_dying = max(vector)
    birth = float(bars.births[list(vector)].max())
    if psi == "birth":
        return birth
    if isinstance(psi, KeepingAlive) and own_bars is not None:
        selected = psi.select(module)
        kept = selected[own_bars[selected] & (bars.deaths[selected] > birth)]
        return module.last_alive(kept.min(initial=last_dying))
    if isinstance(psi, str | KeepingAlive):
        return module.last_alive(last_dying)
    if not (birth <= psi and bars.alive(psi)[last_dying]):
        raise ValueError(
            f"psi={psi:g} is outside the life of bar {bars.index_of[last_dying]}, "
            f'[{birth:g}, {bars.deaths[last_dying]:g}). Give a value within it, or "terminal".'
        )
    return psi


def classes_of_bar(module: PersistenceModule, position: int, psi: Psi) -> SourceClasses:
    """All the classes that a bar can stand for at `psi`."""
    at = parameter_for(module, {position: 1}, psi)
    generators = [{int(other): 1} for other in np.flatnonzero(module.bars.identical(position))]
    return SourceClasses(module, at, generators, scalable=True, modulo_below=position)


def classes_of_bars(
    module: PersistenceModule,
    positions: Sequence[int],
    psi: Psi,
    legs: Sequence[Leg],
    onward: Leg | None = None,
) -> list[SourceClasses]:
    """For each bar its classes, where identical bars share theirs out between them."""
    # By each block's highest position: the classes handed out so far, and the rest.
    blocks: dict[int, tuple[list[Vector], Iterator[Vector]]] = {}
    selected = []
    for position in positions:
        classes = classes_of_bar(module, position, psi)
        if len(classes.generators) > 1:
            highest = max(classes.generators[-1])
            found, rest = blocks.setdefault(
                highest, ([], independent_classes(classes, legs, onward))
            )
            turn = highest - position
            found += islice(rest, max(0, turn + 1 - len(found)))
            classes = replace(classes, generators=[found[turn]])
        selected.append(classes)
    return selected
