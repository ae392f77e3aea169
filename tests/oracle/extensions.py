"""Persistent extension (section 4) and analogous bars (section 5)."""

import functools
import math
import sys

import numpy as np

from . import linear
from .bases import in_all_bases, terminal_classes
from .complexes import Filtered, combine
from .dowker import dual

# The paper's Y ends as a full simplex. Any other is completed at this level, after all its own.
COMPLETION = sys.float_info.max


@functools.lru_cache(maxsize=64)
def _auxiliary(simplices, y):
    filtered = Filtered({s: y.values.get(s, COMPLETION) for s in simplices}, y.k, y.p)
    return filtered, filtered.barcode()


class Extensions:
    """Algorithms 1 and 5, for some classes of `source` at psi, given as bar representations.

    For several classes, each answer is the union of theirs, over the union of their p_Y.
    """

    def __init__(self, source, psi, classes, target):
        self.source, self.psi, self.classes, self.target = source, psi, set(classes), target
        self.p = source.p
        self.auxiliary, bars = _auxiliary(source.filtered.at(psi), target.filtered)
        self.auxiliary_barcode = sorted(
            (birth, math.inf if death == COMPLETION else death)
            for birth, death in bars
            if birth < COMPLETION
        )
        self._tried = {}
        # Each class's l0. A class that never extends has none.
        self.births = {}
        for level in target.filtered.levels:
            for tau in self.classes.intersection(self._chi(level)[1]):
                self.births.setdefault(tau, level)
        self.birth = min(self.births.values(), default=math.inf)
        omega = {birth for birth, death in bars if self.birth < birth < death < math.inf}
        self.parameters = sorted(omega.union(self.births.values()))

    def _chi(self, level):
        """Every class of the intersection, and what each is in the source."""
        group = self.auxiliary.homology(level)
        if group not in self._tried:
            every = linear.all_vectors(group.rank, self.p)
            chi = group.map_to(self.source.filtered.homology(self.psi))
            self._tried[group] = every, self.source.name(every @ chi % self.p, self.psi)
        return self._tried[group]

    def restrictions(self, level):
        """R_l, as classes of the intersection."""
        every, images = self._chi(level)
        return every[np.array([image in self.classes for image in images])]

    def at(self, level):
        """E_l, as bar representations in the target's decomposition."""
        upsilon = self.auxiliary.homology(level).map_to(self.target.filtered.homology(level))
        return set(self.target.name(self.restrictions(level) @ upsilon % self.p, level))

    def cycle_extensions(self):
        return {(level, y) for level in self.parameters for y in self.at(level)}

    def bar_extensions(self):
        return union(in_all_bases(self.target, self.at(v), v) for v in self.parameters)


def of_bar(source, bar, target, psi=None):
    """Algorithms 2 to 4."""
    if psi is None:
        psi = source.filtered.before(source.bars[bar][1])
    return Extensions(source, psi, terminal_classes(source, bar, psi), target)


class Dowker:
    """Decompositions of the witness complexes on the rows and on the columns of `cross`."""

    def __init__(self, cross, rows, columns):
        self.cross, self.rows, self.columns = cross, rows, columns
        self._duals = {}

    def transposed(self):
        return Dowker(self.cross.T, self.columns, self.rows)

    def dual(self, representation):
        """A cycle on the columns that is dual to a class on the rows."""
        terms = dict(representation)
        for bar in terms.keys() - self._duals.keys():
            cycle, birth = self.rows.cycles[bar], self.rows.bars[bar][0]
            self._duals[bar] = dual(cycle, self.cross, self.columns.filtered, birth)
        return combine(terms.values(), [self._duals[bar] for bar in terms], self.rows.p)

    def at_death(self, sigma, level):
        """Steps 2 and 3a of Algorithm 6: the death of a class's dual, and the dual just before."""
        cycle = self.dual(sigma)
        death = self.columns.death(cycle, level)
        return death, self.columns.representation(cycle, self.columns.filtered.before(death))


def feature_centric(inward, dowker, far):
    """Algorithm 6 after step 1, which is `inward`: for each death, the extensions into `far`."""
    first_seen = {}
    for level in dowker.rows.filtered.levels:
        for sigma in inward.at(level) - {()}:
            first_seen.setdefault(sigma, level)
    by_death = {}
    for sigma, level in first_seen.items():
        death, last = dowker.at_death(sigma, level)
        by_death.setdefault(death, set()).add(last)
    return {
        death: Extensions(dowker.columns, dowker.columns.filtered.before(death), classes, far)
        for death, classes in sorted(by_death.items())
    }


def similarity_centric(bar, dowker, x, y, psi=None):
    """Algorithm 7. The dual bar is the one that Dowker's isomorphism gives, not a look-alike."""
    birth = dowker.rows.bars[bar][0]
    ((dual_bar, _),) = dowker.columns.representation(dowker.dual({bar: 1}), birth)
    return of_bar(dowker.rows, bar, x, psi), of_bar(dowker.columns, dual_bar, y, psi)


def union(sets):
    return set().union(*sets)
