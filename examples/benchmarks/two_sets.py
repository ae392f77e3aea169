"""Print the manual's tables of how well, and how fast, the groups of two sets are matched.

    python examples/benchmarks/two_sets.py {real,unlabelled,made_up,speed}

"real" and "unlabelled" need the packages that classes.py reads.
"""

import argparse
import resource
import time
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from multiprocessing import get_context

import numpy as np
from classes import measured_tables
from common import print_table
from scipy.spatial.distance import cdist
from set_pairs import PAIRS, is_right
from sklearn.decomposition import PCA
from sklearn.neighbors import NearestNeighbors
from sklearn.preprocessing import scale

from skanalogous import match_clusters

# These played no part in the design.
SEEDS = range(101, 121)
MOST_ROWS, LEAST_ROWS, LEAST_CLASSES, SHIFTS = 2000, 30, 5, (0, 0.5, 1)
# Y's share of the rows, and the share of a cluster that makes it one of a class.
SHARES, PURE = (0.5, 0.2), 0.8

Partners = dict[int, list[int]]
Matcher = Callable[[np.ndarray, np.ndarray, np.ndarray, np.ndarray], Partners]


def by_nearest_means(X: np.ndarray, Y: np.ndarray, of_x: np.ndarray, of_y: np.ndarray) -> Partners:
    """Two groups are partners if each one's mean is the nearest to the other's."""
    first, second = np.unique(of_x), np.unique(of_y)
    apart = cdist([X[of_x == g].mean(0) for g in first], [Y[of_y == g].mean(0) for g in second])
    is_mutual = (apart == apart.min(axis=0)) & (apart == apart.min(axis=1, keepdims=True))
    return {group: second[row].tolist() for group, row in zip(first, is_mutual, strict=True)}


def by_cross_alone(X: np.ndarray, Y: np.ndarray, of_x: np.ndarray, of_y: np.ndarray) -> Partners:
    """A column of zeros keeps the two sets from being measured against each other."""
    wider = np.pad(Y, [(0, 0), (0, 1)])
    return match_clusters(X, wider, cdist(X, Y), labels=of_x, labels_y=of_y).partners


MATCHERS: dict[str, Matcher] = {
    "skanalogous": lambda X, Y, a, b: match_clusters(X, Y, labels=a, labels_y=b).partners,
    "the same, from `cross` alone": by_cross_alone,
    "nearest means": by_nearest_means,
}


def tables_of_many_classes() -> Iterator[tuple[np.ndarray, np.ndarray]]:
    for name, table, classes in measured_tables():
        rows = np.random.default_rng(SEEDS[0]).permutation(len(table))[:MOST_ROWS]
        rows = rows[np.bincount(classes[rows])[classes[rows]] >= LEAST_ROWS]
        if len(set(classes[rows])) >= LEAST_CLASSES:
            prepare = PCA(50, random_state=0).fit_transform if name == "mnist" else scale
            yield prepare(table[rows]), classes[rows]


def _shares(matcher: Matcher, tables: list[tuple[np.ndarray, np.ndarray]], shift: float) -> str:
    """Each table is dealt into halves, of which each lacks one class, and the second is shifted."""
    is_right_for = defaultdict(list)
    for points, classes in tables:
        names = np.unique(classes)
        spread = np.sqrt(np.mean([points[classes == name].var(axis=0).sum() for name in names]))
        for rng in map(np.random.default_rng, SEEDS):
            (lost, new), in_x = rng.choice(names, 2, replace=False), rng.random(len(points)) < 0.5
            x, y = in_x & (classes != new), ~in_x & (classes != lost)
            step = rng.normal(size=points.shape[1])
            step *= shift * spread / np.linalg.norm(step)
            partners = matcher(points[x], points[y] + step, classes[x], classes[y])
            is_right_for["new"].append(all(new not in found for found in partners.values()))
            is_right_for["lost"].append(not partners.pop(lost))
            is_right_for["both"] += [found == [name] for name, found in partners.items()]
    return " / ".join(f"{np.mean(is_right_for[kind]):.2f}" for kind in ("both", "lost", "new"))


def _merges(tables: list[tuple[np.ndarray, np.ndarray]]) -> str:
    """Three classes share a label in the second half. How many have just that for a partner?"""
    are_right = []
    for points, classes in tables:
        for rng in map(np.random.default_rng, SEEDS):
            merged, x = rng.choice(np.unique(classes), 3, False), rng.random(len(points)) < 0.5
            coarse = np.where(np.isin(classes, merged), merged[0], classes)
            partners = MATCHERS["skanalogous"](points[x], points[~x], classes[x], coarse[~x])
            are_right += [partners[name] == [merged[0]] for name in merged]
    return f"{np.mean(are_right):.2f}"


def real() -> None:
    tables = list(tables_of_many_classes())
    rows = [[name, *(_shares(f, tables, s) for s in SHIFTS)] for name, f in MATCHERS.items()]
    title = f"Right, of the classes that both have / that are lost / new, in {len(tables)} tables"
    print_table(title, ["shift, in spreads of a class", *map(str, SHIFTS)], rows)
    print(f"\nRight, of three classes that merge: {_merges(tables)}")


def _unlabelled(points: np.ndarray, classes: np.ndarray, share: float, rng) -> dict[str, list]:
    """Y has that share of the rows. Then it loses a class, of which X may have clusters."""
    in_y, gone = rng.random(len(points)) < share, rng.choice(np.unique(classes))
    whole = match_clusters(points[~in_y], points[in_y])
    words = [*whole.statuses.values(), *whole.statuses_y.values()]
    n_unpaired = words.count("lost") + words.count("new")
    n_excused = sum(line.endswith("too small to tell") for line in str(whole).splitlines())
    harmed = match_clusters(points[~in_y], points[in_y & (classes != gone)])
    return {
        "nothing is lost or new": [not n_unpaired],
        'or only what is "too small to tell"': [n_unpaired == n_excused],
        "a cluster of a class that Y lacks is lost": [
            word == "lost"
            for group, word in harmed.statuses.items()
            if np.mean(classes[~in_y][harmed.labels_x == group] == gone) > PURE
        ],
    }


def unlabelled() -> None:
    tables, rows = list(tables_of_many_classes()), []
    for share in SHARES:
        found = defaultdict(list)
        for (points, classes), seed in product(tables, SEEDS):
            outcomes = _unlabelled(points, classes, share, np.random.default_rng(seed))
            for kind, are_right in outcomes.items():
                found[kind] += are_right
        rows.append([f"{share:.0%}", *(f"{sum(each)} of {len(each)}" for each in found.values())])
    print_table(f"Two samples of each of {len(tables)} tables", ["rows in Y", *found], rows)


def made_up() -> None:
    rows = []
    for name, make in PAIRS.items():
        pairs = [make(np.random.default_rng(seed)) for seed in SEEDS]
        counts = (sum(is_right(pair, labelled) for pair in pairs) for labelled in (True, False))
        rows.append([name, *map(str, counts)])
    title = f"Of {len(SEEDS)} pairs of sets, those in which every word is right"
    print_table(title, ["sets", "with labels", "without"], rows)


def _timed(call: str, n_rows: int, n_columns: int = 50, n_groups: int = 20) -> tuple[float, float]:
    """Seconds and peak MiB."""
    rng = np.random.default_rng(0)
    groups, centres = np.arange(n_rows) % n_groups, rng.normal(0, 2, (n_groups, n_columns))
    X, Y = (centres[groups] + rng.normal(shift, 1, (n_rows, n_columns)) for shift in (0, 0.5))
    start = time.perf_counter()
    if call == "neighbours":
        for points in (X, Y):
            NearestNeighbors(n_neighbors=20).fit(points).kneighbors()
    else:
        labels = groups if call == "with labels" else None
        statuses = match_clusters(X, Y, labels=labels, labels_y=labels).statuses
        assert list(statuses.values()) == ["preserved"] * n_groups
    return time.perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def speed() -> None:
    calls, rows = ("neighbours", "without labels", "with labels"), []
    for n_rows in (10_000, 100_000):
        measured = []
        for call in calls:
            with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
                measured.append(fresh.submit(_timed, call, n_rows).result())
        cells = (f"{s:.1f} s ({s / measured[0][0]:.2f}), {peak:.0f} MiB" for s, peak in measured)
        rows.append([f"{n_rows:,}", *cells])
    print_table("Two sets in 50 columns", ["rows of each", *calls], rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    tables = {table.__name__: table for table in (real, unlabelled, made_up, speed)}
    parser.add_argument("table", choices=list(tables))
    warnings.simplefilter("ignore")
    tables[parser.parse_args().table]()
