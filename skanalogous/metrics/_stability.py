"""Whether the loops, their verdicts and the score come back on subsamples."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from sklearn.base import clone

from .._checks.arguments import check_count, check_number
from .._comparison.sides import space_of
from .._graphs.space import cloud_of
from .._input.wrappers import unwrapped
from .._loops.prominence import psi_rule
from .._loops.recurrence import recurring_bars
from .._loops.score import measure
from .._loops.verdicts import status
from .._records.frames import Frame, Tabular
from .._runtime import progress
from .._runtime.facade import core_of
from .._runtime.storage import Stored
from .._types import Floats, Ints, Matrix
from ..estimators import AnalogousBars, PersistentExtension
from ..estimators._base import fitted_matching, original_side
from ..estimators._fitted import FittedMatching
from ._repeats import repeat
from ._subsamples import Subsample, Subsampler


@dataclass(frozen=True, eq=False)
class StabilityResult(Tabular, Stored):
    """The counts from `stability`, which print as a table.

    Attributes
    ----------
    recurrence : ndarray of shape (n_matches,)
        For each match, the share of the subsamples in which its loop came back.
    agreement : ndarray of shape (n_matches,)
        The share in which it came back with the same `Match.status`.
    scores : ndarray of shape (n_resamples,)
        Each subsample's score.
    interval : tuple of float
        The range of the middle 95% of `scores`. It is not a confidence interval, since a subsample
        shows a loop less well than all rows do.
    statuses : list of str
        Each match's `Match.status` in the fit on all rows.

    Notes
    -----
    The tables of `to_frame` are "matches" and "subsamples". `to_dict` also has `interval`.
    """

    recurrence: Floats
    agreement: Floats
    scores: Floats
    interval: tuple[float, float]
    statuses: list[str]

    def _frames(self) -> dict[str, Callable[[], Frame]]:
        matches = np.arange(len(self.statuses))
        shares = {"recurrence": self.recurrence, "agreement": self.agreement}
        return {
            "matches": lambda: Frame({"match": matches, "status": self.statuses, **shares}),
            "subsamples": lambda: Frame(
                {"subsample": np.arange(len(self.scores)), "score": self.scores}
            ),
        }

    def _totals(self) -> dict[str, Any]:
        return {"interval": list(map(float, self.interval))}

    def __repr__(self) -> str:
        rows = zip(self.statuses, self.recurrence, self.agreement, strict=True)
        lines = [
            f"Stability over {len(self.scores)} subsamples",
            "match  result     comes back  with that result",
            *(
                f"{i:<7}{word:<11}{back:<12.0%}{same:.0%}"
                for i, (word, back, same) in enumerate(rows)
            ),
            f"In 95% of them the score is {self.interval[0]:.2f} to {self.interval[1]:.2f}.",
        ]
        return "\n".join(lines)


def _is_on_y_rows(fitted: FittedMatching) -> bool:
    return fitted.source == "Y" and "cross" in fitted.link.barcodes


def _made_points(fitted: FittedMatching) -> Matrix:
    """The vertices of a Y that was made from X, with X's columns."""
    points, rows = fitted.link.by_products["Y_"], fitted.link.sides["Y"].rows
    return points if rows is None else points[rows]


def _fitted_vertices(fitted: FittedMatching, refitted: FittedMatching, sample: Subsample) -> Ints:
    """For each vertex of the refitted source, the same or the nearest one of the fitted."""
    whole, part = (each.link.modules[fitted.source].complex for each in (fitted, refitted))
    if _is_on_y_rows(fitted) and "Y_" in fitted.link.by_products:
        if (cloud := cloud_of(space_of(fitted.link.filtrations["X"]))) is None:
            raise ValueError(
                "Y was made from X and has no coordinates, so its bars cannot be followed from "
                'one subsample to another. Fit with source="X".'
            )
        old, new = map(_made_points, (fitted, refitted))
        return cloud.like(old, "Y").distances_to(new).argmin(axis=0)
    rows = sample.y_rows if _is_on_y_rows(fitted) else sample.x_rows
    rows = rows if part.rows is None else rows[part.rows]
    if whole.rows is None:
        return rows
    sides = fitted.link.sides
    nearest = sides.get(fitted.source, sides["X"]).nearest_landmarks
    if nearest is None:
        raise ValueError("This stored fit lacks each row's nearest landmark. Call fit again.")
    return nearest.nearest[rows]


def _on_subsample(
    template: Any, fitted: FittedMatching, subsampler: Subsampler, fraction: float, seed: int
) -> tuple[list[str | None], float]:
    """Each match's status, None where its bar does not recur, and the score."""
    sample = subsampler.draw(fraction, seed)
    estimator = clone(template)
    if not isinstance(estimator.landmarks, str):
        # Given landmarks stay, as far as the subsample has them.
        kept = np.flatnonzero(np.isin(sample.x_rows, estimator.landmarks))
        estimator.set_params(landmarks=kept, n_landmarks=None)
    try:
        refitted = fitted_matching(estimator.fit(sample.X, sample.y, sample.cross))
    except (IndexError, ValueError) as error:
        raise ValueError(
            f"The estimator cannot be fitted on a subsample of {len(sample.x_rows)} of the "
            f"{subsampler.n_x} rows, at fraction={fraction}. Raise fraction, or give it settings "
            "that suit that many rows. A setting with a value for each row, such as a fixed graph "
            f"or a frozen embedding, is not subsampled. The fit said: {error}"
        ) from error
    source, (pair,) = fitted.source, refitted.link.pairs

    positions = [core_of(match).position for match in fitted.matches]
    images = _fitted_vertices(fitted, refitted, sample)
    found = recurring_bars(fitted.link.modules[source], positions, pair.modules[source], images)
    # A given value of psi belongs to the fitted bars, and may lie outside the life of these.
    psi = psi_rule(template.psi if isinstance(template.psi, str) else "terminal")
    matches = pair.follow(source, list(found.values()), psi)
    statuses = dict(zip(found, map(status, matches), strict=True))
    report = measure([pair], None, original_side(fitted))
    return [statuses.get(position) for position in positions], report.score


def stability(
    estimator: PersistentExtension | AnalogousBars,
    X: Any,
    y: Any = None,
    cross: Any = None,
    *,
    n_resamples: int = 40,
    fraction: float = 0.5,
    n_jobs: int | None = None,
    random_state: Any = None,
    verbose: bool | int | None = None,
) -> StabilityResult:
    """Fit again on subsamples, and count how often each loop and its status come back.

    Each subsample repeats the whole fit: reducer or clusterer, graph of neighbours and landmarks. A
    loop is recognised in a subsample by the hole that it goes around. It *comes back* if it stands
    out from noise there, or if its bar ranks as high by length as it did among all rows.

    Parameters
    ----------
    estimator : PersistentExtension or AnalogousBars
        A fitted estimator. It does not change. A setting of its reducer that has a value for each
        row is not subsampled.
    X, y, cross : array-like
        The data that it was fitted on. A second set of points is subsampled too. If you gave a
        graph of neighbours, its edges count in both directions, and two rows stay joined if a
        dropped row joined them.
    n_resamples : int, default=40
        The number of subsamples.
    fraction : float, default=0.5
        The share of the rows in each subsample, drawn without replacement. Near 1, noise comes
        back too. With few rows, a low share opens gaps in real loops.
    n_jobs : int, optional
        The number of fits at a time. They run in threads, unless :obj:`joblib.parallel_config`
        names another backend, such as Dask's. The result does not depend on it.
    random_state : int or RandomState, optional
        Seeds the subsamples.
    verbose : bool or int, optional
        Show progress on standard error. By default, as the estimator does.

    Returns
    -------
    StabilityResult

    Examples
    --------
    >>> from skanalogous import PersistentExtension
    >>> from skanalogous.datasets import make_circle
    >>> X = make_circle(200, random_state=0)
    >>> stability(PersistentExtension().fit(X, 2 * X), X, 2 * X, random_state=0).recurrence
    array([1.])
    """
    estimator = unwrapped(estimator)
    fitted = fitted_matching(estimator)
    count = check_count(n_resamples, "n_resamples", 1)
    if not 0 < check_number(fraction, "fraction") <= 1:
        raise ValueError(f"fraction={fraction!r} is not a share. Give one above 0, and at most 1.")
    subsampler = Subsampler(estimator, fitted, X, y, cross)
    # Where the score says nothing, this warns once, and the subsamples do not.
    estimator.score()
    template = clone(estimator).set_params(bars=0, output="table", n_jobs=1, verbose=False)
    work = partial(_on_subsample, template, fitted, subsampler, fraction)
    with progress.shown(estimator.verbose if verbose is None else verbose):
        outcomes = repeat(work, count, "subsamples", n_jobs, random_state)

    statuses = [match.status for match in fitted.matches]
    found = np.array([words for words, _ in outcomes], object).reshape(count, len(statuses))
    scores = np.array([score for _, score in outcomes])
    low, high = np.quantile(scores, [0.025, 0.975])
    recurrence = np.not_equal(found, None).mean(axis=0)  # type: ignore[call-overload]
    agreement = (found == np.array(statuses, object)).mean(axis=0)
    return StabilityResult(recurrence, agreement, scores, (float(low), float(high)), statuses)
