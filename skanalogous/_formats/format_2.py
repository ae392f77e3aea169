"""From format 2 to format 3, whose scores judge clusters too, and take landmarks unasked.

A stored report keeps its values, and a scorer the defaults that it was made under. Barcodes and
matches keep their bars, cycles and extensions. They forget how those were judged, as that has been
corrected, and are judged again when they are asked.
"""

from .._extension.extension import ClassExtension
from .._extension.match import BarMatch
from .._loops.report import TopologyReport
from .._persistence.module import PersistenceModule
from .._runtime.storage import State, Stored, migration
from ..metrics import EmbeddingsReport
from ..metrics._scorer import TopologyScorer


@migration(2, TopologyScorer)
def _scorer(state: State) -> State:
    return state | {"_earlier_defaults": {"dimension": 1, "n_landmarks": None}}


@migration(2, TopologyReport)
def _report(state: State) -> State:
    return state | {"loops": state["score"]}


@migration(2, EmbeddingsReport)
def _embeddings_report(state: State) -> State:
    no_clusters: State = {"clusters": {}, "_findings": {}, "_tells_of_bars": True}
    no_losses: State = {"invented": {}, "_invented": {}, "_faint_losses": {}}
    return state | no_clusters | no_losses | {"_names": None, "_loop_names": {}}


class Verdict(Stored):
    """Format 2 holds these among a match's answers, which `_without_answers` drops."""


@migration(2, PersistenceModule, ClassExtension, BarMatch)
def _without_answers(state: State) -> State:
    return state | {"answers": {}}
