"""What a side's noise looks like: the law of death / birth, and the spacing of its rows."""

import numpy as np

from .._graphs.space import GraphSpace
from .._persistence.module import PersistenceModule
from .._runtime.storage import memoised
from .._types import Floats
from .constants import OUTLYING, PRIOR_WEIGHT, TYPICAL_LOG_RATIO


def log_ratios(births: Floats, deaths: Floats) -> Floats:
    """log(death / birth); 0 where the birth is not positive, so that it counts for nothing."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return np.where(births > 0, np.log1p((deaths - births) / births), 0.0)


@memoised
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
    improbable = ratios / levels > np.log(len(ratios) / OUTLYING)
    return float(levels[improbable.argmax() if improbable.any() else -1])


@memoised
def spacing(module: PersistenceModule) -> float:
    """The scale at which there are as many edges as vertices."""
    if module.original is not None:
        return spacing(module.original)
    if module.dimension == 0:
        # A gap between clusters has nothing to close.
        return np.inf
    n_missing, value = module.complex.n_vertices, 0.0
    for band in module.complex.bands(1):
        if len(band.values):
            value = float(band.values[:n_missing][-1])
        n_missing -= len(band.values)
        if n_missing <= 0:
            break
    return value


def graph_space(module: PersistenceModule) -> GraphSpace | None:
    """Its space, if that is under a graph metric."""
    space = (module.original or module).complex.space
    return space if isinstance(space, GraphSpace) else None


def noise_pvalues(module: PersistenceModule) -> Floats:
    """For each bar, the chance that a bar of noise has so high a death / birth."""
    if graph_space(module) is not None:
        raise ValueError(
            "pvalues are not known under a graph metric, where each distance depends on all the "
            "rows. Use prominence, or metrics.stability."
        )
    ratios = log_ratios(module.bars.births, module.observed_deaths(module.bars.deaths))
    return np.exp(-ratios / noise_level(module))
