"""Telling structure from noise: by a bar's length, the ratio of its ends, and its company."""

import numpy as np

from .._extension.selection import KeepingAlive, Psi
from .._input.spaces import GraphSpace
from .._persistence.module import PersistenceModule
from .._persistence.rips import RipsComplex
from .._runtime.storage import remembered_answer
from .._types import Floats, Ints, Mask
from .coils import are_coils, possible_coils
from .constants import (
    CHANCE,
    COMMON_ISLAND,
    GRAINY,
    LONE_ISLAND,
    LONG,
    MANY_ISLANDS,
    N_FALLBACK_BARS,
    OUTLYING,
    PRIOR_WEIGHT,
    ROWS_PER_LOOP,
    SMALLEST_CROWD,
    TYPICAL_LOG_RATIO,
)
from .extent import Islands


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


def _beyond(values: Floats, least: float) -> Floats:
    """0 up to `least`, and 1 from half as much again."""
    return np.clip(2 * (values / least - 1), 0, 1)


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


def _graph_space(module: PersistenceModule) -> GraphSpace | None:
    complex = (module.original or module).complex
    if isinstance(complex, RipsComplex) and isinstance(complex.space, GraphSpace):
        return complex.space
    return None


def _life_of_the_crowd(module: PersistenceModule) -> float:
    """The life that too many bars have for all of them to be features."""
    n_rows = (module.original or module).complex.n_vertices
    rank = max(n_rows // ROWS_PER_LOOP, SMALLEST_CROWD)
    return float(np.sort(bar_lives(module))[-rank - 1]) if rank < len(module.bars) else 0.0


def _is_grain(module: PersistenceModule, lives: Floats, ratios: Floats) -> Mask:
    """Which loops are coarse, and also minor or a product of the hops in a graph."""
    space = _graph_space(module)
    power = 2 if space is not None and space.is_squared else 1
    counts_hops = space is not None and space.metric == "geodesic"
    is_minor = 2 * lives < bar_lives(module).max()
    return (ratios < power * np.log(GRAINY)) & (is_minor | counts_hops)


def prominence_of(module: PersistenceModule, births: Floats, deaths: Floats) -> Floats:
    """What bars with these ends would have in the module: the larger of the two measures."""
    if not len(births):
        return np.empty(0)
    deaths = module.observed_deaths(deaths)
    lives, ratios = (deaths - births) / module.scale, log_ratios(births, deaths)
    crowd = _life_of_the_crowd(module)
    if crowd == np.inf:
        return np.zeros(len(births))
    # Minus the logarithm of how many bars of noise are expected to have such a ratio; 1 at CHANCE.
    surprise = (ratios / noise_level(module) - np.log(len(module.bars))) / -np.log(CHANCE)
    if module.dimension == 1:
        # An open arc and a rolled sheet have a long loop too, born when their gap is bridged.
        trust = np.maximum(_closures(module, births, deaths), np.clip(surprise, 0, 1)) ** 2
        found = np.maximum(_beyond(surprise, 1), _beyond(lives * trust, LONG))
        found[_is_grain(module, lives, ratios) & (births > 0)] = 0
    else:
        found = np.maximum(_beyond(surprise, 1), _beyond(lives, LONG))
    return found * _beyond(lives, 2 * crowd) if crowd else found


def _raise_islands(module: PersistenceModule, found: Floats) -> None:
    """Measure the loops that stand apart from the other rows against their own size.

    Where most bars are such loops, they would else be taken for the noise. The likeliest go
    first, and the search ends when most have failed.
    """
    births, deaths = module.bars.births, module.observed_deaths(module.bars.deaths)
    ratios = log_ratios(births, deaths)
    # No loop is much smaller than its death, so only these can be long beside their own size.
    candidates = np.flatnonzero((births > 0) & (births < (1 - LONG) * deaths) & (found < 1))
    candidates = candidates[deaths[candidates] < np.inf]
    candidates = candidates[np.argsort(-ratios[candidates], kind="stable")]
    lead, islands, lives = 0, None, np.zeros(len(found))
    # Identical bars are taken together, so that their order does not count.
    for birth, death in dict.fromkeys(zip(births[candidates], deaths[candidates], strict=True)):
        life = 0.0
        # An island is at least as wide as its hole, so a shorter bar needs no search for one.
        if death - birth > COMMON_ISLAND * death / np.sqrt(2):
            if islands is None or not birth <= islands.at < death:
                islands = Islands(module, np.sqrt(birth) * np.sqrt(death))
            life = (death - birth) / islands.size(birth)
            lives[(births == birth) & (deaths == death)] = life
        lead += 1 if life > COMMON_ISLAND else -1
        if lead < 0:
            break
    are_common = np.sum(lives > LONE_ISLAND) > 1 or np.sum(lives > COMMON_ISLAND) >= MANY_ISLANDS
    np.maximum(found, _beyond(lives, COMMON_ISLAND if are_common else LONE_ISLAND), out=found)


def _join_coils(module: PersistenceModule, found: Floats) -> None:
    """Give a coiled loop the prominence of its whole life, and leave its sequel none."""
    bars = module.bars
    pairs = possible_coils(module, np.union1d(np.flatnonzero(found), bars.position_of[:2]))
    if not len(pairs):
        return
    joint = prominence_of(module, bars.births[pairs[:, 0]], bars.deaths[pairs[:, 1]])
    joint = np.maximum(joint, found[pairs].max(axis=1))
    pairs, joint = pairs[joint > 0], joint[joint > 0]
    is_coil = are_coils(module, pairs)
    np.maximum.at(found, pairs[is_coil, 0], joint[is_coil])
    found[pairs[is_coil, 1]] = 0


@remembered_answer
def prominences(module: PersistenceModule) -> Floats:
    """For each bar, from 0 for noise to 1 for a clear feature."""
    if module.original is not None:
        return prominences(module.original)
    found = prominence_of(module, module.bars.births, module.bars.deaths)
    if module.dimension == 1 and len(found) > 1:
        # A graph metric shrinks any tight cluster to an island, with whatever hole it has.
        if _graph_space(module) is None:
            _raise_islands(module, found)
        _join_coils(module, found)
    return found


@remembered_answer
def prominent_bars(module: PersistenceModule) -> Ints:
    """Those above zero, longest first."""
    order = module.bars.position_of
    return order[prominences(module)[order] > 0]


@remembered_answer
def sequels(module: PersistenceModule) -> list[int]:
    """The bars that would be prominent, had they not left their prominence to a coiled loop."""
    if module.original is not None:
        return sequels(module.original)
    alone = prominence_of(module, module.bars.births, module.bars.deaths)
    return np.flatnonzero((alone > 0) & (prominences(module) == 0)).tolist()


def is_sequel(module: PersistenceModule, position: int) -> bool:
    """Whether it is among the `sequels`, which most fits then need not work out."""
    is_outshone = prominences(module)[position] == 0 and len(prominent_bars(module)) > 0
    return bool(is_outshone) and position in sequels(module)


def noise_pvalues(module: PersistenceModule) -> Floats:
    """For each bar, the chance that a bar of noise has so high a death / birth."""
    if _graph_space(module) is not None:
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
