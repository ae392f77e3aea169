"""Checks of cluster labels."""

from collections.abc import Mapping, Sequence
from numbers import Number, Real
from typing import Any

import narwhals as nw
import numpy as np
from scipy import sparse

from .._runtime.alerts import warn_user
from .._types import Ints
from .containers import as_frame, check_container
from .spellings import NOISE, as_number, groups_of_spellings
from .table import Table

CLUSTERER_OUTPUT = "clusterer's output"
# A label that has fewer rows cannot be a cluster.
FEWEST_ROWS = 15
# Up to this many numbers may be doses or grades, however few rows each has.
MOST_GRADES = 20
# A sample of the rows keeps at least this share of the numbers that count its clusters from 0, and
# one of the first few.
LEAST_IN_USE, FIRST_FEW = 0.25, 5


def _can_sort(cells: list[Any]) -> bool:
    try:
        sorted(cells)
    except (TypeError, ValueError):
        return False
    return True


def _label_array(labels: Any, name: str) -> np.ndarray:
    """The labels as an array that can be sorted, with none missing."""
    check_container(labels, name)
    # NumPy would turn a NaN in a list of strings into the label "nan".
    values = np.asarray(labels, dtype=object if isinstance(labels, list | tuple) else None)
    frame = as_frame(labels)
    # Some libraries give a missing category the value of another when NumPy asks.
    is_missing = frame is not None and any(c.null_count() for c in frame.iter_columns())
    if values.dtype.kind in "OT":
        cells = values.ravel().tolist()
        texts = [cell for cell in cells if isinstance(cell, str)]
        numbers = [cell for cell in cells if isinstance(cell, Number | np.bool_)]
        if len(texts) + len(numbers) == len(cells):
            is_missing |= bool(texts) and any(number != NOISE for number in numbers)
            values = np.array(cells).reshape(values.shape)
        else:
            # Other objects, such as the intervals of pandas.cut, serve if they can be sorted.
            is_missing |= len(set(map(type, cells))) > 1 or not _can_sort(cells)
    if is_missing or (values.dtype.kind in "mM" and np.isnat(values).any()):
        raise ValueError(
            f"{name} has labels that are missing or of mixed types. Give all integers or all "
            'strings, with -1 or "-1" for a row in no cluster.'
        )
    return values


def check_labels(table: Table, n_rows: int) -> Ints:
    """Each row's cluster, numbered in the order of the sorted labels; -1 for noise."""
    name = table.name
    values = _label_array(table.cells, name)
    as_points = f"If it holds points with one feature, give np.asarray({name}).reshape(-1, 1)."
    if values.ndim > 1:
        raise ValueError(
            f"{name} is read as cluster labels, but has shape {values.shape}. Give one label for "
            f"each row. If it holds points, give np.asarray({name})."
        )
    if values.shape != (n_rows,):
        raise ValueError(
            f"{name} is read as cluster labels, but has {values.size} of them for {n_rows} rows. "
            f"Give one label for each row. {as_points}"
        )
    if (
        values.dtype.kind in "fc"
        and not (np.isfinite(values) & (values == values.real.round())).all()
    ):
        raise ValueError(
            f"{name} is 1-D, so it is read as cluster labels, but has NaN or fractions. Give "
            f"integers or strings, with -1 for noise. {as_points}"
        )
    distinct, inverse = np.unique(values, return_inverse=True)
    cells = list(map(_as_builtin, distinct))
    groups = groups_of_spellings(cells, name)
    if not groups:
        raise ValueError(f"{name} labels every row as noise, -1. Cluster so that some are not.")
    places = {cell: place for place, cell in enumerate(c for c in cells if groups.get(c) == c)}
    return np.array([places[groups[c]] if c in groups else NOISE for c in cells])[inverse]


def _as_builtin(cell: Any) -> Any:
    """As one of Python's own types, in which a NumPy date would be a count of nanoseconds."""
    return cell.item() if isinstance(cell, np.generic) and cell.dtype.kind not in "mM" else cell


def _is_missing(cell: Any) -> bool:
    """None, NaN, NaT, and pandas' NA, whose comparisons are no booleans."""
    is_itself = cell == cell
    return cell is None or not isinstance(is_itself, bool | np.bool_) or not is_itself


def check_names(table: Table, n_rows: int, owner: str = "X") -> tuple[Ints, list[Any]]:
    """Labels that only name rows: each row's place among the distinct ones, and those.

    A row whose label is missing, or is -1, has the place -1.
    """
    labels, name = table.cells, table.name
    check_container(labels, name)
    if (frame := as_frame(labels)) is not None and frame.shape[1] == 1:
        values = np.fromiter(next(frame.iter_columns()).to_list(), object)
    elif isinstance(labels, list | tuple):
        values = np.fromiter(labels, object)
    else:
        values = np.asarray(labels)
    if values.shape not in ((n_rows,), (n_rows, 1)):
        raise ValueError(
            f"{name} has shape {values.shape}, and {owner} has {n_rows} rows. Give one label for "
            "each row, with None or -1 for a row that has none."
        )
    cells = list(map(_as_builtin, values.flat))
    try:
        distinct = dict.fromkeys(cell for cell in cells if not _is_missing(cell))
    except TypeError:
        raise TypeError(f"{name} holds lists or the like. Give strings or integers.") from None
    groups = groups_of_spellings([*distinct], name)
    names = [*dict.fromkeys(groups.values())]
    has_fractions = any(isinstance(cell, float) and not cell.is_integer() for cell in names)
    if has_fractions and 2 * len(names) > n_rows:
        raise ValueError(
            f"{name} has fractions that mostly differ, so it names no groups. Give strings or "
            "integers; to group a measurement, bin it first, as with np.digitize."
        )
    names = [int(cell) if isinstance(cell, float) and not has_fractions else cell for cell in names]
    names.sort(key=None if _can_sort(names) else str)
    if all(isinstance(name, str) and name.isdecimal() for name in names):
        # Numbers as text, such as Leiden's: "2" comes before "10".
        names.sort(key=len)
    places = {cell: place for place, cell in enumerate(names)}
    places = {cell: places[group] for cell, group in groups.items()}
    return np.array([NOISE if _is_missing(c) else places.get(c, NOISE) for c in cells]), names


def in_row_order(labels: Mapping[Any, Any], name: str, x: Table, n_rows: int) -> list[Any]:
    """Of a dict whose keys are the index of X, or else positions."""
    index = x.row_labels
    for rows in ([] if index is None else list(index), range(n_rows)):
        if len(rows) and all(row in labels for row in rows):
            return [labels[row] for row in rows]
    raise ValueError(
        f"{name} is a dict, but its keys do not cover the index of {x.name}, nor its positions. "
        f"Give one label for each row: [{name}.get(row) for row in rows], where rows has the keys "
        f"in the order of the rows of {x.name}."
    )


def _are_counted(numbers: Sequence[float]) -> bool:
    is_dense = min(numbers) < FIRST_FEW and len(numbers) >= LEAST_IN_USE * max(numbers)
    return is_dense and all(number.is_integer() for number in numbers)


def warn_if_measurement(table: Table, groups: Ints, *, names_rows: bool = False) -> None:
    """Numbers that do not count clusters, with too few rows each to be one.

    Where labels only `names_rows`, any that mostly differ are of no use. But if all do, they may
    number some centres.
    """
    if table.name == CLUSTERER_OUTPUT or _is_categorical(table):
        return
    is_labelled = groups != NOISE
    _, firsts, sizes = np.unique(groups[is_labelled], return_index=True, return_counts=True)
    if len(sizes) <= MOST_GRADES or 2 * sizes[sizes < FEWEST_ROWS].sum() <= sizes.sum():
        return
    cells = np.asarray(table.cells, dtype=object).reshape(len(groups), -1)[is_labelled][firsts, 0]
    numbers = [number for cell in cells if (number := as_number(cell)) is not None]
    is_measured = len(numbers) == len(cells) and not _are_counted(numbers)
    if is_measured or (names_rows and len(sizes) < sizes.sum() < 2 * len(sizes)):
        warn_user(
            f"{table.name} has {len(sizes):,} different values in {sizes.sum():,} rows, like a "
            "measurement, but each value is read as a group. To group a measurement, bin it first: "
            f"pd.qcut(np.ravel({table.name}).astype(float), 4, labels=False, duplicates='drop'). "
            f"If they are groups, give pd.Categorical(np.ravel({table.name}))."
        )


def _is_categorical(table: Table) -> bool:
    if (frame := as_frame(table.cells)) is None:
        return table.was_categorical
    return all(kind in (nw.Categorical, nw.Enum) for kind in frame.schema.values())


def is_clustering_of(table: Table, n_rows: int) -> bool:
    """Whether it holds labels, and is no embedding in one column.

    Numbers are labels if they are whole, have one axis, and mostly repeat or count some groups.
    """
    cells = table.cells
    if isinstance(cells, Mapping):
        return all(np.ndim(cell) == 0 for cell in cells.values())
    shape = getattr(cells, "shape", None) or (len(cells) if hasattr(cells, "__len__") else None,)
    if sparse.issparse(cells) or tuple(shape[1:]) not in ((), (1,)):
        return False
    if shape[0] == n_rows * (n_rows - 1) // 2 != n_rows:
        # A condensed matrix.
        return False
    values = np.asarray(cells, dtype=object)
    if values.ndim == 0 or values.size != len(values):
        return False
    known = [cell for cell in values.flat if np.ndim(cell) == 0 and not _is_missing(cell)]
    if _is_categorical(table) or any(isinstance(cell, str) for cell in known):
        return True
    if values.ndim > 1 or not known:
        return values.shape == (n_rows,) and all(cell is None for cell in values)
    if not all(isinstance(cell, Real | np.bool_) for cell in known):
        return not any(isinstance(cell, Number) for cell in known)
    if not all(float(cell).is_integer() for cell in known):
        return False
    distinct = set(map(int, known))
    are_counted = len(known) > len(distinct) == max(distinct) - min(distinct) + 1
    return 2 * len(distinct) <= len(values) or are_counted
