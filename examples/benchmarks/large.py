"""Time and memory on many rows, beside UMAP's embedding of the same graph. Prints Markdown.

    python examples/benchmarks/large.py [--shrink 10] [--no-umap]

The data is a ring with noise 0.15 in five dimensions. A graph joins 15 neighbours, the row itself
included, with UMAP's weights. Each job runs once, in a fresh process with one thread. Times
leave out making the input. Memory is that process's peak, with the interpreter and the input.
"""

import argparse
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse
from sklearn.neighbors import kneighbors_graph

from skanalogous import PersistentExtension

N_NEIGHBOURS, N_LANDMARKS = 15, 1000
GRAPH_ROWS, UMAP_ROWS, POINT_ROWS = [20_000, 50_000, 100_000, 200_000], 100_000, 1_000_000


def ring(n_rows: int) -> tuple[np.ndarray, np.ndarray]:
    """The points, and the cosine and sine of their angle."""
    rng = np.random.default_rng(0)
    angles = 2 * np.pi * rng.random(n_rows)
    truth = np.column_stack([np.cos(angles), np.sin(angles)])
    X = rng.normal(scale=0.15, size=(n_rows, 5))
    X[:, :2] += truth
    return X, truth


def fuzzy_graph(X: np.ndarray) -> Any:
    """Weights fall off beyond the nearest neighbour, at a rate that makes their sum log2(k)."""
    graph = kneighbors_graph(X, N_NEIGHBOURS - 1, mode="distance")
    excess = graph.data.reshape(len(X), -1)
    excess = excess - excess.min(axis=1, keepdims=True)
    widths = excess.mean(axis=1, keepdims=True)
    for _ in range(30):
        widths *= np.log2(N_NEIGHBOURS) / np.exp(-excess / widths).sum(axis=1, keepdims=True)
    graph.data = np.exp(-excess / widths).ravel()
    return (graph + graph.T - graph.multiply(graph.T)).astype(np.float32).tocsr()


def fit(X: Any, Y: np.ndarray, metric: str) -> Callable[[], str]:
    def work() -> str:
        estimator = PersistentExtension(metric=metric, n_landmarks=N_LANDMARKS, landmarks="dense")
        estimator.fit(X, Y).summary()
        return ", ".join(match.status for match in estimator.matches_)

    return work


def embed(graph: Any, X: np.ndarray) -> Callable[[], str]:
    """What UMAP does once it has its graph, with its defaults. Compiling is not timed."""
    from umap.umap_ import find_ab_params, simplicial_set_embedding

    a, b = find_ab_params(1.0, 0.1)

    def work(graph: Any = graph, X: np.ndarray = X) -> str:
        simplicial_set_embedding(
            X, graph, 2, 1.0, a, b, 1.0, 5, None, "spectral", np.random.RandomState(0),
            "euclidean", {}, False, {}, False,
        )  # fmt: skip
        return ""

    work(fuzzy_graph(X[:300]), X[:300])
    return work


def run_job(kind: str, n_rows: int, folder: Path) -> None:
    X, truth = ring(n_rows)
    path = folder / f"{n_rows}.npz"
    if kind == "make":
        sparse.save_npz(path, fuzzy_graph(X), compressed=False)
        return
    if kind == "umap":
        work = embed(sparse.load_npz(path), X)
    else:
        work = fit(sparse.load_npz(path) if kind == "connectivity" else X, truth, kind)
    start = time.perf_counter()
    verdict = work()
    seconds, peak = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(
        f"{seconds:.1f} | {peak / (2**20 if sys.platform == 'darwin' else 2**10):.0f} | {verdict}"
    )


def in_own_process(kind: str, n_rows: int, folder: str) -> str:
    names = ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS"]
    command = [sys.executable, __file__, "--job", kind, str(n_rows), folder]
    environment = os.environ | dict.fromkeys(names, "1")
    return subprocess.check_output(command, env=environment, text=True).strip()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--shrink", type=int, default=1, help="divide the rows by this")
    parser.add_argument("--no-umap", action="store_true")
    parser.add_argument("--job", nargs=3, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.job:
        kind, n_rows, folder = arguments.job
        run_job(kind, int(n_rows), Path(folder))
        return

    jobs = [("connectivity", n, 'a given graph, `"connectivity"`') for n in GRAPH_ROWS]
    if not arguments.no_umap and find_spec("umap"):
        jobs.append(("umap", UMAP_ROWS, "UMAP's embedding of that graph"))
    jobs += [(m, POINT_ROWS, f'points, `"{m}"`') for m in ("euclidean", "resistance")]
    print("| work | rows | seconds | peak MiB | the loop is |\n| --- | ---: | ---: | ---: | --- |")
    with tempfile.TemporaryDirectory() as folder:
        for kind, n_rows, label in jobs:
            n_rows //= arguments.shrink
            if kind == "connectivity":
                in_own_process("make", n_rows, folder)
            print(f"| {label} | {n_rows:,} | {in_own_process(kind, n_rows, folder)} |", flush=True)


if __name__ == "__main__":
    main()
