"""What became of one selected bar."""

from dataclasses import dataclass

from .._extension.match import BarMatch
from .._judgement import verdicts
from .._judgement.evidence import Evidence, bar_in, matched_cycle
from .._judgement.matched_loops import witness_bar
from .._phases.loops import module_of
from .._phases.rows import pairs_of_rows
from .._runtime.facade import Facade, core_of, facade_of
from .._runtime.storage import State, Stored, lazy
from .._types import Floats, Ints
from ..homology import Cycle
from ..homology._cycle import as_cycle
from ._extension import Extension
from ._phases import match_damage, match_phase_of_rows, match_winding
from ._sets import BarExtensions


@dataclass(frozen=True, eq=False)
class Route(Stored):
    """One way through the witness complex, for the classes there that die at one time.

    Attributes
    ----------
    cross_bars : tuple of int
        The witness bars that those classes consist of at the end of their life.
    extension : Extension
        Of all those classes, into the other side.
    """

    cross_bars: tuple[int, ...]
    extension: Extension


class Match(Facade[BarMatch], covers=BarMatch):
    """A selected bar, and the bars that correspond to it.

    Attributes
    ----------
    source : {"X", "Y", "cross"}
        The barcode in which the bar was selected.
    to_x, to_y : Extension or None
        None on the side where the bar was selected.
    to_cross : Extension or None
        For the feature-centric method, the extension into the witness complex.
    """

    def _cover(self, core: BarMatch) -> None:
        super()._cover(core)
        self.source = core.source
        extensions = {side: facade_of(extension) for side, extension in core.extensions.items()}
        self.to_x: Extension | None = extensions.get("X")
        self.to_y: Extension | None = extensions.get("Y")
        self.to_cross: Extension | None = extensions.get("cross")

    def __getstate__(self) -> State:
        verdicts.judge_for_storage(self._core)
        return super().__getstate__()

    def _bar(self, side: str) -> int | None:
        return self._core.index if side == self.source else bar_in(self._core, side)

    @property
    def x_bar(self) -> int | None:
        """The selected bar, or the bar of X that it lives on as. See `y_bar`."""
        return self._bar("X")

    @property
    def y_bar(self) -> int | None:
        """The selected bar, or the bar of Y that it lives on as.

        That is the partner of `to_y`, unless the loop's rows go around a much longer bar, as where
        two loops merge. It may be a bar that the extension met by chance, so read `status` too.
        """
        return self._bar("Y")

    @property
    def cross_bar(self) -> int | None:
        """The selected witness bar, or the one that the loop goes through. See `y_bar`."""
        position = witness_bar(self._core)
        if position is None:
            return None
        return int(module_of(self._core, "cross").bars.index_of[position])

    @property
    def evidence(self) -> Evidence:
        """The numbers behind `status` and `retention`. For a witness bar, its worse side's."""
        return verdicts.deciding(self._core)

    @property
    def retention(self) -> float:
        """From 0 to 1, how clear the loop is on the other side, as a share of how clear it was.

        It is the least of the `evidence`'s life, width and closure, and at most 0.4 for a loop
        that is torn or pinched. For a witness bar it is the lower of the two sides'.
        """
        return verdicts.retention(self._core)

    @property
    def status(self) -> str:
        """One of "preserved", "merged", "split", "weakened" and "lost".

        The first of these that holds decides:

        1. *lost*: `retention` is below 0.2.
        2. *split*: it lives on as a sum of several long bars.
        3. *weakened*: `retention` is below 0.5.
        4. *merged*: another prominent loop lives on as the same bar.
        5. *preserved*: otherwise.

        A witness bar gets the worse of its two sides' results. A loop of Y that X has faintly is
        not lost, but weakened.
        """
        return verdicts.status(self._core)

    @property
    def x_cycle(self) -> Cycle:
        """The loop on the rows of X. It has no simplices where none reaches X."""
        return as_cycle(matched_cycle(self._core, "X"))

    @property
    def y_cycle(self) -> Cycle:
        """The loop on the rows of Y. It has no simplices where none reaches Y."""
        return as_cycle(matched_cycle(self._core, "Y"))

    @property
    def x_phase(self) -> Floats | None:
        """Each row of X's place on the loop, as `Barcode.phase` gives it; None without a partner.

        It has one direction and one origin with `y_phase`. For two sets of points the two are
        smoothed together, so that they are one coordinate on both.
        """
        return match_phase_of_rows(self._core, "X")

    @property
    def y_phase(self) -> Floats | None:
        """Each row of Y's place on the loop; None without a partner. See `x_phase`.

        Where the loop is wound several times, this goes around `winding` times as fast.
        """
        return match_phase_of_rows(self._core, "Y")

    @property
    def winding(self) -> int | None:
        """How often the selected loop goes around its partner; None without a partner.

        This is a whole number, whatever ``coeff`` is. F2 loses a loop that is wound twice, but
        its winding is still 2, and the bar that it goes around then has the partner's phase.
        For a witness bar, it is how often the loop of X goes around that of Y.
        """
        return match_winding(self._core)

    @property
    def tears(self) -> Ints:
        """Neighbours on the loop that the other side pulls apart, for two views of the same rows.

        An array of shape (n_tears, 2): a pair of rows for each gap, the farthest apart first.
        A gap counts from half the loop's radius on. It is empty where the loop is intact.
        """
        return pairs_of_rows(self._core.module.complex, match_damage(self._core, "tears").tears)

    @property
    def pinches(self) -> Ints:
        """Rows far apart on the loop that the other side brings together. See `tears`.

        One pair for each place, the nearest first. They are at least a quarter turn apart on
        the loop, and come within a fifth of its radius.
        """
        damage = match_damage(self._core, "pinches")
        return pairs_of_rows(self._core.module.complex, damage.pinches)

    @lazy
    def routes(self) -> list[Route]:
        """For the feature-centric method, every way through the witness complex.

        ``to_x`` or ``to_y`` follows only the baseline. Together, the routes extend every
        non-zero class that the bar reaches in the witness complex, at any parameter.
        """
        if self.to_cross is None:
            raise AttributeError("Only a match by the feature-centric method has routes.")
        return [
            Route(tuple(extension.source.bars.indices(list(bars))), facade_of(extension))
            for bars, extension in self._core.routes
        ]

    def bar_extensions(self) -> BarExtensions:
        """For the feature-centric method, the union over all `routes`: Algorithm 6's result."""
        return BarExtensions([(core_of(route.extension), None) for route in self.routes])

    def __repr__(self) -> str:
        through = "" if self.cross_bar is None else f", cross_bar={self.cross_bar}"
        return f"<Match: {self.status}, x_bar={self.x_bar}, y_bar={self.y_bar}{through}>"
