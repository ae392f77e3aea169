"""Two samples of a torus, which share no point, matched by both methods.

A torus has two loops of equal size, so the bars' lengths cannot pair them, and a bar may as well
stand for their sum. The similarity method starts from the witness complex between the samples;
the feature method starts from the bars of X.

The seeds were picked to show where psi matters; on most, all three answers agree. Here a bar of X
is a sum of both witness bars. The paper's psi, "terminal", waits until one of the two has died,
and so sends both bars of X to one bar of Y. With psi="prominent" the sum stays whole.
"""

import matplotlib.pyplot as plt
import numpy as np

from skanalogous import AnalogousBars, Cycle
from skanalogous.datasets import make_torus
from skanalogous.plot import CycleDisplay, MatchingDisplay


def as_doughnut(points: np.ndarray) -> np.ndarray:
    """Three coordinates to draw on, for points of the flat torus in four."""
    return np.column_stack([(2.5 + points[:, [2]]) * points[:, :2], points[:, 3]])


def course(points: np.ndarray, cycle: Cycle) -> str:
    """Which ways a loop goes round, counted modulo 2. The matching never sees these angles."""
    angles = np.arctan2(points[:, 1::2], points[:, ::2])
    start, end = angles[cycle.simplices.T]
    hole, tube = (np.abs(end - start) > np.pi).sum(axis=0) % 2
    return ["nothing", "the hole", "the tube", "hole and tube"][hole + 2 * tube]


def main() -> None:
    X, Y = make_torus(300, random_state=442), make_torus(300, random_state=443)
    estimators = {
        "similarity": AnalogousBars(),
        'feature, psi="terminal"': AnalogousBars(method="feature"),
        'feature, psi="prominent"': AnalogousBars(method="feature", psi="prominent"),
    }
    figure = plt.figure(figsize=(15, 12), layout="constrained")
    for (name, estimator), row in zip(
        estimators.items(), figure.subfigures(3, squeeze=False).flat, strict=True
    ):
        matches = estimator.fit(X, Y).matches_
        courses = [(course(X, match.x_cycle), course(Y, match.y_cycle)) for match in matches]
        n_alike = sum(in_x == in_y for in_x, in_y in courses)
        print(f"{name}: {n_alike} of {len(matches)} loops go the same way round in X and Y.")
        for match, (in_x, in_y) in zip(matches, courses, strict=True):
            print(f"  {match.status}: round {in_x} in X, round {in_y} in Y")
        left, right = row.subplots(1, 2, width_ratios=[2, 3])
        row.suptitle(name, fontweight="bold")
        CycleDisplay.from_estimator(estimator, as_doughnut(X), as_doughnut(Y), ax=left)
        MatchingDisplay.from_estimator(estimator, ax=right)
    figure.savefig("two_tori.png", dpi=120)


if __name__ == "__main__":
    main()
