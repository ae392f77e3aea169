"""The rows that a page keeps of very large data, so that its file can still be sent."""

from collections.abc import Mapping
from itertools import compress

import numpy as np

from .._clusters.partition import rows_by_group
from .._types import Ints, Mask
from .records import Page, RowSet

# The rows that a browser redraws without a wait, and the bytes that keep a file under 20 MB.
MOST_ROWS, MOST_BYTES = 200_000, 17_000_000
# What a row takes at most beside the text of its index: once, and in each picture.
ROW_BYTES, POINT_BYTES = 17, 16
# The rows that stand for a group or a remark however small it is: enough to see where it lies.
FEW = 50
# The share of the sample that goes to the lowest row scores. More would distort the pictures.
LOWEST_SHARE = 0.02


def _room(page: Page, n_rows: int) -> int:
    """In rows. Values that the user asked for come on top."""
    of_index = sum(len("".join(each.labels or ()).encode()) for each in page.sets) / n_rows
    return min(MOST_ROWS, int(MOST_BYTES / (of_index + ROW_BYTES + POINT_BYTES * len(page.panels))))


def _kept_rows(page: Page, n_rows: int, n_kept: int) -> Mask:
    """Marked rows come first, then the worst, then a few of each group, then any."""
    rng = np.random.default_rng(0)
    marks = [each.marks for each in page.panels] + [each.marks for each in page.topics.values()]
    wanted = [pairs.ravel() for each in marks for pairs in each.values()]
    n_lowest = int(LOWEST_SHARE * n_kept / len(page.panels))
    wanted += [np.argsort(p.row_scores)[:n_lowest] for p in page.panels if p.row_scores is not None]
    groups = [panel.outliers for panel in page.panels] + [t.rows for t in page.topics.values()]
    groups += [rows for each in page.partitions.values() for rows in rows_by_group(each.groups)]
    few = [rng.permutation(rows)[:FEW] for rows in groups]
    # The groups take turns, so that none is left out where there are many.
    turns = np.concatenate([np.arange(len(rows)) for rows in few])
    wanted.append(np.concatenate(few)[np.argsort(turns, kind="stable")])
    in_turn = np.concatenate([*wanted, rng.permutation(n_rows)])
    is_kept = np.zeros(n_rows, bool)
    is_kept[in_turn[np.sort(np.unique(in_turn, return_index=True)[1])[:n_kept]]] = True
    return is_kept


def _part_of(rows: RowSet, is_kept: Mask) -> RowSet:
    return rows._replace(
        positions=rows.positions[is_kept],
        labels=rows.labels and [*compress(rows.labels, is_kept)],
        values=[[*compress(column, is_kept)] for column in rows.values],
    )


def within_bounds(page: Page) -> Page:
    """The page itself, unless it has too many rows."""
    sizes = [len(each.positions) for each in page.sets]
    n_rows, n_kept = sum(sizes), _room(page, sum(sizes))
    if n_rows <= n_kept:
        return page
    is_kept = _kept_rows(page, n_rows, n_kept)
    places = np.cumsum(is_kept) - 1

    def placed(rows: Ints) -> Ints:
        return places[rows[is_kept[rows]]]

    def joined(marks: Mapping[str, Ints]) -> dict[str, Ints]:
        return {mark: places[pairs[is_kept[pairs].all(axis=1)]] for mark, pairs in marks.items()}

    panels = [
        panel._replace(
            points=panel.points[is_kept],
            outliers=placed(panel.outliers),
            marks=joined(panel.marks),
            row_scores=None if panel.row_scores is None else panel.row_scores[is_kept],
        )
        for panel in page.panels
    ]
    has_scores = any(panel.row_scores is not None for panel in panels)
    return page._replace(
        sets=[*map(_part_of, page.sets, np.split(is_kept, np.cumsum(sizes)[:-1]))],
        panels=panels,
        partitions={k: p._replace(groups=p.groups[is_kept]) for k, p in page.partitions.items()},
        topics={
            key: topic._replace(rows=placed(topic.rows), marks=joined(topic.marks))
            for key, topic in page.topics.items()
        },
        phases=None if page.phases is None else page.phases[is_kept],
        about_sample=(
            f"The pictures and selections have a sample of {n_kept:,} of the {n_rows:,} rows. It "
            f"keeps {'the marked rows, the lowest row scores and ' * has_scores}some rows of each "
            "group, and the rest are random. Scores, words and tables rest on all rows."
        ),
    )
