"""Measure the lagged correlation and shuffle_test. Prints Markdown tables.

    python examples/benchmarks/series.py [speed] [level] [populations] [baselines] [recordings]

"recordings" reads the authors' spike counts from the folder that SKANALOGOUS_DATA names.
Times are processor seconds on one thread, the least of a few runs.
"""

import argparse
import tracemalloc
import warnings
from collections import Counter
from functools import partial
from itertools import product
from typing import Any

import numpy as np
from common import least_seconds, outside_file, print_table
from scipy import sparse
from threadpoolctl import threadpool_limits  # type: ignore[import-untyped]

from skanalogous import AnalogousBars
from skanalogous._runtime.facade import core_of
from skanalogous.homology import RipsFiltration
from skanalogous.metrics import shuffle_test

SIDES = "X", "Y", "cross"


def lagged(max_lag: int) -> dict[str, Any]:
    return {"metric": "lagged_correlation", "metric_params": {"max_lag": max_lag}}


def dissimilarities(counts: Any, max_lag: int) -> np.ndarray:
    """From the user's array, with its checks and its copy."""
    return core_of(RipsFiltration(counts, **lagged(max_lag))).matrix


def speed(_: int) -> None:
    rng, shape = np.random.default_rng(0), (1000, 100_000)
    counts = rng.poisson(0.2, shape).astype(float)
    thin = sparse.csr_array(rng.poisson(0.01, shape))
    # NumPy sees that this product is symmetric, and computes half of it.
    plain = least_seconds(lambda: counts @ counts.T, 2)
    rows = []
    cases = [("dense", counts, lag) for lag in (0, 50, 5000, 99_999)]
    for name, data, lag in [*cases, ("sparse, 1% filled", thin, 50)]:
        work = partial(dissimilarities, data, lag)
        spent = least_seconds(work, 2)
        tracemalloc.start()
        work()
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        rows.append([name, f"{lag:,}", f"{spent / plain:.1f}", f"{peak / 1e6:.0f}"])
    title = f"1,000 rows of 100,000 bins, on which X @ X.T takes {plain:.1f} s"
    print_table(title, ["counts", "`max_lag`", "time over that of `X @ X.T`", "peak MB"], rows)


def spike_counts(angles: np.ndarray, n_neurons: int, rng: Any, rate: float = 1) -> np.ndarray:
    preferred = rng.uniform(0, 2 * np.pi, (n_neurons, 1))
    return rng.poisson(rate * (0.05 + 2 * np.exp(2 * (np.cos(angles - preferred) - 1))))


def level(n_trials: int) -> None:
    """The data has a loop, and is then shuffled here, in the way that the null names."""
    shuffles = {
        "within_rows": lambda data, rng: np.array([rng.permutation(row) for row in data]),
        "roll": lambda data, rng: np.array([np.roll(r, rng.integers(len(r))) for r in data]),
        "within_columns": lambda data, rng: np.array([rng.permutation(c) for c in data.T]).T,
    }
    rows = []
    for null, shuffle in shuffles.items():
        n_small = Counter[str]()
        for trial in range(n_trials):
            rng = np.random.default_rng(trial)
            angles = rng.normal(0, 0.3, 300).cumsum()
            X, Y = (shuffle(spike_counts(angles, n, rng), rng) for n in (30, 25))
            estimator = AnalogousBars(**lagged(2), bars=0).fit(X, Y)
            test = shuffle_test(estimator, X, Y, null=null, n_shuffles=39, random_state=trial)
            n_small.update(side for side in SIDES if (test.pvalues[side] <= 0.05).any())
        rows.append([f'`"{null}"`', *(f"{n_small[side] / n_trials:.1%}" for side in SIDES)])
    print_table(f"Of {n_trials} shuffled data sets, a bar has p <= 0.05", ["null", *SIDES], rows)


def populations(n_trials: int) -> None:
    n_trials, rows = n_trials // 4, []
    for pace, step, rate in (("slow", 0.3, 1), ("slow", 0.3, 0.1), ("fast", 1, 1)):
        for is_shared in (True, False):
            counts = np.zeros(4, int)
            for trial in range(n_trials):
                rng = np.random.default_rng(trial)
                own, other = rng.normal(0, step, (2, 2000)).cumsum(axis=1)
                X = spike_counts(own, 60, rng, rate)
                Y = spike_counts(own if is_shared else other, 40, rng, rate)
                estimator = AnalogousBars(**lagged(3), bars=1).fit(X, Y)
                counts[0] += len(estimator.barcode_x_.prominent) > 0
                if not any(match.status != "lost" for match in estimator.matches_):
                    continue
                counts[1] += 1
                test = partial(shuffle_test, estimator, X, Y, n_shuffles=19, random_state=trial)
                counts[2:] += [
                    test(null=null).pvalues["cross"][0] <= 0.05 for null in ("within_rows", "roll")
                ]
            angle = "shared" if is_shared else "unrelated"
            rows.append([f"{pace}, {angle}", f"{rate:g}", *map(str, counts)])
    header = ["angles", "rate", "X has a prominent bar", "matched"]
    header += ['and p ≤ 0.05 under `"within_rows"`', 'under `"roll"`']
    print_table(f"Of {n_trials} pairs of populations", header, rows)


def baselines(n_trials: int) -> None:
    """Counts become traces by a gain, a baseline for each neuron from a range, and noise."""
    kinds = {
        "spike counts": (1, 0, 0, 0),
        "raw fluorescence": (50, 200, 2000, 5),
        "dF/F, baseline 0 to 0.5": (0.2, 0, 0.5, 0.1),
        "dF/F, baseline -0.3 to 0.3": (0.2, -0.3, 0.3, 0.1),
        "voltage": (3, -75, -55, 1),
    }
    n_trials, rows = n_trials // 4, []
    for kind, (gain, low, high, noise) in kinds.items():
        counts = np.zeros((2, 4), int)
        for trial, is_shared in product(range(n_trials), (True, False)):
            rng = np.random.default_rng([trial, 3])
            own, other = rng.normal(0, 0.3, (2, 2000)).cumsum(axis=1)
            X, Y = (
                gain * spike_counts(angles, n, rng)
                + rng.normal(rng.uniform(low, high, (n, 1)), noise, (n, len(angles)))
                for angles, n in ((own, 60), (own if is_shared else other, 40))
            )
            for center in (False, True):
                params = {"max_lag": 3, "center": center}
                estimator = AnalogousBars(metric="lagged_correlation", metric_params=params, bars=1)
                with warnings.catch_warnings():
                    warnings.filterwarnings("ignore", "All of . is below zero")
                    statuses = [match.status for match in estimator.fit(X, Y).matches_]
                counts[int(not is_shared), int(center)] += statuses == ["preserved"]
            if statuses == ["preserved"]:
                test = partial(shuffle_test, estimator, X, Y, n_shuffles=19, random_state=trial)
                counts[int(not is_shared), 2:] += [
                    test(null=null).pvalues["cross"][0] <= 0.05 for null in ("within_rows", "roll")
                ]
        for angles, found in zip(("shared", "unrelated"), counts, strict=True):
            rows.append([kind, angles, *map(str, found)])
    header = ["recording", "angles", "as it is", "centred"]
    header += ['and p ≤ 0.05 under `"within_rows"`', 'under `"roll"`']
    print_table(f"Of {n_trials} pairs, the longest cross bar is preserved", header, rows)


def recordings(_: int) -> None:
    files = (outside_file(f"reference/neural_V1_AL{end}.npz") for end in ("_spikes", ""))
    spikes, theirs = map(np.load, files)
    X, Y = spikes["X"], spikes["Y"]
    estimator = AnalogousBars(**lagged(50)).fit(X, Y)
    (match,) = (match for match in estimator.matches_ if match.status == "preserved")
    tests = [
        shuffle_test(estimator, X, Y, null=null, n_shuffles=999, random_state=0)
        for null in ("within_rows", "roll")
    ]
    barcodes = estimator.barcode_x_, estimator.barcode_y_, estimator.barcode_cross_
    matrices = [theirs[name][np.triu_indices(len(theirs[name]), 1)] for name in ("DX", "DY")]
    rows = []
    for side, barcode, matrix, bar in zip(
        SIDES,
        barcodes,
        [*matrices, theirs["cross"]],
        (match.x_bar, match.y_bar, match.cross_bar),
        strict=True,
    ):
        # They divide the sum over the 101 lags by about 33.
        rescaled = 1 - (1 - core_of(barcode.filtration).matrix) * 101 / 33
        lives = tests[0].lives[side][bar], tests[0].thresholds[side]
        rows.append(
            [side, f"{np.abs(rescaled - matrix).max():.3f}"]
            + [f"{life:.4f}" for life in lives]
            + [f"{test.pvalues[side][bar]:.3f}" for test in tests]
        )
    header = ["side", "largest difference from their matrix", "life of the matched bar"]
    header += ["threshold", "p", 'p under `"roll"`']
    print_table(f"V1 and AL: {estimator.summary().statuses}", header, rows)


STUDIES = {study.__name__: study for study in (speed, level, populations, baselines, recordings)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("studies", nargs="*", help=f"among {', '.join(STUDIES)}; by default all")
    parser.add_argument("--trials", type=int, default=200)
    arguments = parser.parse_args()
    if unknown := set(arguments.studies) - set(STUDIES):
        parser.error(f"no such study: {', '.join(sorted(unknown))}")
    with threadpool_limits(1):
        for name in arguments.studies or STUDIES:
            STUDIES[name](arguments.trials)


if __name__ == "__main__":
    main()
