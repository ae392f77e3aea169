"""Persistent extension: between two filtrations on the same vertices."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from .._runtime.parallel import run_tasks
from ..homology import Barcode, Cycle
from ..homology._chains import local_chain
from ._extension import Extension
from ._match import Match
from ._relation import Classes
from ._selection import check_psi, classes_of_bar, classes_of_bars, parameter_for


def check_barcodes(source: Any, target: Any, names: str = "source and target") -> None:
    """Refuse barcodes that an extension cannot join."""
    if not (isinstance(source, Barcode) and isinstance(target, Barcode)):
        raise TypeError(f"{names} must be barcodes. Call .barcode() on a filtration to get one.")
    if (source.dimension, source.coeff) != (target.dimension, target.coeff):
        raise ValueError(
            f"{names} differ in dimension or coeff: {source!r} and {target!r}. Compute both alike."
        )
    first, second = source.filtration, target.filtration
    if not first._has_vertices_of(second):
        raise ValueError(
            f"{names} are on different vertices, {first.n_vertices} and {second.n_vertices} of "
            "them. Give both the same rows, or join two sets through a witness filtration."
        )


def extend_bar(
    source: Barcode, bar: int, target: Barcode, *, psi: str | float = "terminal"
) -> Extension:
    """Extend a bar, over all the classes that it can stand for (Algorithms 2, 3 and 4).

    Parameters
    ----------
    source : Barcode
    bar : int
        A bar of `source`.
    target : Barcode
        Of a filtration on the same vertices.
    psi : {"terminal", "birth"} or float, default="terminal"
        Where in its life the bar is taken: at the last value before its death, at its birth,
        or at the value given.

    Returns
    -------
    Extension
        Its ``birth`` is the earliest among the bar's classes. See `Extension.cycle_extensions`
        and `Extension.bar_extensions` for the paper's two sets.
    """
    check_barcodes(source, target)
    return Extension(classes_of_bar(source, bar, psi), target)


def extend_class(
    source: Barcode,
    cycle: Cycle | int | Mapping[int, int],
    target: Barcode,
    *,
    psi: str | float = "terminal",
) -> Extension:
    """Extend one homology class (Algorithms 1 and 5).

    Parameters
    ----------
    source : Barcode
    cycle : Cycle, int or dict
        A cycle, a combination ``{bar: coefficient}``, or the class of ``source.cycle(bar)``.
    target : Barcode
        Of a filtration on the same vertices.
    psi : {"terminal", "birth", "prominent"} or float, default="terminal"
        Where the class is taken: at the last value before its death; where it is first
        present; at the last value at which all its prominent bars are alive, which keeps a sum
        of long bars whole; or at the value given.

    Returns
    -------
    Extension
    """
    check_barcodes(source, target)
    psi = check_psi(psi)
    if isinstance(psi, float):
        at = psi
    elif isinstance(cycle, Mapping | int | np.integer):
        at = float(source._births[list(source._positions(cycle))].max(initial=-np.inf))
    else:
        simplices, _ = local_chain(source.filtration, cycle, source.coeff, np.inf)
        at = float(source.filtration._values(simplices).max(initial=-np.inf))
    vector = source._class_of(cycle, at)
    if not vector:
        raise ValueError(
            f"The class is zero at {at:g}: the cycle bounds there, or its bars are dead. Give a "
            "psi within its life, which Barcode.homology_class tells."
        )
    if psi in ("terminal", "prominent"):
        own = np.isin(np.arange(len(source)), list(source._basis.from_cocycles(vector, at)))
        at = parameter_for(source, vector, psi, own)
        vector = source._class_of(cycle, at)
    return Extension(Classes(source, at, [vector], scalable=False), target)


def match_by_extension(
    x: Barcode, y: Barcode, source: str, bars: Sequence[int], psi: str | float, n_jobs: int | None
) -> list[Match]:
    """Match bars of the side `source`, "X" or "Y", to the other."""
    own, other = (x, y) if source == "X" else (y, x)
    tasks = [partial(Extension, c, other) for c in classes_of_bars(own, bars, psi, [(own, other)])]
    side = "Y" if source == "X" else "X"
    return [
        Match(source, own, bar, {side: extension})
        for bar, extension in zip(bars, run_tasks(tasks, n_jobs, "extensions"), strict=True)
    ]
