"""The legend of the groups' colours, to the right of a panel."""

import math
from typing import Any

import numpy as np

from .._types import Ints
from .canvas import LEGEND_SIZES, add_legend, key
from .colours import N_COLOURS, PLAIN_COLOURS, ByGroup, colours_of, tagged
from .text import in_points, measurer, shortened, without_middle

# The characters of an entry.
LONGEST_ENTRY = 32
# In font sizes: an entry's height, the width of its dot, and the least width of a shortened name.
ENTRY_HEIGHT, DOT_WIDTH, LEAST_WIDTH = 1.45, 1.6, 7
# In inches, of a new figure: a character's width, and the most that the legend adds.
CHARACTER_WIDTH, MOST_WIDTH = 0.07, 4.2
# In characters, what a column takes beside its names.
BESIDE_NAME = 7


def _entries(colours: ByGroup) -> list[str]:
    names = tagged(colours.names) if len(colours.names) > PLAIN_COLOURS else colours.names
    return [n if len(n) <= LONGEST_ENTRY else without_middle(n, LONGEST_ENTRY - 1) for n in names]


def width_wanted(colours: ByGroup) -> float:
    """In inches."""
    n_columns = math.ceil(min(len(colours.names), N_COLOURS) / PLAIN_COLOURS)
    longest = max(map(len, _entries(colours)))
    return min(MOST_WIDTH, n_columns * CHARACTER_WIDTH * (longest + BESIDE_NAME))


def add_group_legend(ax: Any, colours: ByGroup, width: float) -> tuple[Any, Ints]:
    """Within the panel's height, and so many points of width. Gives the groups that it lists too.

    It gets smaller type if it must, then shorter names, and at last leaves the smallest groups out.
    """
    figure, entries, listed = ax.figure, _entries(colours), colours.largest_first[:N_COLOURS]
    # The title will take some of the panel's height, and the legend may reach down to the note.
    height = in_points(figure, 1.1 * ax.bbox.height - ax.title.get_window_extent().height)
    for size in LEGEND_SIZES:
        measure = measurer(figure, fontsize=size)
        longest = max(measure(entries[group]) for group in listed)
        # The legend's title takes a row, and so does the count of the groups that are left out.
        n_rows = max(1, int(height / (ENTRY_HEIGHT * size)) - 1)
        n_columns = math.ceil((len(listed) + (len(listed) < len(entries))) / n_rows)
        if n_columns * (longest + DOT_WIDTH * size) <= width:
            break
    narrowest = min(longest, LEAST_WIDTH * size) + DOT_WIDTH * size
    n_columns = min(n_columns, max(1, int(width / narrowest)))
    if min(n_columns * n_rows, len(listed)) < len(entries):
        listed = listed[: n_columns * n_rows - 1]
    room = max(width / n_columns, narrowest) - DOT_WIDTH * size
    keys = [
        # An empty label would be taken for none.
        key(shortened(entries[group], room, measure) or " ", marker="o", linestyle="", color=colour)
        for group, colour in zip(
            np.sort(listed), colours_of(colours.hues[np.sort(listed)]), strict=True
        )
    ]
    if n_left_out := len(entries) - len(listed):
        keys.append(key(f"{n_left_out:,} more", linestyle=""))
    style: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (1, 1), "borderaxespad": 0}
    style |= {"fontsize": size, "title": colours.noun, "title_fontsize": size, "frameon": False}
    style |= {"alignment": "left", "handletextpad": 0, "labelspacing": 0.3, "columnspacing": 0}
    style |= {"handlelength": DOT_WIDTH, "markerscale": size / LEGEND_SIZES[0]}
    return add_legend(ax, keys, ncols=n_columns, **style), listed
