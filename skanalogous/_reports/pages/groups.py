"""The parts of a page that tell of clusters and labels."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..._clusters.partition import rows_by_group
from ..._pages.records import Chip, Column, Listing, Partition, Sentence, Topic, group_key
from ..._pages.sentences import capitalised
from ..._records.phrases import WORDS
from ..._runtime.text import one_line
from ..._types import Floats, Ints
from ..details import ClusterDetails
from ..profiles import GroupColumns, telling_columns
from ..tables import usual_label

# The columns that are shown for a group, and the groups whose sentences one remark repeats.
N_COLUMNS, MOST_TOLD = 8, 6
# A row below this is more misplaced than not.
LOW_SCORE = 0.5


class Groups(NamedTuple):
    """One partition, with all that is said of its groups."""

    key: str
    partition: Partition
    # Such as "label 3", or "cluster 0 of X".
    titles: Sequence[str]
    # By who judged them, a sentence for each group.
    sentences: Mapping[str, Sequence[Sentence]]
    columns: GroupColumns | None

    @property
    def sizes(self) -> Ints:
        return np.bincount(self.partition.groups + 1, minlength=len(self.titles) + 1)[1:]

    def key_of(self, group: int) -> str:
        return group_key(self.key, group)


def groups_of_labels(
    places: Ints, labels: Sequence[Any], key: str = "labels", columns: GroupColumns | None = None
) -> Groups:
    """With no sentence yet. `places` has each row's place among the `labels`."""
    names = list(map(one_line, labels))
    partition = Partition("Labels", "label", places, names)
    return Groups(key, partition, [f"label {name}" for name in names], {}, columns)


def groups_of(details: ClusterDetails, table: str, key: str, owner: str) -> Groups:
    """Those of one table, with no sentence yet. `owner` has the clusters, such as "X"."""
    groups, labels = details.grouping(table).groups, details.grouping("labels")
    columns = details.columns.get(table)
    if table == "labels":
        return groups_of_labels(groups, details.names_in(table), key, columns)
    names = list(map(one_line, details.names_in(table)))
    of_owner = f" of {owner}" * bool(owner)
    title = f"Clusters of {owner or 'the clustering'}"
    partition = Partition(title, f"cluster{of_owner}", groups, names)
    titles = [f"cluster {name}{of_owner}" for name in names]
    if labels.fates and details.names:
        usual = (usual_label(labels.groups[at], details.names) for at in rows_by_group(groups))
        titles = [t + f" (label {u})" * bool(u) for t, u in zip(titles, usual, strict=True)]
    return Groups(key, partition, titles, {}, columns)


def _with_columns(topic: Topic, found: GroupColumns | None, group: int) -> Topic:
    if found is None:
        return topic._replace(no_columns="This report is too old to have noted the columns.")
    if found.effects is None:
        return topic._replace(no_columns="The data is distances or a graph, and has no columns.")
    columns = [
        Column(f"column {name}" if found.names is None else one_line(name), round(effect, 2))
        for name, effect in telling_columns(found, group, N_COLUMNS, "X").items()
    ]
    return topic._replace(columns=columns)


def topics_of(groups: Groups) -> dict[str, Topic]:
    topics = {}
    for group, title in enumerate(groups.titles):
        key, sentences = groups.key_of(group), [each[group] for each in groups.sentences.values()]
        topic = Topic(capitalised(title), sentences, groups=[key])
        topics[key] = _with_columns(topic, groups.columns, group)
    return topics


def sentences_on(groups: Groups, who: str, numbers: Sequence[int]) -> list[Sentence]:
    """On several groups, each under its title."""
    told = [
        Sentence("", f"{capitalised(groups.titles[at])}: {groups.sentences[who][at].text}")
        for at in numbers[:MOST_TOLD]
    ]
    n_left = len(numbers) - len(told)
    return told + [Sentence("", f"And {n_left:,} more.")] * bool(n_left)


def tally_of(groups: Groups, who: str, topics: dict[str, Topic]) -> dict[str, Chip]:
    """By word, a chip such as "2 merged", which selects those groups. It adds their topics."""
    sentences, chips = groups.sentences[who], {}
    for word in WORDS:
        if not (found := [at for at, each in enumerate(sentences) if each.word == word]):
            continue
        told = sentences_on(groups, who, found)
        title = f"{groups.partition.title}: {len(found):,} {word}{f' in {who}' * bool(who)}"
        keys = list(map(groups.key_of, found))
        key = keys[0] if len(keys) == 1 else added(topics, Topic(title, told, groups=keys))
        chips[word] = Chip(f"{len(found):,} {word}", word, key)
    return chips


def added(topics: dict[str, Topic], topic: Topic) -> str:
    """Its key."""
    topics[key := str(len(topics))] = topic
    return key


def low_scores(scores: Floats, who: str, meaning: str, topics: dict[str, Topic]) -> list[Chip]:
    """A remark, if there are such rows."""
    if not len(rows := np.flatnonzero(scores < LOW_SCORE)):
        return []
    text = f"Row score below {LOW_SCORE}: {len(rows):,} row{'s' * (len(rows) > 1)}"
    topic = Topic(f"Low row scores in {who}", [Sentence("", meaning)], rows=rows)
    return [Chip(text, topic=added(topics, topic))]


def listing_of(groups: Groups, note: str = "") -> Listing:
    """A row for each group. One judge's sentences stand in it, and of several their words."""
    is_alone, rows = len(groups.sentences) == 1, []
    for group, (title, size) in enumerate(zip(groups.titles, groups.sizes.tolist(), strict=True)):
        key, told = groups.key_of(group), [each[group] for each in groups.sentences.values()]
        cells = [Chip(title, topic=key), Chip(f"{size:,}")]
        cells += [Chip(word, word, key) for word, _ in told] + [Chip(told[0].text)] * is_alone
        rows.append([[cell] for cell in cells])
    headings = ["result", "why"] if is_alone else list(groups.sentences)
    return Listing(groups.partition.title, ["", "rows", *headings], rows, note)


def words_in(*each: Groups) -> set[str]:
    return {s.word for groups in each for told in groups.sentences.values() for s in told}
