"""Known clusters, and embeddings that do known things to them."""

import runpy
from pathlib import Path

import numpy as np

ONE_PIECE = runpy.run_path(Path(__file__).parents[2] / "examples/benchmarks/one_piece.py")["SHAPES"]


def blobs(sizes=(150, 120, 100, 80), seed=0):
    """X in 10 columns, each row's blob, and a Y that keeps them all, in a row."""
    rng = np.random.default_rng(seed)
    truth = rng.permutation(np.repeat(np.arange(len(sizes)), sizes))
    within = rng.normal(size=(len(truth), 10))
    return within + 12 * np.eye(10)[truth], truth, within[:, :2] + np.outer(truth, [20, 0])


def types(centres, sizes, seed=0, n_columns=10):
    """Round clouds of spread 1, whose centres are given in the first columns, and each row's."""
    truth = np.repeat(np.arange(len(sizes)), sizes)
    X = np.random.default_rng(seed).normal(size=(len(truth), n_columns))
    X[:, : np.shape(centres)[1]] += np.array(centres)[truth]
    return X, truth


def laid(Y, truth, moved=1, onto=0, gap=0.0):
    """One blob moved onto another, or to that distance from it."""
    return Y + np.outer(truth == moved, [20 * (onto - moved) + gap, 0])


def cut(Y, rows, share=0.5):
    """That share of these rows, the topmost, moved far up."""
    return Y + np.outer(rows & (Y[:, 1] > np.quantile(Y[rows, 1], 1 - share)), [0, 30])


def beads(angles, n_beads=12):
    """A ring, drawn as short arcs with gaps between them."""
    step = 2 * np.pi / n_beads
    drawn = angles - 0.5 * (angles % step)
    return np.column_stack([np.cos(drawn), np.sin(drawn)])


def ring_and_blob():
    """300 rows on a flat ring, and 80 in a blob that hovers above its rim."""
    rng = np.random.default_rng(0)
    return np.vstack([ONE_PIECE["ring"](300, rng), rng.normal([1, 0, 2], 0.15, (80, 3))])
