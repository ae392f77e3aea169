"""Telling structure from noise: by a bar's length, and by the ratio of its ends."""

import numpy as np

from .._types import Floats, Ints

# Prominence rises from 0 to 1 between these lengths, as shares of the data's scale...
SHORT, LONG = 0.2, 0.5
# ... or between these chances that noise has such a ratio in any bar.
LIKELY, UNLIKELY = 1e-2, 1e-5
# What log(death / birth) averages in noise, and how many bars that belief is worth.
TYPICAL_LOG_RATIO, PRIOR_WEIGHT = 0.08, 3


def log_ratios(births: Floats, deaths: Floats) -> Floats:
    """log(death / birth); 0 where the birth is not positive, so that it counts for nothing."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return np.where(births > 0, np.log1p((deaths - births) / births), 0.0)


def noise_level(births: Floats, deaths: Floats) -> float:
    """The mean of the exponential law that the log ratios of noise follow.

    The estimate goes through the mean of logarithms, which a few true bars hardly move.
    """
    ratios = np.sort(log_ratios(births, deaths))
    # Ratios at the level of rounding are ties, not noise.
    ratios = ratios[(ratios > 1e-6) & (ratios < np.inf)][:-1]
    mean = np.exp(np.log(ratios).mean() + np.euler_gamma) if len(ratios) else 0.0
    return float(
        (len(ratios) * mean + PRIOR_WEIGHT * TYPICAL_LOG_RATIO) / (len(ratios) + PRIOR_WEIGHT)
    )


def _ramp(values: Floats, low: float, high: float) -> Floats:
    return np.clip((values - low) / (high - low), 0, 1)


def prominence(births: Floats, deaths: Floats, scale: float, noise: float, n_bars: int) -> Floats:
    """From 0 for noise to 1 for a clear feature: the larger of the two measures."""
    surprise = log_ratios(births, deaths) / noise - np.log(max(n_bars, 1))
    by_ratio = _ramp(surprise, -np.log(LIKELY), -np.log(UNLIKELY))
    return np.maximum(_ramp((deaths - births) / scale, SHORT, LONG), by_ratio)


def standing_out(prominences: Floats) -> Ints:
    """The bars above zero that have at least half the prominence of the best."""
    return np.flatnonzero((prominences > 0) & (2 * prominences >= prominences.max(initial=0)))
