"""The result of extending a class or a bar into another filtration."""

import math

import numpy as np

from .._input.options import check_number
from .._runtime.storage import Stored, lazy
from .._types import Floats, Vector
from ..homology import Barcode, ClassSet, Cycle
from ..homology._bands import joined
from ..homology._chains import Chain, user_cycle
from ..homology._representatives import Demand, LoopFinder, solve
from ..homology._vectors import Span, combination, restricted
from ._relation import Classes, History, Image, first_image, image_at
from ._sets import BarExtensions, CycleExtensions


class Extension(Stored):
    """What a class of one filtration, the source, becomes in another, the target.

    The class is taken at the source's parameter `psi`. From the target's parameter `birth` on,
    some cycles of that class lie in the target too. Their classes there are `baseline` plus any
    sum of `offsets`. Get one from a `Match`, `extend_bar` or `extend_class`.

    Attributes
    ----------
    source, target : Barcode
    psi : float
    birth : float
        The paper's l0; inf where there is no extension at all.
    """

    def __init__(self, classes: Classes, target: Barcode) -> None:
        self.source, self.target, self.psi = classes.barcode, target, classes.psi
        self._classes, self._image = classes, first_image(classes, target)
        self.birth = self._image.at

    @property
    def exists(self) -> bool:
        """Whether the target ever holds a cycle of the class.

        It does unless it lacks some simplices for good, or nothing was left to extend.
        """
        return bool(self._image.reached)

    @property
    def partner(self) -> int | None:
        """The baseline's last-dying bar, or None where the baseline is empty."""
        return int(self.target._bar[max(self._class)]) if self._class else None

    @property
    def death(self) -> float:
        """The partner's death, or `birth` where there is none."""
        return float(self.target._deaths[max(self._class)]) if self._class else self.birth

    @property
    def lifetime(self) -> float:
        """``death - birth``, and 0 where there is no partner."""
        return self.death - self.birth if self._class else 0.0

    @lazy
    def baseline(self) -> dict[int, int]:
        """Of the classes at `birth`, the first to die, as ``{bar: coefficient}``.

        It is empty where the class is lost.
        """
        return self._class_set(self._image).baseline or {} if self._class else {}

    @lazy
    def offsets(self) -> list[dict[int, int]]:
        """A basis of the classes that can be added to `baseline` at `birth`."""
        return self._class_set(self._image).offsets

    @lazy
    def cycle(self) -> Cycle:
        """A cycle with the extended class in the source and the class `baseline` in the target.

        It has no simplices where there is no extension.
        """
        chain = self._find_chain() if self.exists else self.target._chain({})
        return user_cycle(self.target.filtration, *chain, self.target.coeff)

    @lazy
    def changes(self) -> Floats:
        """The parameters, from `birth` on, between which `at` gives the same answer.

        They are those at which a further class comes in, or a bar in the answer dies.
        """
        if not self.exists:
            return np.empty(0)
        history, target = self._history, self.target
        deaths: set[float] = set()
        for time, row in zip(np.maximum(history.times, self.birth), history.rows, strict=True):
            image = restricted(
                {k: c for k, c in row.items() if k < len(target)}, target._alive(time)
            )
            deaths.update(target._deaths[list(target._basis.from_cocycles(image, time))].tolist())
        found = {self.birth, *history.growth().tolist(), *deaths}
        changes = sorted(at for at in found if self.birth <= at < math.inf)
        if len(self._classes.heads) == 1:
            return np.array(changes)
        # One of several classes may arrive with only what the others have reached already.
        counts = [0, *(self.at(at).count() for at in changes)]
        return np.array(
            [at for i, at in enumerate(changes) if at in deaths or counts[i] != counts[i + 1]]
        )

    @lazy
    def auxiliary_barcode(self) -> Barcode:
        """The barcode of the part of the target that lies in the source at `psi`.

        It takes a general reduction, which suits some hundreds of points.
        """
        shared = self._classes.shared_with(self.target)
        return shared.barcode(self.target.dimension, self.target.coeff)

    @lazy
    def parameters(self) -> Floats:
        """The paper's p_Y: `birth`, and the later births of further restrictions."""
        if not self.exists:
            return np.empty(0)
        auxiliary = self.auxiliary_barcode
        found = [
            auxiliary.births[auxiliary.deaths < np.inf],
            # These add something for several terminal classes, or a target that stays incomplete.
            History(self._classes, auxiliary, self.birth).growth(),
        ]
        return np.unique(np.maximum(np.concatenate([[self.birth], *found]), self.birth))

    def at(self, parameter: float) -> ClassSet:
        """The cycle extensions at any parameter of the target: the paper's E_l.

        Parameters
        ----------
        parameter : float

        Returns
        -------
        ClassSet
            With its own ``baseline`` and ``offsets``. It is empty before `birth`.
        """
        return self._classes_in(self.target, parameter)

    def restrictions(self, parameter: float) -> ClassSet:
        """The classes of the intersection that become the extended class: the paper's R_l.

        Parameters
        ----------
        parameter : float

        Returns
        -------
        ClassSet
            In the bars of `auxiliary_barcode`.
        """
        return self._classes_in(self.auxiliary_barcode, parameter)

    def cycle_extensions(self) -> CycleExtensions:
        """The cycle extensions at all `parameters`: the result of Algorithms 1 and 4."""
        return CycleExtensions(self)

    def bar_extensions(self, parameter: float | None = None) -> BarExtensions:
        """The cycle extensions in every basis: the result of Algorithms 2, 3 and 5.

        Parameters
        ----------
        parameter : float, optional
            Only at this parameter of the target, rather than at all `parameters`.

        Returns
        -------
        BarExtensions
        """
        at = None if parameter is None else check_number(parameter, "parameter")
        return BarExtensions([(self, at)])

    def __repr__(self) -> str:
        if not self.exists:
            return f"<Extension from psi={self.psi:.4g}: none exists>"
        return (
            f"<Extension from psi={self.psi:.4g}: birth={self.birth:.4g}, death={self.death:.4g}, "
            f"partner={self.partner}, {len(self._image.pivots)} offsets>"
        )

    @property
    def _class(self) -> Vector:
        """The baseline up to offsets, in the cocycles' basis."""
        return self._image.reached[0][1] if self.exists else {}

    @property
    def _head(self) -> Vector:
        """The source class that the baseline comes from, up to what is free."""
        factors = self._image.reached[0][0] if self.exists else {0: 1}
        heads = (self._classes.heads[i] for i in factors)
        return combination(heads, factors.values(), self.source.coeff)

    @property
    def _prominence(self) -> float:
        """What a target bar from `birth` to `death` would have."""
        if not self._class:
            return 0.0
        return float(self.target._prominence(np.array([self.birth]), np.array([self.death]))[0])

    @lazy
    def _history(self) -> History:
        return History(self._classes, self.target, self.birth)

    def _class_set(self, image: Image, barcode: Barcode | None = None) -> ClassSet:
        heads = [vector for _, vector in image.reached]
        barcode = self.target if barcode is None else barcode
        return ClassSet(barcode, image.at, heads, image.offsets, self._classes.scalable)

    def _classes_in(self, barcode: Barcode, parameter: float) -> ClassSet:
        at = check_number(parameter, "parameter")
        if at < self.birth or not self.exists:
            return self._class_set(Image.bare(at), barcode)
        if at == self.birth and barcode is self.target:
            return self._class_set(self._image)
        return self._class_set(image_at(self._classes, barcode, at), barcode)

    def _find_chain(self) -> Chain:
        classes, target, birth, prime = self._classes, self.target, self.birth, self.target.coeff
        shared, counted = classes.shared_with(target), classes.counted
        head, baseline = self._head, target._positions(self.baseline)

        # A single bar's own cycle often serves, and a reader then sees one loop throughout.
        chain = target._chain(baseline)
        if len(baseline) == 1 and shared._contains(chain[0], birth).all():
            found = restricted(self.source._evaluate(chain, self.psi), counted)
            if not Span(prime, classes.free).reduce(combination([found, head], [1, -1], prime)):
                return chain

        present = joined(shared._bands(target.dimension, birth), target.dimension)
        names = (
            self.source._names(present.simplices, self.psi),
            target._names(present.simplices, birth),
        )
        wanted = target._basis.to_cocycles(baseline, birth)
        demands = [
            Demand(self.source, names[0], counted, head, classes.free),
            Demand(target, names[1], target._alive(birth), wanted),
        ]
        if target.dimension == 1:
            return LoopFinder(present, shared.n_vertices).find(shared, birth, demands)
        return solve(present.simplices, demands)
