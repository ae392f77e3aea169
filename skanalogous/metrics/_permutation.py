"""Whether a match owes anything to the correspondence between the two sides."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from sklearn.utils import check_random_state

from .._checks.arguments import check_count, check_psi, is_automatic
from .._extension.methods import other_side
from .._input.wrappers import unwrapped
from .._loops.pair import LoopPair, PairedMatch
from .._loops.prominence import prominent_bars, psi_rule
from .._loops.selection import candidate_matches
from .._loops.verdicts import is_revealed, match_statistic
from .._persistence.derived import Relabelled
from .._records.frames import Frame, Tabular
from .._runtime import progress
from .._runtime.facade import core_of
from .._runtime.parallel import run_tasks
from .._runtime.storage import Stored
from .._runtime.text import aligned
from .._types import Floats
from ..estimators import AnalogousBars, PersistentExtension
from ..estimators._base import fitted_matching


@dataclass(frozen=True, eq=False)
class PermutationResult(Tabular, Stored):
    """The p-values from `permutation_test`. It prints as a table.

    Attributes
    ----------
    pvalue : float
        For all matches together, from the sum of their statistics.
    pvalues : ndarray of shape (n_matches,)
        For each match, with no correction for there being several.
    statistics : ndarray of shape (n_matches,)
        For each match, the loop's life on the other side (death minus birth), divided by the
        root-mean-square distance between that side's rows. A cross bar gets the lower of its two.
    null_distribution : ndarray of shape (n_permutations, n_matches)
        The statistics after each shuffle. If ``bars="auto"`` picked among faint bars those that the
        other side revealed, each shuffle gets to pick too, and this holds its best statistic.

    Notes
    -----
    The one table of `to_frame` is "matches". `to_dict` also has `pvalue`.
    """

    pvalue: float
    pvalues: Floats
    statistics: Floats
    null_distribution: Floats

    def _frames(self) -> dict[str, Callable[[], Frame]]:
        numbers = {"statistic": self.statistics, "pvalue": self.pvalues}
        return {"matches": lambda: Frame({"match": np.arange(len(self.pvalues)), **numbers})}

    def _totals(self) -> dict[str, Any]:
        return {"pvalue": float(self.pvalue), "n_permutations": len(self.null_distribution)}

    def __str__(self) -> str:
        rows = [[str(index), f"{pvalue:.3g}"] for index, pvalue in enumerate(self.pvalues)]
        table = aligned([["match", "p-value"], *rows, ["all together", f"{self.pvalue:.3g}"]])
        return f"Matches against {len(self.null_distribution):,} permutations\n\n{table}"


def _statistics(matches: list[PairedMatch]) -> Floats:
    return np.array([match_statistic(match) for match in matches], float)


def permutation_test(
    estimator: PersistentExtension | AnalogousBars,
    *,
    n_permutations: int = 199,
    n_jobs: int | None = None,
    random_state: Any = None,
) -> PermutationResult:
    """Test whether a fitted estimator's matches could be chance.

    The null hypothesis is that the pairing of X with Y is arbitrary. So the test shuffles that
    pairing, and sees how well the loops still match. For `~skanalogous.PersistentExtension` it
    shuffles one side's rows, and for `~skanalogous.AnalogousBars` the rows and columns of
    ``cross``. Each side keeps its loops, so nothing is fitted again.

    A small p-value says that a match is no accident, not that it is strong. The p-values are only
    approximate if rows depend on each other, as in a time series, or if landmarks were chosen by
    looking at both sides.

    Parameters
    ----------
    estimator : PersistentExtension or AnalogousBars
        A fitted estimator.
    n_permutations : int, default=199
        The number of shuffles. No p-value can be below ``1 / (n_permutations + 1)``.
    n_jobs : int, optional
        The number of threads. The result does not depend on it.
    random_state : int or RandomState, optional
        Seeds the shuffles.

    Returns
    -------
    PermutationResult

    See Also
    --------
    shuffle_test : Whether a loop itself could be noise.

    Examples
    --------
    >>> from skanalogous import PersistentExtension
    >>> from skanalogous.datasets import make_circle
    >>> X = make_circle(100, random_state=0)
    >>> permutation_test(PersistentExtension().fit(X, 2 * X), random_state=0).pvalue
    0.005
    """
    estimator = unwrapped(estimator)
    fitted = fitted_matching(estimator)
    count = check_count(n_permutations, "n_permutations", 1)
    modules, matches = fitted.link.modules, [core_of(match) for match in estimator.matches_]
    positions = [match.position for match in matches]
    psi = psi_rule(check_psi(fitted.parameters["psi"]))
    moved = "XY" if "cross" in modules else other_side(fitted.source)
    are_all_faint = not len(prominent_bars(modules[fitted.source]))
    could_pick = are_all_faint and is_automatic(fitted.parameters["bars"])
    were_picked = could_pick and any(map(is_revealed, matches))

    def shuffled(seed: int) -> Floats:
        generator, moved_modules = np.random.default_rng(seed), dict(modules)
        for side in moved:
            complex = modules[side].complex
            order = generator.permutation(complex.n_vertices)
            moved_modules[side] = modules[side].seen_from(Relabelled(complex, order))
        if were_picked:
            best = _statistics(
                candidate_matches(LoopPair(moved_modules), fitted.source, psi, None)
            ).max()
            return np.full(len(matches), best)
        return _statistics(LoopPair(moved_modules).follow(fitted.source, positions, psi))

    seeds = check_random_state(random_state).randint(2**31 - 1, size=count)
    with progress.shown(estimator.verbose):
        null = np.array(run_tasks([partial(shuffled, s) for s in seeds], n_jobs, "permutations"))
    observed = _statistics(matches)
    overall = (1 + np.sum(null.sum(axis=1) >= observed.sum())) / (count + 1)
    each = (1 + np.sum(null >= observed, axis=0)) / (count + 1)
    return PermutationResult(float(overall), each, observed, null)
