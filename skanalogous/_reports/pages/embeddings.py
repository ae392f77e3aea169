"""The page of one embedding, or of several."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..._drawing.coordinates import FlatView
from ..._pages import sentences as said
from ..._pages.placing import placed
from ..._pages.records import Chip, Colouring, Listing, Page, Panel, Partition, Sentence, Topic
from ..._phases.angles import TURN
from ..._records.phrases import MOST_LISTED, counts_of, phrases
from ..._records.records import MARKED_AS, STATUSES, Remark, pairs_to_mark
from ..._records.row_index import RowIndex
from ..._runtime.text import listed
from ..._types import Floats, Ints
from ..details import ClusterDetails
from .groups import (
    Groups,
    added,
    groups_of,
    groups_of_labels,
    listing_of,
    low_scores,
    sentences_on,
    tally_of,
    topics_of,
    words_in,
)
from .loops import Loop, heading_of, listing_of_loops, remarks_on_loops, tally_of_loops
from .rows import about_values, row_set

INTRODUCTION = (
    "X is the original data. An embedding gives each row of X a few new coordinates, such as its "
    "place in a picture. Its score runs from 0 to 1, where 1 means that it keeps {kept} of X."
)
ROW_SCORE = (
    "The row score says how far to trust a row's place in an embedding. It is low among another "
    "cluster's rows, far from the row's neighbours in X, or at a fold or a tear."
)
CLUSTER = "A cluster of X is a group of rows that stands apart in the original data."
# By the kind of a remark, what its lines and marks show.
MARKED = {
    "overlay": "Each line joins two rows that are far apart in X, and side by side in {who}.",
    "jumble": "Each line joins two rows that are far apart in X, and side by side in {who}.",
    "seam": "Each line joins two rows that are neighbours in X, and far apart in {who}.",
    "invented bars": "These rows go around a hole in {who}, and around none in X.",
}


class Embedding(NamedTuple):
    # No other has the same.
    name: str
    score: float
    view: FlatView
    # None where no clusters were judged, and where the layout is not told of.
    details: ClusterDetails | None
    layout: str | None
    remarks: Sequence[Remark]


def _told(groups: Groups, table: str, ranked: Sequence[Embedding]) -> Groups:
    """With what each embedding did to them."""
    sentences = {
        each.name: [
            said.sentence_on(fate, said.OF_GROUP, each.name, groups.titles)
            for fate in each.details.grouping(table).fates
        ]
        for each in ranked
        if each.details is not None
    }
    return groups._replace(sentences=sentences)


def _islands(embedding: Embedding, key: str) -> Groups:
    """The clusters that it draws."""
    assert embedding.details is not None
    fates = embedding.details.grouping("clusters_y").fates
    sentences = [said.sentence_on(fate, said.OF_FOUND_CLUSTER, "") for fate in fates]
    groups = groups_of(embedding.details, "clusters_y", key, embedding.name)
    return groups._replace(sentences={"": sentences})


def _patches(patches: Ints) -> Groups:
    names = list(map(str, range(patches.max() + 1)))
    told = [Sentence("", "These rows lie together in X.")] * len(names)
    partition = Partition("Patches of X", "patch", patches, names)
    return Groups("patches", partition, [f"patch {name}" for name in names], {"": told}, None)


class _Maker:
    """It collects the topics of the chips that it makes."""

    def __init__(self, ranked: list[Embedding], loops: Sequence[Loop]) -> None:
        self.ranked, self.loops = ranked, loops
        self.topics: dict[str, Topic] = {}
        # The labels and the clusters of X, by their tables, where they are worth a word.
        self.of_x: dict[str, Groups] = {}
        self.islands: dict[str, Groups] = {}
        if (details := ranked[0].details) is None:
            return
        for table in ("labels", "clusters"):
            groups = _told(groups_of(details, table, table, "X"), table, ranked)
            is_one_piece = table == "clusters" and len(groups.titles) == 1
            if groups.titles and not (is_one_piece and words_in(groups) == {"preserved"}):
                self.of_x[table] = groups
        islands = {e.name: _islands(e, f"islands {at}") for at, e in enumerate(ranked)}
        if any(len(each.titles) > 1 for each in islands.values()):
            self.islands = islands

    def _marked(self, who: str, title: str, remarks: Sequence[Remark], *first: Sentence) -> str:
        """The key of a topic that shows the remarks' pairs of rows, or "" if they have none."""
        if not (marks := pairs_to_mark(remarks)):
            return ""
        told = dict.fromkeys(MARKED[r.kind].format(who=who) for r in remarks if r.kind in MARKED)
        rows = np.unique(np.vstack(list(marks.values())))
        sentences = [*first, *(Sentence("", text) for text in told)]
        return added(self.topics, Topic(title, sentences, rows=rows, marks=marks))

    def _cut_off(self, embedding: Embedding, remark: Remark) -> str:
        """The key of a topic with the pieces, which say more than the whole groups would."""
        assert embedding.details is not None
        ((noun, split),) = remark.groups.items()
        fates, groups = embedding.details.grouping(f"{noun}s").fates, self.of_x[f"{noun}s"]
        rows = [r.rows for group in split for r in fates[group].remarks if r.kind == "pieces"]
        told = sentences_on(groups, embedding.name, split)
        topic = Topic(f"The rows that {embedding.name} cuts off", told, rows=np.concatenate(rows))
        return added(self.topics, topic)

    def _places_on_loops(self, who: str) -> list[Remark]:
        return [place for loop in self.loops if loop.is_told for place in loop.fates[who].places]

    def _layout(self, embedding: Embedding, word: str) -> Chip:
        who = embedding.name
        harms = [r for r in embedding.remarks if r.kind in MARKED and r.kind != "invented bars"]
        harms = harms or self._places_on_loops(who) * (word != "preserved")
        sentence = Sentence(word, said.OF_LAYOUT[word].format(who=who))
        return Chip(word, word, self._marked(who, f"The layout in {who}", harms, sentence))

    def judged(self, embedding: Embedding) -> tuple[dict[str, list[Chip]], Panel]:
        """Its cells of the ranked table by their headings, and its picture."""
        who, topics, remarks, invented = embedding.name, self.topics, [], []
        tallies = {table: tally_of(groups, who, topics) for table, groups in self.of_x.items()}
        named = self.of_x["labels"].partition.names if "labels" in self.of_x else None
        if named is None and embedding.details is not None:
            named = list(map(str, embedding.details.names_in("clusters")))
        for remark in embedding.remarks:
            if not (text := said.capitalised("".join(phrases([remark], named or ())))):
                continue
            key = ""
            if remark.kind == "split":
                key = self._cut_off(embedding, remark)
            elif remark.kind in STATUSES:
                key = tallies[f"{next(iter(remark.groups))}s"][remark.kind].topic
            elif remark.kind == "invented clusters" and self.islands:
                key = tally_of(self.islands[who], "", topics)["invented"].topic
                n = remark.values[0]
                invented.append(Chip(f"{n:,} cluster{'s' * (n > 1)}", "invented", key))
            elif remark.kind in MARKED_AS:
                key = self._marked(who, f"{who}: {text[0].lower()}{text[1:]}", [remark])
            if remark.kind == "invented bars":
                invented.append(Chip(counts_of(remark), "invented", key))
            remarks.append(Chip(text, topic=key))
        remarks += remarks_on_loops(self.loops, who, topics)
        scores = None if embedding.details is None else embedding.details.findings.row_scores
        remarks += [] if scores is None else low_scores(scores, who, ROW_SCORE, topics)

        headings = {"clusters": "clusters of X", "labels": "labels"}
        cells = {h: [*tallies[table].values()] for table, h in headings.items() if table in tallies}
        if embedding.layout is not None:
            cells["layout"] = [self._layout(embedding, embedding.layout)]
        if self.loops:
            cells[heading_of(self.loops)] = tally_of_loops(self.loops, who, topics)
        marks = pairs_to_mark([*self._places_on_loops(who), *embedding.remarks])
        headline = f"score {embedding.score:.2f}"
        panel = Panel(who, *placed(embedding.view), headline, remarks, marks, scores)
        return cells | {"invented": invented}, panel

    def colourings(self, has_phases: bool, has_labels: bool, has_patches: bool) -> list[Colouring]:
        n, phase = len(self.ranked), "The phase is a row's angle around a loop of X."
        found = [Colouring("phase", phase, "phase")] * has_phases
        if has_labels:
            about = "The labels are the groups that came with the data."
            found.append(Colouring("label", about, partitions=["labels"] * n))
        if "clusters" in self.of_x and len(self.of_x["clusters"].titles) > 1:
            found.append(Colouring("cluster of X", CLUSTER, partitions=["clusters"] * n))
        if has_patches:
            about = "A patch is a group of rows that lie together in X."
            found.append(Colouring("patch of X", about, partitions=["patches"] * n))
        if self.islands:
            about = "Each picture has the clusters that its embedding draws, in its own colours."
            keys = [each.key for each in self.islands.values()]
            found.append(Colouring("drawn cluster", about, partitions=keys))
        return found + [Colouring("row score", ROW_SCORE, "score")] * bool(self.ranked[0].details)


def _summary(ranked: Sequence[Embedding], n_rows: int) -> str:
    best = f"{ranked[0].score:.2f}"
    tied = [each.name for each in ranked if f"{each.score:.2f}" == best]
    if len(ranked) == 1:
        return f"The embedding {tied[0]} of {n_rows:,} rows has a score of {best}."
    opening = f"Of {len(ranked):,} embeddings of {n_rows:,} rows,"
    if len(tied) > 1:
        return f"{opening} these tie for the best score, {best}: {listed(tied, MOST_LISTED)}."
    return f"{opening} {tied[0]} is the best, with a score of {best}."


def _ranking(ranked: Sequence[Embedding], cells: Sequence[dict], notes: Sequence[str]) -> Listing:
    headings = [heading for heading in cells[0] if any(each[heading] for each in cells)]
    rows = [
        [
            [Chip(embedding.name)],
            [Chip(f"{embedding.score:.2f}", bar=embedding.score)],
            *(own[heading] or [Chip("none")] for heading in headings),
        ]
        for embedding, own in zip(ranked, cells, strict=True)
    ]
    return Listing("", ["embedding", "score", *headings], rows, " ".join(notes))


def embeddings_page(
    embeddings: Sequence[Embedding],
    values: Any,
    notes: Sequence[str],
    *,
    kept: str,
    loops: Sequence[Loop] = (),
    phases: Floats | None = None,
    patches: Ints | None = None,
    index: RowIndex | None = None,
    labels: tuple[Ints, list[Any]] | None = None,
) -> Page:
    """`values` is the user's argument X, and `kept` names what the score judges.

    `index` and `labels` serve where no clusters were judged.
    """
    ranked = sorted(embeddings, key=lambda each: -each.score)
    details, n_rows = ranked[0].details, len(ranked[0].view.points)
    sets = [row_set(n_rows, index if details is None else details.row_index, values, "X")]
    maker = _Maker(ranked, loops)
    cells, panels = zip(*map(maker.judged, ranked), strict=True)

    every = [*maker.of_x.values(), *maker.islands.values()]
    for groups in every:
        maker.topics |= topics_of(groups)
    plain = [groups_of_labels(*labels)] if details is None and labels and labels[1] else []
    # Patches stand in for clusters, where X has only one.
    if details is not None and details.findings.n_clusters > 1:
        patches = None
    if patches is not None:
        plain.append(_patches(patches))
    for groups in plain:
        every.append(groups)
        maker.topics |= {k: t._replace(no_columns="") for k, t in topics_of(groups).items()}
    below = [listing_of(g, CLUSTER * (table == "clusters")) for table, g in maker.of_x.items()]
    if len(ranked) == 1:
        below += map(listing_of, maker.islands.values())
    if loops:
        below.append(listing_of_loops(loops, [each.name for each in ranked], maker.topics))
    words = words_in(*every) | {chip.word for own in cells for c in own.values() for chip in c}
    meanings = said.meanings_of(words, said.MEANINGS)
    if "layout" in cells[0]:
        meanings.append(Sentence("layout", "How the rows lie beside each other within a cluster."))
    has_phases = phases is not None and not np.isnan(phases).all()
    has_labels = any(groups.key == "labels" for groups in every)
    return Page(
        title=f"What {'each' if len(ranked) > 1 else 'the'} embedding kept of the data",
        summary=_summary(ranked, n_rows),
        introduction=INTRODUCTION.format(kept=kept),
        sets=sets,
        panels=panels,
        partitions={groups.key: groups.partition for groups in every},
        topics=maker.topics,
        colourings=maker.colourings(has_phases, has_labels, patches is not None),
        above=[_ranking(ranked, cells, notes)],
        below=below,
        meanings=meanings,
        notes=[about_values(sets)],
        phases=phases % TURN / TURN if phases is not None and has_phases else None,
    )
