"""The paper's trefoil knot and cylinder under PCA.

Flattened, the knot crosses itself and has four loops, and any of them could be part of the
knot's own. The cylinder is seen from the side, and its loop is filled in.
"""

import matplotlib.pyplot as plt
from sklearn.decomposition import PCA

from skanalogous import PersistentExtension
from skanalogous.datasets import make_cylinder, make_trefoil
from skanalogous.plot import CycleDisplay, MatchingDisplay


def main() -> None:
    shapes = {"trefoil": make_trefoil(random_state=0), "cylinder": make_cylinder(random_state=0)}
    figure, axes = plt.subplots(2, 2, figsize=(13, 7), layout="constrained")
    for (name, X), (left, right) in zip(shapes.items(), axes, strict=True):
        estimator = PersistentExtension(reducer=PCA(2)).fit(X)
        summary = estimator.summary()
        n_rivals = len(summary.rivals[0].get("Y", []))
        doubt = f", but ambiguous over {1 + n_rivals} bars" if n_rivals else ""
        print(f"{summary}\n\nThe {name}'s loop is {summary.statuses[0]}{doubt}.\n")
        names = {"X": name, "Y": "PCA"}
        CycleDisplay.from_estimator(estimator, names=names, ax=left)
        MatchingDisplay.from_estimator(estimator, names=names, ax=right)
    figure.savefig("trefoil_and_cylinder.png", dpi=150)


if __name__ == "__main__":
    main()
