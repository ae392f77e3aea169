"""Print the manual's table of the loops that the default score finds through its landmarks.

    python examples/benchmarks/small_loops.py [--rows 6000] [--seeds 10 11 12] [--kinds NAME ...]

Each kind of data has a known number of loops. They are counted by default, and with
n_landmarks=None, which seeks them among all rows. Y is X's first two columns.
"""

import argparse
import time
import warnings
from collections.abc import Callable
from functools import partial

import numpy as np
from common import outside_path, print_table
from sklearn.datasets import make_swiss_roll
from sklearn.neighbors import kneighbors_graph

from skanalogous.metrics import topology_preservation_report

Maker = Callable[[int, np.random.Generator], np.ndarray]


def blobs(n: int, rng: np.random.Generator, width: int = 50, count: int = 10) -> np.ndarray:
    centres = rng.normal(size=(count, width)) * max(1.5, 30 / width)
    return centres[rng.integers(count, size=n)] + rng.normal(size=(n, width))


def ring(n: int, rng: np.random.Generator, width: int, radius: float, noise: float) -> np.ndarray:
    angles, points = rng.uniform(0, 2 * np.pi, n), rng.normal(size=(n, width)) * noise
    points[:, :2] += radius * np.c_[np.cos(angles), np.sin(angles)]
    return points


def ring_among_blobs(
    n: int, rng: np.random.Generator, rows: int, radius: float, noise: float, width: int = 50
) -> np.ndarray:
    shift = np.eye(width)[-1] * (10 if width > 10 else 60)
    return np.vstack([blobs(n - rows, rng, width), ring(rows, rng, width, radius, noise) + shift])


def ring_at_blob(n: int, rng: np.random.Generator, width: int, shift: float) -> np.ndarray:
    """One blob, with a ring of 200 rows that passes through it, or lies within it."""
    loop = ring(200, rng, width, max(shift - 1, 1), 0.05) + shift * np.eye(width)[0]
    return np.vstack([rng.normal(size=(n - 200, width)), loop])


def sheet(n: int, rng: np.random.Generator, holes: int) -> np.ndarray:
    """A square. Each hole takes a twenty-fifth of it."""
    points = rng.uniform(size=(2 * n, 2))
    for place in np.linspace(0, 1, holes + 2)[1:-1]:
        distances = np.hypot(*(points - [place, rng.uniform(0.25, 0.75)]).T)
        points = points[distances > np.sqrt(1 / 25 / np.pi)]
    return np.c_[points[:n], rng.normal(size=(n, 3)) * 0.001]


def ring_beside_sheet(n: int, rng: np.random.Generator) -> np.ndarray:
    return np.vstack([sheet(n - 60, rng, 0), ring(60, rng, 5, 0.02, 0.001) + 0.2])


def beads(n: int, rng: np.random.Generator) -> np.ndarray:
    """Twelve tight clusters on a small ring, beside the blobs."""
    angles, points = np.arange(360) % 12 * np.pi / 6, rng.normal(size=(360, 50)) * 0.01
    points[:, :2] += 2 * np.c_[np.cos(angles), np.sin(angles)]
    return np.vstack([blobs(n - 360, rng), points + 10 * np.eye(50)[-1]])


def many_rings(n: int, rng: np.random.Generator) -> np.ndarray:
    rings = [ring(72, rng, 10, 1, 0.03) + 3 * rng.normal(size=10) for _ in range(40)]
    return np.vstack([*rings, blobs(n - 40 * 72, rng, 10) + 20])


def torus(n: int, rng: np.random.Generator) -> np.ndarray:
    return np.c_[ring(n, rng, 2, 1, 0.05), ring(n, rng, 2, 1, 0.05)]


def objects_among_blobs(n: int, rng: np.random.Generator) -> np.ndarray:
    objects = np.load(outside_path("data/turning_objects.npz"))["X"].astype(float)
    return np.vstack([objects / objects.std(), blobs(n - len(objects), rng) + 5])


# By name, the number of loops, and the maker.
KINDS: dict[str, tuple[int, Maker]] = {
    "ring of 30 rows among blobs": (1, partial(ring_among_blobs, rows=30, radius=2, noise=0.02)),
    "ring of 200 rows": (1, partial(ring_among_blobs, rows=200, radius=2, noise=0.05)),
    "noisy ring of 500 rows": (1, partial(ring_among_blobs, rows=500, radius=7, noise=1)),
    "ring, 3 columns": (1, partial(ring_among_blobs, rows=100, radius=1, noise=0.1, width=3)),
    "ring through a blob": (1, partial(ring_at_blob, width=3, shift=3)),
    "ring through a blob, 50 columns": (1, partial(ring_at_blob, width=50, shift=4)),
    "ring within a blob, 50 columns": (1, partial(ring_at_blob, width=50, shift=0)),
    "ring beside a sheet": (1, ring_beside_sheet),
    "ring of 12 small clusters": (1, beads),
    "sheet with 3 holes": (3, partial(sheet, holes=3)),
    "40 rings of 72 rows": (40, many_rings),
    "turning objects among blobs": (10, objects_among_blobs),
    "one noisy ring": (1, partial(ring, width=50, radius=1, noise=0.15)),
    "torus": (2, torus),
    "blobs": (0, blobs),
    "100 blobs, 2 columns": (0, partial(blobs, width=2, count=100)),
    "blobs, 5 columns": (0, partial(blobs, width=5)),
    "sheet": (0, partial(sheet, holes=0)),
    "swiss roll": (
        0,
        lambda n, rng: make_swiss_roll(n, noise=0.2, random_state=rng.integers(99))[0],
    ),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--rows", type=int, default=6000)
    parser.add_argument("--seeds", nargs="+", type=int, default=[10, 11, 12, 13, 14])
    parser.add_argument("--kinds", nargs="+", choices=list(KINDS), default=list(KINDS))
    parser.add_argument("--no-exact", action="store_true")
    parser.add_argument("--graph", action="store_true", help="give X as a graph of 20 neighbours")
    arguments, table = parser.parse_args(), []
    warnings.simplefilter("ignore")
    for name in arguments.kinds:
        if "objects" in name and not outside_path("data/turning_objects.npz").exists():
            continue
        table.append([name, str(KINDS[name][0] * len(arguments.seeds))])
        for n_landmarks in ["auto"] if arguments.no_exact else ["auto", None]:
            counts, start = [], time.process_time()
            for seed in arguments.seeds:
                X = KINDS[name][1](arguments.rows, np.random.default_rng(seed))
                Y, options = X[:, :2], {"n_landmarks": n_landmarks}
                if arguments.graph:
                    X = kneighbors_graph(X, 20, mode="distance")
                    options |= {"metric": "precomputed", "metric_y": "euclidean"}
                report = topology_preservation_report(X, Y, **options)
                counts.append(report.n_prominent_x)
            table[-1] += [str(sum(counts)), f"{(time.process_time() - start) / len(counts):.1f}"]
    header = ["data", "loops", "found", "seconds", "found among all rows", "seconds"]
    print_table("Loops of all seeds together", header[: len(table[0])], table)


if __name__ == "__main__":
    main()
