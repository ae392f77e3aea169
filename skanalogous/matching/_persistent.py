"""Persistent extension: between two filtrations on the same vertices."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .._checks.arguments import check_psi, is_integer
from .._extension.extension import ClassExtension
from .._extension.selection import classes_of_bar, parameter_for
from .._extension.source_classes import SourceClasses
from .._loops.prominence import psi_rule
from .._persistence.module import PersistenceModule
from .._runtime.facade import core_of, facade_of
from ..homology import Barcode, Cycle
from ..homology._barcode import read_class
from ..homology._cycle import read_cycle
from ._extension import Extension


def check_barcodes(source: Any, target: Any, names: str = "source and target") -> None:
    """Refuse barcodes that an extension cannot join."""
    if not (isinstance(source, Barcode) and isinstance(target, Barcode)):
        raise TypeError(f"{names} must be barcodes. Call .barcode() on a filtration to get one.")
    if (source.dimension, source.coeff) != (target.dimension, target.coeff):
        raise ValueError(
            f"{names} differ in dimension or coeff: {source!r} and {target!r}. Compute both alike."
        )
    first, second = core_of(source).complex, core_of(target).complex
    if not first.has_vertices_of(second):
        raise ValueError(
            f"{names} are on different vertices, {first.n_vertices} and {second.n_vertices} of "
            "them. Give both the same rows, or join two sets through a witness filtration."
        )


def extend_bar(
    source: Barcode, bar: int, target: Barcode, *, psi: str | float = "terminal"
) -> Extension:
    """Carry a bar into another filtration on the same vertices.

    This covers all the classes that the bar can stand for: the paper's Algorithms 2, 3 and 4.

    Parameters
    ----------
    source : Barcode
        The barcode that has the bar.
    bar : int
        The bar's index.
    target : Barcode
        Of a filtration on the same vertices.
    psi : {"terminal", "birth"} or float, default="terminal"
        The scale at which the bar is taken: just before its death, at its birth, or as given.

    Returns
    -------
    Extension
        Its ``birth`` is the earliest among the bar's classes. See `Extension.cycle_extensions`
        and `Extension.bar_extensions` for the paper's two sets.
    """
    check_barcodes(source, target)
    module = core_of(source)
    classes = classes_of_bar(module, module.bars.locate(bar), psi_rule(check_psi(psi)))
    return facade_of(ClassExtension.of(classes, core_of(target)))


def _first_present(module: PersistenceModule, given: Any) -> float:
    """When a user's cycle, bar or combination of bars enters."""
    if isinstance(given, Mapping) or is_integer(given):
        values = module.bars.births[list(module.bars.by_position(given, module.prime))]
    else:
        cycle = read_cycle(module.complex, given, module.prime, np.inf)
        values = module.complex.values(cycle.simplices)
    return float(values.max(initial=-np.inf))


def extend_class(
    source: Barcode,
    cycle: Cycle | int | Mapping[int, int],
    target: Barcode,
    *,
    psi: str | float = "terminal",
) -> Extension:
    """Carry one cycle's class into another filtration on the same vertices.

    These are the paper's Algorithms 1 and 5.

    Parameters
    ----------
    source : Barcode
        The barcode of the filtration that has the cycle.
    cycle : Cycle, int or dict
        A cycle, a sum of bars as ``{bar: coefficient}``, or an index for ``source.cycle(bar)``.
    target : Barcode
        Of a filtration on the same vertices.
    psi : {"terminal", "birth", "prominent"} or float, default="terminal"
        The scale at which the class is taken. "terminal" is just before its death, and "birth" is
        where it first exists. "prominent" is the last scale at which all its prominent bars are
        alive, which keeps a sum of long bars whole.

    Returns
    -------
    Extension
    """
    check_barcodes(source, target)
    module, psi = core_of(source), check_psi(psi)
    at = psi if isinstance(psi, float) else _first_present(module, cycle)
    vector = read_class(module, cycle, at)
    if not vector:
        raise ValueError(
            f"The class is zero at {at:g}: the cycle bounds there, or its bars are dead. Give a "
            "psi within its life, which Barcode.homology_class tells."
        )
    if psi in ("terminal", "prominent"):
        own_bars = np.zeros(len(source), bool)
        own_bars[list(module.basis.to_cycle_basis(vector, module.bars.alive(at)))] = True
        at = parameter_for(module, vector, psi_rule(psi), own_bars)
        vector = read_class(module, cycle, at)
    classes = SourceClasses(module, at, [vector], scalable=False)
    return facade_of(ClassExtension.of(classes, core_of(target)))
