"""A sphere in ten noisy dimensions encloses a void. How many principal components keep it?

A void is a bar in dimension 2, and its cycle is a closed surface.
"""

import matplotlib.pyplot as plt
from sklearn.decomposition import PCA

from skanalogous import PersistentExtension
from skanalogous.datasets import make_sphere
from skanalogous.plot import CycleDisplay


def main() -> None:
    X = make_sphere(800, n_features=10, noise=0.02, random_state=0)
    figure, axes = plt.subplots(2, figsize=(8, 7.6), layout="constrained")
    for n_components, ax in zip((3, 2), axes, strict=True):
        estimator = PersistentExtension(reducer=PCA(n_components), dimension=2, bars=1).fit(X)
        (match,) = estimator.matches_
        print(f"PCA({n_components}): the void is {match.status} (retention {match.retention:.2f}).")
        CycleDisplay.from_estimator(
            estimator, names={"X": "data", "Y": f"PCA({n_components})"}, ax=ax
        )
    figure.savefig("sphere_void.png", dpi=150)


if __name__ == "__main__":
    main()
