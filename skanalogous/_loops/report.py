"""A score with its parts, as users get it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._records.frames import Frame, Tabular
from .._runtime.storage import Stored

# The columns of its table.
SHARES = ("score", "clusters", "layout", "loops", "recall", "precision")
COUNTS = ("n_prominent_x", "n_prominent_y", "n_revealed", "n_clusters", "n_landmarks")


@dataclass(frozen=True, repr=False)
class TopologyReport(Tabular, Stored):
    """A preservation score with its parts. The shares lie in [0, 1].

    Attributes
    ----------
    score : float
        By default, ``clusters * loops * layout``. Where ``dimension`` is a number, ``loops``.
    clusters : float or None
        How well Y keeps the clusters of X. None where ``dimension`` is a number.
    loops : float
        How well Y keeps the bars of X. Lost and invented bars both lower it.
    layout : float or None
        How well Y keeps the way that the rows lie within each cluster. Folds and tears lower it.
        None as for ``clusters``.
    recall : float
        How much of X's bars Y has. Lost bars lower it.
    precision : float
        How much of Y's prominent bars X has, clearly or faintly. Invented bars lower it.
    n_prominent_x, n_prominent_y : int
        The number of prominent bars on each side.
    n_revealed : int
        How many of Y's prominent bars are faint bars of X, brought out of the noise.
    n_clusters : int or None
        The number of clusters in X, which is 1 for data in one piece. None as for ``clusters``.
    n_landmarks : int or None
        How many rows the bars were sought among, or None for all.
    has_layout : bool
        Whether X has a layout to keep, as a sheet or a curve has, and noise has not. False where
        ``layout`` is None.

    Notes
    -----
    The one table of `to_frame` is "scores". Its one row has these attributes, with NaN for None.
    """

    score: float
    recall: float
    precision: float
    n_prominent_x: int
    n_prominent_y: int
    n_revealed: int = 0
    clusters: float | None = None
    loops: float = 1.0
    n_clusters: int | None = None
    n_landmarks: int | None = None
    layout: float | None = None
    has_layout: bool = False

    @property
    def informative(self) -> bool:
        """False where neither side has a prominent bar, and the other factors tell nothing.

        The score is then 0.9 or more.
        """
        tell_of_clusters = self.clusters is not None and (self.clusters < 1 or self.n_clusters != 1)
        return self.n_prominent_x + self.n_prominent_y > 0 or self.has_layout or tell_of_clusters

    def to_dict(self) -> dict[str, Any]:
        """Give the attributes that are not None, as plain numbers.

        Returns
        -------
        dict
            `json.dumps` takes it, and so does MLflow's ``log_metrics``.
        """
        kinds = dict.fromkeys(SHARES, float) | dict.fromkeys(COUNTS, int) | {"has_layout": bool}
        values = {name: getattr(self, name) for name in kinds}
        return {name: kinds[name](value) for name, value in values.items() if value is not None}

    def _frames(self) -> dict[str, Callable[[], Frame]]:
        values = dict.fromkeys((*SHARES, *COUNTS), np.nan) | self.to_dict()
        return {"scores": lambda: Frame({name: np.array([v]) for name, v in values.items()})}

    def __repr__(self) -> str:
        names = ["score", *["clusters", "loops"] * (self.clusters is not None)]
        names += ["layout"] * (self.layout is not None)
        names += ["recall", "precision", "n_prominent_x", "n_prominent_y"]
        names += [n for n in ("n_revealed", "n_clusters", "n_landmarks") if getattr(self, n)]
        return f"TopologyReport({', '.join(f'{name}={getattr(self, name)!r}' for name in names)})"
