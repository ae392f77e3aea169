"""Which loop survived PCA, and which survived k-means?

The data has two loops: a round one that stands upright, and a long narrow one that lies flat.
PCA and k-means each leave one loop, so counting loops cannot tell them apart. Matching can.
"""

import matplotlib.pyplot as plt
import numpy as np
from sklearn.cluster import KMeans
from sklearn.decomposition import PCA

from skanalogous import AnalogousBars, PersistentExtension
from skanalogous.plot import CycleDisplay


def make_two_loops(seed: int = 0) -> np.ndarray:
    """200 rows of the round loop, and then 200 of the narrow one."""
    angles = np.linspace(0, 2 * np.pi, 200, endpoint=False)
    cos, sin, zero = np.cos(angles), np.sin(angles), np.zeros(200)
    upright = np.column_stack([2 * cos - 2, zero, 2 * sin])
    flat = np.column_stack([0.5 * cos + 2, 3 * sin, zero])
    return np.vstack([upright, flat]) + np.random.default_rng(seed).normal(0, 0.04, (400, 3))


def main() -> None:
    X = make_two_loops()
    kmeans = KMeans(15, n_init=10, random_state=0)
    fitted = {
        # PCA gives another view of the same rows, and k-means another set of points.
        "PCA": PersistentExtension(reducer=PCA(2)).fit(X),
        "k-means": AnalogousBars(clusterer=kmeans, method="feature").fit(X),
    }
    figure, axes = plt.subplots(2, figsize=(8, 7.6), layout="constrained")
    findings = []
    for (name, estimator), ax in zip(fitted.items(), axes, strict=True):
        print(f"== {name} ==\n{estimator.summary()}\n")
        CycleDisplay.from_estimator(estimator, names={"X": "data", "Y": name}, ax=ax)
        for match in estimator.matches_:
            # A cycle's vertices are rows of X, which tells which loop it is.
            loop = "round" if np.median(match.x_cycle.vertices) < 200 else "narrow"
            findings.append(f"{name}: the {loop} loop is {match.status}.")
    print(*findings, sep="\n")
    figure.savefig("pca_and_kmeans.png", dpi=150)


if __name__ == "__main__":
    main()
