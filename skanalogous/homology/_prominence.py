"""Telling structure from noise: by a bar's length, and by the ratio of its ends."""

import numpy as np

from .._types import Floats, Ints

# Prominence rises from 0 to 1 between these lengths, as shares of the data's scale...
SHORT, LONG = 0.2, 0.5
# (The rise starts only here for a bar whose ratio death / birth is ordinary for the noise.)
SHORT_IF_ORDINARY = 0.35
# ... or between these chances that noise has such a ratio in any bar.
LIKELY, UNLIKELY = 1e-2, 1e-4
# An open arc has a loop too, born when its gap is bridged. So a loop's length counts not at
# all up to the first of these ratios death / birth, and in full from the second.
ARC, RING = 1.25, 1.5
# What log(death / birth) averages in noise, and how many bars that belief is worth.
TYPICAL_LOG_RATIO, PRIOR_WEIGHT = 0.08, 3


def log_ratios(births: Floats, deaths: Floats) -> Floats:
    """log(death / birth); 0 where the birth is not positive, so that it counts for nothing."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return np.where(births > 0, np.log1p((deaths - births) / births), 0.0)


def noise_level(births: Floats, deaths: Floats) -> float:
    """The mean of the exponential law that the log ratios of noise follow.

    It is estimated through the mean of logarithms, without the highest ratio and without any
    further ones that are improbable by the estimate from those below them.
    """
    ratios = np.sort(log_ratios(births, deaths))
    ratios = ratios[ratios < np.inf]
    # Near-ties, as in rounded data, give hosts of tiny ratios that are no sample of the noise.
    # An exponential law has no memory, so the excesses over any floor have the same mean.
    floor = max(1e-6, ratios[-4] / 10 if len(ratios) > 3 else 0)
    ratios = ratios[ratios > floor] - floor
    if not len(ratios):
        return TYPICAL_LOG_RATIO
    # levels[i] is the estimate from the i lowest ratios.
    counts, sums = np.arange(len(ratios)), np.append(0, np.cumsum(np.log(ratios))[:-1])
    means = np.exp(sums / np.maximum(counts, 1) + np.euler_gamma)
    levels = (counts * means + PRIOR_WEIGHT * TYPICAL_LOG_RATIO) / (counts + PRIOR_WEIGHT)
    improbable = ratios / levels > np.log(len(ratios) / LIKELY)
    return float(levels[improbable.argmax() if improbable.any() else -1])


def _ramp(values: Floats, low: float | Floats, high: float) -> Floats:
    return np.clip((values - low) / (high - low), 0, 1)


def prominence(
    births: Floats, deaths: Floats, dimension: int, scale: float, noise: float, n_bars: int
) -> Floats:
    """From 0 for noise to 1 for a clear feature: the larger of the two measures."""
    ratios = log_ratios(births, deaths)
    # Minus the logarithm of how many bars of noise are expected to have such a ratio.
    surprise = ratios / noise - np.log(n_bars)
    by_ratio = _ramp(surprise, -np.log(LIKELY), -np.log(UNLIKELY))
    unusual = np.where(births > 0, _ramp(surprise, 0, np.log(10)), 1)
    short = SHORT_IF_ORDINARY + unusual * (SHORT - SHORT_IF_ORDINARY)
    by_length = _ramp((deaths - births) / scale, short, LONG)
    if dimension == 1:
        by_length *= np.where(births > 0, _ramp(ratios, np.log(ARC), np.log(RING)), 1)
    return np.maximum(by_length, by_ratio)


def standing_out(prominences: Floats) -> Ints:
    """The bars above zero that have at least half the prominence of the best."""
    return np.flatnonzero((prominences > 0) & (2 * prominences >= prominences.max(initial=0)))
