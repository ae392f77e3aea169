"""The parts of a page that tell of loops and voids."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..._aspects.loops import LoopFate
from ..._pages.records import Chip, Listing, Sentence, Topic
from ..._pages.sentences import OF_LOOP, capitalised, sentence_on
from ..._records.phrases import phrases
from ..._records.records import STATUSES, pairs_to_mark
from ..._types import Ints
from .groups import MOST_TOLD, added


class Loop(NamedTuple):
    # Such as "loop 0", and "loop".
    title: str
    noun: str
    # One cycle of it, as edges or triangles of rows.
    simplices: Ints
    # By the embedding's name.
    fates: Mapping[str, LoopFate]
    # Whether its tears and pinches are told.
    is_told: bool

    def sentence(self, who: str) -> Sentence:
        fate = self.fates[who] if self.is_told else LoopFate(self.fates[who].status)
        return sentence_on(fate, OF_LOOP, who, noun=self.noun)


def _topic(title: str, sentences: Sequence[Sentence], loops: Sequence[Loop]) -> Topic:
    rows = np.unique(np.concatenate([loop.simplices.ravel() for loop in loops]))
    edges = [loop.simplices for loop in loops if loop.simplices.shape[1] == 2]
    about = Sentence("", "The line is one closed path of neighbours in X around each loop.")
    marks = {"cycle": np.vstack(edges)} if edges else {}
    return Topic(title, [*sentences, *[about] * bool(edges)], rows=rows, marks=marks)


def tally_of_loops(loops: Sequence[Loop], who: str, topics: dict[str, Topic]) -> list[Chip]:
    chips = []
    for word in STATUSES:
        if found := [loop for loop in loops if loop.fates[who].status == word]:
            told = [
                Sentence("", f"{capitalised(loop.title)}: {loop.sentence(who).text}")
                for loop in found[:MOST_TOLD]
            ]
            topic = _topic(f"{len(found):,} {word} in {who}", told, found)
            chips.append(Chip(f"{len(found):,} {word}", word, added(topics, topic)))
    return chips


def remarks_on_loops(loops: Sequence[Loop], who: str, topics: dict[str, Topic]) -> list[Chip]:
    """One for each loop that was harmed. It selects the loop, with its tears and pinches."""
    chips = []
    for loop in loops:
        fate = loop.fates[who]
        told = "; ".join(phrases(fate.remarks))
        if loop.is_told and (told or fate.status != "preserved"):
            title = capitalised(loop.title)
            topic, marks = _topic(title, [loop.sentence(who)], [loop]), pairs_to_mark(fate.places)
            rows = np.unique(np.concatenate([topic.rows, *map(np.ravel, marks.values())]))
            key = added(topics, topic._replace(rows=rows, marks={**topic.marks, **marks}))
            chips.append(Chip(f"{title}: {told or fate.status}", topic=key))
    if len(chips) > MOST_TOLD + 1:
        chips[MOST_TOLD:] = [Chip(f"And {len(chips) - MOST_TOLD:,} more, in the table below.")]
    return chips


def heading_of(loops: Sequence[Loop]) -> str:
    return " and ".join(dict.fromkeys(f"{loop.noun}s" for loop in loops))


def listing_of_loops(loops: Sequence[Loop], names: list[str], topics: dict[str, Topic]) -> Listing:
    rows = []
    for loop in loops:
        sentences = list(map(loop.sentence, names))
        key = added(topics, _topic(capitalised(loop.title), sentences, [loop]))
        rows.append([[Chip(loop.title, topic=key)], *([Chip(w, w, key)] for w, _ in sentences)])
    meanings = {
        "loop": "A loop is a ring of rows around a hole.",
        "void": "A void is a hollow that a surface of rows shuts in.",
    }
    note = " ".join(dict.fromkeys(meanings.get(loop.noun, "") for loop in loops))
    return Listing(f"{capitalised(heading_of(loops))} of X", ["", *names], rows, note)
