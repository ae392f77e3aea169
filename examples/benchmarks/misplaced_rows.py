"""Print how well the row scores, and ZADU's, find rows that were misplaced on purpose.

    python examples/benchmarks/misplaced_rows.py [FOLDER] [--half {design,report}] [--seed SEED]

The real data sets and their embeddings are those of `layout_trials/` and `cluster_trials/` under
SKANALOGOUS_DATA, or those of a FOLDER that layout_trials.py or cluster_trials.py has filled.
Every second one of the former, by name, is in the half on which the row scores were designed.
"""

import argparse
import warnings
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np
from common import outside_file, print_table
from scipy.spatial import KDTree
from sklearn.metrics import average_precision_score, roc_auc_score

from skanalogous import compare_clusters, compare_embeddings

METHODS = "tsne", "umap", "pca"
HALVES = "design", "report"
# So many rows are moved: this share of all, in whole clumps, and at least one clump.
SHARE, CLUMP = 0.02, 8
# Empty places are the tenth of random places in the picture's box that are farthest from any row.
PLACES_PER_EMPTY = 10
# ZADU's default.
N_NEIGHBOURS = 20


class Table(NamedTuple):
    name: str
    X: np.ndarray
    classes: np.ndarray
    embeddings: dict[str, np.ndarray]


# The rows to move, and where to.
Moves = tuple[np.ndarray, np.ndarray]


def real_tables(folder: Path | None) -> list[Table]:
    """One sample of each source, by name."""
    if folder is None:
        homes = [outside_file(f"{kind}_trials/data") for kind in ("layout", "cluster")]
        files = [file for home in homes for file in home.glob("real_*.npz")]
    else:
        files = [*folder.glob("real/*.npz")]
    tables: dict[str, Table] = {}
    for file in sorted(files, key=lambda file: file.name):
        stored = np.load(file).items()
        arrays = {key.removeprefix("Y:").replace("pca2", "pca"): values for key, values in stored}
        name = file.stem.removeprefix("real_").rsplit("-", 1)[0]
        classes = arrays["classes" if "classes" in arrays else "truth"]
        embeddings = {method: arrays[method].astype(float) for method in METHODS}
        tables.setdefault(name, Table(name, arrays["X"], classes, embeddings))
    if not tables:
        raise SystemExit(f"{folder} has no real trials: see docs/methods/accuracy.md.")
    return [*tables.values()]


def some_rows(Y: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    return rng.choice(len(Y), CLUMP * max(1, round(SHARE * len(Y) / CLUMP)), replace=False)


def beside(Y: np.ndarray, hosts: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """About as far from each host as its nearest row is, so that no exact copy gives it away."""
    gaps = KDTree(Y).query(Y[hosts], 2)[0][:, 1:]
    return Y[hosts] + gaps * rng.normal(size=Y[hosts].shape) / np.sqrt(Y.shape[1])


def onto_any_row(Y: np.ndarray, classes: np.ndarray, rng: np.random.Generator) -> Moves:
    rows = some_rows(Y, rng)
    return rows, beside(Y, rng.choice(np.setdiff1d(np.arange(len(Y)), rows), len(rows)), rng)


def into_another_class(Y: np.ndarray, classes: np.ndarray, rng: np.random.Generator) -> Moves:
    rows = some_rows(Y, rng)
    hosts = [rng.choice(np.setdiff1d(np.flatnonzero(classes != classes[r]), rows)) for r in rows]
    return rows, beside(Y, np.array(hosts), rng)


def in_clumps(Y: np.ndarray, classes: np.ndarray, rng: np.random.Generator) -> Moves:
    """A row takes its nearest rows along, to a row of another class."""
    starts, places = (each[::CLUMP] for each in into_another_class(Y, classes, rng))
    clumps = KDTree(Y).query(Y[starts], CLUMP)[1]
    rows, firsts = np.unique(clumps, return_index=True)
    return rows, np.vstack(Y[clumps] + (places - Y[starts])[:, None])[firsts]


def into_empty_space(Y: np.ndarray, classes: np.ndarray, rng: np.random.Generator) -> Moves:
    rows = some_rows(Y, rng)
    places = rng.uniform(Y.min(axis=0), Y.max(axis=0), (PLACES_PER_EMPTY * len(rows), Y.shape[1]))
    return rows, places[np.argsort(-KDTree(Y).query(places)[0])[: len(rows)]]


PLANTINGS = {
    "onto any row": onto_any_row,
    "into another class": into_another_class,
    "in clumps": in_clumps,
    "into empty space": into_empty_space,
}


def planted(table: Table, seed: int) -> Iterator[tuple[tuple[str, str], np.ndarray, np.ndarray]]:
    """By method and planting, an embedding and which of its rows were moved."""
    rng = np.random.default_rng([seed, *table.name.encode()])
    for method, kind in product(table.embeddings, PLANTINGS):
        Y = table.embeddings[method].copy()
        rows, places = PLANTINGS[kind](Y, table.classes, rng)
        Y[rows] = places
        yield (method, kind), Y, np.isin(np.arange(len(Y)), rows)


def zadu_scores(X: np.ndarray, Y: np.ndarray) -> dict[str, np.ndarray]:
    from zadu import ZADU

    wanted = [{"id": name, "params": {"k": N_NEIGHBOURS}} for name in ("tnc", "mrre")]
    tnc, mrre = ZADU(wanted, X, return_local=True).measure(Y)[1]
    scores = {
        "trustworthiness": tnc["local_trustworthiness"],
        "continuity": tnc["local_continuity"],
        "MRRE, false": mrre["local_mrre_false"],
        "MRRE, missing": mrre["local_mrre_missing"],
    }
    return scores | {"mean of the four": np.mean([*scores.values()], axis=0)}


def how_well(is_moved: np.ndarray, scores: np.ndarray) -> tuple[float, float]:
    """The ROC AUC and the average precision, where a low score should mean a moved row."""
    return roc_auc_score(is_moved, -scores), average_precision_score(is_moved, -scores)


def measured(table: Table, seed: int) -> dict[tuple[str, str], dict[str, tuple[float, float]]]:
    """By method and planting, `how_well` each measure does."""
    cases, found = [*planted(table, seed)], {}
    report = compare_embeddings(table.X, {case: Y for case, Y, _ in cases})
    for case, Y, is_moved in cases:
        scores = {
            "compare_embeddings": report.clusters[case].row_scores,
            "compare_clusters": compare_clusters(table.X, Y).row_scores,
        } | zadu_scores(table.X, Y)
        found[case] = {name: how_well(is_moved, each) for name, each in scores.items()}
    return found


def cells(outcomes: list[dict[str, tuple[float, float]]]) -> list[str]:
    means = np.mean([[*each.values()] for each in outcomes], axis=0)
    return [f"{auc:.2f} / {precision:.2f}" for auc, precision in means]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path, nargs="?")
    parser.add_argument("--half", choices=HALVES)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    tables = real_tables(arguments.folder)
    if arguments.half:
        tables = tables[HALVES.index(arguments.half) :: 2]
    found = {table.name: measured(table, arguments.seed) for table in tables}
    outcomes = [({name, *case}, each) for name in found for case, each in found[name].items()]
    for heading, groups in {"moved": PLANTINGS, "embedding": METHODS, "data": found}.items():
        print_table(
            f"Mean ROC AUC / average precision, on {len(found)} data sets",
            [heading, *outcomes[0][1]],
            [[g, *cells([each for tags, each in outcomes if g in tags])] for g in groups],
        )


if __name__ == "__main__":
    main()
