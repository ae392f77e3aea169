"""
Does my embedding keep the cell cycle?
======================================

Dividing cells go around a cycle, which is a loop in their gene counts. Single-cell tools describe
the cells by a sparse graph of neighbours. This example finds the loop in such a graph, and asks
which embedding kept it.
"""

# %%
# Simulate the counts of 300 genes in 1,500 cells. Each cell has a phase, which is its place on the
# cycle. About 30% of the cells have left the cycle along a branch.
import matplotlib.pyplot as plt
import numpy as np
from sklearn.decomposition import PCA
from sklearn.manifold import Isomap
from sklearn.neighbors import kneighbors_graph

from skanalogous import PersistentExtension

rng, n_cells = np.random.default_rng(0), 1500
phase = rng.uniform(0, 2 * np.pi, n_cells)
has_left = rng.random(n_cells) < 0.3
maturity = has_left * rng.random(n_cells)
phase[has_left] = 0
levels = np.zeros((n_cells, 300))
levels[:, :60] = 0.7 * np.cos(phase[:, None] - rng.uniform(0, 2 * np.pi, 60))
levels[:, 60:180] = maturity[:, None] * rng.normal(0, 1.5, 120)
depth = rng.lognormal(0, 0.3, (n_cells, 1))
counts = rng.poisson(depth * rng.lognormal(0.5, 0.5, 300) * np.exp(levels))

# %%
# Take the usual steps: normalise, take logarithms, keep 30 principal components, and join each cell
# to 15 neighbours. A larger weight means nearer, as in scanpy's ``adata.obsp["connectivities"]``.
totals = counts.sum(axis=1, keepdims=True)
components = PCA(30, random_state=0).fit_transform(np.log1p(counts / totals * totals.mean()))
graph = kneighbors_graph(components, 15, mode="distance")
graph.data = np.exp(-np.square(graph.data / graph.data.mean()))
graph = graph.maximum(graph.T)

# %%
# ``metric="connectivity"`` says that X is such a graph. ``n_landmarks`` seeks the loop among 600 of
# the cells, which is how larger data stays fast. The estimator never sees the true phases.
embeddings = {"PCA": components[:, :2], "Isomap": Isomap().fit_transform(components)}
estimator = PersistentExtension(metric="connectivity", n_landmarks=600, landmarks="dense")
matches = {}
for name, embedding in embeddings.items():
    (matches[name],) = estimator.fit(graph, embedding).matches_
    print(f"{name}: the cell cycle is {matches[name].status}, with score {estimator.score():.2f}.")

# %%
# The black path is the graph's loop, drawn through the same cells in each embedding. PCA spends one
# of its two axes on the branch, in grey, and so flattens the loop.
figure, axes = plt.subplots(1, 2, figsize=(7.4, 3.6), layout="constrained")
for (name, embedding), ax in zip(embeddings.items(), axes, strict=True):
    ax.scatter(*embedding[has_left].T, s=6, color="0.75")
    dots = ax.scatter(*embedding[~has_left].T, s=6, c=phase[~has_left], cmap="hsv")
    for edge in matches[name].x_cycle.simplices:
        ax.plot(*embedding[edge].T, color="black", linewidth=1)
    ax.set(title=f"{name}: {matches[name].status}", xticks=[], yticks=[])
figure.colorbar(dots, label="true phase, in radians")
figure.savefig("single_cell.png")
