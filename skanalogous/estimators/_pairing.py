"""The interface by which an estimator's arguments become a comparison."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from .._checks.alignment import IndexMarks, check_fitted_order
from .._checks.table import Table, table_or_none
from .._comparison.link import Link
from .._comparison.options import ComparisonOptions
from .._input.door import DataSet, Door, check_same_rows
from .._input.folds import is_in_cross_validation
from .._runtime.storage import Stored
from .._types import Ints
from ..matching import Match

First = TypeVar("First")


@dataclass(frozen=True, eq=False)
class Arguments(Generic[First]):
    """The data given to `fit`, `transform` or `score`."""

    # The first argument, and what the pairing read it as.
    first: Table
    x: First
    # The second data set, wherever it came.
    second: Table | None
    cross: Table | None


class Pairing(Stored, ABC, Generic[First]):
    """Knows an estimator's ways to be called, and remembers which of them `fit` took."""

    # Whether a reducer or clusterer makes Y. The argument y is then no data set.
    has_maker = False
    # Whether the first argument holds distances to cluster centres, and no data set.
    takes_cluster_distances = False
    # What messages call the second data set.
    second_name = "Y"
    # The marks of the fitted labels, where frames were given: the first argument's index and
    # columns, and the index of a second set of points.
    index: IndexMarks | None = None
    column_labels: IndexMarks | None = None
    y_index: IndexMarks | None = None
    # Whether `fit` had Y= or cross, which a search hands to `score` only under metadata routing.
    had_metadata = False

    def second_data_set(self, y: Any, Y: Any) -> Table | None:
        """Among the two arguments that may carry it."""
        return table_or_none(Y if self.has_maker or Y is not None else y, self.second_name)

    def cycle_rows(self, matches: Sequence[Match]) -> list[Ints]:
        """For each match, the rows of X on its cycle, or the first argument's columns."""
        return [match.x_cycle.vertices for match in matches]

    def check_not_held_out(self) -> None:
        """Before new rows alone are taken for the fitted rows."""
        if self.had_metadata and is_in_cross_validation():
            raise ValueError(
                "A held-out fold of X came without its own Y or cross, since a search hands those "
                "to fit alone. Give Y in the second place, as in search.fit(X, Y), or call "
                "sklearn.set_config(enable_metadata_routing=True)."
            )

    def check_fitted_rows(self, first: Table, n_rows: int, n_fitted: int) -> None:
        """Before a new first argument alone is taken for the fitted rows."""
        self.check_not_held_out()
        check_same_rows(n_rows, n_fitted, "the fitted Y")
        check_fitted_order(first, self.index)

    def warn_if_target(self, door: Door, given: Arguments[First]) -> None:
        """Where the second argument came in a pipeline's place for a target, and looks like one."""

    @abstractmethod
    def read_first(self, door: Door, table: Table) -> First: ...

    @abstractmethod
    def read_second(self, door: Door, given: Arguments[First]) -> DataSet | None:
        """None where the second argument is no data set: labels, a filtration, or nothing."""

    @abstractmethod
    def fit(
        self, options: ComparisonOptions, given: Arguments[First], maker: Any, target: Any
    ) -> Link:
        """Read the arguments of `fit`. `maker` is the reducer or clusterer, if any."""

    @abstractmethod
    def link_new(self, options: ComparisonOptions, given: Arguments[First], fitted: Link) -> Link:
        """Read new data, against what was fitted where there is no second data set."""
