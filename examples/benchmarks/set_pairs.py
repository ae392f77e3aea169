"""Pairs of sets whose groups have a known fate."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from sklearn.datasets import make_circles, make_moons

from skanalogous import match_clusters


class SetPair(NamedTuple):
    X: np.ndarray
    labels: np.ndarray
    Y: np.ndarray
    labels_y: np.ndarray
    # By label of X. A label of Y that is not among them is new.
    partners: dict[int, list[int]]


def blobs(centres: np.ndarray, sizes: Sequence[int], rng) -> tuple[np.ndarray, np.ndarray]:
    labels = np.repeat(np.arange(len(sizes)), sizes)
    return centres[labels] + rng.normal(size=(len(labels), centres.shape[1])), labels


def far_centres(n: int, n_columns: int, rng) -> np.ndarray:
    """Random ones, no two of them within 16."""
    found = np.zeros((1, n_columns))
    while len(found) < n:
        centre = rng.normal(0, 20 / np.sqrt(n_columns), n_columns)
        if np.linalg.norm(found - centre, axis=1).min() > 16:
            found = np.vstack([found, centre])
    return found


def _kept(n: int) -> dict[int, list[int]]:
    return {group: [group] for group in range(n)}


def _shapes(make: Callable, rng) -> SetPair:
    """Y is shifted by about half a group's spread."""
    (X, labels), (Y, labels_y) = (make(600, random_state=rng.integers(2**31)) for _ in "XY")
    return SetPair(X, labels, Y + rng.normal(0, 0.25, 2), labels_y, _kept(2))


def _split(n_columns: int, rng) -> SetPair:
    """The two parts draw seven standard deviations apart."""
    centres, way = far_centres(3, n_columns, rng), rng.normal(size=n_columns)
    way *= 3.5 / np.linalg.norm(way)
    parted = np.vstack([centres[:2], centres[2] + way, centres[2] - way])
    sides = *blobs(centres, [200] * 3, rng), *blobs(parted, [200, 200, 120, 80], rng)
    return SetPair(*sides, _kept(2) | {2: [2, 3]})


def _merge(n_columns: int, rng) -> SetPair:
    X, labels, Y, labels_y, _ = _split(n_columns, rng)
    return SetPair(Y, labels_y, X, labels, _kept(3) | {3: [2]})


def _lost_and_new(rng) -> SetPair:
    centres = far_centres(6, 10, rng)
    sides = *blobs(centres[:5], [120] * 5, rng), *blobs(np.delete(centres, 4, 0), [120] * 5, rng)
    return SetPair(*sides, _kept(4) | {4: []})


def _tenfold(rng) -> SetPair:
    centres = far_centres(4, 10, rng)
    X, labels = blobs(centres, [500, 50, 300, 30], rng)
    Y, labels_y = blobs(centres + rng.normal(0, 1, 10), [50, 500, 300, 300], rng)
    return SetPair(X, labels, Y, labels_y, _kept(4))


def _one_distribution(rng) -> SetPair:
    n_groups, n_columns = rng.integers(1, 7), rng.choice([2, 5, 30])
    centres, sizes = far_centres(n_groups, n_columns, rng), rng.integers(40, 300, n_groups)
    return SetPair(*blobs(centres, sizes, rng), *blobs(centres, sizes, rng), _kept(n_groups))


def _unrelated(rng) -> SetPair:
    centres = far_centres(8, 10, rng)
    sides = *blobs(centres[:4], [120] * 4, rng), *blobs(centres[4:], [120] * 4, rng)
    return SetPair(*sides, {group: [] for group in range(4)})


PAIRS: dict[str, Callable[[np.random.Generator], SetPair]] = {
    "concentric rings, shifted": partial(_shapes, partial(make_circles, noise=0.04, factor=0.5)),
    "two moons, shifted": partial(_shapes, partial(make_moons, noise=0.06)),
    "a group splits, in 2 columns": partial(_split, 2),
    "a group splits, in 20": partial(_split, 20),
    "two groups merge, in 2 columns": partial(_merge, 2),
    "two groups merge, in 20": partial(_merge, 20),
    "one is lost, and one is new": _lost_and_new,
    "sizes change tenfold, shifted": _tenfold,
    "two samples of one distribution": _one_distribution,
    "unrelated": _unrelated,
}


def is_right(pair: SetPair, has_labels: bool) -> bool:
    """Whether each group has its known partners. A cluster stands for its most common label."""
    labels = {"labels": pair.labels, "labels_y": pair.labels_y} if has_labels else {}
    found = match_clusters(pair.X, pair.Y, **labels)
    of_x, of_y = (
        {name: np.bincount(truth[groups == name]).argmax() for name in names}
        for truth, groups, names in (
            (pair.labels, found.labels_x, found.statuses),
            (pair.labels_y, found.labels_y, found.statuses_y),
        )
    )
    partners = [(of_x[x], sorted(of_y[y] for y in each)) for x, each in found.partners.items()]
    return (
        sorted(partners) == sorted(pair.partners.items()) and len(of_y) == pair.labels_y.max() + 1
    )
