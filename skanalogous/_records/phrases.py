"""The one place where a remark becomes text."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from .._runtime.text import counted, listed, listed_bars
from .records import STATUSES, Fate, Remark

# By kind. A number in braces is one of the remark's values, and a name is a property of `_Parts`.
PHRASES = {
    # Of a loop. The windings differ in their NOTES.
    **dict.fromkeys(
        ("wound", "wound and kept", "wound and harmed", "wound to zero"),
        "wound {r.times} around {r.bars}",
    ),
    "scrambled": "scrambled",
    "tear": "torn between {r.places}",
    "pinch": "touches or crosses itself at {r.places}",
    "fold": "folded onto itself",
    "as one": "as one with {r.all_bars}",
    "life": "blurred or flattened",
    "width": "narrowed",
    "closure": "has a gap",
    "support": "too faint to account for that loop",
    "roundness": "not quite round",
    "revealed": "revealed",
    "parts": "into {r.bars}",
    "not in cross": "the cross-dissimilarity does not show it",
    "beyond threshold": "unless it appears in {r.side} beyond max_edge_length",
    "never closes": "it never closes in {r.side}",
    "rivals": "ambiguous with {r.bars}",
    "few rows": "a loop of {0:,} of the {1:,} rows",
    "roughly few rows": "a loop of roughly {0:,} of the {1:,} rows",
    # Of a cluster or a label.
    "mixes": "mixes with {r.partner}",
    "touches": "touches {r.partner}",
    "pieces": "{r.n_rows:,} rows cut off",
    "mixed in X": "lies among {r.partner} in X too",
    "noise": "most of its rows are called noise",
    "given away": "{r.n_rows:,} rows are put in other clusters",
    "some noise": "{r.n_rows:,} rows are called noise",
    # Of a cluster of a clustering.
    "holds": "has rows of {r.names} of X",
    "strays": "its rows are strays of X",
    "among noise": "the rows around it are called noise",
    "too small": "too few rows to test",
    "may run into": "perhaps not set apart from {r.partner} of Y",
    "runs into": "not set apart from {r.partner} of Y",
    # Of the layout.
    "overlay": "lays distant rows on each other{r.where_joined}",
    "seam": "pulls neighbours apart{r.where_parted}",
    "jumble": "scrambles the rows{r.among}",
    # Of a whole embedding.
    **{status: status + " {r.names}" for status in STATUSES},
    "invented clusters": "{0} of its clusters {r.are} invented",
    "invented bars": "it draws {r.counts} that X lacks",
    # What a report of format 2 or 3 holds as text.
    "stored phrase": "{0}",
    "stored note": "",
}
# Beneath a picture, where these differ. An empty phrase is left out.
CAPTIONS = {
    "invented clusters": "",
    "invented bars": "invented: {r.counts}",
}
# Sentences for beneath a table, where a phrase needs explaining.
_SIDE_BY_SIDE = ", though distant rows now lie side by side."
NOTES = {
    "wound and kept": "wound {r.times}: coeff={1} counts that as the same loop" + _SIDE_BY_SIDE,
    "wound and harmed": "wound {r.times}: it still goes around" + _SIDE_BY_SIDE,
    "wound to zero": (
        "wound {r.times}: it still goes around, but coeff={1} counts that as no loop. "
        "coeff={2} matches it."
    ),
    "scrambled": "scrambled: neighbours on the loop are hardly nearer than any two of its rows.",
    "stored note": "{0}",
}

# With those of a label that is no group in X, and of the clusters of Y.
WORDS = (*STATUSES, "mixed", "revealed", "invented", "unclear", "new")
TIMES = {2: "twice", 3: "three times", 4: "four times"}
# The bars that one remark lists, and the groups that it names rather than saying "all".
MOST_LISTED, MOST_OF_ALL = 5, 3
# The characters that a list of names may take in a line of text, and beneath a picture.
LINE_LENGTH, CAPTION_LENGTH = 80, 44


def tally(fates: Iterable[Fate]) -> str:
    """Such as "8 preserved, 2 merged"."""
    return counted([fate.status for fate in fates], WORDS)


def counts_of(remark: Remark) -> str:
    """Of its groups, such as "2 loops, 1 void"."""
    sizes = {noun: len(groups) for noun, groups in remark.groups.items()}
    return ", ".join(f"{n} {noun}{'s' * (n > 1)}" for noun, n in sizes.items())


class _Parts:
    """What a phrase can say of a remark. `names` has those of the clusters or labels."""

    def __init__(self, remark: Remark, names: Sequence[str], length: int) -> None:
        self._remark, self._names, self._length = remark, names, length
        self.side = next(iter(remark.groups), "")
        self.n_rows, self.counts = len(remark.rows), counts_of(remark)

    def _listed(self, most: Any) -> str:
        groups = self._remark.groups.items()
        return " and ".join(listed_bars(side, bars, most or len(bars)) for side, bars in groups)

    @property
    def bars(self) -> str:
        return self._listed(MOST_LISTED)

    @property
    def all_bars(self) -> str:
        return self._listed(None)

    @property
    def places(self) -> str:
        first, second = self._remark.rows[0]
        return f"rows {first} and {second}" + ", and elsewhere" * (self.n_rows > 1)

    def _where(self, preposition: str) -> str:
        """By the pairs of labels, or else by the worst pair of rows."""
        if not self.side:
            return ", such as rows {} and {}".format(*self._remark.rows[0]) if self.n_rows else ""
        names = [self._names[group] for group in self._remark.groups[self.side]]
        places = (
            f"within {self.side} {a}" if a == b else f"{self.side} {a} {preposition} {b}"
            for a, b in zip(names[::2], names[1::2], strict=True)
        )
        return ": " + ", ".join(places)

    @property
    def where_joined(self) -> str:
        return self._where("on")

    @property
    def where_parted(self) -> str:
        return self._where("from")

    @property
    def among(self) -> str:
        if not self.side:
            return " around row {}".format(*self._remark.rows[0]) if self.n_rows else ""
        names = [self._names[group] for group in dict.fromkeys(self._remark.groups[self.side])]
        return f" of {self.side}{'s' * (len(names) > 1)} {', '.join(names)}"

    @property
    def times(self) -> str:
        return TIMES.get(turns := self._remark.values[0], f"{turns} times")

    @property
    def are(self) -> str:
        return "is" if self._remark.values[0] == 1 else "are"

    @property
    def partner(self) -> str:
        return self._names[self._remark.groups[self.side][0]]

    @property
    def names(self) -> str:
        """Such as "labels 3, 5, 8"."""
        names = [self._names[group] for group in self._remark.groups[self.side]]
        if len(names) == len(self._names) > MOST_OF_ALL:
            return f"all {self.counts}"
        n_listed = int(np.sum(np.cumsum([len(name) + 2 for name in names]) <= self._length))
        noun = self.side + "s" * (len(names) > 1)
        return f"{noun} {listed(names, n_listed)}" if n_listed else self.counts


def _texts(
    remarks: Iterable[Remark], table: dict[str, str], names: Sequence[str], length: int
) -> list[str]:
    texts = (table[r.kind].format(*r.values, r=_Parts(r, names, length)) for r in remarks)
    return list(filter(None, texts))


def phrases(remarks: Iterable[Remark], names: Sequence[str] = ()) -> list[str]:
    return _texts(remarks, PHRASES, names, LINE_LENGTH)


def captions(remarks: Iterable[Remark], names: Sequence[str] = ()) -> list[str]:
    return _texts(remarks, PHRASES | CAPTIONS, names, CAPTION_LENGTH)


def notes_on(remarks: Iterable[Remark]) -> list[str]:
    """Each once."""
    return [*dict.fromkeys(_texts((r for r in remarks if r.kind in NOTES), NOTES, (), 0))]
