"""The result of extending a class or a bar into another filtration."""

from .._checks.arguments import check_number
from .._extension.extension import ClassExtension
from .._runtime.facade import Facade, facade_of
from .._types import Floats
from ..homology import Barcode, ClassSet, Cycle
from ..homology._cycle import as_cycle
from ._sets import BarExtensions, CycleExtensions


class Extension(Facade[ClassExtension], covers=ClassExtension):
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

    def _cover(self, core: ClassExtension) -> None:
        super()._cover(core)
        self.source: Barcode = facade_of(core.source)
        self.target: Barcode = facade_of(core.target)
        self.psi = core.classes.psi
        self.birth = core.birth

    @property
    def exists(self) -> bool:
        """Whether the target ever holds a cycle of the class.

        It does unless it lacks some simplices for good, or nothing was left to extend.
        """
        return self._core.exists

    @property
    def partner(self) -> int | None:
        """The baseline's last-dying bar, or None where the baseline is empty."""
        position = self._core.partner
        return None if position is None else int(self._core.target.bars.index_of[position])

    @property
    def death(self) -> float:
        """The partner's death, or `birth` where there is none."""
        return self._core.death

    @property
    def lifetime(self) -> float:
        """``death - birth``, and 0 where there is no partner."""
        return self._core.lifetime

    @property
    def baseline(self) -> dict[int, int]:
        """Of the classes at `birth`, the first to die, as ``{bar: coefficient}``.

        It is empty where the class is lost.
        """
        return self._core.target.bars.by_index(self._core.baseline)

    @property
    def offsets(self) -> list[dict[int, int]]:
        """A basis of the classes that can be added to `baseline` at `birth`."""
        return list(map(self._core.target.bars.by_index, self._core.offsets))

    @property
    def cycle(self) -> Cycle:
        """A cycle with the extended class in the source and the class `baseline` in the target.

        It has no simplices where there is no extension.
        """
        return as_cycle(self._core.cycle)

    @property
    def changes(self) -> Floats:
        """The parameters, from `birth` on, between which `at` gives the same answer.

        They are those at which a further class comes in, or a bar in the answer dies.
        """
        return self._core.changes.copy()

    @property
    def auxiliary_barcode(self) -> Barcode:
        """The barcode of the part of the target that lies in the source at `psi`.

        It takes a general reduction, which suits some hundreds of points.
        """
        return facade_of(self._core.auxiliary)

    @property
    def parameters(self) -> Floats:
        """The paper's p_Y: `birth`, and the later births of further restrictions."""
        return self._core.parameters.copy()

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
        return facade_of(self._core.at(check_number(parameter, "parameter")))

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
        return facade_of(self._core.at(check_number(parameter, "parameter"), self._core.auxiliary))

    def cycle_extensions(self) -> CycleExtensions:
        """The cycle extensions at all `parameters`: the result of Algorithms 1 and 4."""
        return CycleExtensions(self._core)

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
        return BarExtensions([(self._core, at)])

    def __repr__(self) -> str:
        if not self.exists:
            return f"<Extension from psi={self.psi:.4g}: none exists>"
        return (
            f"<Extension from psi={self.psi:.4g}: birth={self.birth:.4g}, death={self.death:.4g}, "
            f"partner={self.partner}, {self._core.n_offsets} offsets>"
        )
