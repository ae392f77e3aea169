"""One data set, with what is known of it alone. To reuse a data set, keep its view."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from .._clusters.constants import CLEAR, FEWEST_EDGES
from .._clusters.neighbours import measured_space, neighbours_of, stands_for_graph
from .._clusters.own import OwnClusters
from .._clusters.tree import ClusterTree
from .._layout.own import OwnLayout
from .._persistence.room import claim_room
from .._runtime.alerts import warn_user
from .._runtime.facade import core_of
from .._runtime.parallel import run_tasks
from .._runtime.storage import Stored
from .._spaces.base import Space
from ..homology import Barcode, Filtration
from .default_landmarks import ChosenRows, default_landmarks
from .options import ComparisonOptions
from .sides import Side, choose_sides, rips_of


class View(Stored):
    """The functions below fill it in, and skip what it has already.

    Attributes
    ----------
    filtration : Filtration or None
        None where no loops are judged.
    side : Side or None
        The rows that the filtration is on. None if it has no rows of its own, as a witness complex.
    barcodes : dict of Barcode
        By dimension.
    space : Space or None
        All the rows, which may share memory with the user's data. None where only loops are judged.
    tree : ClusterTree or None
        With the neighbours that it was found by.
    clusters : OwnClusters or None
    layout : OwnLayout or None
    chosen : ChosenRows or None
        The default score's landmarks, where it takes any.
    ring : Barcode or None
        Of the rows as the layout puts them on a ring, once that has been needed.
    """

    tree: ClusterTree | None = None
    layout: OwnLayout | None = None
    chosen: ChosenRows | None = None
    ring: Barcode | None = None

    def __init__(
        self, filtration: Filtration | None, side: Side | None = None, space: Space | None = None
    ) -> None:
        self.filtration, self.side, self.space = filtration, side, space
        self.barcodes: dict[int, Barcode] = {}
        self.clusters: OwnClusters | None = None

    @classmethod
    def of(cls, options: ComparisonOptions, space: Space, side: Side | None) -> "View":
        filtration = None if side is None else rips_of(options, space, side)
        return cls(filtration, side, None if options.aspect == "loops" else space)

    def take_clusters_of(self, other: "View") -> None:
        """With all that rests on them. That view has the same distances."""
        self.tree, self.clusters = other.tree, other.clusters
        self.layout, self.chosen = other.layout, other.chosen

    def take_barcodes_of(self, other: "View") -> None:
        """If that view, which was made under the same options, has an equal filtration."""
        if self.filtration is None or other.filtration is None:
            return
        one, another = core_of(self.filtration), core_of(other.filtration)
        if (
            one.space is not None
            and another.space is not None
            and one.threshold == another.threshold
            and one.has_vertices_of(another)
            and one.space.equals(another.space)
        ):
            self.filtration, self.barcodes = other.filtration, dict(other.barcodes)
            self.ring = other.ring


def sides_for(options: ComparisonOptions, spaces: Mapping[str, Space]) -> Sequence[Side | None]:
    """`choose_sides`, where loops are judged."""
    return choose_sides(options, spaces) if options.judges("loops") else [None] * len(spaces)


def takes_default_landmarks(options: ComparisonOptions, x: Space) -> bool:
    """A matrix with infinite entries has too few between landmarks."""
    return options.takes_default_landmarks(x.n) and not stands_for_graph(x)


def view_of(options: ComparisonOptions, space: Space, name: str = "X") -> View:
    """With landmarks of its own."""
    if name != "X" or not takes_default_landmarks(options, space):
        return View.of(options, space, *sides_for(options, {name: space}))
    view = View(None, None, space)
    if options.recall_x and (known := options.recall_x(space)) is not None:
        view.take_clusters_of(known)
    if view.chosen is None or view.chosen.coeff != options.coeff:
        space.require_room(name, options.max_memory)
        view.chosen = default_landmarks(space, clusters_of(view, options), options.coeff)
    options.require_room([space], n_used=len(view.chosen.rows))
    (side,) = choose_sides(options, {name: space}, view.chosen.rows)
    view.side = replace(side, remarks=(*side.remarks, *view.chosen.remarks))
    view.filtration = rips_of(options, space, view.side)
    return view


def _barcode_of(filtration: Filtration, dimension: int, prime: int) -> Barcode:
    barcode = filtration.barcode(dimension, prime)
    if len(barcode):
        # Every use of the bars needs the scale; here it is computed on this task's thread.
        _ = core_of(barcode).scale
    return barcode


def find_barcodes(views: Sequence[View], options: ComparisonOptions) -> None:
    """Side by side where there are threads. A filtration that two views share is reduced once."""
    complexes = {core_of(view.filtration) for view in views if view.filtration is not None}
    spaces = [view.space for view in views if view.space is not None]
    claim_room(complexes, options.dimension, options.bytes_beside_loops(spaces))
    for k in options.dimensions:
        known = {view.filtration: view.barcodes[k] for view in views if k in view.barcodes}
        # The witness barcode is the slowest, so threads start with it.
        filtrations = dict.fromkeys(view.filtration for view in reversed(views))
        missing = [f for f in filtrations if f is not None and f not in known]
        tasks = [partial(_barcode_of, filtration, k, options.coeff) for filtration in missing]
        known.update(zip(missing, run_tasks(tasks, options.n_jobs, "barcodes"), strict=True))
        for view in views:
            view.barcodes[k] = known[view.filtration]


def _warn_of_few_edges(tree: ClusterTree, name: str) -> None:
    """The clusters may be no more than the gaps of a graph with too few edges."""
    n_edges = np.median(np.diff(tree.graph.starts))
    is_given = tree.graph.n > FEWEST_EDGES and not tree.neighbours.reaches.any()
    if is_given and n_edges < FEWEST_EDGES and (not n_edges or (tree.separations >= CLEAR).any()):
        warn_user(
            f"The graph of {name} has about {n_edges:.0f} edges for each row, which is too few to "
            "tell clusters from chance gaps. Give a graph of 10 or more neighbours, or the points."
        )


def find_trees(
    views: Sequence[View], options: ComparisonOptions, names: Sequence[str] = "XY"
) -> list[ClusterTree]:
    """Of X, and of a Y on its rows if one follows. They are made side by side."""
    of_x, missing = None, {}
    for view in views:
        if view.tree is None:
            assert view.space is not None
            missing[view] = neighbours_of(view.space, options.max_memory, options.n_jobs, of_x)
        of_x = missing[view] if view.tree is None else view.tree.neighbours
    tasks = [partial(ClusterTree, neighbours) for neighbours in missing.values()]
    for view, tree in zip(missing, run_tasks(tasks, options.n_jobs, "clusters"), strict=True):
        view.tree = tree
    found = [view.tree for view in views if view.tree is not None]
    for name, tree in zip(names, found, strict=False):
        _warn_of_few_edges(tree, name)
    return found


def distances_of(view: View) -> Space | None:
    """Those in which its valleys are sought."""
    return None if view.space is None else measured_space(view.space)


def clusters_of(view: View, options: ComparisonOptions) -> OwnClusters:
    if view.clusters is None:
        view.clusters = OwnClusters(view.tree or find_trees([view], options)[0], distances_of(view))
    return view.clusters


def layout_of(view: View, options: ComparisonOptions) -> OwnLayout:
    if view.layout is None:
        view.layout = OwnLayout(clusters_of(view, options))
    return view.layout
