"""Matrices that are made a block of rows at a time, and the layout of a condensed one."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from .._types import Floats, Ints
from .parallel import checkpoint

# Distances that are held at once, where rows are measured in blocks.
BLOCK_CELLS = 2**21
# Entries of long arrays that are worked on at once.
BLOCK_ENTRIES = 2**15


def row_blocks(n_rows: int, n_columns: int) -> list[slice]:
    step = max(1, BLOCK_CELLS // n_columns)
    return [slice(start, start + step) for start in range(0, n_rows, step)]


def in_blocks(function: Callable[..., Any], *arrays: Any) -> Any:
    """A function that takes each entry alone, without temporary arrays of the full length."""
    first = function(*(array[:BLOCK_ENTRIES] for array in arrays))
    if len(arrays[0]) <= BLOCK_ENTRIES:
        return first
    found = np.empty(len(arrays[0]), first.dtype)
    for start in range(0, len(found), BLOCK_ENTRIES):
        block = slice(start, start + BLOCK_ENTRIES)
        found[block] = function(*(array[block] for array in arrays))
    return found


def nearest_in_blocks(
    block_of: Callable[[slice], Floats], n_rows: int, n_columns: int
) -> tuple[Ints, Floats]:
    """The place and the value of each row's minimum, in a matrix that is made block by block."""
    columns, distances = np.empty(n_rows, np.intp), np.empty(n_rows)
    for rows in row_blocks(n_rows, n_columns):
        checkpoint()
        block = block_of(rows)
        columns[rows] = block.argmin(axis=1)
        distances[rows] = block[np.arange(len(block)), columns[rows]]
    return columns, distances


def pair_indices(first: Any, second: Any, n: int) -> Ints:
    """Where a condensed matrix holds the pairs with first < second."""
    first = np.asarray(first, dtype=np.int64)
    return (first * (2 * n - 3 - first) >> 1) + second - 1


def condensed_from_blocks(blocks: Iterable[Floats], n: int) -> Floats:
    """From consecutive blocks of the square matrix's rows, each cut off left of its diagonal."""
    result, start = np.empty(n * (n - 1) // 2), 0
    for block in blocks:
        above = block[np.triu(np.ones(block.shape, bool), 1)]
        result[start : start + len(above)] = above
        start += len(above)
        checkpoint()
    return result
