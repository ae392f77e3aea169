"""Every answer of an `Extension` against the oracle's."""

import itertools
import math

import numpy as np

from ..homology.checks import as_chain, assert_same_set, decomposition, frozen, probes
from ..oracle import linear
from ..oracle.bases import in_all_bases
from ..oracle.complexes import Filtered, sparse
from ..oracle.extensions import COMPLETION, Dowker, Extensions


def death_of(representation, basis, level):
    return max((basis.bars[bar][1] for bar in dict(representation)), default=level)


def dense(representations, n_bars):
    rows = [[dict(r).get(bar, 0) for bar in range(n_bars)] for r in representations]
    return np.array(rows, np.int64).reshape(len(rows), n_bars)


def assert_baseline_and_offsets(answer, members, basis, level):
    """The baseline dies first, and the offsets are a basis of all that can be added to members."""
    p, n = basis.p, len(basis.bars)
    assert frozen(answer.baseline) in members
    assert death_of(answer.baseline, basis, level) == min(
        death_of(member, basis, level) for member in members
    )
    offsets = dense(answer.offsets, n)
    assert linear.rank(offsets, p) == len(offsets)
    sums = dense([answer.baseline], n) + linear.all_vectors(len(offsets), p) @ offsets
    assert {sparse(range(n), row) for row in (sums % p).tolist()} <= members


def n_offsets(expected, level):
    """The dimension of the extensions of the classes that may be added to those extended."""
    source, p = expected.source, expected.p
    n = len(source.bars)
    classes = set(map(tuple, dense(expected.classes, n).tolist()))
    rows = np.array(sorted(classes))
    neutral = [
        sparse(range(n), step.tolist())
        for step in (rows - rows[0]) % p
        if all(tuple(row) in classes for row in ((rows + step) % p).tolist())
    ]
    zeros = Extensions(source, expected.psi, neutral, expected.target)
    return round(math.log(len(zeros.at(level)), p))


def assert_first_answer(extension, expected):
    """What an estimator shows: psi, birth, baseline, offsets, partner, death and cycle."""
    source, target, birth = expected.source, expected.target, expected.birth
    assert source.filtered.at(extension.psi) == source.filtered.at(expected.psi)
    assert extension.birth == birth
    assert extension.exists == (birth < math.inf)
    if not extension.exists:
        assert (extension.baseline, extension.offsets, extension.partner) == ({}, [], None)
        assert (extension.death, extension.lifetime, len(extension.cycle)) == (math.inf, 0, 0)
        return
    members = expected.at(birth)
    assert_same_set(extension.at(birth), members, extension.target)
    assert_baseline_and_offsets(extension, members, target, birth)
    assert len(extension.offsets) == n_offsets(expected, birth)
    assert extension.death == death_of(extension.baseline, target, birth)
    assert extension.lifetime == extension.death - birth
    if extension.baseline:
        assert extension.partner in extension.baseline
        assert target.bars[extension.partner][1] == extension.death
    else:
        assert extension.partner is None
    cycle = as_chain(extension.cycle, target.p)
    assert source.representation(cycle, expected.psi) in expected.classes
    assert target.representation(cycle, birth) == frozen(extension.baseline)


def assert_paper_sets(extension, expected):
    """p_Y, and the cycle and bar extensions over it."""
    barcode = extension.target
    assert extension.parameters.tolist() == expected.parameters
    pairs, lazy = expected.cycle_extensions(), extension.cycle_extensions()
    assert sorted((level, frozen(y)) for level, y in lazy) == sorted(pairs)
    assert lazy.count() == len(pairs)
    rng = np.random.default_rng(0)
    for level in expected.parameters[:2]:
        for y in probes({y for _, y in pairs}, len(barcode), barcode.coeff, rng):
            assert ((level, dict(y)) in lazy) == ((level, y) in pairs)
    assert_same_set(extension.bar_extensions(), expected.bar_extensions(), barcode)


def assert_every_level(extension, expected):
    """E_l and R_l throughout, the parameters at which E_l changes, and the auxiliary barcode."""
    target, auxiliary = expected.target, extension.auxiliary_barcode
    assert sorted(map(tuple, np.asarray(auxiliary).tolist())) == expected.auxiliary_barcode
    shared = {s: v for s, v in expected.auxiliary.values.items() if v < COMPLETION}
    shared = decomposition(auxiliary, Filtered(shared, auxiliary.dimension, auxiliary.coeff))

    levels = target.filtered.levels
    levels = [levels[0] - 1, *levels, levels[-1] + 1]
    answers = [(expected.at(level), len(expected.restrictions(level))) for level in levels]
    changes = []
    for (before, level), (old, new) in zip(
        itertools.pairwise(levels), itertools.pairwise(answers), strict=True
    ):
        members = new[0]
        if members != old[0]:
            changes.append(level)
        if new == old and level != levels[-1]:
            assert set(map(frozen, extension.at(level))) == members
            continue
        # The middle of two neighbouring floats can be rounded to the upper one.
        between = min((before + level) / 2, math.nextafter(level, -math.inf))
        assert set(map(frozen, extension.at(between))) == old[0]
        classes = extension.at(level)
        assert_same_set(classes, members, extension.target)
        assert bool(classes) == bool(members)
        if members:
            assert_baseline_and_offsets(classes, members, target, level)
        else:
            assert classes.baseline is None
        restrictions = set(shared.name(expected.restrictions(level), level))
        assert_same_set(extension.restrictions(level), restrictions, auxiliary)
        everywhere = in_all_bases(target, members, level)
        assert_same_set(extension.bar_extensions(level), everywhere, extension.target)
    assert extension.changes.tolist() == changes


def assert_whole_answer(extension, expected):
    assert_first_answer(extension, expected)
    assert_paper_sets(extension, expected)
    assert_every_level(extension, expected)


def analogy(views, cross, x, y):
    """The oracle's Dowker duality, and its decompositions of X and Y, for these barcodes."""
    rows, columns, x, y = (
        decomposition(barcode, view.filtered)
        for barcode, view in zip((cross, cross.dual, x, y), views, strict=True)
    )
    return Dowker(views[0].data, rows, columns), x, y


def assert_routes(match, expected):
    """Algorithm 6's whole result, and each way through the witness complex."""
    assert len(match.routes) == len(expected)
    for route, extensions in zip(match.routes, expected.values(), strict=True):
        assert set(route.cross_bars) == {bar for sigma in extensions.classes for bar, _ in sigma}
        assert_first_answer(route.extension, extensions)
        assert route.extension.parameters.tolist() == extensions.parameters
    union = set().union(*(extensions.bar_extensions() for extensions in expected.values()))
    assert_same_set(match.bar_extensions(), union, (match.to_x or match.to_y).target)


def assert_onward(match, inward, dowker, far):
    """A feature-centric match goes on with the classes at l0 that die first, or not at all."""
    onward, first = match.to_x or match.to_y, inward.at(inward.birth) if inward.births else {()}
    if () in first:
        assert not onward.exists
        assert (match.cross_bar, onward.partner, len(onward.cycle)) == (None, None, 0)
        return
    ends = [dowker.at_death(sigma, inward.birth) for sigma in first]
    death = min(ends)[0]
    psi = dowker.columns.filtered.before(death)
    classes = {sigma for end, sigma in ends if end == death}
    assert_first_answer(onward, Extensions(dowker.columns, psi, classes, far))
