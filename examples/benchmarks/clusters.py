"""Print the manual's tables of false and of faint clusters, and of the cost beside other measures.

    python examples/benchmarks/clusters.py {false,faint,speed}

"speed" needs zadu, and the file that classes.py writes.
"""

import argparse
import time
from collections.abc import Callable

import numpy as np
from common import outside_file, print_table
from joblib import Parallel, delayed
from one_piece import SHAPES
from sklearn.manifold import trustworthiness
from threadpoolctl import threadpool_limits

from skanalogous import compare_clusters, topology_preservation_score

# By the number of rows, the number of seeds.
SAMPLES = {50: 200, 100: 200, 300: 100, 1000: 100, 3000: 50, 10_000: 20, 30_000: 5, 100_000: 3}


def _faults(shape: str, n: int, seed: int) -> tuple[bool, bool]:
    """Whether X gets several clusters, and whether its first two columns score below 1."""
    X = SHAPES[shape](n, np.random.default_rng([seed, n]))
    report = compare_clusters(X, X[:, :2])
    return len(report.statuses) > 1, report.score < 1


def false_clusters() -> None:
    tables: list[list[list[str]]] = [[], []]
    for n, n_seeds in SAMPLES.items():
        tasks = (delayed(_faults)(shape, n, seed) for shape in SHAPES for seed in range(n_seeds))
        counts = np.reshape(Parallel(-1)(tasks), (len(SHAPES), n_seeds, 2)).sum(axis=1)
        for table, by_shape in zip(tables, counts.T, strict=True):
            table.append([f"{n:,}", str(n_seeds), *map(str, by_shape)])
    for title, table in zip(("False clusters", "Projections below 1"), tables, strict=True):
        print_table(title, ["rows", "seeds", *SHAPES], table)


def _shows_two_blobs(n_columns: int, distance: float, seed: int) -> bool:
    X = np.random.default_rng(seed).normal(size=(1000, n_columns))
    X[:500, 0] += distance
    return len(compare_clusters(X, X[:, :2]).statuses) == 2


def faint_clusters() -> None:
    distances, seeds, rows = (3, 3.5, 4, 4.5, 5, 5.5, 6, 7), range(1000, 1020), []
    for width in (2, 10):
        counts = (sum(_shows_two_blobs(width, d, seed) for seed in seeds) for d in distances)
        rows.append([str(width), *map(str, counts)])
    title = f"Of {len(seeds)} pairs of blobs so many standard deviations apart, X has two clusters"
    print_table(title, ["columns", *map(str, distances)], rows)


def _seconds(work: Callable[[], object], repeats: int = 1) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        with threadpool_limits(1):
            work()
        times.append(time.perf_counter() - start)
    return min(times)


def speed() -> None:
    from zadu.measures import steadiness_cohesiveness

    stored = np.load(outside_file("data/mnist.npz"))
    X, Y = stored["X"].astype(float), stored["tsne"].astype(float)
    measures = {
        "cluster score": lambda: topology_preservation_score(X, Y, part="clusters"),
        "layout score": lambda: topology_preservation_score(X, Y, part="layout"),
        "default score": lambda: topology_preservation_score(X, Y),
        "trustworthiness": lambda: trustworthiness(X, Y, n_neighbors=10),
        "steadiness and cohesiveness": lambda: steadiness_cohesiveness.measure(X, Y),
    }
    times = {name: _seconds(measure, 3) for name, measure in measures.items()}
    rows = [[name, f"{t:.2f}", f"{t / times['cluster score']:.1f}"] for name, t in times.items()]
    print_table("MNIST", ["measure", "seconds", "times the first"], rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    tables = {"false": false_clusters, "faint": faint_clusters, "speed": speed}
    parser.add_argument("table", choices=list(tables))
    tables[parser.parse_args().table]()
