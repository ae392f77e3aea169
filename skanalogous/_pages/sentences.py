"""The words of a report as whole sentences, for a reader who has not seen the manual."""

from collections.abc import Collection, Mapping, Sequence

from .._records.phrases import phrases
from .._records.records import Fate
from .records import Sentence

# What an embedding did to a cluster or a label.
OF_GROUP = {
    "preserved": "{who} keeps it whole, and as clear of the others as it is in X.",
    "merged": "{who} mixes it with {other}.",
    "split": "{who} cuts it apart, where X has no gap.",
    "weakened": "{who} lets it touch {other}.",
    "lost": "{who} scatters its rows.",
    "mixed": "It lies among {other} in X already, so {who} had nothing to keep.",
}
# What a clustering did to one.
OF_CLUSTERED_GROUP = {
    "preserved": "The clustering has it as one cluster of its own.",
    "merged": "The clustering puts it in one cluster with {other}.",
    "split": "The clustering cuts it apart, where X has no gap.",
    "weakened": "The clustering keeps only a part of it together.",
    "lost": "The clustering has no cluster for it.",
    "mixed": "It lies among {other} in X already, so there was nothing to keep.",
}
# Whether to believe a cluster that an embedding draws, or that a clustering has.
OF_FOUND_CLUSTER = {
    "preserved": "X has this cluster too.",
    "merged": "Several clusters of X meet in it.",
    "revealed": "X sets these rows apart too, though only faintly.",
    "invented": "X does not set these rows apart{from_other}.",
    "unclear": "The evidence is too thin to say if X sets these rows apart{from_other}.",
}
OF_LOOP = {
    "preserved": "{who} keeps this {noun}.",
    "merged": "{who} makes one {noun} of this and another.",
    "split": "{who} makes several of this {noun}.",
    "weakened": "{who} has only a trace of this {noun}.",
    "lost": "{who} does not have this {noun}.",
}
OF_LAYOUT = {
    "preserved": "{who} keeps the rows of each cluster in their places.",
    "folded": "{who} lays rows on each other that are far apart in X.",
    "torn": "{who} pulls rows apart that are neighbours in X.",
    "scrambled": "{who} shuffles the rows, so that their neighbours are not those of X.",
}
# The kinds of remark that name the other group, which the sentence then does.
NAMING = ("mixes", "touches", "mixed in X", "runs into", "may run into")

MEANINGS = {
    "preserved": "The embedding shows it as it is in X.",
    "merged": "Groups or loops that are distinct in X are mixed in the embedding.",
    "split": "The embedding cuts it apart, where X has no gap.",
    "weakened": "A group now touches another, or only a trace of a loop is left.",
    "lost": "A group's rows are scattered, or a loop is gone.",
    "mixed": "The label's rows lie among those of others in X, so there was nothing to keep.",
    "folded": "Rows that are far apart in X lie on each other.",
    "torn": "Rows that are neighbours in X are pulled apart.",
    "scrambled": "The rows are shuffled, so that their neighbours are not those of X.",
    "revealed": "A cluster that X sets apart too, though only faintly.",
    "invented": "A cluster or a loop that X does not have.",
    "unclear": "A cluster with too few rows to say if X sets it apart.",
}
MEANINGS_OF_CLUSTERINGS = MEANINGS | {
    "preserved": "X and the clustering both have this group.",
    "merged": "The clustering puts groups together that are distinct in X.",
    "split": "The clustering cuts a group apart, where X has no gap.",
    "weakened": "The clustering keeps only a part of the group together.",
    "lost": "The clustering has no cluster for the group.",
    "invented": "A cluster that X does not set apart from the rows beside it.",
    "unclear": "The evidence is too thin to say if X sets the cluster apart.",
}


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def sentence_on(
    fate: Fate, templates: Mapping[str, str], who: str, names: Sequence[str] = (), noun: str = ""
) -> Sentence:
    """`names` has those of the groups that its remarks refer to, each with its noun."""
    naming = [remark for remark in fate.remarks if remark.kind in NAMING]
    others = [names[group] for remark in naming for (group,) in remark.groups.values()]
    other, from_other = (others[0], f" from {others[0]}") if others else ("others", "")
    fields = {"who": who, "other": other, "from_other": from_other, "noun": noun}
    text = templates[fate.status].format(**fields)
    if rest := phrases([remark for remark in fate.remarks if remark.kind not in NAMING], names):
        text = f"{text[:-1]} ({'; '.join(rest)})."
    return Sentence(fate.status, text)


def meanings_of(words: Collection[str], meanings: Mapping[str, str]) -> list[Sentence]:
    return [Sentence(word, text) for word, text in meanings.items() if word in words]
