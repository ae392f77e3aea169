"""Print the manual's tables of what judging an embedding costs.

    python examples/benchmarks/cost.py {umap,growth,neighbours} [--shrink 10]

Each job runs in a fresh process with one thread, after a small run of the same kind. A time is
the least of three runs, or that of one run if it takes over five seconds. Memory is the process's
peak, with the interpreter and the input. "umap" needs umap-learn, and the file of classes.py.
"""

import argparse
import os
import resource
import sys
import time
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from typing import Any

import numpy as np
from common import outside_file, print_table
from sklearn.neighbors import NearestNeighbors

from skanalogous import compare_embeddings
from skanalogous._spaces.clouds import PointCloud
from skanalogous._spaces.search import PointSearch

# UMAP changes its method at 4,096 rows, and so compiles other code.
WARM_UP_ROWS, REPEATS, LONG_SECONDS = 4500, 3, 5
GROWTH = [1000, 2000, 3000, 5000, 10_000, 20_000, 50_000, 100_000, 300_000, 1_000_000]


def clusters(n: int, width: int = 50, count: int = 10) -> tuple[np.ndarray, np.ndarray]:
    """Gaussian clusters, about 15 standard deviations apart, and a picture that keeps them."""
    rng = np.random.default_rng(0)
    labels, noise = rng.integers(count, size=n), rng.normal(size=(n, width))
    picture = 12 * np.c_[labels % 4, labels // 4] + noise[:, :2]
    noise += (rng.normal(size=(count, width)) * 1.5 * np.sqrt(50 / width))[labels]
    return noise, picture


def gaussians(n: int, count: int = 10) -> np.ndarray:
    return clusters(n, count=count)[0]


def wide_gaussians(n: int) -> np.ndarray:
    """Ten clusters in 768 columns, as far apart for their width as those in 50."""
    rng = np.random.default_rng(0)
    rows = rng.normal(size=(n, 768))
    rows += 1.5 * rng.normal(size=(10, 768))[rng.integers(10, size=n)]
    return rows


def topics(n: int) -> np.ndarray:
    """Thirty clusters in 768 columns, whose variances fall off as those of text embeddings do."""
    rng, spreads = np.random.default_rng(0), np.arange(1, 769) ** -0.5
    rows = rng.normal(size=(n, 768))
    rows += rng.normal(size=(30, 768))[rng.integers(30, size=n)]
    return (rows * spreads) @ np.linalg.qr(rng.normal(size=(768, 768)))[0]


def sheet(n: int) -> np.ndarray:
    return np.random.default_rng(0).random((n, 2))


def mnist(n: int) -> np.ndarray:
    return np.load(outside_file("data/mnist.npz"))["X"][:n].astype(float)


# The name, the rows, the maker and the metric.
DATA: list[tuple[str, int, Callable[[int], np.ndarray], str]] = [
    ("MNIST, 50 components", 5000, mnist, "euclidean"),
    ("ten Gaussian clusters, 50 columns", 19_000, gaussians, "euclidean"),
    ("the same", 100_000, gaussians, "euclidean"),
    ("one Gaussian blob, 50 columns", 100_000, partial(gaussians, count=1), "euclidean"),
    ("ten Gaussian clusters, 768 columns, cosine", 20_000, wide_gaussians, "cosine"),
    ("thirty closer clusters, the same", 20_000, topics, "cosine"),
]


def _timed(work: Callable[[], Any]) -> tuple[float, Any]:
    times: list[float] = []
    while len(times) < REPEATS and min(times, default=0) < LONG_SECONDS:
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


def _peak() -> float:
    """In MiB. Linux would count the parent's peak in `getrusage`."""
    if sys.platform == "darwin":
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    with open("/proc/self/status") as status:
        return next(int(line.split()[1]) for line in status if "VmHWM" in line) / 1024


def _embed(make: Callable[[int], np.ndarray], n: int, metric: str) -> tuple[float, np.ndarray]:
    from umap import UMAP

    warnings.simplefilter("ignore")
    X = make(n)
    UMAP(metric=metric).fit(X[:WARM_UP_ROWS])
    return _timed(lambda: UMAP(metric=metric).fit_transform(X))


def _judge(X: np.ndarray, Y: np.ndarray, metric: str) -> tuple[float, float]:
    warnings.simplefilter("ignore")
    compare_embeddings(X[:300], {"Y": Y[:300]}, metric=metric)
    return _timed(lambda: compare_embeddings(X, {"Y": Y}, metric=metric).best)[0], _peak()


def _judge_made(make: Callable[[int], np.ndarray], Y: np.ndarray, metric: str) -> Any:
    return _judge(make(len(Y)), Y, metric)


def _judge_clusters(n: int) -> tuple[float, float]:
    return _judge(*clusters(n, 20), "euclidean")


def _search(make: Callable[[int], np.ndarray], n: int, metric: str) -> tuple[float, float]:
    X = make(n)
    ours = _timed(lambda: PointSearch(PointCloud(X, metric, "X")).nearest(X, 20, np.arange(n)))
    theirs = _timed(lambda: NearestNeighbors(n_neighbors=20, metric=metric).fit(X).kneighbors())
    return ours[0], theirs[0]


def _in_own_process(job: Callable[..., Any], *arguments: Any) -> Any:
    with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
        return fresh.submit(job, *arguments).result()


def beside_umap(shrink: int) -> None:
    rows = []
    for name, n, make, metric in DATA:
        theirs, Y = _in_own_process(_embed, make, n // shrink, metric)
        ours, peak = _in_own_process(_judge_made, make, Y, metric)
        cells = f"{len(Y):,}", f"{ours:.2f}", f"{peak:.0f}", f"{theirs:.1f}", f"{theirs / ours:.1f}"
        rows.append([name, *cells])
    print_table(
        "Beside UMAP", ["data", "rows", "seconds", "peak MiB", "UMAP, seconds", "ratio"], rows
    )


def growth(shrink: int) -> None:
    rows = []
    for n in GROWTH:
        seconds, peak = _in_own_process(_judge_clusters, n // shrink)
        rows.append([f"{n // shrink:,}", f"{seconds:.2f}", f"{peak:.0f}"])
    print_table("Growth", ["rows", "seconds", "peak MiB"], rows)


def neighbours(shrink: int) -> None:
    rows = []
    for name, n, make, metric in [*DATA, ("a square, 2 columns", 100_000, sheet, "euclidean")]:
        ours, theirs = _in_own_process(_search, make, n // shrink, metric)
        rows.append(
            [name, f"{n // shrink:,}", f"{ours:.2f}", f"{theirs:.2f}", f"{theirs / ours:.1f}"]
        )
    print_table("Neighbours", ["data", "rows", "seconds", "scikit-learn, seconds", "ratio"], rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    tables = {"umap": beside_umap, "growth": growth, "neighbours": neighbours}
    parser.add_argument("table", choices=list(tables))
    parser.add_argument("--shrink", type=int, default=1, help="divide the rows by this")
    names = ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS"]
    os.environ.update(dict.fromkeys(names, "1"))
    arguments = parser.parse_args()
    tables[arguments.table](arguments.shrink)
