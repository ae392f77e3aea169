"""Recognising a matrix that is computed again after unpickling, and undoing its rounding.

Another processor or library may round a distance otherwise. That can move a simplex across a
bar's end, or break a tie, and then a stored cycle is no longer present where it was. So a pickle
notes the parameters that its answers refer to, and the few entries that lie close to them. With
those put back, the complex at each such parameter is exactly what it was.
"""

import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NoReturn

import numpy as np

from .._runtime.parallel import checkpoint
from .._runtime.storage import Stored
from .._types import Floats, Ints
from .scale import root_mean_square

# How far rounding may move an entry, as a share of the root mean square of them all.
TOLERANCE = 1e-6
N_BLOCKS = 256


def refuse_changed_metric() -> NoReturn:
    raise RuntimeError(
        "The metric no longer gives the distances that this result was computed from, and they "
        "differ by more than rounding. Restore the metric, or fit again."
    )


def _blocks(entries: Floats) -> Iterator[tuple[int, Floats]]:
    """Views of consecutive entries, each with its start."""
    size = max(64, -(-len(entries) // N_BLOCKS))
    for start in range(0, len(entries), size):
        checkpoint()
        yield start, entries[start : start + size]


def _block_means(entries: Floats, unit: float) -> Floats:
    """Weighted by place, so that exchanging entries shows. An infinite entry counts as -1."""
    means = []
    for _, block in _blocks(entries):
        weighted = (
            np.where(block < np.inf, block / unit, -1) * np.linspace(0, 1, len(block) + 1)[1:]
        )
        means.append(weighted.mean())
    return np.array(means)


def _near(block: Floats, parameters: Floats, margin: float) -> tuple[Ints, Ints, Ints]:
    """The places of the entries within `margin` of a parameter, and the range of those for each."""
    places = np.flatnonzero(block <= parameters.max(initial=-np.inf) + margin)
    firsts = np.searchsorted(parameters, block[places] - margin)
    is_near = np.append(parameters, np.inf)[firsts] <= block[places] + margin
    places, firsts = places[is_near], firsts[is_near]
    return places, firsts, np.searchsorted(parameters, block[places] + margin, side="right")


def _compressed(array: Any, dtype: str) -> bytes:
    return zlib.compress(array.astype(dtype).tobytes())


def _decompressed(data: bytes, dtype: str) -> Any:
    return np.frombuffer(zlib.decompress(data), dtype)


@dataclass(frozen=True, eq=False)
class Fingerprint(Stored):
    """What a pickle holds of a matrix. Format 1 has only the `parameters`."""

    # Ascending and finite.
    parameters: Floats
    # The entries' root mean square, and the `_block_means` in that unit.
    unit: float = 0.0
    means: Floats | None = None
    checksum: int = 0
    # The entries that lie near a parameter and cannot be told from it: the steps between their
    # places, and their values. Compressed, since tied data has many, and those repeat.
    steps: bytes = b""
    values: bytes = b""

    @classmethod
    def of(cls, entries: Floats, parameters: Sequence[float]) -> "Fingerprint":
        exact = np.unique([value for value in parameters if np.isfinite(value)])
        unit = root_mean_square(entries)
        listed: list[Ints] = [np.empty(0, np.int64)]
        for start, block in _blocks(entries):
            # With twice the margin, these are all that `restore` may move after any rounding.
            places, firsts, stops = _near(block, exact, 2 * TOLERANCE * unit)
            speaks_for_itself = (stops == firsts + 1) & (block[places] == exact[firsts])
            listed.append(start + places[~speaks_for_itself])
        places = np.concatenate(listed)
        return cls(
            exact,
            unit,
            _block_means(entries, unit),
            zlib.crc32(entries.data),
            _compressed(np.diff(places, prepend=0), "<i8"),
            _compressed(entries[places], "<f8"),
        )

    @property
    def is_partial(self) -> bool:
        return self.means is None

    def restore(self, entries: Floats) -> None:
        """Undo in place what rounding did near the parameters. Raise if there is more than that."""
        if self.means is None:
            self._restore_partly(entries)
            return
        if zlib.crc32(entries.data) == self.checksum:
            return
        if not np.allclose(_block_means(entries, self.unit), self.means, 0, TOLERANCE):
            refuse_changed_metric()
        self._round_to(self.parameters, entries, self.unit)
        entries[np.cumsum(_decompressed(self.steps, "<i8"))] = _decompressed(self.values, "<f8")

    def _restore_partly(self, entries: Floats) -> None:
        """Put back the parameters that are no longer entries. The bars show any real change."""
        is_missing = np.ones(len(self.parameters), bool)
        for _, block in _blocks(entries):
            is_missing[_near(block, self.parameters, 0)[1]] = False
        # Without the listed entries, only the last bits can be told from a neighbouring entry.
        self._round_to(self.parameters[is_missing], entries, 1e-6 * root_mean_square(entries))

    @staticmethod
    def _round_to(parameters: Floats, entries: Floats, unit: float) -> None:
        for _, block in _blocks(entries):
            places, firsts, _ = _near(block, parameters, TOLERANCE * unit)
            block[places] = parameters[firsts]
