"""The barcodes of two sides in one dimension, and the matches between them, both ways."""

from collections.abc import Sequence

from .._extension.match import BarMatch
from .._extension.methods import Modules, match_bars
from .._extension.selection import Psi
from .._runtime.storage import Studied, lazy, supply


class LoopPair(Studied):
    """It extends each bar at its end once, however many stages ask. Pickles hold only `modules`."""

    def __init__(self, modules: Modules) -> None:
        self.modules = modules

    @lazy
    def _matches(self) -> dict[tuple[str, int], BarMatch]:
        return {}

    def follow(
        self,
        source: str,
        positions: Sequence[int],
        psi: Psi = "terminal",
        n_jobs: int | None = None,
    ) -> list["PairedMatch"]:
        """The matches of these bars of the side `source`."""
        known = self._matches if psi == "terminal" else {}
        if missing := [p for p in dict.fromkeys(positions) if (source, p) not in known]:
            for match in match_bars(self.modules, source, missing, psi, n_jobs):
                known.setdefault((source, match.position), match)
        return [PairedMatch(self, known[source, position]) for position in positions]


class PairedMatch(BarMatch):
    """A match that can ask its pair for the others, as judging it takes.

    It shares all that is found with the plain match, which is what the pair holds. So neither
    refers to the other in a circle, and their barcodes are freed as soon as they are dropped.
    """

    def __init__(self, pair: LoopPair, match: BarMatch) -> None:
        super().__init__(match.source, match.module, match.position, match.extensions)
        supply(self, workings=match.workings, records=match.records)
        self.pair = pair


def paired(match: BarMatch) -> PairedMatch:
    """A match that was made alone, with a pair of its own."""
    modules = {side: extension.target for side, extension in match.extensions.items()}
    if match.source == "Y" and "cross" in modules:
        modules["cross"] = modules["cross"].dual
    return PairedMatch(LoopPair(modules | {match.source: match.module}), match)
