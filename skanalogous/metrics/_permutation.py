"""Whether a match owes anything to the correspondence between the two sides."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from sklearn.utils import check_random_state
from sklearn.utils.validation import check_is_fitted

from .._input.options import check_count
from .._runtime import progress
from .._runtime.parallel import run_tasks
from .._runtime.storage import Stored
from .._types import Floats
from ..estimators import AnalogousBars, PersistentExtension
from ..estimators._comparison import match
from ..homology._derived import Relabelled
from ..matching import Match
from ..matching._verdict import extension_life


@dataclass(frozen=True, eq=False)
class PermutationResult(Stored):
    """What `permutation_test` found.

    Attributes
    ----------
    pvalue : float
        For the matching as a whole, from the sum of the statistics.
    pvalues : ndarray of shape (n_matches,)
        For each match, with no correction for there being several.
    statistics : ndarray of shape (n_matches,)
        Each extension's lifetime as a share of 0.7 times its data's size, at most 1.
        For a witness bar, the lower of its two.
    null_distribution : ndarray of shape (n_permutations, n_matches)
        The same, after each shuffle.
    """

    pvalue: float
    pvalues: Floats
    statistics: Floats
    null_distribution: Floats


def _statistics(matches: list[Match]) -> Floats:
    return np.array([min(map(extension_life, m._ends.values())) for m in matches], float)


def permutation_test(
    estimator: PersistentExtension | AnalogousBars,
    *,
    n_permutations: int = 199,
    n_jobs: int | None = None,
    random_state: Any = None,
) -> PermutationResult:
    """Test a fitted estimator's matches against shuffles of the correspondence.

    For `~skanalogous.PersistentExtension` this shuffles one side's rows, and for
    `~skanalogous.AnalogousBars` the rows and columns of ``cross``. No barcode changes, so only
    the extensions run again.

    The null hypothesis is that the correspondence is arbitrary. A small p-value says that the
    match is no accident, not that it is strong. Rows that depend on each other, as in a time
    series, and landmarks chosen in both views at once, make it approximate.

    Parameters
    ----------
    estimator : PersistentExtension or AnalogousBars
        Fitted.
    n_permutations : int, default=199
        No p-value is below ``1 / (n_permutations + 1)``.
    n_jobs : int, optional
        Threads. The result does not depend on it.
    random_state : int or RandomState, optional

    Returns
    -------
    PermutationResult

    Examples
    --------
    >>> from skanalogous import PersistentExtension
    >>> from skanalogous.datasets import make_circle
    >>> X = make_circle(100, random_state=0)
    >>> permutation_test(PersistentExtension().fit(X, 2 * X), random_state=0).pvalue
    0.005
    """
    if not isinstance(estimator, PersistentExtension | AnalogousBars):
        raise TypeError(
            f"estimator is a {type(estimator).__name__}. Give a fitted PersistentExtension or "
            "AnalogousBars; of a pipeline, pipeline[-1]."
        )
    check_is_fitted(estimator)
    count = check_count(n_permutations, "n_permutations", 1)
    barcodes, source = estimator._comparison.barcodes, estimator._source
    bars = [m._bar for m in estimator.matches_]
    moved = "XY" if "cross" in barcodes else "XY".replace(source, "")

    def shuffled(seed: int) -> Floats:
        generator, views = np.random.default_rng(seed), dict(barcodes)
        for side in moved:
            filtration = barcodes[side].filtration
            order = generator.permutation(filtration.n_vertices)
            views[side] = barcodes[side]._seen_from(Relabelled(filtration, order))
        return _statistics(match(views, source, bars, estimator._psi, None))

    seeds = check_random_state(random_state).randint(2**31 - 1, size=count)
    with progress.shown(estimator.verbose):
        null = np.array(run_tasks([partial(shuffled, s) for s in seeds], n_jobs, "permutations"))
    observed = _statistics(estimator.matches_)
    overall = (1 + np.sum(null.sum(axis=1) >= observed.sum())) / (count + 1)
    each = (1 + np.sum(null >= observed, axis=0)) / (count + 1)
    return PermutationResult(float(overall), each, observed, null)
