"""Measure phases beside DREiMac's, and the summary's words on tears. Prints Markdown tables.

    python examples/benchmarks/phases.py [accuracy] [words] [--seed 0]

"accuracy" and "words" read data with known angles from the folder that SKANALOGOUS_DATA names.
Times are processor seconds on one thread, the least of a few runs, and include the barcode.
"""

import argparse
import os
import time
import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits  # type: ignore[import-untyped]

from skanalogous import PersistentExtension
from skanalogous.homology import RipsFiltration

DREIMAC_LANDMARKS = 300


def trials(seed: int) -> Iterator[tuple[str, Any]]:
    folder = Path(os.environ.get("SKANALOGOUS_DATA", ""), "trials", "data")
    if not (paths := sorted(folder.glob(f"*-{seed}.npz"))):
        raise SystemExit(f"Set SKANALOGOUS_DATA to a folder that has trials/data/*-{seed}.npz.")
    return ((path.stem.rsplit("-", 1)[0], np.load(path)) for path in paths)


def print_table(title: str, header: list[str], rows: list[list[str]]) -> None:
    lines = [f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows)]
    print(f"\n{title}\n", *lines, sep="\n")


def median_error(phase: np.ndarray, truth: np.ndarray) -> float:
    """In degrees, in the better direction and from the best origin. A NaN is wrong by 180."""
    medians = []
    for pointers in (np.exp(1j * (phase - truth)), np.exp(1j * (phase + truth))):
        errors = np.abs(np.angle(pointers * np.nansum(pointers).conj(), deg=True))
        medians.append(np.median(np.nan_to_num(errors, nan=180)))
    return float(min(medians))


def timed(work: Callable[[], Any], repeats: int) -> tuple[Any, float]:
    seconds = []
    for _ in range(repeats):
        start = time.process_time()
        result = work()
        seconds.append(time.process_time() - start)
    return result, min(seconds)


def our_phase(X: np.ndarray) -> np.ndarray:
    return RipsFiltration(X).barcode().phase(0)


def dreimac_phase(X: np.ndarray) -> np.ndarray | None:
    """With its defaults. It refuses a short bar by raising a bare Exception."""
    from dreimac import CircularCoords  # type: ignore[import-untyped]

    with warnings.catch_warnings(action="ignore"):
        coordinates = CircularCoords(X, n_landmarks=min(len(X), DREIMAC_LANDMARKS))
        try:
            return coordinates.get_coordinates()
        except Exception as refusal:
            if "too short" not in str(refusal):
                raise
            return None


def accuracy(seed: int) -> None:
    rows, answered = [], []
    for name, data in trials(seed):
        X, truth = data["X"].astype(float), data["angle"]
        # The first run of each also compiles and loads what it needs.
        ours, our_seconds = timed(partial(our_phase, X), 3)
        theirs, their_seconds = timed(partial(dreimac_phase, X), 2)
        rows.append([name, f"{median_error(ours, truth):.1f}", "refuses", f"{our_seconds:.3f}", ""])
        if theirs is not None:
            errors = median_error(ours, truth), median_error(theirs, truth)
            answered.append([*errors, our_seconds, their_seconds])
            rows[-1][2], rows[-1][4] = f"{errors[1]:.1f}", f"{their_seconds:.3f}"
    means = np.mean(answered, axis=0)
    cells = [f"{mean:.{digits}f}" for mean, digits in zip(means, (1, 1, 3, 3), strict=True)]
    rows.append([f"mean of the {len(answered)} that both answer", *cells])
    header = ["data", "error", "DREiMac's", "seconds", "DREiMac's"]
    print_table("Median error against the true angle, in degrees", header, rows)


def words(seed: int) -> None:
    counts: dict[str, Counter[str]] = {"kept": Counter(), "broken": Counter()}
    for _, data in trials(seed):
        for key in data:
            if (label := key.split(":")[0]) in counts:
                (match,) = PersistentExtension(bars=1).fit(data["X"], data[key]).matches_
                is_torn, is_pinched = len(match.tears) > 0, len(match.pinches) > 0
                found = {"torn": is_torn, "pinched": is_pinched, "either": is_torn or is_pinched}
                counts[label].update({"embeddings": 1, **found})
    columns = ["embeddings", "torn", "pinched", "either"]
    rows = [[label, *(str(int(count[c])) for c in columns)] for label, count in counts.items()]
    print_table("Damage found in embeddings, by their label", ["label", *columns], rows)


GROUPS = {"accuracy": accuracy, "words": words}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("groups", nargs="*", help=f"among {', '.join(GROUPS)}; by default all")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    with threadpool_limits(1):
        for group in arguments.groups or GROUPS:
            GROUPS[group](arguments.seed)
