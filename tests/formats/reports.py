"""Reports and scorers that were made with the default arguments. Only public names are used.

Run as a module under a release, this writes that release's fixture of them.
"""

import pickle
import sys
import warnings

import numpy as np
from sklearn.cluster import KMeans
from sklearn.datasets import make_blobs
from sklearn.decomposition import PCA

import skanalogous
from skanalogous import make_topology_scorer
from skanalogous.datasets import make_circle
from skanalogous.metrics import topology_preservation_report

RING = make_circle(80, n_features=4, random_state=0)
BLOBS = make_blobs(120, n_features=6, centers=4, random_state=0)[0]
NOISE = np.random.RandomState(0).normal(size=(120, 2))


def answers(result):
    found = {"text": repr(result)}
    if callable(result):
        estimators = PCA(1), PCA(2), KMeans(2, n_init=3, random_state=0)
        found["scores"] = [round(result(e.fit(X), X), 6) for X in (RING, BLOBS) for e in estimators]
    elif hasattr(result, "best"):
        found |= {name: getattr(result, name) for name in ("scores", "statuses", "best")}
        found["embeddings"] = {name: Y.tolist() for name, Y in result.embeddings.items()}
        found["html"] = result._repr_html_()
    else:
        names = "score", "recall", "precision", "n_prominent_x", "n_prominent_y", "informative"
        found |= {name: getattr(result, name) for name in names}
    return found


def results():
    made = {
        "report on a ring": topology_preservation_report(RING, RING[:, :1]),
        "report on blobs": topology_preservation_report(BLOBS, NOISE),
        "default scorer": make_topology_scorer(),
        "scorer of recall": make_topology_scorer(part="recall", n_landmarks=60),
        "scorer of gaps": make_topology_scorer(dimension=0),
    }
    if hasattr(skanalogous, "compare_embeddings"):
        compare = skanalogous.compare_embeddings
        made["embeddings of a ring"] = compare(RING, {"line": PCA(1), "plane": PCA(2)})
        made["embeddings of blobs"] = compare(BLOBS, {"plane": PCA(2), "noise": NOISE})
        made["on landmarks"] = compare(RING, {"plane": PCA(2)}, n_landmarks=40)
    return made


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    content = {name: (result, answers(result)) for name, result in results().items()}
    with open(sys.argv[1], "xb") as fixture:
        pickle.dump(content, fixture, protocol=4)
