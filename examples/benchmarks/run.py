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
from importlib.metadata import version
from pathlib import Path
from typing import Any

import contenders
from cases import GROUPS, Group, Job
from workloads import PUBLIC_SETS, is_available

# A contender is not repeated once it has taken this long.
SECONDS_EACH = 3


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


def start_worker(task: Job) -> Any:
    threads = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")
    return subprocess.Popen(
        [sys.executable, __file__, "--job", json.dumps(task)],
        env=os.environ | threads,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )


def time_in_turn(workers: list[Any], repeats: int) -> list[tuple[float, float]]:
    """Median seconds and peak MiB. Taking turns spreads the machine's drift over all alike."""
    for worker in workers:
        worker.stdout.readline()
    times: list[list[float]] = [[] for _ in workers]
    peaks = [0.0] * len(workers)
    for _ in range(repeats):
        for i, worker in enumerate(workers):
            if sum(times[i]) < SECONDS_EACH:
                print(file=worker.stdin, flush=True)
                seconds, peaks[i] = map(float, worker.stdout.readline().split())
                times[i].append(seconds)
    for worker in workers:
        worker.communicate()
    return list(zip(map(statistics.median, times), peaks, strict=True))


def print_group(group: Group, repeats: int) -> None:
    columns = ["data", "seconds", "peak MiB"]
    for other in group.others:
        columns += [f"{other}, seconds", "peak MiB"]
    columns += ["ratio"] * bool(group.others)
    print(f"\n### {group.title}\n\n| {' | '.join(columns)} |")
    print(f"| --- |{' ---: |' * (len(columns) - 1)}")
    for case in group.cases:
        workers = [start_worker(task) for task in (case.ours, *case.others)]
        results = time_in_turn(workers, repeats)
        cells = [case.label, *(f"{seconds:.3g} | {peak:.0f}" for seconds, peak in results)]
        if case.others:
            ratio = min(seconds for seconds, _ in results[1:]) / results[0][0]
            cells.append(
                f"{ratio:.3g} times faster" if ratio >= 1 else f"{1 / ratio:.3g} times as long"
            )
        print(f"| {' | '.join(cells)} |", flush=True)


def describe_machine() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.split(":")[1].strip() for line in lines if line.startswith("model name")]
    peers = "numpy", "geoph", "redzed-tda", "ripser", "gudhi"
    packages = ", ".join(f"{peer} {version(peer)}" for peer in peers)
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
    names = arguments.groups or list(GROUPS)
    if unknown := set(names) - set(GROUPS):
        parser.error(f"no group {', '.join(unknown)}; choose from {', '.join(GROUPS)}")
    print(describe_machine())
    if missing := [shape for shape in PUBLIC_SETS if not is_available(shape)]:
        print(f"Skipped, as SKANALOGOUS_DATA lacks their files: {'; '.join(missing)}.")
    for name in names:
        print_group(GROUPS[name], arguments.repeats)


if __name__ == "__main__":
    main()
