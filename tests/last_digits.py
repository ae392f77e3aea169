"""Data whose last digits are changed, as another processor's arithmetic would change them."""

import functools

import numpy as np
import sklearn.utils.validation
from scipy import sparse

from skanalogous import datasets
from skanalogous._checks import table

# The most that a number changes, as a share of itself.
CHANGE = 1e-12
# SplitMix64's, after which every bit of a number bears on every other.
MIXERS = ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB))


def nudged(data, seed):
    """Doubles change by a share that their own bits and the seed decide. All else is kept.

    So equal rows stay equal, a symmetric matrix stays symmetric, and a zero stays a zero.
    """
    if isinstance(data, tuple):
        return tuple(nudged(part, seed) for part in data)
    if sparse.issparse(data):
        changed = data.tocoo(copy=True)
        changed.data = nudged(changed.data, seed)
        return changed.asformat(data.format)
    if not isinstance(data, np.ndarray) or data.dtype != np.float64:
        return data
    bits = data.view(np.uint64) ^ np.random.default_rng(seed).integers(2**64, dtype=np.uint64)
    for shift, factor in MIXERS:
        bits = (bits ^ (bits >> np.uint64(shift))) * np.uint64(factor)
    return data * (1 + CHANGE * (bits / 2.0**63 - 1))


def nudge_all_data(monkeypatch, seed):
    """Where our shapes are made, and wherever we or scikit-learn's estimators read numbers."""

    def nudge_results(module, name):
        original = getattr(module, name)

        @functools.wraps(original)
        def changed(*args, **kwargs):
            return nudged(original(*args, **kwargs), seed)

        monkeypatch.setattr(module, name, changed)

    for maker in datasets.__all__:
        nudge_results(datasets, maker)
    nudge_results(table, "as_floats")
    nudge_results(sklearn.utils.validation, "check_array")
