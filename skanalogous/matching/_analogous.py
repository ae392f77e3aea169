"""Analogous bars: between two sets of points, through their witness filtration."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from .._input.options import check_choice
from .._runtime.parallel import run_tasks
from ..homology import Barcode, WitnessFiltration
from ._extension import Extension
from ._match import Match
from ._persistent import check_barcodes
from ._relation import Classes
from ._selection import classes_of_bar, classes_of_bars, parameter_for


def _sides(x: Barcode, y: Barcode, cross: Barcode) -> dict[str, tuple[Barcode, Barcode]]:
    """For each side, its barcode and the witness barcode on its vertices."""
    check_barcodes(x, cross, "x and cross")
    if not isinstance(cross.filtration, WitnessFiltration):
        raise TypeError(
            "cross must be the barcode of a WitnessFiltration, with a row for each of x."
        )
    dual = cross.dual
    check_barcodes(y, dual, "y and the columns of cross")
    return {"X": (x, cross), "Y": (y, dual)}


def _through_witness_bar(
    sides: dict[str, tuple[Barcode, Barcode]], bar: int, classes: Classes
) -> Match:
    extensions = {
        side: Extension(replace(classes, barcode=witness), rips)
        for side, (rips, witness) in sides.items()
    }
    return Match("cross", classes.barcode, bar, extensions)


def _carried_on(inward: Extension, witness: Barcode, psi: str | float) -> Classes:
    """The first-dying classes that reached the witness complex, as seen from its other side."""
    if not inward._class:
        return Classes(witness, inward.birth, [], scalable=True)
    rule = "prominent" if psi == "prominent" else "terminal"
    at = parameter_for(witness, inward._class, rule, witness._alive(inward.birth))
    return inward._image.carried_on(witness, at, inward.death)


def _from_feature(
    sides: dict[str, tuple[Barcode, Barcode]],
    source: str,
    psi: str | float,
    bar: int,
    classes: Classes,
) -> Match:
    side = "Y" if source == "X" else "X"
    inward, (rips, witness) = Extension(classes, sides[source][1]), sides[side]
    outward = Extension(_carried_on(inward, witness, psi), rips)
    return Match(source, classes.barcode, bar, {"cross": inward, side: outward})


def similarity_centric(
    x: Barcode, y: Barcode, cross: Barcode, bar: int, *, psi: str | float = "terminal"
) -> Match:
    """Find the bars of both sides that a witness bar relates (Algorithm 7).

    Parameters
    ----------
    x, y : Barcode
    cross : Barcode
        Of a `WitnessFiltration` with a row for each vertex of `x` and a column for each of `y`.
    bar : int
        A bar of `cross`.
    psi : {"terminal", "birth"} or float, default="terminal"
        Where in its life the bar is taken.

    Returns
    -------
    Match
        Its ``to_x`` and ``to_y`` each cover all the classes that the bar can stand for.
    """
    return _through_witness_bar(_sides(x, y, cross), bar, classes_of_bar(cross, bar, psi))


def feature_centric(
    x: Barcode,
    y: Barcode,
    cross: Barcode,
    bar: int,
    *,
    source: str = "X",
    psi: str | float = "terminal",
) -> Match:
    """Follow a bar of one side through the witness complex to the other (Algorithm 6).

    Parameters
    ----------
    x, y : Barcode
    cross : Barcode
        Of a `WitnessFiltration` with a row for each vertex of `x` and a column for each of `y`.
    bar : int
        A bar of the side `source`.
    source : {"X", "Y"}, default="X"
    psi : {"terminal", "birth", "prominent"} or float, default="terminal"
        Where in its life the bar is taken. "prominent" takes it as "terminal" does, but leaves
        the witness complex while all the prominent bars that it met there are still alive.

    Returns
    -------
    Match
        It follows the baseline. `Match.routes` and `Match.bar_extensions` have the whole union.
    """
    sides = _sides(x, y, cross)
    own = sides[check_choice(source, "source", sides)][0]
    return _from_feature(sides, source, psi, bar, classes_of_bar(own, bar, psi))


def match_by_analogy(
    x: Barcode,
    y: Barcode,
    cross: Barcode,
    source: str,
    bars: Sequence[int],
    psi: str | float,
    n_jobs: int | None,
) -> list[Match]:
    """Match bars of `source`: "cross" for the similarity-centric method, or "X" or "Y"."""
    sides = _sides(x, y, cross)
    if source == "cross":
        # Identical witness bars are shared out by how they extend to both sides.
        legs = [(witness, rips) for rips, witness in sides.values()]
        selected = classes_of_bars(cross, bars, psi, legs)
        follow = partial(_through_witness_bar, sides)
    else:
        rips, witness = sides["Y" if source == "X" else "X"]
        selected = classes_of_bars(sides[source][0], bars, psi, [sides[source]], (witness, rips))
        follow = partial(_from_feature, sides, source, psi)
    tasks = [partial(follow, bar, classes) for bar, classes in zip(bars, selected, strict=True)]
    return run_tasks(tasks, n_jobs, "extensions")
