"""Whether a bar is longer than those of shuffled data."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._checks.arguments import check_count
from .._input.adapter import fitted_copy
from .._input.wrappers import Step, steps_of, unwrapped
from .._loops.advice import hints_on_bars
from .._persistence.module import PersistenceModule
from .._records.frames import Frame, Tabular, stacked
from .._runtime import progress
from .._runtime.storage import Stored
from .._runtime.text import Table, aligned, as_html
from .._types import Floats
from ..estimators import AnalogousBars, PersistentExtension
from ..estimators._base import fitted_matching
from ._nulls import Null, check_null
from ._repeats import repeat
from ._shuffler import Shuffler, lives_of

# Lives that differ by less than this share of the data's size tie.
ROUNDING = 1e-9
# A side's table has the bars with a p-value up to this, and the next; but at most so many.
SHOWN_UP_TO, MOST_SHOWN = 0.05, 10


@dataclass(frozen=True, eq=False)
class ShuffleResult(Tabular, Stored):
    """The p-values from `shuffle_test`, which print as a table.

    Each attribute is a dict with a key for each side: "X", "Y", and for `AnalogousBars` also
    "cross". Bars have the same indices as in the estimator's barcodes, so a match's p-value in X is
    ``pvalues["X"][match.x_bar]``.

    Attributes
    ----------
    pvalues : dict of ndarray of shape (n_bars,)
        For each bar, ``(1 + k) / (1 + n_shuffles)``, where k shuffles had a bar on that side that
        was at least as long. It needs no correction for the number of bars on its side.
    thresholds : dict of float
        The longest life in any shuffle. `~skanalogous.plot.MatchingDisplay` can draw it.
    lives : dict of ndarray of shape (n_bars,)
        Each bar's life: its death minus its birth. A bar that ``max_edge_length`` cut off counts up
        to that scale.
    null_distribution : dict of ndarray of shape (n_shuffles,)
        The longest life in each shuffle, or 0 if it had no bar.

    Notes
    -----
    The tables of `to_frame` are "bars", with a row for each bar of each side, and "shuffles".
    """

    pvalues: dict[str, Floats]
    thresholds: dict[str, float]
    lives: dict[str, Floats]
    null_distribution: dict[str, Floats]
    _nulls: dict[str, str]
    _hints: tuple[str, ...] = ()

    def _bars_frame(self, side: str) -> Frame:
        n = len(lives := self.lives[side])
        thresholds, pvalues = np.full(n, self.thresholds[side]), self.pvalues[side]
        return Frame(
            {"bar": np.arange(n), "life": lives, "threshold": thresholds, "pvalue": pvalues}
        )

    def _frames(self) -> dict[str, Callable[[], Frame]]:
        shuffles = {
            side: Frame({"shuffle": np.arange(len(lives)), "life": lives})
            for side, lives in self.null_distribution.items()
        }
        return {
            "bars": lambda: stacked("side", {side: self._bars_frame(side) for side in self.lives}),
            "shuffles": lambda: stacked("side", shuffles),
        }

    def _title(self) -> str:
        named = [f"{null} for {side}" for side, null in self._nulls.items()]
        null = self._nulls["X"] if len(set(self._nulls.values())) == 1 else ", ".join(named)
        return f"Bars against {len(self.null_distribution['X']):,} shuffles (null: {null})"

    def _table(self) -> Table:
        rows = [["side", "bar", "life", "threshold", "p-value", ""]]
        for side, pvalues in self.pvalues.items():
            lives, threshold = self.lives[side], f"{self.thresholds[side]:.3g}"
            count = min(np.count_nonzero(pvalues <= SHOWN_UP_TO) + 1, MOST_SHOWN)
            shown = np.argsort(-lives, kind="stable")[:count]
            rows += [
                [side, str(bar), f"{lives[bar]:.3g}", threshold, f"{pvalues[bar]:.3g}", ""]
                for bar in shown
            ]
            if not len(lives):
                rows.append([side, "-", "-", threshold, "-", "no bars"])
            elif len(lives) > len(shown):
                rows[-1][-1] = f"and {len(lives) - len(shown):,} more, no longer than this"
        return rows

    def _notes(self) -> list[str]:
        least = 1 / (len(self.null_distribution["X"]) + 1)
        return [
            "life: how long the bar is, from its birth to its death.",
            f"threshold: the longest life in any shuffle. No p-value can be below {least:.3g}.",
            *self._hints * any(least not in pvalues for pvalues in self.pvalues.values()),
        ]

    def __repr__(self) -> str:
        return "\n\n".join([self._title(), aligned(self._table()), "\n".join(self._notes())])

    def _repr_html_(self) -> str:
        return as_html(self._title(), [self._table()], self._notes())


def _fitted_steps(estimator: Any, X: Any, y: Any) -> list[Step]:
    steps = steps_of(unwrapped(estimator))
    last = steps[-1].estimator if steps else estimator
    if not isinstance(last, PersistentExtension | AnalogousBars):
        raise TypeError(
            f"estimator is, or ends in, a {type(last).__name__}. Give a PersistentExtension or "
            "AnalogousBars, or a pipeline or search that ends in one."
        )
    if hasattr(last, "matches_"):
        return steps
    return steps_of(unwrapped(fitted_copy(estimator, X, y)))


def _pvalues(module: PersistenceModule, longest: Floats) -> Floats:
    """The data counts as one more shuffle, and a tie counts against the bar."""
    n_shorter = np.searchsorted(np.sort(longest), lives_of(module) - ROUNDING * module.scale)
    return (1 + len(longest) - n_shorter) / (1 + len(longest))


def shuffle_test(
    estimator: Any,
    X: Any,
    y: Any = None,
    *,
    null: Null = "auto",
    n_shuffles: int = 199,
    n_jobs: int | None = None,
    random_state: Any = None,
    verbose: bool | int | None = None,
) -> ShuffleResult:
    """Test whether each loop could be noise, by fitting again on shuffled data.

    A loop's *bar* is the range of scales at which it exists, and noise makes short bars. Each bar
    is compared with the longest bar of its side in each shuffle. So if the data is no different
    from its shuffles, the chance that any bar of a side gets a p-value of 0.05 or less is at most
    5%.

    Parameters
    ----------
    estimator : PersistentExtension, AnalogousBars, Pipeline or search
        It does not change, and if it is not fitted, a clone is. Each shuffle repeats the whole fit:
        pipeline steps, reducer or clusterer, graph of neighbours and landmarks. A search is not
        repeated, and keeps its best setting.
    X, y : array-like
        The data that it was fitted on. A fit that was given ``cross`` cannot be tested. A second
        data set is shuffled independently of X, unless it equals X. Labels and a reducer's target
        are not shuffled.
    null : {"auto", "within_rows", "roll", "within_columns"} or callable, default="auto"
        How to shuffle.

        - "auto": "within_rows" for time series under "lagged_correlation", and otherwise
          "within_columns".
        - "within_columns": shuffle each column by itself. Each feature keeps its values.
        - "within_rows": shuffle each row by itself. A neuron keeps its counts, but not their
          timing.
        - "roll": shift each row by a random number of columns, wrapping around. A neuron also keeps
          its bursts and rhythms.
        - A function ``null(data, generator)``. It gets a copy of one data set and a
          `numpy.random.Generator`, and returns data of that shape. A precomputed matrix needs this.
    n_shuffles : int, default=199
        The number of shuffles. No p-value can be below ``1 / (n_shuffles + 1)``.
    n_jobs : int, optional
        The number of fits at a time. They run in threads, unless :obj:`joblib.parallel_config`
        names another backend, such as Dask's. The result does not depend on it.
    random_state : int or RandomState, optional
        Seeds the shuffles. A reducer or clusterer has its own seed.
    verbose : bool or int, optional
        Show progress on standard error. By default, as the estimator does.

    Returns
    -------
    ShuffleResult

    See Also
    --------
    permutation_test : Whether the match between two loops could be chance.

    Examples
    --------
    >>> from skanalogous import PersistentExtension
    >>> from skanalogous.datasets import make_circle
    >>> X = make_circle(100, random_state=0)
    >>> result = shuffle_test(PersistentExtension().fit(X), X, n_shuffles=19, random_state=0)
    >>> float(result.pvalues["X"][0])
    0.05
    """
    null, count = check_null(null), check_count(n_shuffles, "n_shuffles", 1)
    steps = _fitted_steps(estimator, X, y)
    matcher, shuffler = steps[-1].estimator, Shuffler(steps, X, y, null)
    with progress.shown(matcher.verbose if verbose is None else verbose):
        outcomes = repeat(shuffler.longest_lives, count, "shuffles", n_jobs, random_state)
    modules = fitted_matching(matcher).link.modules
    longest = {side: np.array([outcome[side] for outcome in outcomes]) for side in modules}
    return ShuffleResult(
        {side: _pvalues(module, longest[side]) for side, module in modules.items()},
        {side: float(lives.max()) for side, lives in longest.items()},
        {side: lives_of(module) for side, module in modules.items()},
        longest,
        {s: n if isinstance(n, str) else "a function" for s, n in shuffler.nulls.items()},
        tuple(hints_on_bars(modules)),
    )
