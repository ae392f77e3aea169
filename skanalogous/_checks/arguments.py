"""Checks of single arguments."""

import math
from collections.abc import Collection
from numbers import Integral, Real
from typing import Any

import numpy as np

LARGEST_PRIME = 65521
# The kernels hold a simplex of up to 32 vertices.
LARGEST_DIMENSION = 30
PSI_CHOICES = ("terminal", "birth", "prominent")


def is_integer(value: Any) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool)


def check_count(value: Any, name: str, least: int) -> int:
    if not is_integer(value) or value < least:
        raise ValueError(f"{name}={value!r} is not valid. Give an integer of at least {least}.")
    return int(value)


def check_dimension(dimension: Any) -> int:
    if check_count(dimension, "dimension", 0) > LARGEST_DIMENSION:
        raise ValueError(
            f"dimension={dimension} is above the limit of {LARGEST_DIMENSION}. It is the degree of "
            "homology, not the number of features: give 1 for loops, or 2 for voids."
        )
    return int(dimension)


def check_number(value: Any, name: str) -> float:
    if not isinstance(value, Real) or isinstance(value, bool) or math.isnan(value):
        raise ValueError(f"{name}={value!r} is not valid. Give a number.")
    return float(value)


def check_choice(value: Any, name: str, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise ValueError(
            f"{name}={value!r} is not valid. Choose from {', '.join(map(repr, choices))}."
        )
    return value


def check_prime(coeff: Any) -> int:
    if not (
        is_integer(coeff)
        and 2 <= coeff <= LARGEST_PRIME
        and all(coeff % divisor for divisor in range(2, math.isqrt(coeff) + 1))
    ):
        raise ValueError(
            f"coeff={coeff!r} is not a prime up to {LARGEST_PRIME}. Use 2, 3, 5, 7, and so on."
        )
    return int(coeff)


def check_threshold(max_edge_length: Any) -> float:
    if max_edge_length is None:
        return math.inf
    if check_number(max_edge_length, "max_edge_length") < 0:
        raise ValueError(
            f"max_edge_length={max_edge_length!r} is negative. Give a distance, or None."
        )
    return float(max_edge_length)


def check_bars(bars: Any) -> Any:
    """`bars` as a name, a count, a 1-D array of indices, or rows of (birth, death)."""
    if isinstance(bars, str):
        return check_choice(bars, "bars", ("auto", "all"))
    if is_integer(bars):
        return check_count(bars, "bars", 0)
    try:
        array = np.asarray(bars)
    except ValueError:
        array = np.array(None)
    are_indices = array.ndim == 1 and (array.dtype.kind in "iu" or not array.size)
    are_rows = array.ndim == 2 and array.shape[1] == 2 and array.dtype.kind in "iuf"
    if not (are_indices or are_rows):
        raise ValueError(
            f'bars={bars!r} is not valid. Give "auto", "all", a number of bars, a list of bar '
            "indices, or rows such as [(birth, death)]."
        )
    return array


def is_automatic(bars: Any) -> bool:
    """Whether `bars` is "auto". An array would compare entry by entry."""
    return isinstance(bars, str) and bars == "auto"


def check_psi(psi: Any) -> str | float:
    return (
        check_choice(psi, "psi", PSI_CHOICES) if isinstance(psi, str) else check_number(psi, "psi")
    )
