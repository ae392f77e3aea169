"""
What does trustworthiness miss?
===============================

scikit-learn's trustworthiness asks whether neighbours in an embedding were neighbours in the data.
So it hardly notices a loop that was cut open. The bottleneck distance compares the sizes of loops,
so it misses shuffled rows. This example sets both beside
`~skanalogous.topology_preservation_score`, on shapes whose answer is known.

The topology score was designed on shapes like these, and it has a blind spot too. It judges
which rows lie together, and not how far apart they are.
"""

# %%
# Make 13 pairs of data X and embedding Y. In five, Y keeps whatever loops X has. In three, it keeps
# them in part, and in five it breaks a loop or invents one.
import warnings
from bisect import bisect_left
from typing import NamedTuple

import matplotlib.pyplot as plt
import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist, pdist
from sklearn.decomposition import PCA
from sklearn.exceptions import UndefinedMetricWarning
from sklearn.manifold import TSNE, trustworthiness
from threadpoolctl import threadpool_limits

from skanalogous import topology_preservation_score
from skanalogous.homology import RipsFiltration

KEPT, PARTLY, BROKEN = (0.9, 1.0), (0.3, 0.8), (0.0, 0.15)


class Pair(NamedTuple):
    name: str
    X: np.ndarray
    Y: np.ndarray
    # The range in which the topology score should lie.
    expected: tuple[float, float]


def pairs(seed: int, n: int = 300) -> list[Pair]:
    """Two views of the same rows, with the loops kept, partly kept, or broken."""
    rng = np.random.default_rng(seed)
    t, u = rng.uniform(0, 2 * np.pi, (2, n))

    def noisy(*columns: np.ndarray) -> np.ndarray:
        return np.column_stack(columns) + rng.normal(0, 0.05, (n, len(columns)))

    def ring(angles: np.ndarray) -> np.ndarray:
        return noisy(np.cos(angles), np.sin(angles))

    circle, arc, blob = ring(t), ring(0.7 * t), rng.normal(size=(n, 30))
    wide = noisy(np.cos(t), np.sin(t), *np.zeros((28, n)))
    with threadpool_limits(1):  # On so few rows, t-SNE's threads only wait for each other.
        embedded = TSNE(random_state=seed).fit_transform(wide)
    torus = np.hstack([circle, ring(u)])
    is_second = np.arange(n)[:, None] % 2 == 1
    apart = is_second * np.array([20, 0])
    return [
        Pair("circle, scaled", circle, 5 * circle, KEPT),
        Pair("circle, 2:1 ellipse", circle, circle * [2, 1], KEPT),
        Pair("circle in 30-D, PCA", wide, PCA(2).fit_transform(wide), KEPT),
        Pair("circle in 30-D, t-SNE", wide, embedded, KEPT),
        Pair("noise in 30-D, PCA", blob, PCA(2).fit_transform(blob), KEPT),
        Pair("circle, figure of eight", circle, noisy(np.cos(t), np.sin(2 * t) / 2), PARTLY),
        Pair("torus, one of its circles", torus, circle, PARTLY),
        Pair(
            "two rings, one cut", circle + apart, np.where(is_second, arc, circle) + apart, PARTLY
        ),
        Pair("circle, shuffled rows", circle, rng.permutation(circle), BROKEN),
        Pair("circle, line", circle, circle[:, :1], BROKEN),
        Pair("circle, cut open", circle, arc, BROKEN),
        Pair("circle, wound twice", circle, ring(2 * t), BROKEN),
        Pair("arc, closed", arc, circle, BROKEN),
    ]


# %%
# The bottleneck distance compares two *barcodes*, such as ripser computes. A barcode lists the
# scales at which each loop appears and disappears, and not the rows that the loop goes through.


def barcode(points: np.ndarray) -> np.ndarray:
    """The bars in units of the data's size, so that scaling does not count."""
    return np.asarray(RipsFiltration(points).barcode()) / np.sqrt(np.mean(pdist(points) ** 2))


def bottleneck(first: np.ndarray, second: np.ndarray) -> float:
    """How far the ends of bars must move, at most, to turn one barcode into the other."""
    n, m = len(first), len(second)
    cost = np.zeros((n + m, m + n))
    cost[:n, :m] = cdist(first, second, "chebyshev")
    cost[:n, m:], cost[n:, :m] = np.diff(first) / 2, np.diff(second).T / 2
    levels = np.unique(np.append(cost, 0))

    def suffices(level: float) -> bool:
        return not (cost > level)[linear_sum_assignment(cost > level)].any()

    return float(levels[bisect_left(levels, True, key=suffices)])


# %%
# Measure every pair in all three ways. A measure *misses* a damaged pair if it rates that pair no
# worse than one of the five intact ones. The test of ``__name__`` lets other scripts import the
# functions above without running this.
if __name__ == "__main__":
    cases = pairs(seed=0)
    with warnings.catch_warnings():
        # The score warns where X is pure noise, which has nothing to keep.
        warnings.simplefilter("ignore", UndefinedMetricWarning)
        scores = [topology_preservation_score(p.X, p.Y) for p in cases]
    results = {
        "topology score": np.array(scores),
        "trustworthiness": np.array([trustworthiness(p.X, p.Y) for p in cases]),
        "bottleneck distance": np.array([bottleneck(barcode(p.X), barcode(p.Y)) for p in cases]),
    }
    names, intact = np.array([p.name for p in cases]), np.array([p.expected == KEPT for p in cases])
    for title, values in results.items():
        merit = -values if title == "bottleneck distance" else values
        missed = names[~intact & (merit >= merit[intact].min())]
        print(f"{title} misses {len(missed)}", *missed, sep="\n    ")

# %%
# Only the topology score sets the three groups apart.
if __name__ == "__main__":
    groups = {"kept": KEPT, "partly kept": PARTLY, "broken or invented": BROKEN}
    colours = ["#0072B2", "#E69F00", "#882255"]
    figure, axes = plt.subplots(1, 3, figsize=(7.4, 4.6), sharey=True, layout="constrained")
    for (title, values), ax in zip(results.items(), axes, strict=True):
        for (label, expected), colour in zip(groups.items(), colours, strict=True):
            rows = np.array([p.expected == expected for p in cases])
            bars = ax.barh(names[rows], values[rows], color=colour, label=f"loops {label}")
            ax.bar_label(bars, fmt="%.2f", padding=2, fontsize=9)
        better = "lower" if title == "bottleneck distance" else "higher"
        ax.set(title=title, xlabel=f"{better} is better", xticks=[], xlim=(0, 1.3 * values.max()))
        ax.spines[["top", "right", "bottom"]].set_visible(False)
    axes[0].invert_yaxis()
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    figure.savefig("compare_scores.png")
