"""Make trials for rankings.py: sheets, curves, trees and real tables, and embeddings of them.

    python examples/benchmarks/layout_trials.py FOLDER [--seeds SEED ...] [--only made_up]

It fills FOLDER/made_up and FOLDER/real, and keeps the files that are there. Each has `X` and the
embeddings by name. A made-up one also has each row's true place in `chart`, and a real one its
class in `classes`. It needs umap-learn, and for real data the packages that classes.py reads.
`verdict_by_chart` labels the embeddings by a rule, so those labels are model-labelled.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from classes import measured_tables
from cluster_trials import cut_in_two, second_piece
from common import make_trials
from scipy.cluster.hierarchy import linkage
from scipy.spatial.distance import cdist, pdist
from scipy.special import expit
from sklearn.decomposition import PCA
from sklearn.manifold import TSNE, Isomap
from sklearn.neighbors import NearestNeighbors
from sklearn.preprocessing import scale
from sklearn.random_projection import GaussianRandomProjection

# Those of the manual's tables, which played no part in the design.
SEEDS = [101]
TURN = 2 * np.pi
N_ROWS, N_NEIGHBOURS = 700, 10
# With this many neighbours, Isomap's paths jump between the layers of a roll or a spiral.
SHORT_CIRCUIT = 70
# The copies of t-SNE that are damaged on purpose, on real data.
DAMAGED = "tsne_folded", "tsne_cut"

# Two rows are far apart if this share of all pairs is nearer in the chart.
FAR_QUANTILE = 0.15
# The share of neighbours in Y that are far apart: the most if kept, and the least if folded.
FEW_FALSE, MANY_FALSE = 0.01, 0.1
# A patch is a row's nearest rows in the chart. A rip has at least so many of them on each side.
PATCH_ROWS, SIDE_ROWS = 24, 6
# A rip counts if it runs through so many patches.
RIPPED_PATCHES = 4
# In radii of Y: the widest rip if kept, the narrowest if torn, and a gap too small to matter.
NARROW_RIP, WIDE_RIP, SMALL_GAP = 0.25, 0.5, 0.08
# A kept embedding may leave this share of the rows in a piece of their own.
STRAY_SHARE = 0.02


class Shape(NamedTuple):
    name: str
    X: np.ndarray
    # A flat drawing, in which rows are near each other where they are so along the shape.
    chart: np.ndarray
    # Of a curve or a tree: which rows make up an end that hangs on at one place.
    limb: np.ndarray | None = None


def neighbours(points: np.ndarray, count: int = N_NEIGHBOURS) -> np.ndarray:
    return NearestNeighbors(n_neighbors=count).fit(points).kneighbors(return_distance=False)


def radius(points: np.ndarray) -> float:
    return float(np.linalg.norm(points.std(axis=0)))


def false_neighbours(X: np.ndarray, Y: np.ndarray, chart: np.ndarray) -> float:
    """The share of neighbours in Y that are far apart in the chart, and by more than X's noise."""
    in_x, in_y = (np.linalg.norm(chart[neighbours(Z)] - chart[:, None], axis=2) for Z in (X, Y))
    far = max(np.quantile(pdist(chart), FAR_QUANTILE), 2 * np.quantile(in_x, 0.9))
    return float(np.mean(in_y > far))


def rip(patch: np.ndarray) -> float:
    """The widest gap in single linkage between two sides that both have enough rows."""
    merges = linkage(patch, "single")
    sizes = np.append(np.ones(len(patch)), merges[:, 3])
    has_sides = (sizes[merges[:, :2].astype(int)] >= SIDE_ROWS).all(axis=1)
    return float(merges[has_sides, 2].max(initial=0))


def verdict_by_chart(X: np.ndarray, Y: np.ndarray, chart: np.ndarray) -> str:
    """One of "kept", "folded", "torn" and "unclear". What is folded and torn counts as folded."""
    false = false_neighbours(X, Y, chart)
    if false >= MANY_FALSE:
        return "folded"
    rips = sorted(rip(Y[patch]) for patch in neighbours(chart, PATCH_ROWS))
    width = rips[-RIPPED_PATCHES] / radius(Y)
    if width >= WIDE_RIP:
        return "torn"
    distances = cdist(Y, Y)
    step = np.median(np.partition(distances, N_NEIGHBOURS)[:, N_NEIGHBOURS])
    is_whole = second_piece(distances, max(1.5 * step, SMALL_GAP * radius(Y))) <= STRAY_SHARE
    return "kept" if is_whole and false <= FEW_FALSE and width <= NARROW_RIP else "unclear"


def class_agreement(Y: np.ndarray, classes: np.ndarray) -> float:
    """How often neighbours in Y share a class, on a scale where chance is 0 and always is 1."""
    sizes = np.bincount(classes)
    by_chance = sizes @ (sizes - 1) / (len(Y) * (len(Y) - 1))
    shared = np.mean(classes == classes[neighbours(Y)].T)
    return float(1 - (1 - shared) / (1 - by_chance))


def rotated(points: np.ndarray, angle: float) -> np.ndarray:
    return points @ np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])


def folded(Y: np.ndarray) -> np.ndarray:
    """The left half of the rows is flipped onto the right half."""
    return np.column_stack([np.abs(Y[:, 0] - np.median(Y[:, 0])), Y[:, 1]])


def bent(chart: np.ndarray) -> np.ndarray:
    """The first axis becomes a third of a circle, or less where the chart is too wide for that."""
    along, across = (chart - chart.mean(axis=0)).T
    bend = max(3 * np.ptp(along) / TURN, 1.5 * np.ptp(across))
    return (bend + across)[:, None] * np.column_stack([np.sin(along / bend), np.cos(along / bend)])


def grafted(chart: np.ndarray, limb: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """The limb is joined on far from its place, and points to where there is most room."""
    own, rest = chart[limb], chart[~limb]
    joint = own[cdist(own, rest).min(axis=1).argmin()]
    from_joint = np.linalg.norm(rest - joint, axis=1)
    host = rng.choice(rest[from_joint > np.median(from_joint)])
    poses = [host + rotated(own - joint, angle) for angle in np.arange(24) * TURN / 24]
    moved = chart.copy()
    moved[limb] = max(poses, key=lambda pose: cdist(pose, rest).min(axis=1).mean())
    return moved


def drawn(shape: Shape, seed: int) -> dict[str, np.ndarray]:
    """Embeddings made from the chart, with and without damage."""
    rng, chart = np.random.default_rng(seed), shape.chart
    made = {
        "true": chart,
        "true_blurred": rng.normal(chart, 0.04 * radius(chart)),
        "true_bent": bent(chart),
        "true_folded": folded(chart),
        # At a slant, so that the cut does not run along the stem of a tree.
        "true_cut": cut_in_two(rotated(chart, TURN / 6), np.arange(len(chart))),
    }
    if shape.limb is not None:
        made["true_grafted"] = grafted(chart, shape.limb, rng)
    return made


def embedded(X: np.ndarray, seed: int, is_real: bool) -> dict[str, np.ndarray]:
    from umap import UMAP

    reducers = {
        "pca1": PCA(1, random_state=seed),
        "pca": PCA(2, random_state=seed),
        "projection": GaussianRandomProjection(2, random_state=seed),
        "isomap": Isomap(n_neighbors=N_NEIGHBOURS, eigen_solver="dense"),
        "tsne": TSNE(random_state=seed),
        "umap": UMAP(n_jobs=1, random_state=seed),
    }
    if not is_real:
        reducers["isomap_short"] = Isomap(n_neighbors=SHORT_CIRCUIT, eigen_solver="dense")
    made = {name: reducer.fit_transform(X).astype(float) for name, reducer in reducers.items()}
    if is_real:
        lengthwise = PCA(2).fit_transform(made["tsne"])
        copies = folded(lengthwise), cut_in_two(lengthwise, np.arange(len(X)))
        made |= zip(DAMAGED, copies, strict=True)
    return made | {"shuffled": np.random.default_rng(seed).permutation(made["pca"])}


def buried(
    points: np.ndarray, n_columns: int, noise: float, rng: np.random.Generator
) -> np.ndarray:
    return rng.normal(points @ np.eye(points.shape[1], n_columns), noise)


def spiral(shares: np.ndarray, n_turns: float) -> tuple[np.ndarray, np.ndarray]:
    """Points at these shares of a spiral whose turns are one unit apart, and their arc lengths."""
    reach = np.linspace(0.6, 0.6 + n_turns, 2000)
    path = reach[:, None] * np.column_stack([np.cos(TURN * reach), np.sin(TURN * reach)])
    walked = np.append(0, np.linalg.norm(np.diff(path, axis=0), axis=1).cumsum())
    lengths = shares * walked[-1]
    return np.column_stack([np.interp(lengths, walked, axis) for axis in path.T]), lengths


def sheets(rng: np.random.Generator) -> Iterator[Shape]:
    along, across = rng.random((2, N_ROWS))
    section, lengths = spiral(along, n_turns=1.5)
    roll = buried(np.c_[section, 3 * across], 3, 0.03, rng)
    yield Shape("swiss roll", roll, np.c_[lengths, 3 * across])

    # Two arcs of unit circles, which meet at the origin.
    along, across = rng.uniform([-4.4, 0], [4.4, 3], (N_ROWS, 2)).T
    letter = np.c_[np.sin(along), np.sign(along) * (1 - np.cos(along)), across]
    yield Shape("S", buried(letter, 12, 0.07, rng), np.c_[along, across])

    # It reaches past the equator. The chart is Lambert's, which keeps areas.
    height, longitude = rng.uniform([-0.6, 0], [1, TURN], (N_ROWS, 2)).T
    outward = np.c_[np.cos(longitude), np.sin(longitude)]
    cap = np.c_[np.sqrt(1 - height**2)[:, None] * outward, height]
    chart = np.sqrt(2 - 2 * height)[:, None] * outward
    yield Shape("cap of a sphere", buried(cap, 6, 0.03, rng), chart)

    chart = rng.random((N_ROWS, 2))
    yield Shape("noisy square", buried(chart, 80, 0.03, rng), chart)

    chart = rng.random((N_ROWS, 2)) * [1.5, 1]
    fields, widths = rng.uniform(-0.1, [1.6, 1.1], (120, 2)), rng.uniform(0.12, 0.22, 120)
    rates = 0.1 + 12 * np.exp(-0.5 * (cdist(chart, fields) / widths) ** 2)
    yield Shape("place cells", np.sqrt(rng.poisson(rates)), chart)


def curves(rng: np.random.Generator) -> Iterator[Shape]:
    time = rng.random(N_ROWS)
    coil = buried(spiral(time, n_turns=2.2)[0], 8, 0.07, rng)
    yield Shape("spiral", coil, np.outer(time, [1, 0]), time > 0.7)

    # Each gene is switched on at a time of its own, and off again a while later.
    time, onsets = rng.random(N_ROWS), rng.uniform(-0.3, 1, 80)
    since = time[:, None] - onsets
    is_on = expit(since / 0.04) * expit((rng.uniform(0.15, 0.4, 80) - since) / 0.04)
    counts = rng.poisson(0.3 + 10 * is_on)
    yield Shape("waves of genes", np.log1p(counts), np.outer(time, [1, 0]), time > 0.7)


def branching(
    arms: list[tuple[int | None, float, float]], rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """How far each row has come along each arm, the chart, and which rows are on the last arm.

    An arm has a parent, a length, and in the chart a bearing in degrees from straight up.
    """
    parents, lengths, bearings = zip(*arms, strict=True)
    own_arms = rng.choice(len(arms), N_ROWS, p=np.divide(lengths, sum(lengths)))
    progress = np.zeros((N_ROWS, len(arms)))
    for row, arm in enumerate(own_arms):
        progress[row, arm] = rng.uniform(0, lengths[arm])
        while (arm := parents[arm]) is not None:
            progress[row, arm] = lengths[arm]
    headings = np.c_[np.sin(np.radians(bearings)), np.cos(np.radians(bearings))]
    return progress, progress @ headings, own_arms == len(arms) - 1


def trees(rng: np.random.Generator) -> Iterator[Shape]:
    """Their charts are nearly symmetric, so that a fold lays arms on arms."""
    # A stem, with a pair of side arms at each of two heights.
    arms = [(None, 0.8, 0), (0, 1.2, 0), (1, 0.7, 0)]
    arms += [(1, 1, -70), (1, 1, 70), (0, 1.4, -100), (0, 1.4, 100)]
    progress, chart, limb = branching(arms, rng)
    yield Shape("fir", buried(progress, 20, 0.06, rng), chart, limb)

    # A stem cell gives rise to four types. Each arm turns its own set of genes up or down.
    arms = [(None, 1, 0), (0, 1, -70), (0, 1, 70)]
    arms += [(1, 0.8, -15), (2, 1, 15), (1, 1.1, -125), (2, 1.3, 125)]
    progress, chart, limb = branching(arms, rng)
    effects = rng.normal(0, 1.2, (len(arms), 150)) * (rng.random((len(arms), 150)) < 0.25)
    counts = rng.poisson(8 * np.exp(progress @ effects))
    yield Shape("lineage", np.log1p(counts), chart, limb)


def shapes(seed: int) -> Iterator[Shape]:
    for stream, kind in enumerate((sheets, curves, trees)):
        yield from kind(np.random.default_rng([seed, stream]))


def write_made_up(folder: Path, seed: int) -> None:
    for shape in shapes(seed):
        if not (path := folder / f"{shape.name}-{seed}.npz").exists():
            made = embedded(shape.X, seed, is_real=False) | drawn(shape, seed)
            np.savez(path, X=shape.X, chart=shape.chart, **made)


def write_real(folder: Path, seed: int) -> None:
    for name, table, classes in measured_tables():
        if not (path := folder / f"{name}-{seed}.npz").exists():
            rows = np.random.default_rng(seed).permutation(len(table))[:N_ROWS]
            X = scale(table[rows])
            np.savez(path, X=X, classes=classes[rows], **embedded(X, seed, is_real=True))


if __name__ == "__main__":
    make_trials(__doc__, {"made_up": write_made_up, "real": write_real}, SEEDS)
