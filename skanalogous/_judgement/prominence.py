"""Telling structure from noise: by a bar's length, the ratio of its ends, and its company."""

import numpy as np

from .._extension.selection import KeepingAlive, Psi
from .._input.spaces import GraphSpace
from .._persistence.module import PersistenceModule
from .._persistence.rips import RipsComplex
from .._runtime.storage import remembered_answer
from .._types import Floats, Ints
from .constants import (
    ARC,
    FIRST_ISLAND,
    FURTHER_ISLAND,
    GRAINY,
    LIKELY,
    N_FALLBACK_BARS,
    ORDINARY,
    OUTLYING,
    PRIOR_WEIGHT,
    PROMINENT_SHARE,
    RING,
    RISE,
    ROWS_PER_LOOP,
    SHORT,
    SMALLEST_CROWD,
    SPIRAL,
    SURFACE,
    TIMES_THE_CROWD,
    TYPICAL_LOG_RATIO,
    UNLIKELY,
)
from .extent import island_size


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
    improbable = ratios / levels > np.log(len(ratios) / OUTLYING)
    return float(levels[improbable.argmax() if improbable.any() else -1])


def _ramp(values: Floats, low: float | Floats, high: float | Floats) -> Floats:
    return np.clip((values - low) / (high - low), 0, 1)


def bar_lives(module: PersistenceModule) -> Floats:
    """Each bar's length, as far as it was observed, as a share of the data's size."""
    return (module.observed_deaths(module.bars.deaths) - module.bars.births) / module.scale


@remembered_answer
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


def _closures(module: PersistenceModule, births: Floats, deaths: Floats) -> Floats:
    """`Shape.closure` of many bars at once."""
    earliest = np.minimum(births, spacing(module))
    delays = np.zeros(len(births))
    np.divide(births - earliest, deaths - earliest, out=delays, where=earliest < births)
    return 1 - delays


def _graph_metric(module: PersistenceModule) -> str | None:
    complex = (module.original or module).complex
    if isinstance(complex, RipsComplex) and isinstance(complex.space, GraphSpace):
        return complex.space.metric
    return None


def _life_of_the_crowd(module: PersistenceModule) -> float:
    """The life that too many bars have for all of them to be features."""
    n_rows = (module.original or module).complex.n_vertices
    rank = max(n_rows // ROWS_PER_LOOP, SMALLEST_CROWD)
    return float(np.sort(bar_lives(module))[-rank - 1]) if rank < len(module.bars) else 0.0


def prominence_of(module: PersistenceModule, births: Floats, deaths: Floats) -> Floats:
    """What bars with these ends would have in the module: the larger of the two measures."""
    if not len(births):
        return np.empty(0)
    deaths = module.observed_deaths(deaths)
    lives, ratios = (deaths - births) / module.scale, log_ratios(births, deaths)
    crowd = _life_of_the_crowd(module)
    if crowd == np.inf:
        return np.zeros(len(births))
    # Minus the logarithm of how many bars of noise are expected to have such a ratio.
    surprise = ratios / noise_level(module) - np.log(len(module.bars))

    by_ratio = _ramp(surprise, -np.log(LIKELY), -np.log(UNLIKELY))
    is_grain = (ratios < np.log(GRAINY)) & (2 * lives < bar_lives(module).max())
    by_ratio[is_grain] = 0

    unusual = np.where(births > 0, _ramp(surprise, -np.log(ORDINARY), -np.log(LIKELY)), 1)
    if_ordinary = np.interp(_closures(module, births, deaths), *np.transpose([SPIRAL, SURFACE]))
    least = if_ordinary + unusual * (SHORT - if_ordinary)
    by_length = _ramp(lives, least, least + RISE)
    if module.dimension == 1:
        by_length *= np.where(births > 0, _ramp(ratios, np.log(ARC), np.log(RING)), 1)
    stands_out = _ramp(lives / crowd, *TIMES_THE_CROWD) if crowd else np.ones(len(lives))
    if module.dimension == 1 and _graph_metric(module) == "geodesic":
        stands_out[ratios < np.log(GRAINY)] = 0
    return np.maximum(by_length, by_ratio) * stands_out


def _raise_islands(module: PersistenceModule, found: Floats) -> None:
    """Measure the loops that stand apart from the other rows against their own size.

    Where most bars are such loops, they would else be taken for the noise. The likeliest go
    first, and the search ends when most have failed.
    """
    births, deaths = module.bars.births, module.observed_deaths(module.bars.deaths)
    ratios = log_ratios(births, deaths)
    candidates = np.flatnonzero((ratios >= np.log(RING)) & (ratios < np.inf) & (found < 1))
    lead = 0
    # Identical bars come together, so their order among themselves does not count.
    for ends in dict.fromkeys(
        (births[bar], deaths[bar])
        for bar in candidates[np.argsort(-ratios[candidates], kind="stable")]
    ):
        birth, death = ends
        size = island_size(module, birth, np.sqrt(birth) * np.sqrt(death))
        shares = FURTHER_ISLAND if lead > 1 else FIRST_ISLAND
        alone = _ramp(np.array(death - birth) / size, *shares) if size < module.scale else 0
        same = (births == birth) & (deaths == death)
        found[same] = np.maximum(found[same], alone)
        lead += 1 if alone else -1
        if lead < 0:
            break


@remembered_answer
def prominences(module: PersistenceModule) -> Floats:
    """For each bar, from 0 for noise to 1 for a clear feature."""
    if module.original is not None:
        return prominences(module.original)
    found = prominence_of(module, module.bars.births, module.bars.deaths)
    if module.dimension == 1 and len(found) > 1:
        _raise_islands(module, found)
    return found


@remembered_answer
def prominent_bars(module: PersistenceModule) -> Ints:
    """Those above zero that have a fair share of the highest prominence, longest first."""
    order = module.bars.position_of
    values = prominences(module)[order]
    return order[(values > 0) & (values >= PROMINENT_SHARE * values.max(initial=0))]


def noise_pvalues(module: PersistenceModule) -> Floats:
    """For each bar, the chance that a bar of noise has so high a death / birth."""
    if _graph_metric(module):
        raise ValueError(
            "pvalues are not known under a graph metric, where each distance depends on all the "
            "rows. Use prominence, or metrics.stability."
        )
    ratios = log_ratios(module.bars.births, module.observed_deaths(module.bars.deaths))
    return np.exp(-ratios / noise_level(module))


def default_bars(module: PersistenceModule) -> Ints:
    """The prominent bars or else the few longest, and the infinite ones, longest first."""
    bars, chosen = module.bars, prominent_bars(module)
    if not len(chosen):
        chosen = bars.position_of[:N_FALLBACK_BARS]
    chosen = np.union1d(chosen, np.flatnonzero(np.isinf(bars.deaths)))
    return bars.position_of[bars.indices(chosen)]


def psi_rule(psi: str | float) -> Psi:
    """A checked ``psi`` as the extensions take it, which know nothing of prominence."""
    return KeepingAlive(prominent_bars) if psi == "prominent" else psi
