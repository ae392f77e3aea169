"""Comparisons of two views of the same rows, for persistent extension."""

from .._input.door import check_same_rows
from .._spaces.base import Space
from .._types import Floats
from ..homology import Filtration
from .comparison import Comparison
from .options import ComparisonOptions
from .sides import Side, choose_sides, rips_of, witness_of


def count_rows(view: Space | Filtration) -> int:
    return view.n if isinstance(view, Space) else view.n_vertices


def filtration_of(options: ComparisonOptions, view: Space | Filtration, side: Side) -> Filtration:
    return rips_of(options, view, side) if isinstance(view, Space) else view


def compare_views(
    options: ComparisonOptions, x: Space | Filtration, y: Space | Filtration
) -> Comparison:
    """Two spaces or filtrations on the same rows, with the same landmarks."""
    check_same_rows(count_rows(x), count_rows(y), "Y")
    spaces = [view for view in (x, y) if isinstance(view, Space)]
    if len(spaces) < 2 and options.n_landmarks is not None:
        raise ValueError(
            "n_landmarks cannot subsample a Filtration. Set it to None, and give no landmarks."
        )
    options.require_room(spaces[:1] if y is x else spaces)
    if len(spaces) == 2:
        x_side, y_side = choose_sides(options, dict(zip("XY", spaces, strict=True)))
    else:
        x_side = y_side = Side(count_rows(x))
    first = filtration_of(options, x, x_side)
    second = first if y is x else filtration_of(options, y, y_side)
    return Comparison({"X": first, "Y": second}, {"X": x_side, "Y": y_side})


def compare_with_witnesses(options: ComparisonOptions, x: Space, cross: Floats) -> Comparison:
    """X with the witness complex on its rows, which is then the side "Y"."""
    options.require_room([x], (x.n, cross.shape[1]))
    (side,) = choose_sides(options, {"X": x})
    witness = witness_of(options, cross, side, Side(cross.shape[1]))
    return Comparison({"X": rips_of(options, x, side), "Y": witness}, {"X": side})
