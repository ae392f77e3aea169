"""The interface by which an estimator's arguments become a comparison."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, NamedTuple

from .._checks.alignment import IndexMarks
from .._comparison.comparison import Comparison
from .._comparison.options import ComparisonOptions
from .._runtime.storage import Stored
from .._types import Ints
from ..homology import Filtration
from ..matching import Match


class Arguments(NamedTuple):
    """The data given to `fit`, `transform` or `score`."""

    # The first argument, as given and as checked.
    X: Any
    x: Any
    # The second data set, wherever it came, or None.
    second: Any
    cross: Any


class Pairing(Stored, ABC):
    """Knows an estimator's ways to be called, and remembers which of them `fit` took."""

    # Whether a reducer or clusterer makes Y. The argument y is then no data set.
    has_maker = False
    # Whether the first argument holds distances to cluster centres, and no data set.
    takes_cluster_distances = False
    # The marks of the fitted labels, where frames were given: the first argument's index and
    # columns, and the index of a second set of points.
    index: IndexMarks | None = None
    column_labels: IndexMarks | None = None
    y_index: IndexMarks | None = None

    def second_data_set(self, y: Any, Y: Any) -> Any:
        """Among the two arguments that may carry it."""
        return Y if self.has_maker or Y is not None else y

    def read_first(self, options: ComparisonOptions, X: Any) -> Any:
        return X if isinstance(X, Filtration) else options.read_x(X)

    def cycle_rows(self, matches: Sequence[Match]) -> list[Ints]:
        """For each match, the rows of X on its cycle, or the first argument's columns."""
        return [match.x_cycle.vertices for match in matches]

    @abstractmethod
    def fit(self, options: ComparisonOptions, given: Arguments, maker: Any, y: Any) -> Comparison:
        """Read the arguments of `fit`. `maker` is the reducer or clusterer, if any."""

    @abstractmethod
    def compare_new(
        self, options: ComparisonOptions, given: Arguments, fitted: Comparison
    ) -> Comparison:
        """Read new data, against what was fitted where there is no second data set."""
