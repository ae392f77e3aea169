"""Measure phases beside DREiMac's, and the summary's words on tears. Prints Markdown tables.

    python examples/benchmarks/phases.py FOLDER

FOLDER is one that loop_trials.py has filled.
"""

import argparse
import warnings
from collections import Counter, defaultdict
from pathlib import Path

import numpy as np
from common import print_table, trial_folders
from judge_scores import read_trials

from skanalogous import PersistentExtension
from skanalogous.homology import RipsFiltration

DREIMAC_LANDMARKS = 300


def median_error(phase: np.ndarray, truth: np.ndarray) -> float:
    """In degrees, in the better direction and from the best origin. A NaN is wrong by 180."""
    medians = []
    for pointers in (np.exp(1j * (phase - truth)), np.exp(1j * (phase + truth))):
        errors = np.abs(np.angle(pointers * np.nansum(pointers).conj(), deg=True))
        medians.append(np.median(np.nan_to_num(errors, nan=180)))
    return float(min(medians))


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


def accuracy(folder: Path) -> None:
    # For each sample, our error and DREiMac's, which is NaN where it refuses.
    errors: dict[str, list[list[float]]] = defaultdict(list)
    for file in sorted(folder.glob("*.npz")):
        with np.load(file) as stored:
            X, truth = stored["X"].astype(float), stored["angle"]
        phases = our_phase(X), dreimac_phase(X)
        pair = [np.nan if phase is None else median_error(phase, truth) for phase in phases]
        errors[file.stem.rpartition("-")[0]].append(pair)
    rows = []
    for name, pairs in errors.items():
        cells = (", ".join(f"{error:.1f}" for error in own) for own in np.transpose(pairs))
        rows.append([name, *(cell.replace("nan", "refuses") for cell in cells)])
    title = f"{folder.name}: each sample's median error against the true angle, in degrees"
    print_table(title, ["data", "skanalogous", "DREiMac"], rows)

    every = np.vstack(list(errors.values()))
    refuses = np.isnan(every[:, 1])
    rows = []
    for name, own in [("answers", every[~refuses]), ("refuses", every[refuses, :1])]:
        if len(own):
            cells = [f"{np.median(column):.1f} ({column.max():.1f})" for column in own.T]
            rows.append([name, str(len(own)), *cells, ""][:4])
    header = ["DREiMac", "samples", "skanalogous", "DREiMac's"]
    print_table(f"{folder.name}: the median of those (and the worst)", header, rows)


def words(folder: Path) -> None:
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for trial in read_trials(folder):
        for label, embeddings in trial.embeddings.items():
            for Y in embeddings:
                (match,) = PersistentExtension(bars=1).fit(trial.X, Y).matches_
                is_torn, is_pinched = len(match.tears) > 0, len(match.pinches) > 0
                found = {"torn": is_torn, "pinched": is_pinched, "either": is_torn or is_pinched}
                counts[label].update({"embeddings": 1, **found})
    columns = ["embeddings", "torn", "pinched", "either"]
    rows = [[label, *(str(int(count[c])) for c in columns)] for label, count in counts.items()]
    print_table(f"{folder.name}: damage found, by label", ["label", *columns], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    for folder in trial_folders(parser.parse_args().folder):
        accuracy(folder)
        words(folder)


if __name__ == "__main__":
    main()
