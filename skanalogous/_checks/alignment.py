"""Rows and columns are matched by position. These checks refuse labels that say otherwise."""

import hashlib
import zlib
from contextlib import suppress
from typing import Any, TypeAlias

import numpy as np

from .._runtime.alerts import is_called_from, warn_user
from .._types import Ints
from .containers import as_dense, axis_labels
from .table import Table

# What an estimator stores of an index: its keys, or in pickles of 0.1.0 two checksums.
IndexMarks: TypeAlias = Ints | range | tuple[int, int]

# With their lengths in nanoseconds. The second reaches 292,000 years.
TIME_UNITS = (("ns", 1), ("us", 10**3), ("s", 10**9))

SAME_LABELS = "hold the same labels in different orders"
BY_POSITION = "If the positions are right as they are, give arrays, as from .to_numpy()."
ALIGN_ROWS = (
    "Keep the shared labels in one order: rows = {X}.index.intersection({Y}.index), and then "
    ".loc[rows] of each, or .loc[rows, rows] of a square matrix."
)


def _nanoseconds(times: Any, kind: str) -> Ints:
    """In UTC where there is a time zone. Beyond 292 years the count wraps round."""
    convert = getattr(times, "to_numpy", None) or times.astype
    for unit, length in TIME_UNITS:
        # From NumPy 2.5 on, a cast that would wrap round raises.
        with suppress(OverflowError, ValueError):
            counts = convert(dtype=f"{kind}8[{unit}]")
            return counts.view(np.int64) * np.where(np.isnat(counts), 1, length)
    return np.array([_text_key(str(time)) for time in times], np.int64)


def _keys(labels: Any) -> Ints:
    """An integer for each label, the same in every process, and for 7, 7.0 and "7" alike."""
    if getattr(labels, "nlevels", 1) > 1:
        keys = np.zeros(len(labels), np.int64)
        for level in range(labels.nlevels):
            keys = keys * 0x5851F42D4C957F2D + _keys(labels.get_level_values(level))
        return keys
    if (kind := getattr(getattr(labels, "dtype", None), "kind", None)) in ("m", "M"):
        return _nanoseconds(labels, kind)
    values = np.asarray(labels)
    if values.dtype.kind == "f":
        keys = values.astype(np.float64).view(np.int64)
        is_whole = (values == values.round()) & (np.abs(values) < 2**62)
        keys[is_whole] = values[is_whole]
        return keys
    if values.dtype.kind in "iub":
        return values.astype(np.int64)
    return np.array([_text_key(str(label)) for label in values.tolist()], np.int64)


def _text_key(text: str) -> int:
    if text.isdecimal() and len(text) < 19:
        return int(text)
    digest = hashlib.blake2b(text.encode(errors="replace"), digest_size=8).digest()
    return int.from_bytes(digest, signed=True)


def _is_default(keys: Ints) -> bool:
    return np.array_equal(keys, np.arange(len(keys)))


def _conflict(first: Ints, second: Ints) -> str | None:
    """How two axes of one length put the same label in different places, if they do."""
    n = len(first)
    if n != len(second) or np.array_equal(first, second):
        return None
    if np.array_equal(np.sort(first), np.sort(second)):
        return SAME_LABELS
    shared = np.intersect1d(first, second)
    displaced = (first != second) & (np.isin(first, shared) | np.isin(second, shared))
    # The default labels 0, 1, 2, ... meet a few of any other integers by chance.
    has_default = _is_default(first) or _is_default(second)
    if not displaced.any() or (has_default and len(shared) <= n / 2):
        return None
    return f"share {len(shared)} of {n} labels, but not in the same order"


def _check_order(first: Any, second: Any, names: str, remedy: str, is_sure: bool = True) -> None:
    """Unless it `is_sure` that the labels matter, this only warns."""
    if first is None or second is None or len(first) != len(second):
        return
    if hasattr(first, "equals") and first.equals(second):
        return
    keys = _keys(first), _keys(second)
    if not (conflict := _conflict(*keys)):
        return
    if any(len(np.unique(side)) < len(side) for side in keys):
        remedy = "Some labels repeat, so they cannot say which is which. Make them unique."
    elif set(first).isdisjoint(second):
        remedy = f"Give the labels one type, as with .rename(index=str, columns=str). {remedy}"
    cause = f"{names} {conflict}, and are matched by position."
    if is_sure:
        raise ValueError(f"{cause} {remedy} {BY_POSITION}")
    warn_user(f"{cause} {BY_POSITION} If not: {remedy}")


def _is_named(index: Any) -> bool:
    """A frame that is made of an array gets the default index, which may be no more than that."""
    # The first label mostly settles it, which spares hashing all the others.
    return index is None or not (_is_default(_keys(index[:1])) and _is_default(_keys(index)))


def _same_set(first: Any, second: Any) -> bool:
    if first is None or second is None:
        return False
    return np.array_equal(np.unique(_keys(first)), np.unique(_keys(second)))


def check_same_columns(X: Table, Y: Table) -> None:
    """Refuse two frames of points in one space whose features are in different orders."""
    remedy = "Select the shared columns from both, in one order."
    _check_order(X.columns, Y.columns, "The columns of X and Y", remedy)


def check_square_order(table: Table) -> None:
    """Refuse a square frame whose columns are not in its rows' order."""
    rows, matrix, name = table.index, table.values, table.name
    columns = None if rows is None else table.columns
    if columns is None or not _conflict(_keys(rows), _keys(columns)):
        return
    # Values that are symmetric as they stand show that it is only the labels that are off.
    square = as_dense(matrix)
    tolerance = 1e-4 * np.abs(square).max(where=np.isfinite(square), initial=0)
    if np.allclose(square, square.T, rtol=0, atol=tolerance, equal_nan=True):
        return
    remedy = f"Use {name}.loc[rows, rows], with rows = {name}.index.intersection({name}.columns)."
    _check_order(rows, columns, f"The index and the columns of {name}", remedy)


def check_aligned(X: Table, other: Table | None) -> None:
    """Refuse frames on the rows of X whose labels say that those are in different orders.

    `other` is also compared with those that were checked before it, since X may have no index.
    """
    if other is None or (index := other.index) is None:
        return
    name, remedy = other.name, ALIGN_ROWS.format(X=X.name, Y=other.name)
    _check_order(X.index, index, f"The indexes of {X.name} and {name}", remedy)
    for earlier, known in X.companions.items():
        remedy = (
            f"Put both in the order of the rows of {X.name}. If {earlier} has that, give "
            f"{name}.reindex({earlier}.index); if {name} has, {earlier}.reindex({name}.index)."
        )
        is_sure = _is_named(known) and _is_named(index)
        _check_order(known, index, f"The indexes of {earlier} and {name}", remedy, is_sure)
    if not any(index.equals(known) for known in X.companions.values()):
        X.companions[name] = index


def check_target_aligned(X: Table, target: Any) -> None:
    """Of a reducer's target, which may be anything, and which the reducer may not read."""
    # A pipeline's step gives the default index to a frame that it makes of an array.
    if _is_named(X.index) or not is_called_from("sklearn.pipeline"):
        names = f"The indexes of {X.name} and y"
        _check_order(X.index, axis_labels(target)[0], names, "Give y.reindex(X.index).", False)


def check_output_aligned(X: Table, output: Table) -> None:
    """Refuse an estimator's output whose labels say that it moved the rows."""
    if _is_named(output.index):
        remedy = "Have the estimator keep the order of the rows."
        for name, index in {X.name: X.index, **X.companions}.items():
            names, is_sure = f"The indexes of {name} and {output.name}", _is_named(index)
            _check_order(index, output.index, names, remedy, is_sure or name == X.name)


def check_cross_aligned(X: Table, Y: Table | None, cross: Table | None) -> None:
    """Refuse a cross whose labels say that it is not in the order of X's rows and Y's."""
    if cross is None:
        return
    rows, other_rows = X.index, None if Y is None else Y.index
    cross_rows, cross_columns = cross.index, cross.columns
    fits_transposed = _same_set(rows, cross_columns) and _same_set(other_rows, cross_rows)
    # Default labels on either side say nothing of which side an axis belongs to.
    are_named = fits_transposed and not (_is_default(_keys(rows)) or _is_default(_keys(other_rows)))
    if are_named and not _same_set(rows, other_rows):
        raise ValueError("cross has Y's labels on its rows, and X's on its columns. Pass cross.T.")
    remedy = "Use cross.loc[X.index, Y.index], after dropping the rows that it lacks from X and Y."
    _check_order(rows, cross_rows, "The indexes of X and cross", remedy)
    _check_order(other_rows, cross_columns, "Y's index and cross's columns", remedy)
    for table, axis, name in ((X, cross_rows, "index"), (Y, cross_columns, "columns")):
        for other, index in ({} if table is None else table.companions).items():
            advice = f"If cross is in the order of the rows, give {other}.reindex(cross.{name})."
            names = f"The index of {other} and cross's {name}"
            _check_order(index, axis, names, advice, _is_named(index) and _is_named(axis))


def check_reported_order(reported: Any, given: Any, name: str) -> None:
    """Refuse values for a report's rows, whose index says that they are in another order."""
    remedy = "Give the rows in the order in which the report was made."
    _check_order(reported, given, f"The indexes of the report and of {name}", remedy)


def marks_of(labels: Any) -> IndexMarks | None:
    """What the checks after a fit need of an index or of columns. It pickles without pandas."""
    if labels is None:
        return None
    keys = _keys(labels)
    return range(len(keys)) if _is_default(keys) else keys


def check_fitted_columns(table: Table, fitted: IndexMarks | None, what: str) -> None:
    """Refuse a frame whose columns are the fitted labels, `what`, in another order.

    scikit-learn compares only names that are text, and only those of features.
    """
    labels = None if fitted is None else table.columns
    if labels is not None and _conflict(_keys(labels), np.asarray(fitted)) == SAME_LABELS:
        raise ValueError(
            f"The columns of {table.name} and {what} {SAME_LABELS}, and are matched by "
            f"position. Select the columns in the fitted order. {BY_POSITION}"
        )


def _checksums(index: Any) -> tuple[int, int]:
    """Of an index as it is, and sorted."""
    labels = np.asarray(index)
    labels = labels if labels.dtype.kind in "iuf" else labels.astype(str)
    return zlib.crc32(labels.tobytes()), zlib.crc32(np.sort(labels).tobytes())


def check_fitted_order(table: Table, fitted: IndexMarks | None) -> None:
    """Refuse a new X whose index conflicts with the marks of the training rows."""
    labels = table.index
    if labels is None or fitted is None:
        return
    if not isinstance(fitted, tuple):
        conflict = _conflict(_keys(labels), np.asarray(fitted))
    elif labels.nlevels == 1 and (found := _checksums(labels)) != fitted and found[1] == fitted[1]:
        conflict = SAME_LABELS
    else:
        conflict = None
    if conflict:
        raise ValueError(
            f"The indexes of X and of the fitted Y {conflict}, and are matched by position. Give "
            f"X the fitted rows in their order, or give its own Y with it. {BY_POSITION}"
        )
