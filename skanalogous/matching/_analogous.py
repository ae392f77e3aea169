"""Analogous bars: between two sets of points, through their witness filtration."""

from .._checks.arguments import check_choice, check_psi
from .._extension.identical import Leg
from .._extension.methods import follow_feature, follow_witness_bar, legs_from_witness
from .._extension.selection import classes_of_bar
from .._loops.pair import paired
from .._loops.prominence import psi_rule
from .._runtime.facade import core_of, facade_of
from ..homology import Barcode, WitnessFiltration
from ._match import Match
from ._persistent import check_barcodes


def _checked_legs(x: Barcode, y: Barcode, cross: Barcode) -> dict[str, Leg]:
    check_barcodes(x, cross, "x and cross")
    if not isinstance(cross.filtration, WitnessFiltration):
        raise TypeError(
            "cross must be the barcode of a WitnessFiltration, with a row for each of x."
        )
    check_barcodes(y, cross.dual, "y and the columns of cross")
    return legs_from_witness({"X": core_of(x), "Y": core_of(y), "cross": core_of(cross)})


def similarity_centric(
    x: Barcode, y: Barcode, cross: Barcode, bar: int, *, psi: str | float = "terminal"
) -> Match:
    """Find the bars of X and of Y that a cross bar links.

    This is the paper's Algorithm 7, which `AnalogousBars` runs with ``method="similarity"``.

    Parameters
    ----------
    x, y : Barcode
        The barcodes of the two sides.
    cross : Barcode
        Of a `WitnessFiltration` with a row for each vertex of `x` and a column for each of `y`.
    bar : int
        A bar of `cross`.
    psi : {"terminal", "birth"} or float, default="terminal"
        The scale at which the bar is taken: just before its death, at its birth, or as given.

    Returns
    -------
    Match
        Its ``to_x`` and ``to_y`` each cover all the classes that the bar can stand for.
    """
    legs = _checked_legs(x, y, cross)
    module = core_of(cross)
    position = module.bars.locate(bar)
    classes = classes_of_bar(module, position, psi_rule(check_psi(psi)))
    return facade_of(paired(follow_witness_bar(legs, position, classes)))


def feature_centric(
    x: Barcode,
    y: Barcode,
    cross: Barcode,
    bar: int,
    *,
    source: str = "X",
    psi: str | float = "terminal",
) -> Match:
    """Follow a bar of one side, through the cross bars, to the other side.

    This is the paper's Algorithm 6, which `AnalogousBars` runs with ``method="feature"``.

    Parameters
    ----------
    x, y : Barcode
        The barcodes of the two sides.
    cross : Barcode
        Of a `WitnessFiltration` with a row for each vertex of `x` and a column for each of `y`.
    bar : int
        A bar of the side `source`.
    source : {"X", "Y"}, default="X"
        The side that has the bar.
    psi : {"terminal", "birth", "prominent"} or float, default="terminal"
        As for `extend_bar`. "prominent" takes the bar as "terminal" does, but leaves the witness
        complex earlier, while all the prominent cross bars that it met are still alive.

    Returns
    -------
    Match
        It follows the baseline. `Match.routes` and `Match.bar_extensions` have the whole union.
    """
    legs = _checked_legs(x, y, cross)
    module = legs[check_choice(source, "source", legs)].target
    position, rule = module.bars.locate(bar), psi_rule(check_psi(psi))
    classes = classes_of_bar(module, position, rule)
    return facade_of(paired(follow_feature(legs, source, rule, position, classes)))
