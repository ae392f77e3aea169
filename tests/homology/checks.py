"""Between the package's objects and the oracle's."""

import itertools

import numpy as np

from skanalogous import Cycle

from ..oracle.complexes import Decomposition, boundary, combine

N_PROBES = 6


def as_chain(cycle, p):
    simplices = list(map(tuple, cycle.simplices.tolist()))
    assert all(list(simplex) == sorted(set(simplex)) for simplex in simplices)
    assert len(set(simplices)) == len(simplices)
    assert (cycle.coefficients % p).all()
    return dict(zip(simplices, (cycle.coefficients % p).tolist(), strict=True))


def as_cycle(chain, dimension):
    return Cycle(np.array(list(chain), int).reshape(-1, dimension + 1), list(chain.values()))


def frozen(representation):
    return tuple(sorted(representation.items()))


def decomposition(barcode, filtered):
    """The barcode's own cycles, once the oracle has found them an interval decomposition."""
    cycles = [as_chain(barcode.cycle(bar), barcode.coeff) for bar in range(len(barcode))]
    return Decomposition(filtered, np.asarray(barcode), cycles)


def probes(members, n_bars, p, rng):
    """Some members, their nearest neighbours, zero, and vectors at random."""
    members = sorted(members)
    chosen = [members[i] for i in rng.permutation(len(members))[:N_PROBES]]
    found = {(), *chosen}
    for member in [*chosen, *[()] * N_PROBES] if n_bars else []:
        changed = dict(member)
        for bar in rng.integers(n_bars, size=1 if member else 3).tolist():
            changed[bar] = (changed.get(bar, 0) + int(rng.integers(1, p))) % p
        found.add(frozen({bar: c for bar, c in changed.items() if c}))
    return found


def assert_same_set(lazy, expected, barcode):
    """Iteration without repeats, the count, and membership."""
    listed = list(map(frozen, itertools.islice(lazy, len(expected) + 1)))
    assert set(listed) == expected
    assert len(listed) == len(expected)
    assert lazy.count() == len(expected)
    rng = np.random.default_rng(len(expected))
    for probe in probes(expected, len(barcode), barcode.coeff, rng):
        assert (dict(probe) in lazy) == (probe in expected)
    assert {len(barcode): 1} not in lazy


def random_class(basis, rng):
    """A level, and a non-zero combination of the bars alive there."""
    level = float(rng.choice([v for v in basis.filtered.levels if basis.alive(v)]))
    alive = basis.alive(level)
    bars = rng.permutation(alive)[: rng.integers(1, len(alive) + 1)]
    return level, {bar: int(rng.integers(1, basis.p)) for bar in sorted(bars.tolist())}


def disguised(basis, combination, level, rng):
    """A cycle of that class: the bars' own cycles, plus those of dead bars and boundaries."""
    filtered = basis.filtered
    tops = [s for s in sorted(filtered.at(level)) if len(s) == filtered.k + 2]
    extras = [boundary({tops[i]: 1}, basis.p) for i in rng.permutation(len(tops))[:3]]
    extras += [c for c, (_, death) in zip(basis.cycles, basis.bars, strict=True) if death <= level]
    factors = [1, *rng.integers(basis.p, size=len(extras))]
    return combine(factors, [basis.cycle(combination), *extras], basis.p)
