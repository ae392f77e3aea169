"""Which distance finds which loop, and which landmarks keep it. Prints Markdown tables.

    python examples/benchmarks/distances.py [loops] [none] [limits] [landmarks] [--first-seed 1000]

Each cell is over five seeds, with default parameters. The seeds from 1000 on played no part in
choosing the constants. The real data sets need SKANALOGOUS_DATA, and are skipped without it.
"""

import argparse
import warnings
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import numpy as np
from common import outside_file, outside_path
from sklearn import datasets
from sklearn.decomposition import PCA
from sklearn.exceptions import UndefinedMetricWarning

from skanalogous import PersistentExtension
from skanalogous.homology import RipsFiltration
from skanalogous.metrics import topology_preservation_score

METRICS = ["euclidean", "resistance", "diffusion", "geodesic"]
STRATEGIES = ["farthest", "random", "dense"]
CELL_CYCLE, PATCHES = "data/neural_ipc_cell_cycle.npz", "data/image_patches.npz"

Sample = tuple[np.ndarray, np.ndarray]


def on_circle(angles: np.ndarray) -> np.ndarray:
    return np.column_stack([np.cos(angles), np.sin(angles)])


def circle(seed: int, noise: float, n_rows: int = 1000, n_features: int = 50) -> Sample:
    rng = np.random.default_rng(seed)
    truth = on_circle(2 * np.pi * rng.random(n_rows))
    X = rng.normal(scale=noise, size=(n_rows, n_features))
    X[:, :2] += truth
    return X, truth


def neurons(seed: int, n_cells: int, most_spikes: float) -> Sample:
    """Roots of spike counts in 600 time bins, in which some directions are five times rarer."""
    rng = np.random.default_rng(seed)
    truth = on_circle(rng.vonmises(0, 0.8, 600))
    favourites = on_circle(2 * np.pi * (np.arange(n_cells) + 2 * rng.random(n_cells)) / n_cells)
    sharpness = 2 + 4 * rng.random(n_cells)
    rates = 0.03 + np.exp(sharpness * (truth @ favourites.T - 1))
    arousal, vigour = (np.exp(0.4 * rng.normal(size=size)) for size in rates.shape)
    return np.sqrt(rng.poisson(most_spikes * np.outer(arousal, vigour) * rates)), truth


def cell_cycle(seed: int) -> Sample:
    """All cells. The angle is model-labelled: that around the hole in their PCA."""
    X = np.load(outside_file(CELL_CYCLE))["X"].astype(float)
    from_hole = PCA(2).fit_transform(X) - [0.4, 1.0]
    return X, from_hole / np.linalg.norm(from_hole, axis=1, keepdims=True)


def with_outliers(seed: int, share: float, n_features: int) -> Sample:
    X, truth = circle(seed, 0.08, 20_000, n_features)
    count = int(share * len(X))
    X[:count] = np.random.default_rng([seed, 1]).uniform(-1.5, 1.5, (count, n_features))
    return X, truth


def digits(seed: int) -> np.ndarray:
    return np.random.default_rng(seed).permutation(datasets.load_digits().data)[:1500]


def small_rings(seed: int) -> np.ndarray:
    X, _ = circle(seed, 0.05, 600, 2)
    return X + 5 * np.column_stack(np.divmod(np.arange(600) % 12, 4))


def patches(seed: int) -> np.ndarray:
    return np.random.default_rng(seed).permutation(np.load(outside_file(PATCHES))["X_k15"])[:1500]


def torus(seed: int) -> np.ndarray:
    return np.hstack([circle(seed + shift, 0.1, 1000, 2)[0] for shift in (0, 1000)])


LOOPS: dict[str, Callable[[int], Sample]] = {
    **{f"circle in 50-D, noise {s}": partial(circle, noise=s) for s in (0.1, 0.2, 0.25, 0.3)},
    "30 neurons, up to 20 spikes": partial(neurons, n_cells=30, most_spikes=20),
    "20 neurons, up to 6 spikes": partial(neurons, n_cells=20, most_spikes=6),
    **({"cell cycle, 26,625 cells": cell_cycle} if outside_path(CELL_CYCLE).exists() else {}),
}
WITHOUT_LOOPS: dict[str, Callable[[int], np.ndarray]] = {
    "noise in 100-D, 1,000": lambda seed: np.random.default_rng(seed).normal(size=(1000, 100)),
    "three blobs in 2-D, 1,000": lambda seed: datasets.make_blobs(1000, random_state=seed)[0],
    "digits, 1,500": digits,
    "S-curve, 1,000": lambda seed: datasets.make_s_curve(1000, random_state=seed)[0],
    "swiss roll, 1,500": lambda seed: datasets.make_swiss_roll(1500, random_state=seed)[0],
}
LIMITS: dict[str, Callable[[int], np.ndarray]] = {
    "torus, 1,000: 2 loops": torus,
    "twelve rings of 50: 12 loops": small_rings,
    **({"image patches, 1,500: 5 loops": patches} if outside_path(PATCHES).exists() else {}),
    "one blob in 2-D, 300: none": lambda seed: np.random.default_rng(seed).normal(size=(300, 2)),
    "swiss roll, 500: none": lambda seed: datasets.make_swiss_roll(500, random_state=seed)[0],
}
OUTLIERS = {
    f"{share:.0%} outliers in {width}-D": partial(with_outliers, share=share, n_features=width)
    for width in (2, 5)
    for share in (0.05, 0.1)
}


def finds_the_loop(sample: Sample, metric: str, seed: int) -> bool:
    X, truth = sample
    options = {"n_landmarks": 1000, "landmarks": "dense", "random_state": seed}
    fitted = PersistentExtension(metric=metric, **options).fit(X, truth)
    prominent = fitted.barcode_x_.prominent.tolist()
    verdicts = [match.status for match in fitted.matches_ if match.x_bar in prominent]
    return verdicts == ["preserved"]


def count_loops(X: np.ndarray, metric: str, seed: int) -> int:
    return len(RipsFiltration(X, metric=metric).barcode().prominent)


def score_through_landmarks(sample: Sample, strategy: str, seed: int) -> float:
    options = {"n_landmarks": 500, "landmarks": strategy, "random_state": seed}
    with warnings.catch_warnings():
        warnings.simplefilter("error", UndefinedMetricWarning)
        try:
            return topology_preservation_score(*sample, dimension=1, **options)
        except UndefinedMetricWarning:
            return np.nan


def span(counts: list[int]) -> str:
    return str(min(counts)) if min(counts) == max(counts) else f"{min(counts)} to {max(counts)}"


def lowest(scores: list[float]) -> str:
    n_missed = np.isnan(scores).sum()
    return f"no loop in {n_missed}" if n_missed else f"{min(scores):.2f}"


# For each table: its title, rows, columns, what is measured, and how five of those are shown.
TABLES: dict[str, tuple[str, dict[str, Any], list[str], Any, Any]] = {
    "loops": ("Seeds with exactly one prominent loop, preserved in the true angle", LOOPS,
              METRICS, finds_the_loop, sum),
    "none": ("Prominent loops in data that has none", WITHOUT_LOOPS, METRICS, count_loops, span),
    "limits": ("Prominent loops in harder data", LIMITS, METRICS, count_loops, span),
    "landmarks": ("Lowest score of loops for the true angle, through 500 of 20,000 rows", OUTLIERS,
                  STRATEGIES, score_through_landmarks, lowest),
}  # fmt: skip


def print_table(name: str, seeds: Iterable[int]) -> None:
    title, rows, columns, measure, show = TABLES[name]
    print(f"\n{title}:\n\n| data | {' | '.join(columns)} |\n| --- |{' ---: |' * len(columns)}")
    for label, make in rows.items():
        samples = {seed: make(seed) for seed in seeds}
        cells = [show([measure(data, c, seed) for seed, data in samples.items()]) for c in columns]
        print(f"| {label} | {' | '.join(map(str, cells))} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("tables", nargs="*", help=f"among {', '.join(TABLES)}; by default all")
    parser.add_argument("--first-seed", type=int, default=1000)
    arguments = parser.parse_args()
    if unknown := set(arguments.tables) - set(TABLES):
        parser.error(f"there is no table {sorted(unknown)}")
    for name in arguments.tables or TABLES:
        print_table(name, range(arguments.first_seed, arguments.first_seed + 5))


if __name__ == "__main__":
    main()
