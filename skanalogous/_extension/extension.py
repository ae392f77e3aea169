"""The extension of a set of classes into another complex: the core of an `Extension`."""

import math
from itertools import pairwise

import numpy as np

from .._persistence.bands import joined
from .._persistence.chains import Chain, collected, stored_chain
from .._persistence.class_sets import CosetUnion
from .._persistence.cycle_search import ClassConstraint, LoopFinder, earliest_cycle, loop_in_steps
from .._persistence.edges import first_edge_at, held_edges
from .._persistence.module import PersistenceModule
from .._persistence.size import BYTES_PER_HELD_EDGE, BYTES_PER_PAIR
from .._persistence.surfaces import surface_of_class
from .._persistence.vectors import Span, combination, restricted
from .._runtime.storage import Studied, is_known, lazy, remembered, supply
from .._types import Floats, Ints, Vector
from .relation import Image, RelationHistory, first_image, image_at
from .source_classes import SourceClasses


class ClassExtension(Studied):
    """What source classes become in `target`, from the paper's l0, here `birth`, on.

    `partner` is the position of the baseline's last-dying bar, and None for an empty baseline.
    Like `birth` and `n_offsets`, it depends on no basis.
    """

    def __init__(
        self,
        classes: SourceClasses,
        target: PersistenceModule,
        birth: float,
        partner: int | None,
        n_offsets: int,
    ) -> None:
        self.classes = classes
        self.target = target
        self.birth = birth
        self.partner = partner
        self.n_offsets = n_offsets
        classes.module.complex.keep_exact([classes.psi])
        target.complex.keep_exact([birth])

    @classmethod
    def of(cls, classes: SourceClasses, target: PersistenceModule) -> "ClassExtension":
        """Run the extension."""
        image = first_image(classes, target)
        partner = max(image.reached[0].image, default=None) if image.reached else None
        extension = cls(classes, target, image.at, partner, len(image.offset_pivots))
        supply(extension, image=image)
        return extension

    @property
    def source(self) -> PersistenceModule:
        return self.classes.module

    @property
    def exists(self) -> bool:
        return self.birth < math.inf

    @property
    def death(self) -> float:
        """The partner's, or `birth` where there is none."""
        return self.birth if self.partner is None else float(self.target.bars.deaths[self.partner])

    @property
    def lifetime(self) -> float:
        return 0.0 if self.partner is None else self.death - self.birth

    @lazy
    def image(self) -> Image:
        """At `birth`."""
        return first_image(self.classes, self.target)

    @property
    def target_class(self) -> Vector:
        """The baseline, up to offsets."""
        return {} if self.partner is None else self.image.reached[0].image

    @property
    def source_class(self) -> Vector:
        """The member of `classes` that the baseline comes from, up to what is free."""
        is_chosen = self.exists and len(self.classes.generators) > 1
        return self.classes.combined(self.image.reached[0].factors if is_chosen else {0: 1})

    @remembered
    def baseline(self) -> Vector:
        """In the cycle basis."""
        return {} if self.partner is None else self.at(self.birth).baseline() or {}

    @remembered
    def offsets(self) -> list[Vector]:
        """In the cycle basis."""
        return self.at(self.birth).canonical_offsets() if self.n_offsets else []

    @remembered
    def cycle(self) -> tuple[Ints, Ints]:
        """On the user's rows, a cycle with `source_class` there and the baseline here."""
        chain = self._find_cycle() if self.exists else self.target.sum_of_cycles({})
        return stored_chain(self.target.complex, collected(*chain, self.target.prime))

    @remembered
    def source_cycle(self) -> tuple[Ints, Ints]:
        """On the user's rows, the sum of bars' cycles that stands for `source_class`."""
        bars = self.source.basis.to_cycle_basis(self.source_class, self.classes.counted)
        return stored_chain(self.source.complex, self.source.sum_of_cycles(bars))

    @lazy
    def history(self) -> RelationHistory:
        return RelationHistory(self.classes, self.target, self.birth)

    @remembered
    def changes(self) -> Floats:
        """The parameters at which a further class comes in, or a bar in the answer dies."""
        if not self.exists:
            return np.empty(0)
        history, bars = self.history, self.target.bars
        deaths: set[float] = set()
        for time, pair in zip(np.maximum(history.times, self.birth), history.pairs, strict=True):
            involved = self.target.basis.to_cycle_basis(pair.image, bars.alive(time))
            deaths.update(bars.deaths[list(involved)].tolist())
        candidates = {self.birth, *history.growth_times().tolist(), *deaths}
        changes = sorted(at for at in candidates if self.birth <= at < math.inf)
        if len(self.classes.generators) > 1:
            # One of several classes may arrive with only what the others have reached already.
            counts = [0, *(self.at(at).count() for at in changes)]
            grows = [before != after for before, after in pairwise(counts)]
            changes = [at for at, grew in zip(changes, grows, strict=True) if grew or at in deaths]
        self.target.complex.keep_exact(changes)
        return np.array(changes)

    @lazy
    def auxiliary(self) -> PersistenceModule:
        """Of the intersection."""
        intersection = self.classes.intersection_with(self.target)
        n, ranked = intersection.n_vertices, [self.source.complex, self.target.complex]
        n_bytes = sum(
            BYTES_PER_PAIR * n * n + BYTES_PER_HELD_EDGE * complex.count_edges(math.inf)
            for complex in ranked
            if complex.space is not None
            and self.target.dimension
            and not is_known(complex, "ranks")
        )
        if n_bytes:
            work = f"The auxiliary filtration of {n} points, made dense,"
            self.target.complex.require_room(n_bytes, work)
        return PersistenceModule.of(intersection, self.target.dimension, self.target.prime)

    @remembered
    def parameters(self) -> Floats:
        """The paper's p_Y: `birth`, and the later births of further restrictions."""
        if not self.exists:
            return np.empty(0)
        bars = self.auxiliary.bars
        # These add something for several terminal classes, or a target that stays incomplete.
        growth = RelationHistory(self.classes, self.auxiliary, self.birth).growth_times()
        found = np.concatenate([[self.birth], bars.births[bars.deaths < np.inf], growth])
        self.target.complex.keep_exact(found)
        return np.unique(np.maximum(found, self.birth))

    def at(self, parameter: float, module: PersistenceModule | None = None) -> CosetUnion:
        """The paper's E_l; or in the module `auxiliary`, its R_l."""
        module = self.target if module is None else module
        if parameter < self.birth or not self.exists:
            image = Image.without_offsets(parameter)
        elif parameter == self.birth and module is self.target:
            image = self.image
        else:
            image = image_at(self.classes, module, parameter)
        generators = [pair.image for pair in image.reached]
        return CosetUnion(module, image.at, generators, image.offsets, self.classes.scalable)

    def _has_source_class(self, cycle: Chain) -> bool:
        classes, prime = self.classes, self.source.prime
        found = restricted(self.source.cocycles.evaluate(cycle, classes.psi), classes.counted)
        difference = combination([found, self.source_class], [1, -1], prime)
        return not Span(prime, classes.free).reduce(difference)

    def _find_cycle(self) -> Chain:
        classes, target, birth = self.classes, self.target, self.birth
        intersection = classes.intersection_with(target)

        # A single bar's own cycle often serves, and a reader then sees one loop throughout.
        if len(self.baseline) == 1:
            cycle = target.sum_of_cycles(self.baseline)
            if intersection.contains(cycle.simplices, birth).all() and self._has_source_class(
                cycle
            ):
                return cycle

        def constrain(simplices: Ints) -> list[ClassConstraint]:
            in_source = ClassConstraint(
                self.source.cocycles.annotate(simplices, classes.psi),
                classes.counted,
                self.source_class,
                classes.free,
            )
            in_target = ClassConstraint(
                target.cocycles.annotate(simplices, birth),
                target.bars.alive(birth),
                target.basis.to_cocycle_basis(self.baseline, birth),
            )
            return [in_source, in_target]

        if target.dimension == 2 and target.basis.seeks_surfaces:
            return surface_of_class(intersection, birth, constrain, target.prime)
        if target.dimension == 1:
            if (held := held_edges(intersection, birth)) is not None:
                return LoopFinder(intersection, held, target.prime).find(birth, constrain(held[0]))
            first = first_edge_at(intersection, birth)
            return loop_in_steps(intersection, birth, first, constrain, target.prime)
        present = joined(intersection.bands(target.dimension, birth), target.dimension)
        constraints = constrain(present.simplices)
        return earliest_cycle(present.simplices, constraints, target.prime, intersection.n_vertices)
