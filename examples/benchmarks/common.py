"""What the benchmarks share: their tables, their clock, and the way to outside data."""

import argparse
import os
import time
import warnings
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    lines = [f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows)]
    print(f"\n{title}\n", *lines, sep="\n", flush=True)


def least_seconds(work: Callable[[], object], repeats: int) -> float:
    """The least processor time of so many runs."""
    seconds = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        seconds.append(time.process_time() - start)
    return min(seconds)


def outside_path(name: str) -> Path:
    """Where a file of docs/methods/data.md belongs, whether or not it is there."""
    return Path(os.environ.get("SKANALOGOUS_DATA", ""), name)


def outside_file(name: str) -> Path:
    if not (path := outside_path(name)).exists():
        raise SystemExit(
            f"Set SKANALOGOUS_DATA to a folder that has {name}: see docs/methods/data.md."
        )
    return path


def trial_folders(folder: Path) -> list[Path]:
    """The folders within that a maker of trials has filled."""
    if not (filled := sorted({file.parent for file in folder.glob("*/*.npz")})):
        raise SystemExit(f"{folder} has no trials: see docs/methods/accuracy.md.")
    return filled


def make_trials(
    description: str, makers: dict[str, Callable[[Path, int], None]], seeds: list[int]
) -> None:
    """The command line of a maker of trials. Each kind of data gets a folder of its own."""
    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seeds", nargs="+", type=int, default=seeds)
    parser.add_argument("--only", choices=list(makers))
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    for kind in [arguments.only] if arguments.only else makers:
        (arguments.folder / kind).mkdir(parents=True, exist_ok=True)
        for seed in arguments.seeds:
            makers[kind](arguments.folder / kind, seed)
