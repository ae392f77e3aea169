"""Does an embedding of single cells keep the cell cycle?

Simulated cells go around a cycle, and some leave it along a branch. Their counts pass through the
usual steps: normalise, take logarithms, keep 30 principal components, and join 15 neighbours. The
analysis sees only that sparse graph, as scanpy leaves it in ``adata.obsp["connectivities"]``, and
each embedding.
"""

import matplotlib.pyplot as plt
import numpy as np
from scipy import sparse
from sklearn.decomposition import PCA
from sklearn.manifold import TSNE
from sklearn.neighbors import kneighbors_graph

from skanalogous import PersistentExtension


def simulate(n_cells: int, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """Counts of 300 genes, and each cell's phase in the cycle: NaN once it has left."""
    phase = rng.uniform(0, 2 * np.pi, n_cells)
    has_left = rng.random(n_cells) < 0.3
    maturity = has_left * rng.random(n_cells)
    phase[has_left] = 0
    levels = np.zeros((n_cells, 300))
    levels[:, :60] = 0.7 * np.cos(phase[:, None] - rng.uniform(0, 2 * np.pi, 60))
    levels[:, 60:180] = maturity[:, None] * rng.normal(0, 1.5, 120)
    depth = rng.lognormal(0, 0.3, (n_cells, 1))
    counts = rng.poisson(depth * rng.lognormal(0.5, 0.5, 300) * np.exp(levels))
    return counts, np.where(has_left, np.nan, phase)


def neighbour_graph(components: np.ndarray) -> sparse.csr_matrix:
    graph = kneighbors_graph(components, 15, mode="distance")
    graph.data = np.exp(-np.square(graph.data / graph.data.mean()))
    return graph.maximum(graph.T)


def main() -> None:
    counts, phase = simulate(2500, np.random.default_rng(0))
    totals = counts.sum(axis=1, keepdims=True)
    components = PCA(30, random_state=0).fit_transform(np.log1p(counts / totals * totals.mean()))
    graph = neighbour_graph(components)
    embeddings = {
        "PCA": components[:, [0, 1]],
        "t-SNE": TSNE(max_iter=400, random_state=0).fit_transform(components),
    }

    figure, axes = plt.subplots(1, 2, figsize=(10, 4.6), layout="constrained")
    for (name, embedding), ax in zip(embeddings.items(), axes, strict=True):
        estimator = PersistentExtension(metric="connectivity", n_landmarks=600, landmarks="dense")
        (match,) = estimator.fit(graph, embedding).matches_
        print(f"{name}: the cycle is {match.status}, score {estimator.score():.2f}")

        ax.scatter(*embedding[np.isnan(phase)].T, s=4, color="0.75")
        dots = ax.scatter(*embedding.T, s=4, c=phase, cmap="hsv")
        for edge in match.x_cycle.simplices:
            ax.plot(*embedding[edge].T, color="black", linewidth=1)
        ax.set(title=f"{name}: {match.status}", xticks=[], yticks=[])
    figure.colorbar(dots, label="true phase; grey has left the cycle")
    figure.suptitle("The graph's loop, in black, drawn in each embedding")
    figure.savefig("single_cell.png", dpi=150)


if __name__ == "__main__":
    main()
