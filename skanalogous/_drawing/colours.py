"""The colours of groups of rows, and the numbers that tell many groups apart."""

from collections.abc import Sequence
from string import ascii_lowercase
from typing import Any, NamedTuple

import numpy as np
from scipy.spatial.distance import cdist

from .._clusters.partition import NONE, rows_by_group
from .._types import Floats, Ints, Mask
from .canvas import pyplot
from .clouds import draw_points
from .style import GREY, background, shade, visible
from .text import LITERAL, in_points

# After matplotlib's 18, each is the colour that is farthest from all before it in Oklab.
MORE_COLOURS = (
    "#5500BB #006622 #990077 #444477 #7799FF #AA8800 #DD2299 #881100 #5566FF #33CC11 #449988 "
    "#0044DD #8833DD #FF5566 #BB66FF #BB6677 #667733 #66BB77 #664400 #FF99FF #774499 #BB33CC"
)
# The eye tells so many groups apart by colour alone. More get a *tag* too, on their rows.
PLAIN_COLOURS = 18
N_COLOURS = PLAIN_COLOURS + len(MORE_COLOURS.split())
# The characters of a name that is its own tag. Otherwise the groups are numbered.
LONGEST_TAG = 3
# In points: a tag's font size, and the room that it keeps from the others.
TAG_SIZE, TAG_ROOM = 7, 11


def colours_of(hues: Ints) -> Floats:
    """First matplotlib's twenty, strong before pale, and without the greys of rows in no group."""
    from matplotlib.colors import to_rgb

    pairs = np.delete(np.reshape(pyplot().colormaps["tab20"].colors, (10, 2, 3)), 7, axis=0)
    more = [to_rgb(visible(colour)) for colour in MORE_COLOURS.split()]
    return np.vstack([*pairs.swapaxes(0, 1), more])[hues % N_COLOURS]


def tags_of(names: Sequence[str], hues: Ints | None = None) -> list[str]:
    """Given `hues`, which partners share, they share a number too, as "7a" and "7b" with "7"."""
    if all(0 < len(name) <= LONGEST_TAG for name in names):
        return [*names]
    tags = [""] * len(names)
    for hue, groups in enumerate(rows_by_group(np.arange(len(names)) if hues is None else hues)):
        for place, group in enumerate(groups):
            letter = ascii_lowercase[place] if place < len(ascii_lowercase) else f".{place + 1}"
            tags[group] = f"{hue + 1}{letter * (len(groups) > 1)}"
    return tags


def tagged(names: Sequence[str], hues: Ints | None = None) -> list[str]:
    """Each name after its tag, unless it is that."""
    pairs = zip(tags_of(names, hues), names, strict=True)
    return [name if tag == name else f"{tag}: {name}" for tag, name in pairs]


def with_halo(size: float) -> dict[str, Any]:
    """The look of a text that stands on points."""
    from matplotlib.patheffects import withStroke

    halo = [withStroke(linewidth=2.5, foreground=background())]
    return {"size": size, "color": shade(1), "path_effects": halo, "zorder": 6, **LITERAL}


class ByGroup(NamedTuple):
    """Colours by cluster, label or patch."""

    # Each row's, or NONE.
    groups: Ints
    names: Sequence[str] = ()
    noun: str = "patch"
    # For each group, where that is not its own number.
    given_hues: Ints | None = None

    @property
    def largest_first(self) -> Ints:
        sizes = np.bincount(self.groups + 1, minlength=len(self.names) + 1)[1:]
        return np.argsort(-sizes, kind="stable")

    @property
    def hues(self) -> Ints:
        """Where colours must repeat, the largest groups still differ from each other."""
        if self.given_hues is not None:
            return self.given_hues
        order = self.largest_first
        return np.argsort(order) if len(order) > N_COLOURS else np.arange(len(order))

    def colours_at(self, rows: Mask) -> list[Any]:
        colours = colours_of(self.hues)
        return [shade(GREY) if group == NONE else colours[group] for group in self.groups[rows]]

    def draw(self, ax: Any, points: Floats) -> None:
        """In a mixed order, or one group would hide those that it merged with."""
        order = np.random.default_rng(0).permutation(len(points))
        points, numbers = points[order], self.groups[order]
        is_present = ~np.isnan(points[:, 0])
        if (is_grey := is_present & (numbers == NONE)).any():
            draw_points(ax, points, is_grey, color=shade(GREY), gid="points")
        shown = is_present & ~is_grey
        draw_points(ax, points, shown, c=colours_of(self.hues[numbers[shown]]), gid="groups")

    def draw_tags(self, ax: Any, points: Floats, wanted: Ints) -> None:
        """Each by the most central of its group's rows that leaves the others their room."""
        is_present = ~np.isnan(points[:, 0])
        if len(self.names) <= PLAIN_COLOURS or not is_present.any():
            return
        members = rows_by_group(np.where(is_present, self.groups, NONE))
        tags = tags_of(self.names, self.given_hues)
        unit = (np.ptp(points[is_present], axis=0) / ax.bbox.size).max() or 1.0
        places = points / unit * in_points(ax.figure, 1)
        # Above the row, so that it hides no small group, or else beside or beneath it.
        steps = TAG_ROOM / 2 * np.array([[0, 1], [0, -1], [1.5, 0], [-1.5, 0]])
        style = with_halo(TAG_SIZE) | {"ha": "center", "va": "center", "in_layout": False}
        taken = np.empty((0, 2))
        for group in wanted[wanted < len(members)]:
            if not len(rows := members[group]):
                continue
            off_centre = np.square(places[rows] - np.median(places[rows], axis=0)).sum(axis=1)
            rows = rows[np.argsort(off_centre, kind="stable")]
            spots = (places[rows, None] + steps).reshape(-1, 2)
            rooms = cdist(spots, taken, "chebyshev").min(axis=1, initial=TAG_ROOM)
            row, step = divmod(best := rooms.argmax(), len(steps))
            taken = np.vstack([taken, spots[best]])
            where = {"xy": points[rows[row]], "xytext": steps[step], "textcoords": "offset points"}
            ax.annotate(tags[group], gid="tag", **where, **style)
