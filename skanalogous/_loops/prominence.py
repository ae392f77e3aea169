"""Stage 1, the loops of a side: which bars are structure, and which are noise."""

import numpy as np

from .._extension.selection import KeepingAlive, Psi
from .._graphs.space import GraphSpace
from .._persistence.module import PersistenceModule
from .._runtime.storage import memoised, recorded
from .._types import Floats, Ints, Mask
from .components import ComponentMeasures, all_the_data, components_at_birth
from .constants import (
    CHANCE,
    COARSE_RATIO,
    FEW_ROWS_POWER,
    FEWEST_FOR_NOISE_FLOOR,
    LEAST_POWER,
    LONG,
    MANY_ROWS,
    MOST_POWER,
    N_FALLBACK_BARS,
    ROWS_PER_LOOP,
)
from .noise import graph_space, log_ratios, noise_level
from .unfilled import along_paths, graph_of, standing_out, trusted_births, unfilled_bars
from .windings import are_continuations, possible_continuations


def _beyond(values: Floats, least: float) -> Floats:
    """0 up to `least`, and 1 from half as much again."""
    return np.minimum(np.maximum(2 * (values / least - 1), 0), 1)


def bar_lives(module: PersistenceModule) -> Floats:
    """Each bar's length, as far as it was observed, as a share of the data's size."""
    return (module.observed_deaths(module.bars.deaths) - module.bars.births) / module.scale


def closures(births: Floats, deaths: Floats, spacings: Floats | float) -> Floats:
    """The share of the scales from the rows' spacing to its death at which a loop is closed.

    Noise in many dimensions delays the birth and the spacing alike. A gap delays only the birth.
    """
    earliest = np.minimum(births, spacings)
    is_delayed = (earliest < births) & (deaths < np.inf)
    return np.divide(deaths - births, deaths - earliest, out=np.ones(len(births)), where=is_delayed)


def _noise_floor(module: PersistenceModule) -> float:
    """The life that too many bars have for all of them to be features."""
    n_rows = (module.original or module).complex.n_vertices
    rank = max(n_rows // ROWS_PER_LOOP, FEWEST_FOR_NOISE_FLOOR)
    return float(np.sort(bar_lives(module))[-rank - 1]) if rank < len(module.bars) else 0.0


def _trust(
    module: PersistenceModule, closure: Floats, surprise: Floats, component: ComponentMeasures
) -> Floats:
    """From 0 to 1, how much of a loop's life counts."""
    n_rows = (module.original or module).complex.n_vertices
    # An open arc and a rolled sheet have a long loop too, born when their gap is bridged.
    # A small part of the rows leaves wide gaps by chance, so its closure counts for less.
    power = LEAST_POWER + (MOST_POWER - LEAST_POWER) * component.n_rows / n_rows
    closed = np.maximum(closure, np.clip(surprise, 0, 1)) ** power
    # A component of few rows has a long hole by chance.
    return closed * np.minimum(component.n_rows / min(MANY_ROWS, n_rows), 1) ** FEW_ROWS_POWER


def _is_sampling_artefact(space: GraphSpace | None, ratios: Floats, is_minor: Mask) -> Mask:
    """Which loops are coarse, and also minor or a product of the hops in a graph."""
    counts_hops = space is not None and space.metric == "geodesic"
    return (ratios < np.log(COARSE_RATIO)) & (is_minor | counts_hops)


def _prominence_of(module: PersistenceModule, births: Floats, deaths: Floats) -> Floats:
    """What bars with these ends would have in the module: the larger of the two measures."""
    noise_floor = _noise_floor(module) if len(births) else np.inf
    if noise_floor == np.inf:
        return np.zeros(len(births))
    deaths = module.observed_deaths(deaths)
    lengths, ratios = deaths - births, log_ratios(births, deaths)
    # Minus the logarithm of how many bars of noise are expected to have such a ratio; 1 at CHANCE.
    surprise = (ratios / noise_level(module) - np.log(len(module.bars))) / -np.log(CHANCE)
    # A graph metric shrinks any tight cluster to a point, with whatever hole it has.
    space, is_loop = graph_space(module), module.dimension == 1
    has_components = is_loop and space is None
    component = (
        components_at_birth(module, births, deaths)
        if has_components
        else all_the_data(module, len(births))
    )
    lives = lengths / component.sizes
    trust = (
        _trust(module, closures(births, deaths, component.spacings), surprise, component)
        if is_loop
        else 1
    )
    found = np.maximum(_beyond(surprise, 1), _beyond(trust * lives, LONG))
    if is_loop:
        found[
            (births > 0) & _is_sampling_artefact(space, ratios, lengths < component.least_lengths)
        ] = 0
    return found * _beyond(lives, 2 * noise_floor) if noise_floor else found


def _join_continuations(module: PersistenceModule, found: Floats) -> None:
    """Give a multiply wound loop the prominence of its whole life, and its continuation none."""
    bars = module.bars
    pairs = possible_continuations(module, np.union1d(np.flatnonzero(found), bars.position_of[:2]))
    if not len(pairs):
        return
    joint = _prominence_of(module, bars.births[pairs[:, 0]], bars.deaths[pairs[:, 1]])
    joint = np.maximum(joint, found[pairs].max(axis=1))
    pairs, joint = pairs[joint > 0], joint[joint > 0]
    is_one_bar = are_continuations(module, pairs)
    np.maximum.at(found, pairs[is_one_bar, 0], joint[is_one_bar])
    found[pairs[is_one_bar, 1]] = 0


def _prominence_along_paths(module: PersistenceModule, unfilled: Ints) -> Floats:
    """Each loop that the paths have goes to one of the unfilled bars that are born with it."""
    graph, found = graph_of(module), np.zeros(len(unfilled))
    filled = along_paths(module, graph)
    if not len(loops := standing_out(filled, prominent_bars(filled))):
        return found
    births, deaths = filled.bars.births[loops], filled.bars.deaths[loops]
    trusted = _prominence_of(filled, np.minimum(trusted_births(graph, births), deaths), deaths)
    for birth, prominence in zip(births, trusted, strict=True):
        is_free = (module.bars.births[unfilled] == birth) & (found == 0)
        found[np.flatnonzero(is_free)[:1]] = prominence
    return found


@recorded("prominence")
def _standing(module: PersistenceModule) -> tuple[Floats, Mask]:
    """The `prominences`, and which bars are continuations."""
    alone = _prominence_of(module, module.bars.births, module.bars.deaths)
    if len(unfilled := unfilled_bars(module)):
        alone[unfilled] = _prominence_along_paths(module, unfilled)
    found = alone.copy()
    if module.dimension == 1 and len(found) > 1:
        _join_continuations(module, found)
    return found, (alone > 0) & (found == 0)


def prominences(module: PersistenceModule) -> Floats:
    """For each bar, from 0 for noise to 1 for a clear feature."""
    return _standing(module.original or module)[0]


@memoised
def prominent_bars(module: PersistenceModule) -> Ints:
    """Those above zero, longest first."""
    order = module.bars.position_of
    return order[prominences(module)[order] > 0]


def is_prominent(module: PersistenceModule, position: int | None) -> bool:
    return position is not None and bool(prominences(module)[position] > 0)


def is_continuation(module: PersistenceModule, position: int) -> bool:
    """Whether it would be prominent, had it not left that to the bar that it continues."""
    return bool(_standing(module.original or module)[1][position])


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
