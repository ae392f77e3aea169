"""Sets of classes over all interval decompositions: the paper's bar extensions."""

from collections.abc import Callable, Iterable, Iterator

from .._persistence.class_sets import CosetUnion, Orbit
from .._persistence.vectors import Span, combination
from .._runtime.parallel import checkpoint
from .._types import Vector


def _avoids_zero(rows: list[Vector], groups: list[range], prime: int) -> bool:
    """Whether a combination of echelon rows, highest first, is non-zero on each group of keys."""
    support = set().union(*rows)
    if any(support.isdisjoint(group) for group in groups):
        return False
    if len(groups) <= prime:
        # The combinations that vanish on a group are a proper subspace, and a vector space over
        # this field is not the union of so few of those.
        return True
    # Otherwise search the rows' factors, depth first.
    next_pivots = [max(row) for row in rows] + [-1]
    waiting: list[tuple[int, Vector]] = [(0, {})]
    while waiting:
        checkpoint()
        depth, total = waiting.pop()
        # The rows still to come leave the keys above their pivots as they are.
        if any(g.start > next_pivots[depth] and total.keys().isdisjoint(g) for g in groups):
            continue
        if depth == len(rows):
            return True
        waiting += [
            (depth + 1, combination([total, rows[depth]], [1, factor], prime))
            for factor in range(prime)
        ]
    return False


def meets_orbit(classes: CosetUnion, vector: Vector) -> bool:
    """Whether some interval decomposition writes some member of `classes` as `vector`.

    That member must lie in the vector's orbit: be non-zero on each of its blocks, and zero on every
    bar that is neither in a block nor free. Being zero is a linear condition, which elimination
    imposes. `_avoids_zero` settles the rest.
    """
    module = classes.module
    if not classes.generators or not module.bars.alive(classes.at)[list(vector)].all():
        return False
    orbit = Orbit.of(module, vector, classes.at)
    # New keys, from the lowest: the generators' factors, each block, the bars that must be zero.
    groups = [range(len(classes.generators))]
    block_keys: dict[int, int] = {}
    for block in orbit.blocks:
        groups.append(range(groups[-1].stop, groups[-1].stop + len(block)))
        block_keys.update(zip(block, groups[-1], strict=True))
    first_forbidden, free = groups[-1].stop, set(orbit.free)

    def rekeyed(row: Vector) -> Vector:
        counted = (bar for bar in row if bar not in free)
        return {block_keys.get(bar, first_forbidden + bar): row[bar] for bar in counted}

    span = Span(module.prime, map(rekeyed, classes.offsets))
    for number, generator in enumerate(classes.generators):
        span.add(rekeyed(generator) | {number: 1})
    return _avoids_zero([row for row in span if max(row) < first_forbidden], groups, module.prime)


def _distinct_orbits(
    sets: Iterable[CosetUnion], members_of: Callable[[CosetUnion], Iterator[Vector]]
) -> Iterator[tuple[Orbit, list[Orbit]]]:
    """Each orbit that adds something, and the earlier ones that share its maximal bars."""
    seen: dict[tuple[tuple[int, ...], ...], list[Orbit]] = {}
    for classes in sets:
        for vector in members_of(classes):
            orbit = Orbit.of(classes.module, vector, classes.at)
            earlier = seen.setdefault(tuple(orbit.blocks), [])
            if not any(set(orbit.free) <= set(other.free) for other in earlier):
                yield orbit, earlier.copy()
                earlier.append(orbit)


def count_representations(sets: Iterable[CosetUnion]) -> int:
    """The size of the union of the orbits of all the sets' members."""
    # Orbits with the same maximal bars are nested, since the bars below only die.
    return sum(
        orbit.count() - max((other.count() for other in earlier), default=0)
        for orbit, earlier in _distinct_orbits(sets, CosetUnion.members_in_cocycle_basis)
    )


def representations(sets: Iterable[CosetUnion]) -> Iterator[dict[int, int]]:
    """That union's members, each once, in the user's numbering."""
    for orbit, earlier in _distinct_orbits(sets, CosetUnion.members):
        for member in orbit.members():
            if not any(other.contains(member) for other in earlier):
                yield orbit.module.bars.by_index(member)
