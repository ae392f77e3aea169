"""The topology score beside trustworthiness and the bottleneck distance: what does each miss?

Trustworthiness asks whether neighbours in Y were neighbours in X, so it hardly notices a loop
that was cut. The bottleneck distance compares the lengths of bars, not which points they are
on, so it misses shuffled rows. The topology score sees only loops: shuffle a blob, which has
none, and it is still over 0.9, with a warning.
"""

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
from threadpoolctl import threadpool_limits  # type: ignore[import-untyped]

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

    circle, arc, blob = ring(t), ring(0.7 * t), rng.normal(size=(n, 5))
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
        Pair("blob, PCA", blob, PCA(2).fit_transform(blob), KEPT),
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


def diagram(points: np.ndarray) -> np.ndarray:
    """The bars in units of the data's size, so that scaling does not count."""
    return np.asarray(RipsFiltration(points).barcode()) / np.sqrt(np.mean(pdist(points) ** 2))


def bottleneck(first: np.ndarray, second: np.ndarray) -> float:
    """The least worst move that turns one diagram into the other. Bars may go to the diagonal."""
    n, m = len(first), len(second)
    cost = np.zeros((n + m, m + n))
    cost[:n, :m] = cdist(first, second, "chebyshev")
    cost[:n, m:], cost[n:, :m] = np.diff(first) / 2, np.diff(second).T / 2
    levels = np.unique(np.append(cost, 0))

    def suffices(level: float) -> bool:
        return not (cost > level)[linear_sum_assignment(cost > level)].any()

    return float(levels[bisect_left(levels, True, key=suffices)])


def main() -> None:
    cases = pairs(seed=0)
    # The blob and the arc have no loop to keep, on purpose.
    warnings.simplefilter("ignore", UndefinedMetricWarning)
    results = {
        "topology score": np.array([topology_preservation_score(p.X, p.Y) for p in cases]),
        "trustworthiness": np.array([trustworthiness(p.X, p.Y) for p in cases]),
        "bottleneck distance": np.array([bottleneck(diagram(p.X), diagram(p.Y)) for p in cases]),
    }
    print(f"{'X, Y':26}{'expected':13}", *results, sep="  ")
    for row, (name, _, _, (low, high)) in enumerate(cases):
        cells = (f"{values[row]:{len(title)}.2f}" for title, values in results.items())
        print(f"{name:26}{low:.2f} to {high:.2f} ", *cells, sep="  ")

    print("\nDamaged pairs that each rates no worse than some intact pair:")
    names, intact = np.array([p.name for p in cases]), np.array([p.expected == KEPT for p in cases])
    figure, axes = plt.subplots(1, 3, figsize=(11, 4.6), sharey=True, layout="constrained")
    for (title, values), ax in zip(results.items(), axes, strict=True):
        merit = -values if title == "bottleneck distance" else values
        missed = names[~intact & (merit >= merit[intact].min())]
        print(f"  {title}: {'; '.join(missed) or 'none'}")
        groups = (
            (KEPT, "kept", "#0072B2"),
            (PARTLY, "partly kept", "#E69F00"),
            (BROKEN, "broken", "#882255"),
        )
        for expected, label, colour in groups:
            rows = np.array([p.expected == expected for p in cases])
            bars = ax.barh(names[rows], values[rows], color=colour, label=f"loops {label}")
            ax.bar_label(bars, fmt="%.2f", padding=2, fontsize=9)
        ax.set(title=title, xlabel=f"{'higher' if merit is values else 'lower'} is better")
        ax.margins(x=0.15)
        ax.spines[["top", "right"]].set_visible(False)
    axes[0].invert_yaxis()
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    figure.savefig("compare_scores.png", dpi=150)


if __name__ == "__main__":
    main()
