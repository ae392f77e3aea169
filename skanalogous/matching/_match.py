"""What became of one selected bar."""

from dataclasses import dataclass

from .._loops import verdicts
from .._loops.evidence import Evidence, bar_in, matched_cycle
from .._loops.followed import module_of
from .._loops.matched_loops import witness_bar
from .._loops.pair import PairedMatch
from .._loops.remarks import complete_records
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
    """One way from a bar, through the cross bars, to the other side.

    The bar reaches several classes in the witness complex. A route follows all those that die at
    one scale. Get the routes from `Match.routes`.

    Attributes
    ----------
    cross_bars : tuple of int
        The cross bars that those classes consist of at the end of their life.
    extension : Extension
        The extension of all those classes into the other side.
    """

    cross_bars: tuple[int, ...]
    extension: Extension


class Match(Facade[PairedMatch], covers=PairedMatch):
    """What became of one loop in the other data set.

    An estimator compares two *sides*, X and Y, and has a match for each bar that it selected, in
    ``matches_``. A *bar* is the range of scales at which a loop exists. Its *partner* is the bar of
    the other side that the loop lives on as. Read `status` first. `x_cycle` and `y_cycle` say which
    rows the loop goes through.

    Attributes
    ----------
    source : {"X", "Y", "cross"}
        Where the bar was selected. "cross" is for a cross bar: a loop that runs through both sets
        of points of `AnalogousBars`, and is sought in each.
    to_x, to_y : Extension or None
        The exact result of carrying the loop to that side, in the paper's terms. It is None for the
        side where the bar was selected.
    to_cross : Extension or None
        The same for the step to the cross bars. Only ``method="feature"`` takes that step.
    """

    def _cover(self, core: PairedMatch) -> None:
        super()._cover(core)
        self.source = core.source
        extensions = {side: facade_of(extension) for side, extension in core.extensions.items()}
        self.to_x: Extension | None = extensions.get("X")
        self.to_y: Extension | None = extensions.get("Y")
        self.to_cross: Extension | None = extensions.get("cross")

    def __getstate__(self) -> State:
        complete_records(self._core)
        return super().__getstate__()

    def _bar(self, side: str) -> int | None:
        return self._core.index if side == self.source else bar_in(self._core, side)

    @property
    def x_bar(self) -> int | None:
        """The index of this loop's bar in ``barcode_x_``, or None if it has none. See `y_bar`."""
        return self._bar("X")

    @property
    def y_bar(self) -> int | None:
        """The index of this loop's bar in ``barcode_y_``, or None if it has none.

        If the bar was selected in Y, this is that bar, and otherwise its partner. Even a lost loop
        can meet a short bar by chance, so read `status` too. This can differ from ``to_y.partner``,
        as when the loop's rows go around a much longer bar where two loops merge.
        """
        return self._bar("Y")

    @property
    def cross_bar(self) -> int | None:
        """The index of this loop's bar in ``barcode_cross_``, or None if it has none."""
        position = witness_bar(self._core)
        if position is None:
            return None
        return int(module_of(self._core, "cross").bars.index_of[position])

    @property
    def evidence(self) -> Evidence:
        """The numbers behind `status` and `retention`. For a cross bar, those of its worse side."""
        return verdicts.deciding(self._core)

    @property
    def retention(self) -> float:
        """How much of the loop the other side keeps, from 0 to 1.

        It is the least of three shares in `evidence`: life, width and closure. A loop with a tear
        or a pinch gets at most 0.4. A cross bar gets the lower of its two sides' values.
        """
        return verdicts.retention(self._core)

    @property
    def status(self) -> str:
        """What became of the loop, in one word.

        It is the first of these that holds:

        1. "lost": the other side does not have it. `retention` is below 0.2.
        2. "split": it has become several loops, as a ring does in a figure of eight.
        3. "weakened": it is torn, pinched or much less clear. `retention` is below 0.5.
        4. "merged": it has become one with another prominent loop.
        5. "preserved": the other side has this loop too.

        A cross bar gets the worse of its two sides' words. A clear loop of Y that X has only
        faintly is not "lost", but at worst "weakened".
        """
        return verdicts.status(self._core)

    @property
    def x_cycle(self) -> Cycle:
        """The loop as a closed path through rows of X. It is empty if the loop never reaches X."""
        return as_cycle(matched_cycle(self._core, "X"))

    @property
    def y_cycle(self) -> Cycle:
        """The loop as a closed path through rows of Y. It is empty if the loop never reaches Y."""
        return as_cycle(matched_cycle(self._core, "Y"))

    @property
    def x_phase(self) -> Floats | None:
        """For each row of X, its angle around the loop. None if X has no bar for the loop.

        The angles are as in `Barcode.phase`. They have the same zero and direction as `y_phase`,
        so the two sides can be compared, even if they are different sets of points.
        """
        return match_phase_of_rows(self._core, "X")

    @property
    def y_phase(self) -> Floats | None:
        """For each row of Y, its angle around the loop. None if Y has no bar for the loop.

        See `x_phase`. If the loop is wound several times, this angle turns `winding` times as fast.
        """
        return match_phase_of_rows(self._core, "Y")

    @property
    def winding(self) -> int | None:
        """How many times the loop goes around its partner. None if it has no partner.

        It is usually 1, and does not depend on ``coeff``. With the default ``coeff=2``, a loop that
        is wound twice is "lost", but it still has the winding 2, and phases on both sides. For a
        cross bar, this is how many times the loop of X goes around that of Y.
        """
        return match_winding(self._core)

    @property
    def tears(self) -> Ints:
        """Where the other side cuts the loop open, as row indices of shape (n_tears, 2).

        A *tear* is a pair of neighbours on the loop that the other side pulls apart, by at least
        half the loop's radius. The widest comes first, and an intact loop has none. Tears are
        defined only for two views of the same rows.
        """
        return pairs_of_rows(self._core.module.complex, match_damage(self._core, "tears").tears)

    @property
    def pinches(self) -> Ints:
        """Where the other side makes the loop touch itself, as row indices of shape (n_pinches, 2).

        A *pinch* is a pair of rows at least a quarter turn apart on the loop, which the other side
        brings within a fifth of its radius. The nearest pair comes first. Pinches are defined only
        for two views of the same rows.
        """
        damage = match_damage(self._core, "pinches")
        return pairs_of_rows(self._core.module.complex, damage.pinches)

    @lazy
    def routes(self) -> list[Route]:
        """With ``method="feature"``, every way through the cross bars to the other side.

        ``to_x`` or ``to_y`` follows one way, that of the baseline. Together, the routes extend
        every non-zero class that the bar reaches in the witness complex, at any scale.
        """
        if self.to_cross is None:
            raise AttributeError("Only a match by the feature-centric method has routes.")
        return [
            Route(tuple(extension.source.bars.indices(list(bars))), facade_of(extension))
            for bars, extension in self._core.routes
        ]

    def bar_extensions(self) -> BarExtensions:
        """With ``method="feature"``, the union over all `routes`: the paper's Algorithm 6."""
        return BarExtensions([(core_of(route.extension), None) for route in self.routes])

    def __repr__(self) -> str:
        through = "" if self.cross_bar is None else f", cross_bar={self.cross_bar}"
        return f"<Match: {self.status}, x_bar={self.x_bar}, y_bar={self.y_bar}{through}>"
