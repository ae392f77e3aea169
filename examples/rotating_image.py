"""A photograph turned through a full circle is a loop in pixel space. Which embeddings keep it?

With too low a perplexity t-SNE tears the loop, and a grid search finds a setting that keeps it.
UMAP joins in where umap-learn is installed, and its first run can take minutes to compile.
The photograph is scikit-learn's "china.jpg", by danielbuechele, under CC BY 2.0.
"""

from importlib import import_module
from importlib.util import find_spec
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from sklearn.decomposition import PCA
from sklearn.manifold import TSNE, Isomap
from sklearn.model_selection import GridSearchCV
from threadpoolctl import threadpool_limits  # type: ignore[import-untyped]

from skanalogous import PersistentExtension, make_topology_scorer
from skanalogous.datasets import make_rotating_image
from skanalogous.plot import CycleDisplay


def reducers() -> dict[str, Any]:
    found = {
        "PCA": PCA(2, random_state=0),
        "Isomap": Isomap(n_neighbors=5),
        "t-SNE": TSNE(max_iter=500, random_state=0),
        "t-SNE, perplexity 2": TSNE(perplexity=2, max_iter=500, random_state=0),
    }
    if find_spec("umap"):
        found["UMAP"] = import_module("umap").UMAP(random_state=0, n_jobs=1)
    return found


def main() -> None:
    X, angles = make_rotating_image(image="china", noise=0.1, return_angles=True, random_state=0)
    figure = plt.figure(figsize=(12, 10), layout="constrained")
    top, bottom = figure.subfigures(2, height_ratios=[1, 7], squeeze=False).flat
    for ax, row in zip(top.subplots(1, 9), np.argsort(angles)[::20], strict=True):
        ax.imshow(X[row].reshape(32, 32), cmap="gray")
        ax.set(xticks=[], yticks=[], title=f"{np.degrees(angles[row]):.0f}°")

    # The frames have 1,024 coordinates, so they are drawn at their angles on a dial.
    dial, axes = np.column_stack([np.cos(angles), np.sin(angles)]), bottom.subplots(3, 2).flat
    for name, reducer in reducers().items():
        estimator = PersistentExtension(reducer=reducer, bars=1).fit(X)
        print(f"{name}: the loop is {estimator.matches_[0].status}, score {estimator.score():.2f}.")
        names = {"X": "frames, by angle", "Y": name}
        CycleDisplay.from_estimator(estimator, dial, names=names, ax=next(axes))

    # t-SNE cannot embed new rows, so the search scores it on those that it was fitted on.
    rows, perplexities = np.arange(len(X)), [2, 3, 15]
    search = GridSearchCV(
        TSNE(max_iter=500, random_state=0),
        {"perplexity": perplexities},
        scoring=make_topology_scorer(),
        cv=[(rows, rows)],
        refit=False,
    ).fit(X)
    print(f"The search picks {search.best_params_}, score {search.best_score_:.2f}.")
    ax = next(axes)
    ax.plot(perplexities, search.cv_results_["mean_test_score"], "o-", color="#0072B2")
    ax.set(title="grid search", xlabel="t-SNE's perplexity", ylabel="score", ylim=(0, 1.05))
    for unused in axes:
        unused.remove()
    figure.savefig("rotating_image.png", dpi=120)


if __name__ == "__main__":
    # On so few rows, t-SNE's threads only wait for each other.
    with threadpool_limits(1):
        main()
