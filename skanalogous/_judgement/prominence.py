"""Telling structure from noise: by a bar's length, and by the ratio of its ends."""

import numpy as np

from .._extension.selection import KeepingAlive, Psi
from .._persistence.module import PersistenceModule
from .._runtime.storage import remembered_answer
from .._types import Floats, Ints
from .constants import (
    ARC,
    LIKELY,
    LONG,
    N_FALLBACK_BARS,
    PRIOR_WEIGHT,
    RING,
    SHORT,
    SHORT_IF_ORDINARY,
    TYPICAL_LOG_RATIO,
    UNLIKELY,
)


def log_ratios(births: Floats, deaths: Floats) -> Floats:
    """log(death / birth); 0 where the birth is not positive, so that it counts for nothing."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return np.where(births > 0, np.log1p((deaths - births) / births), 0.0)


@remembered_answer
def noise_level(module: PersistenceModule) -> float:
    """The mean of the exponential law that the log ratios of noise follow.

    It is estimated through the mean of logarithms, without the highest ratio and without any
    further ones that are improbable by the estimate from those below them.
    """
    ratios = np.sort(log_ratios(module.bars.births, module.bars.deaths))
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


def prominence_of(module: PersistenceModule, births: Floats, deaths: Floats) -> Floats:
    """What bars with these ends would have in the module: the larger of the two measures."""
    if not len(births):
        return np.empty(0)
    deaths = module.observed_deaths(deaths)
    ratios = log_ratios(births, deaths)
    # Minus the logarithm of how many bars of noise are expected to have such a ratio.
    surprise = ratios / noise_level(module) - np.log(len(module.bars))
    by_ratio = _ramp(surprise, -np.log(LIKELY), -np.log(UNLIKELY))
    unusual = np.where(births > 0, _ramp(surprise, 0, np.log(10)), 1)
    short = SHORT_IF_ORDINARY + unusual * (SHORT - SHORT_IF_ORDINARY)
    by_length = _ramp((deaths - births) / module.scale, short, LONG)
    if module.dimension == 1:
        by_length *= np.where(births > 0, _ramp(ratios, np.log(ARC), np.log(RING)), 1)
    return np.maximum(by_length, by_ratio)


@remembered_answer
def prominences(module: PersistenceModule) -> Floats:
    """For each bar, from 0 for noise to 1 for a clear feature."""
    return prominence_of(module, module.bars.births, module.bars.deaths)


def prominent_bars(module: PersistenceModule) -> Ints:
    """Those above zero that have at least half the prominence of the best, longest first."""
    order = module.bars.position_of
    values = prominences(module)[order]
    return order[(values > 0) & (2 * values >= values.max(initial=0))]


def noise_pvalues(module: PersistenceModule) -> Floats:
    """For each bar, the chance that a bar of noise has so high a death / birth."""
    ratios = log_ratios(module.bars.births, module.observed_deaths(module.bars.deaths))
    return np.exp(-ratios / noise_level(module))


def default_bars(module: PersistenceModule) -> Ints:
    """What bars="auto" selects, longest first."""
    bars, chosen = module.bars, prominent_bars(module)
    if not len(chosen):
        chosen = bars.position_of[:N_FALLBACK_BARS]
    chosen = np.union1d(chosen, np.flatnonzero(np.isinf(bars.deaths)))
    return bars.position_of[bars.indices(chosen)]


def psi_rule(psi: str | float) -> Psi:
    """A checked ``psi`` as the extensions take it, which know nothing of prominence."""
    return KeepingAlive(prominent_bars) if psi == "prominent" else psi
