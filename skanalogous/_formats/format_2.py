"""From format 2 to format 3, whose scores judge clusters too, and take landmarks unasked.

What was stored keeps its values. So a scorer keeps the defaults that it was made under.
"""

from .._judgement.report import TopologyReport
from .._runtime.storage import State, migration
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
    no_clusters: State = {"clusters": {}, "_findings": {}, "_tells_of_bars": True, "_inventing": []}
    return state | no_clusters | {"_names": None, "_loop_names": {}}
