"""The page of two sets whose groups were matched."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..._clusters.mixing import joined
from ..._clusters.partition import NONE
from ..._drawing.coordinates import flat_view, shared_views
from ..._pages.placing import placed, placed_together, shown_of_data
from ..._pages.records import Chip, Colouring, Listing, Page, Panel, Partition, Sentence, Topic
from ..._pages.sentences import capitalised
from ..._records.phrases import MOST_LISTED
from ..._runtime.text import listed, one_line
from ..._sets.constants import SURE_STRENGTH
from ..._sets.findings import SetFindings
from ..._spaces.base import Space
from ..._types import Ints
from ..sides import SetDetails
from .groups import Groups, tally_of, topics_of
from .rows import about_values, row_set

INTRODUCTION = (
    "X and Y are two data sets, each with rows of its own. Two groups are partners if they are the "
    "same group, or if one is a part of the other. The score runs from 0 to 1, where 1 means that "
    "both sets have the same groups."
)
# By word, for a group of X and for one of Y.
SENTENCES = {
    "preserved": ("Y has it too, as {partners}.", "X has it too, as {partners}."),
    "split": (
        "In Y it is several: {partners}.",
        "It is a part of {partners} of X, along with {siblings}.",
    ),
    "merged": (
        "It is a part of {partners} of Y, along with {siblings}.",
        "In X it is several: {partners}.",
    ),
    "lost": ("Y has no group like it, though a larger one may hide its rows.", ""),
    "new": ("", "X has no group like it, though a larger one may hide its rows."),
}
DOUBTFUL = " That is doubtful, with a strength of {:.2f}."
TOO_SMALL = " But it is too small to tell."


def _colours(found: SetFindings) -> list[list[int]]:
    """For each side. Groups that partners link share one."""
    pairs, n_x = found.pairs, len(found.x.sizes)
    linked = joined(pairs.x, n_x + pairs.y, n_x + len(found.y.sizes))
    return [each.tolist() for each in np.split(linked, [n_x])]


def _on_page(values: np.ndarray, side: int, n_other: int, absent: float) -> np.ndarray:
    """The rows of X come first, and then those of Y."""
    padding = [(n_other, 0) if side else (0, n_other)] + [(0, 0)] * (values.ndim - 1)
    return np.pad(values, padding, constant_values=absent)


def _named(noun: str, names: Sequence[str]) -> str:
    return f"{noun}{'s' * (len(names) > 1)} {listed(names, MOST_LISTED)}"


class _Side:
    def __init__(self, found: SetFindings, details: Sequence[SetDetails], side: int) -> None:
        self.name, self.other = "XY"[side], "YX"[side]
        own, other = (found.y, found.x) if side else (found.x, found.y)
        fates = found.fates_y() if side else found.fates_x()
        ends: Ints = found.pairs.x if side else found.pairs.y
        self.words = fates.statuses
        self.partners = [ends[at].tolist() for at in fates.pairs]
        self.strengths = [found.pairs.strengths[at].min(initial=1) for at in fates.pairs]
        names, self.other_names = (list(map(one_line, details[s].names)) for s in (side, 1 - side))
        noun, other_noun = ("group" if each.cells is None else "centre" for each in (own, other))

        sharing: dict[int, list[int]] = {}
        for group, at in enumerate(self.partners):
            for partner in at:
                sharing.setdefault(partner, []).append(group)
        sentences, are_small = [], found.are_too_small()[side]
        for group, (word, at) in enumerate(zip(fates.statuses, self.partners, strict=True)):
            siblings = [names[each] for p in at[:1] for each in sharing[p] if each != group]
            text = SENTENCES[word][side].format(
                partners=_named(other_noun, [self.other_names[partner] for partner in at]),
                siblings=_named(noun, siblings),
            )
            text += DOUBTFUL.format(strength := self.strengths[group]) * bool(
                strength < SURE_STRENGTH
            )
            sentences.append(Sentence(word, text + TOO_SMALL * bool(are_small[group])))
        rows = _on_page(own.groups, side, len(other.groups), NONE)
        self.heading = f"{noun}s of {self.name}"
        title = capitalised(self.heading)
        partition = Partition(title, f"{noun} of {self.name}", rows, names, _colours(found)[side])
        titles = [f"{noun} {name} of {self.name}" for name in names]
        self.groups = Groups(self.name, partition, titles, {"": sentences}, details[side].columns)

    def topics(self, other: Groups) -> dict[str, Topic]:
        found = zip(topics_of(self.groups).items(), self.partners, strict=True)
        return {key: t._replace(partners=[*map(other.key_of, at)]) for (key, t), at in found}

    def news(self, *words: str) -> list[str]:
        """A sentence for each of those words that some group has."""
        found = zip(self.groups.partition.names, self.words, strict=True)
        by_word: dict[str, list[str]] = {}
        for name, word in found:
            by_word.setdefault(word, []).append(name)
        told = [word for word in words if word in by_word]
        return [f"{capitalised(word)}: {listed(by_word[word], MOST_LISTED)}." for word in told]

    def listing(self, other: Groups) -> Listing:
        groups, rows = self.groups, []
        # What has changed comes first.
        for group in sorted(range(len(self.words)), key=lambda g: self.words[g] == "preserved"):
            key, word, at = groups.key_of(group), self.words[group], self.partners[group]
            partners = [
                Chip(self.other_names[p] + "," * (p != at[-1]), topic=other.key_of(p))
                for p in at[:MOST_LISTED]
            ]
            partners += [Chip(f"and {len(at) - len(partners):,} more")] * (len(at) > MOST_LISTED)
            strength = self.strengths[group]
            doubt = [Chip("doubtful", "doubtful")] * bool(strength < SURE_STRENGTH)
            name, size = groups.partition.names[group], f"{groups.sizes[group]:,}"
            cells = [[Chip(name, topic=key)], [Chip(size)], [Chip(word, word, key), *doubt]]
            rows.append([*cells, partners, [Chip(f"{strength:.2f}", bar=strength)] * bool(at)])
        header = ["", "rows", "result", f"partners in {self.other}", "strength"]
        return Listing(groups.partition.title, header, rows)


def matching_page(
    found: SetFindings,
    details: Sequence[SetDetails],
    spaces: Sequence[Space],
    values: Sequence[Any],
    summary: str,
    meanings: Sequence[str],
    notes: Sequence[str],
) -> Page:
    """`values` has the user's arguments X and Y. Each of the `meanings` is "term: meaning"."""
    sizes = [space.n for space in spaces]
    sets = [row_set(sizes[s], details[s].row_index, values[s], n, n) for s, n in enumerate("XY")]
    x, y = (_Side(found, details, side) for side in range(2))
    topics = x.topics(y.groups) | y.topics(x.groups)
    cells = [[*tally_of(side.groups, "", topics).values()] for side in (x, y)]
    for chip in (*cells[0], *cells[1]):
        partners = [key for each in topics[chip.topic].groups for key in topics[each].partners]
        topics[chip.topic] = topics[chip.topic]._replace(partners=partners)

    shared = shared_views(*spaces)
    pictures = placed_together(shared) if shared else [placed(flat_view(s, None)) for s in spaces]
    panels = []
    for side, name in enumerate("XY"):
        points, outliers, remarks = shown_of_data(pictures[side], spaces[side], name)
        points = _on_page(points, side, sizes[1 - side], np.nan)
        headline = f"{sizes[side]:,} row{'s' * (sizes[side] > 1)}"
        panels.append(Panel(name, points, outliers + side * sizes[0], remarks, headline))
    axes = "Both pictures have the same axes." if shared else "Each picture has its own axes."
    header = ["", "score", x.heading, y.heading]
    first = [[Chip("X and Y")], [Chip(f"{found.score:.2f}", bar=found.score)], *cells]
    terms = (meaning.split(": ", 1) for meaning in meanings)
    return Page(
        title="Which group of X is which group of Y?",
        summary=" ".join([f"{summary}.", *x.news("lost", "merged", "split"), *y.news("new")]),
        introduction=INTRODUCTION,
        sets=sets,
        panels=panels,
        partitions={side.name: side.groups.partition for side in (x, y)},
        topics=topics,
        colourings=[Colouring("group", f"Partners share a colour. {axes}", partitions=["X", "Y"])],
        above=[Listing("", header, [first], " ".join(notes))],
        below=[x.listing(y.groups), y.listing(x.groups)],
        meanings=[Sentence(word, capitalised(text)) for word, text in terms],
        notes=[about_values(sets)],
    )
