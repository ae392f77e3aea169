"""The phase of a bar, on the vertices of its complex."""

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse

from .._persistence.bands import Band
from .._persistence.chains import Chain
from .._persistence.edges import edges_around
from .._persistence.filtered_complex import FilteredComplex
from .._persistence.module import PersistenceModule
from .._runtime.storage import memoised, recorded
from .._types import Floats, Ints, Mask
from .angles import TURN, angular_density, from_neighbours, own_frame, signed
from .constants import (
    FREE_SHARE,
    MOST_OTHER_BARS,
    OTHER_LOOP_LENGTH,
    PEAK_DENSITY,
    REACH,
    SHARES_OF_LIFE,
    SLOW,
)
from .forest import Forest, components, own_part
from .harmonic import WeightedGraph, unmixed
from .lift import LIFT_PRIME, dual_combinations, integer_cocycle, integer_cycle

BYTES_PER_EDGE = 100
# Distances are looked up in blocks of this many.
BLOCK_CELLS = 2**20


class NoIntegerLift(ValueError):
    """The class is torsion."""


class Phase(NamedTuple):
    """An angle or NaN for each vertex, and the parameter whose edges it was smoothed on."""

    angles: Floats
    at: float
    # With an angle also for the vertices that only hang from the loop, where there are any.
    with_hanging: Floats | None = None

    @property
    def reach(self) -> float:
        """How far from a vertex another row can take an angle from it."""
        return REACH * self.at


def require_loops(dimension: int, what: str) -> None:
    if dimension != 1:
        raise ValueError(
            f"{what} is for loops, and these are bars of dimension {dimension}. Use dimension=1."
        )


def lifted_cycle(cycle: Chain, prime: int) -> Chain:
    return Chain(cycle.simplices, integer_cycle(*cycle, prime))


def during_life(module: PersistenceModule, position: int, share: float = 0.5) -> float:
    """The parameter at a share of the bar's life. An infinite one counts to the last value."""
    birth, death = float(module.bars.births[position]), float(module.bars.deaths[position])
    last = module.last_alive(position)
    return min(birth + share * ((last if death == math.inf else death) - birth), last)


@memoised
def _reduced_over_lift_prime(module: PersistenceModule) -> PersistenceModule:
    return PersistenceModule.of(module.complex, 1, LIFT_PRIME)


def over_lift_prime(module: PersistenceModule) -> PersistenceModule:
    """The loops of the same complex over LIFT_PRIME."""
    return module if module.prime == LIFT_PRIME else _reduced_over_lift_prime(module)


class RationalCocycles:
    """The cocycles over LIFT_PRIME that are alive at one parameter, in order of death."""

    def __init__(self, module: PersistenceModule, at: float) -> None:
        lifted = over_lift_prime(module)
        self._cocycles = lifted.cocycles
        self._at = at
        self._alive = np.flatnonzero(lifted.bars.alive(at))
        self.deaths = lifted.bars.deaths[self._alive]

    def _table(self, edges: Ints) -> tuple[sparse.csr_array, Ints]:
        """Rows of values, and for each edge the signed rows that sum to its own."""
        starts, terms, ids = self._cocycles.annotate(edges, self._at)
        shape = len(starts) - 1, len(self._cocycles.bars)
        table = sparse.csr_array((terms[:, 1].astype(np.int64), terms[:, 0], starts), shape=shape)
        return table[:, self._alive], ids

    def on_cycles(self, cycles: list[Chain]) -> Ints:
        """A row for each integer cycle, and a column for each cocycle."""
        table, ids = self._table(np.vstack([cycle.simplices for cycle in cycles]))
        owners = np.repeat(np.arange(len(cycles)), [len(cycle.simplices) for cycle in cycles])
        factors = np.concatenate([cycle.coefficients for cycle in cycles])[:, None] * np.sign(ids)
        places = np.repeat(owners, ids.shape[1]), np.abs(ids).ravel()
        counts = sparse.csr_array((factors.ravel(), places), shape=(len(cycles), table.shape[0]))
        return (counts @ table).toarray() % LIFT_PRIME

    def on_edges(self, combination: Ints, edges: Ints) -> Ints:
        table, ids = self._table(edges)
        return (np.sign(ids) * (table @ combination)[np.abs(ids)]).sum(axis=1) % LIFT_PRIME


def _no_lift(module: PersistenceModule, position: int) -> NoIntegerLift:
    return NoIntegerLift(
        f"Bar {module.bars.index_of[position]} has no phase: its class over F{module.prime} has no "
        "integer lift. It is torsion, as the loop of a projective plane is, and no angle goes "
        f"around it. Fit with another prime, such as coeff={47 if module.prime != 47 else 43}, "
        "which leaves such bars out."
    )


def _dual_cocycles(
    module: PersistenceModule, position: int, cocycles: RationalCocycles, at: float
) -> dict[int, Ints]:
    """By position, combinations that are 1 on a bar's cycle and 0 on those of other living bars.

    They are fixed by the cycles, so no kernel's choice of basis shows in them. The bars that die
    before this one need no search for their cycles: cocycles that outlive them vanish there.
    """
    bars = module.bars

    def pairings(positions: list[int]) -> Ints:
        cycles = [lifted_cycle(module.bar_cycle(p), module.prime) for p in positions]
        return cocycles.on_cycles(cycles)

    seeing = np.flatnonzero(pairings([position])[0])
    if not len(seeing):
        raise _no_lift(module, position)
    # The two deaths differ only where there is torsion.
    birth, death = bars.births[position], bars.deaths[position]
    first_death = np.clip(cocycles.deaths[seeing[-1]], birth + FREE_SHARE * (death - birth), death)
    positions = np.flatnonzero(bars.alive(at) & (bars.deaths >= first_death)).tolist()
    duals = dual_combinations(pairings(positions) * (cocycles.deaths >= first_death))
    found = {positions[row]: combination for row, combination in duals.items()}
    if position not in found:
        raise _no_lift(module, position)
    return found


def _vertex_on_loop(cycle: Chain, residues: Ints, n_vertices: int) -> int:
    """A cycle can be several loops far apart. This is on one that the cocycle goes around."""
    labels = components(cycle.simplices, n_vertices)[cycle.simplices[:, 0]]
    totals = np.zeros(n_vertices, np.int64)
    np.add.at(totals, labels, residues * cycle.coefficients)
    return int(cycle.simplices[np.flatnonzero(totals[labels] % LIFT_PRIME)[0], 0])


def _part(module: PersistenceModule, position: int, band: Band, vertex: int) -> tuple[Mask, Mask]:
    births = module.bars.births
    lengths = module.observed_deaths(module.bars.deaths) - births
    # An edge that enters at a bar's birth lies on its loop.
    other_births = np.unique(births[lengths >= OTHER_LOOP_LENGTH * lengths[position]])
    starts = band.values.searchsorted(other_births, side="left")
    stops = band.values.searchsorted(other_births, side="right")
    closing = np.concatenate([np.arange(*ends) for ends in zip(starts, stops, strict=True)])
    closed_at = np.maximum(band.values[closing], births[position])
    on_others, n_vertices = band.simplices[closing, 0], module.complex.n_vertices
    return own_part(band.simplices, band.values, n_vertices, vertex, on_others, closed_at)


def _place_strays(complex: FilteredComplex, angles: Floats, is_stray: Mask, reach: float) -> None:
    strays, others = np.flatnonzero(is_stray), np.flatnonzero(~is_stray)
    step = max(1, BLOCK_CELLS // len(others))
    for start in range(0, len(strays), step):
        rows = strays[start : start + step, None]
        pairs = np.stack([np.minimum(rows, others), np.maximum(rows, others)], axis=-1)
        values = complex.values(pairs.reshape(-1, 2).astype(np.int32)).reshape(len(rows), -1)
        angles[rows[:, 0]] = from_neighbours(values, angles[others], reach)


def _is_hanging(angles: Floats, edges: Ints, on_cycle: Ints) -> Mask:
    """The vertices that gather at one angle, as those do that touch the loop at one place."""
    densities, is_known = np.zeros(len(angles)), ~np.isnan(angles)
    densities[is_known] = angular_density(angles[is_known])
    densities[on_cycle] = 0
    if densities.max() <= PEAK_DENSITY:
        return densities > PEAK_DENSITY
    steps, ends = np.abs(signed(np.diff(angles[edges]))), edges.ravel()
    degrees = np.maximum(np.bincount(ends, minlength=len(angles)), 1)
    paces = np.bincount(ends, np.repeat(steps, 2), len(angles)) / degrees
    usual = np.median(paces[on_cycle[is_known[on_cycle]]])
    return (densities > PEAK_DENSITY) & (
        paces < usual * np.interp(densities, (PEAK_DENSITY, PEAK_DENSITY**2), SLOW)
    )


def _phase_at(module: PersistenceModule, position: int, at: float) -> Phase | None:
    """None where no integer cocycle goes just once around the bar's cycle.

    That happens once the strands of a multiply wound loop touch, and make it a multiple of another.
    """
    complex, bars = module.complex, module.bars
    n_vertices = complex.n_vertices
    on_cycle, work = module.bar_cycle(position).simplices, f"A phase on {n_vertices} points"
    band = edges_around(complex, at, on_cycle, bars.births, BYTES_PER_EDGE, work)
    cocycles = RationalCocycles(module, at)
    duals = _dual_cocycles(module, position, cocycles, at)

    cycle = lifted_cycle(module.bar_cycle(position), module.prime)
    vertex = _vertex_on_loop(cycle, cocycles.on_edges(duals[position], cycle.simplices), n_vertices)
    is_own, is_stray = _part(module, position, band, vertex)
    edges, lengths = band.simplices, band.values
    if not is_own.all():
        is_inside = is_own[edges[:, 0]] & is_own[edges[:, 1]]
        edges, lengths = edges[is_inside], lengths[is_inside]

    other_bars = [
        other
        for other in sorted(duals, key=bars.index_of.__getitem__)
        if other != position and is_own[module.bar_cycle(other).simplices].all()
    ]
    forest = Forest(edges, n_vertices)
    lifts = {}
    # By position, so that bars whose deaths tie share out their forms in the same way.
    for member in sorted([position, *other_bars[:MOST_OTHER_BARS]]):
        lift = integer_cocycle(edges, cocycles.on_edges(duals[member], edges), forest)
        if lift is not None:
            lifts[member] = lift
    if position not in lifts:
        return None

    graph = WeightedGraph.of(edges, lengths, n_vertices)
    functions = [graph.smooth(lift) for lift in lifts.values()]
    factors = np.ones(1)
    if len(lifts) > 1:
        gram = graph.gram_matrix(list(lifts.values()), functions)
        factors = unmixed(gram, bars.deaths[list(lifts)])[list(lifts).index(position)]
    cocycle = factors.astype(np.int32) @ np.array(list(lifts.values()))
    turns = graph.evened(cocycle, factors @ np.array(functions), lengths)

    angles = np.where(is_own, TURN * turns, np.nan)
    is_hanging = _is_hanging(angles, edges, np.unique(cycle.simplices))
    on_loop = np.where(is_hanging, np.nan, angles)
    _place_strays(complex, on_loop, is_stray, REACH * at)
    frame = own_frame(on_loop)
    with_hanging = frame(np.where(is_hanging, angles, on_loop)) if is_hanging.any() else None
    return Phase(frame(on_loop), at, with_hanging)


@recorded("phase")
def _phase(module: PersistenceModule, position: int) -> tuple:
    for share in SHARES_OF_LIFE:
        if phase := _phase_at(module, position, during_life(module, position, share)):
            return tuple(phase)
    raise _no_lift(module, position)


def bar_phase(module: PersistenceModule, position: int) -> Phase:
    """The bar's harmonic phase. Pickles keep it."""
    require_loops(module.dimension, "A phase")
    return Phase(*_phase(module, int(position)))
