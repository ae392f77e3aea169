"""Results that have every kind of word and remark. Only public names are used.

Run as a module under a release, this writes that release's fixture of them.
"""

import pickle
import sys
import warnings

import numpy as np
from sklearn.decomposition import PCA

from skanalogous import (
    AnalogousBars,
    PersistentExtension,
    compare_clusters,
    compare_embeddings,
    make_topology_scorer,
)

from ..clusters.shapes import blobs, cut, laid
from ..loops.shapes import drawn
from .results import Ruler, plain

ANGLES = np.random.default_rng(0).permutation(np.linspace(0, 2 * np.pi, 70, endpoint=False))
RING = drawn(ANGLES, 0, 0.02)
HARMED = {
    "kept": 2 * RING,
    "torn": drawn(0.85 * ANGLES, 1, 0.02),
    "crossed": np.column_stack([RING[:, 0], RING[:, 0] * RING[:, 1]]),
    "folded": RING[:, :1],
    "wound": drawn(2 * ANGLES, 2, 0.02),
    "flattened": RING * [1, 0.35],
    "scrambled": np.random.default_rng(1).permutation(RING),
}
TWO_RINGS = np.vstack([np.pad(RING, [(0, 0), (0, 1)], constant_values=z) for z in (0, 3)])


def reports():
    X, truth, Y = blobs((60, 50, 40, 30))
    labels = np.array(list("abcd"))[truth]
    harmed = {
        "kept": Y,
        "laid": laid(Y, truth),
        "touching": laid(Y, truth, gap=3.5),
        "cut and laid": cut(laid(Y, truth, 3, 2), truth == 0),
        "noise": np.random.default_rng(0).normal(size=Y.shape),
        "ring": drawn(np.linspace(0, 2 * np.pi, len(X)), 0),
    }
    both = {name: np.vstack([HARMED[name], RING + 9]) for name in ("torn", "wound")}
    return {
        "one loop": compare_embeddings(RING, HARMED),
        "two loops": compare_embeddings(TWO_RINGS, both | {"merged": TWO_RINGS[:, :2]}),
        "on landmarks": compare_embeddings(RING, {"torn": HARMED["torn"]}, n_landmarks=50),
        "labels": compare_embeddings(X, harmed, labels=labels),
        "clusters": compare_clusters(X, harmed["cut and laid"], labels=labels),
    }


def estimators():
    fitted = {name: PersistentExtension().fit(RING, Y) for name, Y in HARMED.items()}
    return fitted | {
        "merged": PersistentExtension().fit(TWO_RINGS, TWO_RINGS[:, :2]),
        "invented": PersistentExtension(source="Y").fit(RING[:, :1], RING),
        "ruler": PersistentExtension(metric=Ruler()).fit(RING, HARMED["torn"]),
        "ruler on faint bars": PersistentExtension(metric=Ruler()).fit(*[blobs((30,))[2]] * 2),
        "similarity": AnalogousBars().fit(RING, RING[:30]),
        "feature": AnalogousBars(method="feature").fit(TWO_RINGS, TWO_RINGS[:100]),
    }


def _of_clusters(report):
    words = report.statuses, report.statuses_y, report.label_statuses
    arrays = report.labels_x, report.labels_y, report.row_scores
    return report.score, *words, *map(plain, arrays)


def _of_match(match):
    found = [repr(match), vars(match.evidence), match.winding]
    found += [plain(np.nan_to_num(p)) for p in (match.x_phase, match.y_phase) if p is not None]
    return found + [plain(getattr(match, name, [])) for name in ("tears", "pinches")]


def answers(result):
    """The printed text, and all else."""
    if hasattr(result, "best"):
        clusters = {name: _of_clusters(each) for name, each in result.clusters.items()}
        return repr(result), (result.scores, result.statuses, result.invented, clusters)
    if hasattr(result, "labels_x"):
        return repr(result), _of_clusters(result)
    if hasattr(result, "matches_"):
        summary, prominence = result.summary(), plain(result.barcode_x_.prominence)
        matches = [_of_match(match) for match in result.matches_]
        return repr(summary), (summary.rivals, prominence, matches)
    return repr(result), round(result(PCA(1).fit(RING), RING), 6)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    scorer = make_topology_scorer(n_landmarks=50, part="recall", coeff=3)
    results = reports() | estimators() | {"scorer": scorer}
    # Each is stored before any question, and again with its answers.
    content = {name: (pickle.dumps(r, 4), answers(r), r) for name, r in results.items()}
    with open(sys.argv[1], "xb") as fixture:
        pickle.dump(content, fixture, protocol=4)
