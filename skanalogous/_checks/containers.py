"""From any container to one of three plain ones: an array, a sparse matrix, or a frame.

A view, a file-backed array or a tensor need not behave as its values do when it is copied, sliced
or pickled. So it is read once, here, and only the plain container is used afterwards.
"""

from collections.abc import Mapping, Sequence
from itertools import chain
from typing import Any, NoReturn

import narwhals.stable.v2 as nw
import numpy as np
from scipy import sparse

from .._types import Floats, Matrix, Sparse


def as_frame(data: Any) -> Any:
    """A narwhals frame for a frame or a series in memory, and None for anything else."""
    if type(data) is np.ndarray:
        # Asking narwhals would take a tenth of a small score's time.
        return None
    if nw.dependencies.is_into_series(data):
        return nw.from_native(data, series_only=True).alias("values").to_frame()
    if not nw.dependencies.is_into_dataframe(data):
        return None
    if nw.dependencies.is_pandas_like_dataframe(data) and not data.columns.is_unique:
        # narwhals refuses repeated names, which say nothing about the values.
        data = data.set_axis(range(data.shape[1]), axis=1)
    return nw.from_native(data, eager_only=True)


def _has(data: Any, *names: str) -> bool:
    """Asking the type runs none of the object's code, and mistakes no column for an attribute."""
    return all(hasattr(type(data), name) for name in names)


def _refuse_mask(name: str) -> NoReturn:
    raise ValueError(
        f"{name} has masked entries. Fill them in, drop their rows, or mark them as missing: "
        f"np.ma.array({name}, float).filled(np.nan)."
    )


def _without_missing_neighbours(matrix: Sparse, name: str) -> Sparse:
    """Approximate searches write the index -1 where they found too few neighbours."""
    width = matrix.shape[-1] if matrix.format == "csr" else matrix.shape[0]
    lowest, highest = matrix.indices.min(initial=0), matrix.indices.max(initial=-1)
    if lowest < -1 or highest >= width:
        raise ValueError(
            f"{name} has the shape {matrix.shape}, but stores an entry at the index "
            f"{lowest if lowest < -1 else highest}. Leave such entries out, or give them the "
            "index -1, which stands for a missing neighbour."
        )
    if lowest == 0:
        return matrix
    is_present = matrix.indices >= 0
    starts = np.append(0, np.cumsum(is_present))[matrix.indptr].astype(matrix.indptr.dtype)
    entries = matrix.data[is_present], matrix.indices[is_present], starts
    return type(matrix)(entries, shape=matrix.shape)


def _plain_sparse(matrix: Sparse, name: str) -> Sparse:
    kind: Any = next(k for k in type(matrix).__mro__ if k.__module__.startswith("scipy."))
    if kind is not type(matrix):
        matrix = kind(matrix)
    return _without_missing_neighbours(matrix, name) if matrix.format in ("csr", "csc") else matrix


def _plain_array(data: Any, name: str) -> np.ndarray:
    try:
        array = np.asanyarray(data)
    except (TypeError, RuntimeError) as error:
        # Such as a tensor on a GPU, whose library says what to do.
        is_narrow = _has(data, "float") and "float" in str(error).lower()
        remedy = f" Give {name}.float()." * is_narrow
        cause = str(error).rstrip(".")
        raise TypeError(f"{name} cannot be read as an array: {cause}.{remedy}") from error
    if np.ma.is_masked(array):
        _refuse_mask(name)
    if array.dtype.kind == "V" and not array.dtype.names and np.can_cast(array.dtype, np.float32):
        # Floats that NumPy itself lacks, such as JAX's bfloat16.
        array = array.astype(np.float32)
    return np.asarray(array)


def _plain_sequence(rows: Sequence[Any], name: str) -> Any:
    """An array if it holds numbers. NumPy would turn a NaN among strings into the text "nan"."""
    nested = [row for row in rows if isinstance(row, list | tuple)]
    for cells in (rows, list(chain.from_iterable(nested))):
        has_masks = any(issubclass(kind, np.ma.MaskedArray) for kind in set(map(type, cells)))
        if has_masks and any(map(np.ma.is_masked, cells)):
            _refuse_mask(name)
    try:
        array = _plain_array(rows, name)
    except ValueError:
        return rows
    return array if array.dtype.kind in "biuf" else rows


def plain_container(data: Any, name: str) -> Any:
    """It may share memory with `data`. What is no table of numbers comes back as it is."""
    if type(data) is np.ndarray or _has(data, "obsm"):
        return data
    if sparse.issparse(data):
        return _plain_sparse(data, name)
    if nw.dependencies.is_pandas_like_dataframe(data):
        # Of a subclass that is a view of another object, this is an ordinary frame.
        return data.copy(deep=False)
    if as_frame(data) is not None:
        return data
    if isinstance(data, memoryview) or _has(data, "__array__") or _has(data, "__array_interface__"):
        return _plain_array(data, name)
    if _has(data, "to_memory", "shape"):
        return plain_container(data.to_memory(), name)
    if isinstance(data, Sequence) and not isinstance(data, str | bytes):
        return _plain_sequence(data, name)
    return data


def computes_like_an_array(data: Any) -> bool:
    """Whether it is another library's array, such as a tensor, and no mere store of numbers."""
    protocols = "__array_namespace__", "__array_ufunc__", "__torch_function__"
    return not isinstance(data, np.ndarray) and any(_has(data, name) for name in protocols)


def check_container(data: Any, name: str) -> None:
    """Refuse a `plain_container` that holds an array but is none."""
    if data is None:
        raise TypeError(f"{name} is None. Give an array with one row per sample.")
    is_table = isinstance(data, np.ndarray | Sequence) or sparse.issparse(data)
    if is_table or as_frame(data) is not None:
        return
    if _has(data, "obsm"):
        remedy = 'Give its .X, an entry of its .obsm such as .obsm["X_pca"], or a graph of .obsp.'
    elif _has(data, "adj", "nodes"):
        remedy = (
            'Give networkx.to_scipy_sparse_array(graph), under the metric "precomputed" if the '
            'weights are lengths, and else "connectivity".'
        )
    elif _has(data, "collect"):
        remedy = f"Give {name}.collect()."
    elif isinstance(data, Mapping) and all(np.isscalar(cell) for cell in data.values()):
        remedy = (
            f"Give one label for each row: [{name}.get(row) for row in rows], where rows has the "
            "keys in the order of the rows of X."
        )
    elif isinstance(data, Mapping):
        remedy = "Give the array that it holds under one of its keys, or make a frame of it."
    else:
        remedy = "Give an array, a list, a frame or a sparse matrix, with one row per sample."
    raise TypeError(
        f"{name} is of type {type(data).__name__}, not a table of real numbers. {remedy}"
    )


def _is_data_array(data: Any) -> bool:
    """Whether it is xarray's, which narwhals does not know."""
    return _has(data, "indexes", "dims", "ndim") and data.ndim > 0


def axis_labels(data: Any) -> tuple[Any, Any]:
    """The labels of its rows and of its columns, each None where it has none."""
    if _is_data_array(data):
        return data.indexes.get(data.dims[0]), data.indexes.get((*data.dims, None)[1])
    if (frame := as_frame(data)) is None:
        return None, None
    if nw.dependencies.is_pandas_like_dataframe(data):
        return data.index, data.columns
    return nw.maybe_get_index(frame), frame.columns if _has(data, "columns") else None


def as_dense(matrix: Matrix) -> Floats:
    return matrix.toarray() if sparse.issparse(matrix) else matrix


def n_rows_of(data: Any) -> int:
    """Of a plain container. A sparse matrix has no length, and a list no shape."""
    return data.shape[0] if hasattr(data, "shape") else len(data)


def take_rows(data: Any, rows: Any, columns: Any = None) -> Any:
    """Of a list, a dense array or a frame, in a container of the same kind."""
    if isinstance(data, Sequence):
        kept = [data[row] for row in rows]
        return kept if columns is None else [take_rows(row, columns) for row in kept]
    if _has(data, "iloc"):
        return data.iloc[rows] if columns is None else data.iloc[rows, columns]
    if as_frame(data) is None:
        return data[rows] if columns is None else data[np.ix_(rows, columns)]
    wrapped = nw.from_native(data, eager_only=True, allow_series=True)[rows]
    return (wrapped if columns is None else wrapped[:, columns.tolist()]).to_native()
