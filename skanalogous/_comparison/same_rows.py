"""Links between two views of the same rows, for persistent extension."""

from .._input.door import check_same_rows
from .._spaces.base import Space
from .._types import Floats
from ..homology import Filtration
from .link import Link
from .options import ComparisonOptions
from .sides import Side, space_of, witness_of
from .view import View, sides_for, takes_default_landmarks, view_of


def count_rows(data: Space | Filtration) -> int:
    return data.n if isinstance(data, Space) else data.n_vertices


def view_on(options: ComparisonOptions, data: Space | Filtration, side: Side | None) -> View:
    return View.of(options, data, side) if isinstance(data, Space) else View(data, side)


def link_rows(options: ComparisonOptions, x: Space | Filtration, y: Space | Filtration) -> Link:
    """Two spaces or filtrations on the same rows, with the same landmarks."""
    check_same_rows(count_rows(x), count_rows(y), "Y")
    spaces = {name: data for name, data in {"X": x, "Y": y}.items() if isinstance(data, Space)}
    if len(spaces) < 2 and options.n_landmarks is not None:
        raise ValueError(
            "n_landmarks cannot subsample a Filtration. Set it to None, and give no landmarks."
        )
    options.require_room([*spaces.values()][: 1 if y is x else 2])
    if isinstance(x, Space) and isinstance(y, Space) and takes_default_landmarks(options, x):
        return link_to_view(options, view_of(options, x), y)
    x_side, y_side = sides_for(options, spaces) if len(spaces) == 2 else [Side(count_rows(x))] * 2
    first = view_on(options, x, x_side)
    second = View(first.filtration, y_side, first.space) if y is x else view_on(options, y, y_side)
    return Link({"X": first, "Y": second})


def link_to_view(options: ComparisonOptions, x: View, y: Space) -> Link:
    """A space on the rows of a view that is made already, with that view's landmarks."""
    if x.filtration is not None and x.side is not None:
        options.require_room([x.space or space_of(x.filtration), y], n_used=x.side.n_used)
    side = None if x.side is None else Side(y.n, x.side.landmarks, x.side.nearest_landmarks)
    return Link({"X": x, "Y": View.of(options, y, side)})


def link_witnesses(options: ComparisonOptions, x: Space, cross: Floats) -> Link:
    """X with the witness complex on its rows, which is then the view "Y"."""
    options.require_room([x], (x.n, cross.shape[1]))
    view = view_of(options, x)
    assert view.side is not None
    return Link({"X": view, "Y": View(witness_of(options, cross, view.side, Side(cross.shape[1])))})
