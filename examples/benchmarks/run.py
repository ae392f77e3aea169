"""Time skanalogous and its peers in turn, and print Markdown tables.

    python examples/benchmarks/run.py [group ...] [--repeats 5]

Each contender runs in a fresh process, with one BLAS thread. Times are medians, and leave out
making the input. Memory is that process's peak, with the interpreter and the input.
"""

import argparse
import json
import os
import platform
import resource
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

import contenders
from workloads import is_available

# A slow contender is not repeated once it has taken this long.
SECONDS_EACH = 8


class Job(NamedTuple):
    name: str
    arguments: tuple[Any, ...]
    options: dict[str, Any]


class Case(NamedTuple):
    label: str
    ours: Job
    other: Job | None = None


def job(name: str, *arguments: Any, **options: Any) -> Job:
    return Job(name, arguments, options)


def beside(peer: str, shapes: list[str], sizes: list[int]) -> Iterator[Case]:
    for shape in filter(is_available, shapes):
        for n in sizes:
            yield Case(f"{shape}, {n:,}", job("extension", shape, n), job(peer, shape, n))


LOOPS = ["circle", "torus"]
OTHERS = ["50-D Gaussian", "square", "cyclo-octane", "image patches"]

# For each group: its title, what the other column is, and its cases.
GROUPS: dict[str, tuple[str, str, list[Case]]] = {
    "redzed": (
        "A whole fit, beside redzed-tda's two barcodes",
        "redzed-tda",
        [*beside("redzed", LOOPS + OTHERS, [1500, 4000])],
    ),
    "ripser": (
        "A whole fit, beside ripser's two barcodes",
        "ripser",
        [
            *beside("ripser", LOOPS, [1000]),
            Case(
                "sphere, 300, H2",
                job("extension", "sphere", 300, dimension=2),
                job("ripser", "sphere", 300, dimension=2),
            ),
        ],
    ),
    "gudhi": (
        "A witness barcode with all its cycles, beside GUDHI's barcode",
        "GUDHI",
        [
            Case(
                f"{s}, 200 x 200", job("witness_with_cycles", s, 200), job("gudhi_witness", s, 200)
            )
            for s in LOOPS
        ],
    ),
    "options": (
        "Other fits, beside the default PersistentExtension on the larger side",
        "default",
        [
            Case(
                'torus, 1,000, bars="all"',
                job("extension", "torus", 1000, bars="all"),
                job("extension", "torus", 1000),
            ),
            *(
                Case(
                    f"{s}, 4,000, n_jobs=2",
                    job("extension", s, 4000, n_jobs=2),
                    job("extension", s, 4000),
                )
                for s in LOOPS
            ),
            *(
                Case(
                    f"{s}, {n:,} x {m:,}, {method}",
                    job("analogous", s, n, m, method=method),
                    job("extension", s, n),
                )
                for s in LOOPS
                for n, m in [(2000, 2000), (5000, 50)]
                for method in ("similarity", "feature")
            ),
        ],
    ),
    "growth": (
        "Growth, from points where there are any",
        "",
        [
            *(
                Case(f"{s}, {n:,}", job("extension_from_points", s, n))
                for s in LOOPS
                for n in (1000, 2000, 4000, 7000, 10_000)
            ),
            *(
                Case(
                    f"circle, {n:,}, n_landmarks=1000",
                    job("extension_from_points", "circle", n, n_landmarks=1000),
                )
                for n in (250_000, 500_000, 1_000_000)
            ),
            Case("random matrix, 1,000", job("extension", "random matrix", 1000)),
        ],
    ),
    "worst": (
        "Worst cases, beside redzed-tda's two barcodes",
        "redzed-tda",
        [
            *beside("redzed", ["random matrix"], [250, 500]),
            *beside("redzed", ["all tied", "500-D loop"], [1000]),
        ],
    ),
}


def serve(task: Job) -> None:
    """Do the work once for each line of input, and answer with seconds and peak MiB."""
    work = getattr(contenders, task.name)(*task.arguments, **task.options)
    print(flush=True)
    for _ in sys.stdin:
        start = time.perf_counter()
        work()
        seconds, peak = (
            time.perf_counter() - start,
            resource.getrusage(resource.RUSAGE_SELF).ru_maxrss,
        )
        print(seconds, peak / (2**20 if sys.platform == "darwin" else 2**10), flush=True)


def time_in_turn(tasks: list[Any], repeats: int) -> list[tuple[float, float]]:
    """Median seconds and peak MiB. Taking turns spreads the machine's drift over all alike."""
    threads = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")
    pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    commands = ([sys.executable, __file__, "--job", json.dumps(task)] for task in tasks)
    workers: list[Any] = [subprocess.Popen(c, env=os.environ | threads, **pipes) for c in commands]
    for worker in workers:
        worker.stdout.readline()
    times: list[list[float]] = [[] for _ in tasks]
    peaks = [0.0] * len(tasks)
    for _ in range(repeats):
        for i, worker in enumerate(workers):
            if sum(times[i]) < SECONDS_EACH:
                print(file=worker.stdin, flush=True)
                seconds, peaks[i] = map(float, worker.stdout.readline().split())
                times[i].append(seconds)
    for worker in workers:
        worker.communicate()
    return list(zip(map(statistics.median, times), peaks, strict=True))


def print_group(title: str, other: str, cases: list[Case], repeats: int) -> None:
    columns = ["data", "seconds", "peak MiB"]
    columns += [f"{other}, seconds", "peak MiB", "ratio"] * bool(other)
    print(f"\n### {title}\n\n| {' | '.join(columns)} |\n| --- |{' ---: |' * (len(columns) - 1)}")
    for case in cases:
        results = time_in_turn([case.ours] + [case.other] * bool(case.other), repeats)
        cells = [case.label, *(f"{seconds:.3g} | {peak:.0f}" for seconds, peak in results)]
        if case.other:
            ratio = results[1][0] / results[0][0]
            cells.append(
                f"{ratio:.3g} times faster" if ratio >= 1 else f"{1 / ratio:.3g} times as long"
            )
        print(f"| {' | '.join(cells)} |", flush=True)


def describe_machine() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.split(":")[1].strip() for line in lines if line.startswith("model name")]
    packages = ", ".join(f"{p} {version(p)}" for p in ("numpy", "redzed-tda", "ripser", "gudhi"))
    processor = names[0] if names else platform.processor()
    return f"{processor}, {os.cpu_count()} cores; Python {platform.python_version()}, {packages}."


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("groups", nargs="*", help=f"any of {', '.join(GROUPS)}; by default all")
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--job", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.job:
        serve(Job(*json.loads(arguments.job)))
        return
    if unknown := set(arguments.groups) - set(GROUPS):
        parser.error(f"no group {', '.join(unknown)}; choose from {', '.join(GROUPS)}")
    print(describe_machine())
    if not all(map(is_available, OTHERS)):
        print("Cyclo-octane and image patches are skipped: SKANALOGOUS_DATA is not set.")
    for group in arguments.groups or GROUPS:
        print_group(*GROUPS[group], arguments.repeats)
    # Last, since a child process inherits its parent's peak memory.
    if "growth" in (arguments.groups or GROUPS):
        size = contenders.pickled_bytes("sphere", 2000) / 2**20
        print(f"\nAn estimator fitted on 2,000 3-D points pickles to {size:.2f} MiB.")


if __name__ == "__main__":
    main()
