"""What a page shows, as plain values. The scripts in `assets` read these under the same names.

All text is plain text. Rows go by their place on the page, where a second set follows the first.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from .._types import Floats, Ints

NO_ROWS: Ints = np.empty(0, np.intp)


class Chip(NamedTuple):
    """A short text, in a table or beneath a picture."""

    text: str
    # The verdict that gives it its colour.
    word: str = ""
    # The key of the topic that a click on it selects.
    topic: str = ""
    # From 0 to 1, the length of a bar beside it.
    bar: float | None = None


class Listing(NamedTuple):
    """A table. A cell has any number of chips."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Sequence[Chip]]]
    note: str = ""


class Sentence(NamedTuple):
    word: str
    text: str


class Column(NamedTuple):
    """One that sets a group apart."""

    name: str
    # From -1 to 1, as from `columns_of`.
    effect: float


class Topic(NamedTuple):
    """Something to select: a group, a loop, or the rows of a remark."""

    title: str
    sentences: Sequence[Sentence] = ()
    # Its rows are those of these groups, by the keys of their topics, and these further ones.
    groups: Sequence[str] = ()
    rows: Ints = NO_ROWS
    # The groups that are shown with it.
    partners: Sequence[str] = ()
    # By mark, the pairs of rows to join in every picture.
    marks: Mapping[str, Ints] = {}
    columns: Sequence[Column] = ()
    # Why a group has none.
    no_columns: str = ""


class Partition(NamedTuple):
    """Clusters or labels. The key of a group's topic is `group_key` of this one's key."""

    title: str
    # What one group is called, on hovering.
    noun: str
    # Each row's group, or NONE.
    groups: Ints
    names: Sequence[str]
    # Each group's place in the palette. By default it is its own number.
    colours: Sequence[int] | None = None


def group_key(partition: str, number: int) -> str:
    return f"{partition}/{number}"


class Colouring(NamedTuple):
    """One way to colour the rows."""

    name: str
    about: str
    # "groups", "score" or "phase".
    kind: str = "groups"
    # For groups, the key of each panel's partition.
    partitions: Sequence[str] = ()


class Panel(NamedTuple):
    """A picture."""

    name: str
    # In the unit square, and NaN for a row that it does not show.
    points: Floats
    # The rows that lie far outside it, and are drawn at its edge.
    outliers: Ints
    # How it differs from the coordinates that were judged.
    notes: Sequence[str]
    headline: str = ""
    remarks: Sequence[Chip] = ()
    marks: Mapping[str, Ints] = {}
    row_scores: Floats | None = None


class RowSet(NamedTuple):
    """The rows of one data set."""

    # Empty if the page has only one.
    name: str
    # Each row's position in its data, and its entry in the user's index, if there is one.
    positions: Ints
    labels: Sequence[str] | None = None
    # The user's columns, if they were asked for.
    columns: Sequence[str] = ()
    values: Sequence[Sequence[str]] = ()


class Page(NamedTuple):
    title: str
    # The result in a sentence or two, and what a reader must know to follow it.
    summary: str
    introduction: str
    sets: Sequence[RowSet]
    panels: Sequence[Panel]
    partitions: Mapping[str, Partition]
    topics: Mapping[str, Topic]
    # The first is shown at the start.
    colourings: Sequence[Colouring]
    # The tables above the pictures, and beneath them.
    above: Sequence[Listing]
    below: Sequence[Listing]
    meanings: Sequence[Sentence]
    notes: Sequence[str]
    # Each row's share of a turn, or NaN.
    phases: Floats | None = None
    # Said if the file has only some of the rows.
    about_sample: str = ""
