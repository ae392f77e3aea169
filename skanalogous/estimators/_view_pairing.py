"""The ways to call `PersistentExtension`."""

from dataclasses import replace
from typing import Any, TypeAlias

from .._checks.alignment import check_cross_aligned
from .._checks.labels import is_clustering_of
from .._checks.table import Table
from .._comparison.link import Link
from .._comparison.options import ComparisonOptions
from .._comparison.same_rows import count_rows, link_rows, link_witnesses, view_on
from .._comparison.sides import Landmarks, space_of
from .._graphs.space import cloud_of
from .._input.adapter import fit_reducer, transformed
from .._input.door import DataSet, Door
from .._input.wrappers import steps_of
from .._runtime.alerts import warn_user
from .._runtime.facade import core_of
from .._spaces.base import Space
from ..homology import Barcode, Filtration
from ._pairing import Arguments, Pairing

Data: TypeAlias = DataSet | Filtration
REDUCED = "reducer's output"


def refuse_beside_reducer() -> None:
    raise ValueError("reducer makes Y, so Y and cross have no place. Give one or the other.")


def _vertices(data: Data) -> Space | Filtration:
    return data.space if isinstance(data, DataSet) else data


def _data_for_reducer(data: Data) -> DataSet:
    if not isinstance(data, DataSet):
        raise TypeError("X is a Filtration, which a reducer cannot take. Give its points, or Y.")
    return data


def _warn_unless_covered(x: Space, new: Filtration, landmarks: Landmarks, fitted: Barcode) -> None:
    """The fitted Y ties a new X to the fitted landmarks, which were not chosen for it."""
    radius = x.nearest_among(landmarks.indices)[1].max()
    if radius / core_of(new).scale > 2 * landmarks.cover_radius / core_of(fitted).scale:
        warn_user(
            f"The fitted landmarks cover the new X only to within {radius:.3g}, so they "
            "may misrepresent it. Pass Y too, to have new landmarks chosen."
        )


class ViewPairing(Pairing[Data]):
    # Whether the fitted Y was made from X, by the reducer or under metric_y.
    made_y = False

    def __init__(self, has_reducer: bool) -> None:
        self.has_maker = has_reducer

    def read_first(self, door: Door, table: Table) -> Data:
        return table.plain if isinstance(table.plain, Filtration) else door.read_x(table)

    def read_second(self, door: Door, given: Arguments[Data]) -> DataSet | None:
        if given.second is None or isinstance(given.second.plain, Filtration):
            return None
        if given.cross is not None:
            return door.read_set(given.second)
        return door.read_view(given.x if isinstance(given.x, DataSet) else None, given.second)

    def warn_if_target(self, door: Door, given: Arguments[Data]) -> None:
        if given.second is None or given.cross is not None or not isinstance(given.x, DataSet):
            return
        if door.y_follows_x and is_clustering_of(given.second, given.x.space.n):
            warn_user(
                "y looks like class labels, but is read as a second view of the rows, with one "
                "column. In a pipeline, call fit(X, X). If it is such a view, give y[:, None]."
            )

    def _link_as_given(self, options: ComparisonOptions, given: Arguments[Data]) -> Link:
        door, x = options.door, _vertices(given.x)
        check_cross_aligned(given.first, given.second, given.cross)
        y = self.read_second(door, given)
        if given.cross is not None:
            if not isinstance(x, Space) or (y is None and given.second is not None):
                raise TypeError(
                    "Beside a Filtration, give WitnessFiltration(cross) as Y, not cross."
                )
            cross = door.read_cross(given.cross, x.n, None if y is None else y.space.n)
            return link_witnesses(options, x, cross)
        if y is not None:
            return link_rows(options, x, y.space)
        if given.second is not None:
            return link_rows(options, x, given.second.plain)
        if door.y_follows_x or not isinstance(x, Space):
            return link_rows(options, x, x)
        return link_rows(options, x, door.read_set(Table(given.first.plain, "Y")).space)

    def fit(
        self, options: ComparisonOptions, given: Arguments[Data], maker: Any, target: Any
    ) -> Link:
        self.made_y = given.second is None and given.cross is None
        if maker is None:
            return self._link_as_given(options, given)
        if not self.made_y:
            refuse_beside_reducer()
        x = _data_for_reducer(given.x)
        options.require_room([x.space, x.space])
        reducer, output = fit_reducer(maker, x.table, target, REDUCED)
        y = options.door.read_output(x, output, reducer)
        link = link_rows(options, x.space, y.space)
        link.by_products = {"reducer_": reducer, "Y_": output.native}
        return link

    def _link_reduced(self, options: ComparisonOptions, x: DataSet, fitted: Link) -> Link:
        reducer = fitted.by_products["reducer_"]
        # These are not the training rows, so a frozen step's own embedding is not theirs.
        steps = [step._replace(is_frozen=False) for step in steps_of(reducer)]
        # In a fit stored by 0.1.0, the reducer's output has X's metric.
        cloud = cloud_of(space_of(fitted.filtrations["Y"]))
        metric = "euclidean" if cloud is None else cloud.metric
        output = transformed(steps, x.table, REDUCED, is_square=x.is_square)
        y = options.door.read_output(x, output, reducer, metric)
        return link_rows(options, x.space, y.space)

    def link_new(self, options: ComparisonOptions, given: Arguments[Data], fitted: Link) -> Link:
        is_alone = given.second is None and given.cross is None
        if is_alone and self.has_maker:
            return self._link_reduced(options, _data_for_reducer(given.x), fitted)
        if self.made_y or not is_alone:
            return self._link_as_given(options, given)
        # Which landmark is nearest to each row was found for the fitted X.
        x, side = _vertices(given.x), replace(fitted.sides["X"], nearest_landmarks=None)
        self.check_fitted_rows(given.first, count_rows(x), side.n_rows)
        link = Link({"X": view_on(options, x, side), "Y": fitted.views["Y"]})
        if side.landmarks is not None and isinstance(x, Space):
            _warn_unless_covered(x, link.filtrations["X"], side.landmarks, fitted.barcodes["X"])
        return link
