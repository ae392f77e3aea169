"""The result of extending a class or a bar into another filtration."""

from .._checks.arguments import check_number
from .._extension.extension import ClassExtension
from .._runtime.facade import Facade, facade_of
from .._types import Floats
from ..homology import Barcode, ClassSet, Cycle
from ..homology._cycle import as_cycle
from ._sets import BarExtensions, CycleExtensions


class Extension(Facade[ClassExtension], covers=ClassExtension):
    """The exact result of carrying a loop from one filtration to another.

    The loop is a class of the *source*, taken at the scale ``psi``. The *target* has the same
    vertices. From the target's scale ``birth`` on, it holds some cycles of that class too. In the
    target, each of those cycles is a sum of bars: the `baseline`, plus some sum of `offsets`.

    Get an extension from a `Match`, `extend_bar` or `extend_class`. The argument ``parameter`` of
    its methods is the paper's word for a scale.

    Attributes
    ----------
    source, target : Barcode
        The barcodes of the two filtrations.
    psi : float
        The scale of the source at which the class is taken.
    birth : float
        The first scale at which the target holds a cycle of the class, or inf if it never does. The
        paper calls it l0.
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

        It is False if the target never gets the simplices for one, as a sparse graph may not, or
        if an earlier step of the match left nothing to extend.
        """
        return self._core.exists

    @property
    def partner(self) -> int | None:
        """The bar of the baseline that dies last, or None if the baseline is empty."""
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
        """The sum of the target's bars that the class becomes, as ``{bar: coefficient}``.

        If several sums fit at `birth`, this is the first to die. It is empty if the target has
        filled the loop in.
        """
        return self._core.target.bars.by_index(self._core.baseline)

    @property
    def offsets(self) -> list[dict[int, int]]:
        """The sums of bars that can be added to `baseline` at `birth`, given as a basis."""
        return list(map(self._core.target.bars.by_index, self._core.offsets))

    @property
    def cycle(self) -> Cycle:
        """A cycle that is in the extended class in the source, and in `baseline` in the target.

        It has no simplices where there is no extension.
        """
        return as_cycle(self._core.cycle)

    @property
    def changes(self) -> Floats:
        """The scales, from `birth` on, between which `at` gives the same answer.

        At each of them, a further class comes in or a bar in the answer dies.
        """
        return self._core.changes.copy()

    @property
    def auxiliary_barcode(self) -> Barcode:
        """The barcode of the part of the target that lies in the source at `psi`.

        Computing it is slow beyond some hundreds of points.
        """
        return facade_of(self._core.auxiliary)

    @property
    def parameters(self) -> Floats:
        """The scales at which new `restrictions` are born, from `birth` on: the paper's p_Y."""
        return self._core.parameters.copy()

    def at(self, parameter: float) -> ClassSet:
        """All the classes that it extends to at one scale of the target: the paper's E_l.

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
        """The classes of `auxiliary_barcode` that become the extended class: the paper's R_l.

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
            Only at this scale of the target, rather than at all `parameters`.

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
