"""The page of a clustering."""

from collections.abc import Sequence
from typing import Any

from ..._drawing.coordinates import flat_view
from ..._pages import sentences as said
from ..._pages.placing import placed, shown_of_data
from ..._pages.records import Chip, Colouring, Listing, Page, Panel
from ..._records.phrases import tally
from ..._spaces.base import Space
from ..details import ClusterDetails
from .embeddings import CLUSTER
from .groups import groups_of, listing_of, low_scores, tally_of, topics_of, words_in
from .rows import about_values, row_set

INTRODUCTION = (
    "X is the original data, and a clustering puts its rows in groups. Each is checked against the "
    "gaps between the rows of X. The score runs from 0 to 1, where 1 means that the clustering has "
    "just the clusters of X."
)
ROW_SCORE = "The row score is the share of a row's neighbours in X that are in its cluster."
# By table: the name of its colouring, what that shows, and its heading.
TABLES = {
    "clusters_y": ("cluster", "These are the clusters of the clustering.", "its clusters"),
    "labels": ("label", "The labels are the groups that came with the data.", "labels"),
    "clusters": ("cluster of X", CLUSTER, "clusters of X"),
}


def clustering_page(details: ClusterDetails, x: Space, values: Any, notes: Sequence[str]) -> Page:
    """`values` is the user's argument X."""
    found, every = details.findings, {}
    sets = [row_set(x.n, details.row_index, values, "X")]
    for table in TABLES:
        groups = groups_of(details, table, table, "X" * (table == "clusters"))
        templates = said.OF_FOUND_CLUSTER if table == "clusters_y" else said.OF_CLUSTERED_GROUP
        sentences = []
        for fate in details.grouping(table).fates:
            # A merged cluster's remark numbers the clusters of X.
            holds = table == "clusters_y" and fate.status == "merged"
            names = list(map(str, range(found.n_clusters))) if holds else groups.titles
            sentences.append(said.sentence_on(fate, templates, "", names))
        if sentences:
            every[table] = groups._replace(sentences={"": sentences})

    topics = {key: topic for groups in every.values() for key, topic in topics_of(groups).items()}
    cells = [[*tally_of(groups, "", topics).values()] for groups in every.values()]
    cells = [[Chip("clustering")], [Chip(f"{found.score:.2f}", bar=found.score)], *cells]
    header = ["", "score", *(TABLES[table][2] for table in every)]
    remarks = low_scores(found.row_scores, "the clustering", ROW_SCORE, topics)
    picture = shown_of_data(placed(flat_view(x, None)), x, "X")
    colourings = [Colouring(*TABLES[table][:2], partitions=[table]) for table in every]
    n, verdict = len(found.statuses_y), tally(details.grouping("clusters_y").fates)
    return Page(
        title="Which clusters of the clustering are real?",
        summary=(
            f"The clustering has {n:,} cluster{'s' * (n != 1)} in {x.n:,} rows"
            f"{f': {verdict}' * bool(n)}. X itself has {found.n_clusters:,}."
        ),
        introduction=INTRODUCTION,
        sets=sets,
        panels=[Panel("X", *picture, remarks=remarks, row_scores=found.row_scores)],
        partitions={table: groups.partition for table, groups in every.items()},
        topics=topics,
        colourings=[*colourings, Colouring("row score", ROW_SCORE, "score")],
        above=[Listing("", header, [cells], " ".join(notes))],
        below=[listing_of(g, CLUSTER * (table == "clusters")) for table, g in every.items()],
        meanings=said.meanings_of(words_in(*every.values()), said.MEANINGS_OF_CLUSTERINGS),
        notes=[about_values(sets)],
    )
