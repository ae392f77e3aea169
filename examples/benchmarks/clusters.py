"""Print the manual's tables of false clusters, and of the cost of comparing clusters.

    python clusters.py false
    python clusters.py speed

The second needs zadu, and cluster_trials/data/real_mnist-0.npz under SKANALOGOUS_DATA.
"""

import argparse
import os
import resource
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
from joblib import Parallel, delayed
from one_piece import SHAPES
from sklearn.manifold import trustworthiness
from sklearn.neighbors import kneighbors_graph
from threadpoolctl import threadpool_limits

from skanalogous import compare_clusters, compare_embeddings, topology_preservation_score

# By the number of rows, the number of seeds.
SAMPLES = {100: 200, 300: 100, 1000: 100, 3000: 50, 10_000: 20, 30_000: 5, 100_000: 3}


def print_table(header: list[str], rows: list[list[str]]) -> None:
    for cells in (header, ["---"] * len(header), *rows):
        print("|", " | ".join(cells), "|")
    print(flush=True)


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
        print(title)
        print_table(["rows", "seeds", *SHAPES], table)


def _seconds(work: Callable[[], object], repeats: int = 1) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        with threadpool_limits(1):
            work()
        times.append(time.perf_counter() - start)
    return min(times)


def _on_a_sheet(n: int, call: str) -> tuple[float, float]:
    """Seconds and peak MiB, for a sheet and a cluster of 100 rows that Y lays onto it."""
    rng = np.random.default_rng(0)
    X = SHAPES["sheet"](n, rng)
    X[:100] = rng.normal([0.5, 0.5, 0.5], 0.02, (100, 3))
    Y, options = X[:, :2], {}
    if call == "graph":
        X, options = kneighbors_graph(X, 20, mode="distance"), {"metric": "precomputed"}

    def work() -> None:
        if call == "default":
            report = compare_embeddings(X, {"Y": Y}).clusters["Y"]
        else:
            report = compare_clusters(X, Y, **options)
        assert report.statuses[np.median(report.labels_x[:100])] == "merged"

    return _seconds(work), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def speed() -> None:
    rows = []
    for n in (20_000, 50_000, 100_000, 200_000):
        cells = [f"{n:,}"]
        # Up to 20,000 rows, loops are sought among all, which other tables measure.
        for call in ["graph", "points", *["default"] * (n > 20_000)]:
            with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
                seconds, peak = fresh.submit(_on_a_sheet, n, call).result()
            cells.append(f"{seconds:.1f} s, {peak:.0f} MiB")
        rows.append([*cells, ""][:4])
    print_table(["rows", "given the graph", "given the points", "with loops"], rows)

    from zadu.measures import steadiness_cohesiveness

    stored = np.load(Path(os.environ["SKANALOGOUS_DATA"], "cluster_trials/data/real_mnist-0.npz"))
    X, Y = stored["X"].astype(float), stored["Y:tsne"].astype(float)
    measures = {
        "cluster score": lambda: topology_preservation_score(X, Y, part="clusters"),
        "trustworthiness": lambda: trustworthiness(X, Y, n_neighbors=10),
        "steadiness and cohesiveness": lambda: steadiness_cohesiveness.measure(X, Y),
    }
    times = {name: _seconds(measure, 3) for name, measure in measures.items()}
    rows = [[name, f"{t:.2f}", f"{t / times['cluster score']:.1f}"] for name, t in times.items()]
    print_table(["measure", "seconds", "times ours"], rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=["false", "speed"])
    {"false": false_clusters, "speed": speed}[parser.parse_args().table]()
