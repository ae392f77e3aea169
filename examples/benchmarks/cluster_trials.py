"""Make trials for rankings.py and judge_clusters.py: known clusters, and embeddings of them.

    python examples/benchmarks/cluster_trials.py FOLDER [--seeds SEED ...] [--only made_up]

It fills FOLDER/made_up and FOLDER/real, and keeps the files that are there. Each has `X`, each
row's true cluster in `truth` (-1 for none), and the embeddings by name. It needs umap-learn, and
for real data the packages that classes.py reads. `fates` labels the embeddings by a rule, so
those labels are model-labelled.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from classes import real_classes
from common import make_trials
from one_piece import SHAPES
from scipy.sparse.csgraph import connected_components
from scipy.spatial.distance import cdist
from sklearn.datasets import make_circles, make_moons
from sklearn.decomposition import PCA
from sklearn.manifold import TSNE
from sklearn.neighbors import kneighbors_graph
from sklearn.random_projection import GaussianRandomProjection

# Those of the manual's tables, which played no part in the design.
SEEDS = [101]
N_ROWS, MOST_REAL_ROWS, N_NEIGHBOURS = 600, 1500, 10
# The embeddings that are also damaged on purpose. On real data they count as the good ones.
GOOD = "tsne", "umap"


def second_piece(distances: np.ndarray, gap: float) -> float:
    """The share of the rows in the second largest piece, where steps up to `gap` connect."""
    pieces = connected_components(distances <= gap, directed=False)[1]
    return np.sort(np.bincount(pieces, minlength=2))[-2] / len(pieces)


def fates(Y: np.ndarray, truth: np.ndarray, needs_gap: bool) -> list[str]:
    """For each true cluster, "kept", "merged", "split" or "unclear", without a look at X.

    A cluster's step is the median distance from its rows to their tenth neighbour in it. Real
    classes touch each other here and there, so only made-up clusters need a gap to be kept.
    """
    Y, truth = Y[truth >= 0], truth[truth >= 0]
    neighbours = kneighbors_graph(Y, N_NEIGHBOURS).indices.reshape(len(Y), -1)
    words = []
    for cluster in range(truth.max() + 1):
        is_member = truth == cluster
        distances = cdist(Y[is_member], Y)
        within, to_others = distances[:, is_member], distances[:, ~is_member]
        step = np.median(np.partition(within, N_NEIGHBOURS)[:, N_NEIGHBOURS])
        foreign = np.mean(truth[neighbours[is_member]] != cluster)
        in_touch = np.mean(to_others.min(axis=1, initial=np.inf) < 2 * step)
        is_whole = second_piece(within, 1.5 * step) < 0.05
        is_clear = in_touch <= 0.02 if needs_gap else foreign <= 0.05
        if is_whole and foreign >= 0.3:
            words.append("merged")
        elif is_clear and second_piece(within, max(4 * step, within.mean() / 4)) >= 0.2:
            words.append("split")
        else:
            words.append("kept" if is_whole and is_clear else "unclear")
    return words


def cut_in_two(Y: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """The right half of these rows is moved past the right edge of the picture."""
    half = rows[np.argsort(Y[rows, 0])[len(rows) // 2 :]]
    moved = Y.copy()
    moved[half, 0] += 1.3 * Y[:, 0].max() - 0.3 * Y[:, 0].min() - Y[half, 0].min()
    return moved


def laid_over(Y: np.ndarray, rows: np.ndarray, hosts: np.ndarray) -> np.ndarray:
    """These rows are shifted and scaled to the median and the spread of the hosts."""
    centres = [np.median(Y[group], axis=0) for group in (rows, hosts)]
    own, theirs = Y[rows] - centres[0], Y[hosts] - centres[1]
    moved = Y.copy()
    moved[rows] = centres[1] + own * np.median(np.abs(theirs)) / np.median(np.abs(own))
    return moved


def embedded(X: np.ndarray, truth: np.ndarray, seed: int, is_real: bool) -> dict[str, np.ndarray]:
    from umap import UMAP

    rng = np.random.default_rng(seed)
    reducers = {
        "tsne": TSNE(),
        "umap": UMAP(n_jobs=1),
        "pca": PCA(2),
        "projection": GaussianRandomProjection(2),
    }
    if not is_real:
        reducers["pca6"] = PCA(min(6, X.shape[1]))
        reducers["tsne6"] = TSNE(perplexity=6)
        reducers["umap5"] = UMAP(n_neighbors=5, n_jobs=1)
    made = {name: r.set_params(random_state=seed).fit_transform(X) for name, r in reducers.items()}
    for name in GOOD:
        Y = made[name]
        # The damage goes to random clusters, and first to those that the embedding kept.
        is_harmed = np.array(fates(Y, truth, not is_real)) != "kept"
        turns = np.argsort(is_harmed + rng.random(len(is_harmed)))
        groups = [np.flatnonzero(truth == cluster) for cluster in turns[:2]]
        made[f"{name}_cut"] = cut_in_two(Y, groups[0])
        if len(groups) == 2:
            made[f"{name}_laid"] = laid_over(Y, *groups)
    return made | {"shuffled": rng.permutation(made["pca"])}


def shapes(seed: int) -> Iterator[tuple[str, np.ndarray, np.ndarray]]:
    rng = np.random.default_rng(seed)
    noise = rng.normal(size=(N_ROWS, 30))
    # Any two of these are one unit apart.
    corners = np.eye(30) / np.sqrt(2)
    five, fifteen = np.arange(N_ROWS) % 5, np.arange(N_ROWS) % 15
    yield "far blobs", 14 * corners[five] + noise, five
    yield "near blobs", 7 * corners[five] + noise, five
    yield "small blobs", 12 * corners[fifteen] + noise, fifteen
    unequal = np.searchsorted([300, 450, 530, 575], np.arange(N_ROWS), side="right")
    spreads = rng.permutation(np.geomspace(0.6, 1.8, 5))[unequal, None]
    yield "unequal blobs", 16 * corners[unequal] + spreads * noise, unequal
    yield "heavy tails", 14 * corners[five] + rng.standard_t(3, noise.shape), five
    axes = rng.normal(0, 0.7, (5, 30))[five] * rng.normal(size=(N_ROWS, 1))
    yield "long blobs", 14 * corners[five] + axes + noise, five
    is_lost = rng.random(N_ROWS) < 0.08
    scattered = np.where(is_lost[:, None], 3 * noise, 14 * corners[five] + noise)
    yield "blobs among strays", scattered, np.where(is_lost, -1, five)
    topics = 0.6 * rng.dirichlet(np.ones(200)) + 0.4 * rng.dirichlet(np.full(200, 0.1), 5)
    lengths = rng.integers(80, 300, N_ROWS)
    yield "word counts", np.sqrt(rng.multinomial(lengths, topics[five]) / lengths[:, None]), five
    for name, (flat, truth) in {
        "moons": make_moons(N_ROWS, random_state=seed),
        "two circles": make_circles(N_ROWS, factor=0.45, random_state=seed),
    }.items():
        yield name, flat @ np.eye(2, 8) + 0.05 * noise[:, :8], truth
    for name in ("swiss_roll", "tree", "blob"):
        yield f"one {name.replace('_', ' ')}", SHAPES[name](N_ROWS, rng), np.zeros(N_ROWS, int)


def write_made_up(folder: Path, seed: int) -> None:
    for name, X, truth in shapes(seed):
        if not (path := folder / f"{name}-{seed}.npz").exists():
            np.savez(path, X=X, truth=truth, **embedded(X, truth, seed, is_real=False))


def write_real(folder: Path, seed: int) -> None:
    for name, table, classes in real_classes():
        if not (path := folder / f"{name}-{seed}.npz").exists():
            rows = np.random.default_rng(seed).permutation(len(table))[:MOST_REAL_ROWS]
            X, truth = table[rows], classes[rows]
            np.savez(path, X=X, truth=truth, **embedded(X, truth, seed, is_real=True))


if __name__ == "__main__":
    make_trials(__doc__, {"made_up": write_made_up, "real": write_real}, SEEDS)
