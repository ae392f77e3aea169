"""Several embeddings of one data set, judged in one call."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import Any

from .._checks.alignment import check_aligned
from .._checks.arguments import check_bars, is_automatic
from .._checks.table import Table, table_or_none
from .._clusters.sides import Sides
from .._clusters.verdicts import judge_clusters
from .._comparison.clusters import cluster_tree
from .._comparison.comparison import Comparison
from .._comparison.options import ComparisonOptions
from .._comparison.scoring import warn_if_nothing_to_keep, with_clusters
from .._comparison.selection import select_bars
from .._comparison.sides import Side, choose_sides, rips_of
from .._extension.match import BarMatch
from .._input.adapter import fit_reducer
from .._input.door import DataSet, Role
from .._input.wrappers import is_reducer
from .._loops.matched_loops import follow, holding_matches
from .._loops.prominence import prominent_bars
from .._loops.remarks import loop_notes, pairs_to_show
from .._loops.score import invented_loops, measure
from .._loops.selection import candidate_matches, kept_loops
from .._loops.verdicts import is_feature, is_worth_describing, lives_on, remarks_on, status
from .._runtime import progress
from .._runtime.facade import core_of
from .._spaces.base import Space
from .._types import Ints
from ..homology import Barcode
from ..matching._phases import position_of_loop
from ._clusters import distrusting, read_labels
from ._embeddings_report import Candidate, EmbeddingsReport, Fate
from ._score import checked_options


@contextmanager
def _naming(name: Any) -> Iterator[str]:
    label = f"embeddings[{name!r}]"
    try:
        yield label
    except Exception as error:
        error.add_note(f"This concerns {label}.")
        raise


def _fate(match: BarMatch) -> Fate:
    if not is_worth_describing(match) and len(prominent_bars(match.module)):
        return Fate(status(match))
    # Among faint bars, another candidate may yet reveal that this one is a loop.
    words = remarks_on(match), loop_notes(match, lives_on(match)), pairs_to_show(match)
    return Fate(status(match), is_feature(match), is_worth_describing(match), *words)


def _by_loop(matches: list[BarMatch]) -> dict[int, BarMatch]:
    """By position. Identical bars are shared out by how they extend, but a column is one loop."""
    by_bar = {match.position: match for match in matches}
    by_loop = {position_of_loop(match): match for match in matches}
    return by_loop if by_loop.keys() == by_bar.keys() else by_bar


class Reference:
    """X, reduced once in each dimension, against which the candidates are judged."""

    def __init__(
        self, x: Space, by_dimension: list[ComparisonOptions], bars: Any, labels: Ints | None
    ) -> None:
        self.by_dimension, self.labels = by_dimension, labels
        self.options = by_dimension[0]
        self.is_automatic = is_automatic(bars)
        (self.side,) = choose_sides(self.options, {"X": x})
        self.filtration = rips_of(self.options, x, self.side)
        self.barcodes: dict[int, Barcode] = {}
        for options in by_dimension:
            alone = Comparison({"X": self.filtration}, {"X": self.side})
            alone.compute(options)
            self.barcodes[options.dimension] = alone.barcodes["X"]
        self.tree = cluster_tree(self.options, x) if self.options.judges_clusters else None
        self.positions = {k: select_bars(barcode, bars) for k, barcode in self.barcodes.items()}

    @holding_matches()
    def judge(self, embedding: DataSet) -> Candidate:
        y = embedding.space
        self.options.require_room([y])
        n_jobs, side = self.options.n_jobs, Side(y.n, self.side.landmarks)
        filtrations = {"X": self.filtration, "Y": rips_of(self.options, y, side)}
        modules, fates, invented = [], {}, {}
        for options in self.by_dimension:
            comparison = Comparison(dict(filtrations), {"X": self.side, "Y": side})
            comparison.reuse("X", self.barcodes[options.dimension])
            comparison.compute(options)
            modules.append(comparison.modules)
            if self.is_automatic:
                matches = candidate_matches(comparison.modules, "X", "terminal", n_jobs)
            else:
                positions = self.positions[options.dimension]
                matches = follow(comparison.modules, "X", positions, "terminal", n_jobs)
            index_of = comparison.modules["X"].bars.index_of
            for position, match in _by_loop(matches).items():
                fates[options.dimension, int(index_of[position])] = _fate(match)
            for bar in sorted(invented_loops(comparison.modules, "X", n_jobs)):
                invented[options.dimension, bar] = comparison.barcodes["Y"].cycle(bar).simplices
        report, findings = measure(modules, n_jobs), None
        if self.tree is not None:
            loops = partial(kept_loops, modules[0], n_jobs)
            sides = Sides(self.tree, cluster_tree(self.options, y, self.tree), loops)
            findings = distrusting(judge_clusters(sides, self.labels), embedding.unplaced)
            report = with_clusters(report, len(findings.clusters.verdicts), findings.score)
        # Only the points outlive this call, so a long sweep holds one Y's distances at a time.
        # They are copied, so that the report draws them as they were judged.
        return Candidate(y.subset(None), report, fates, findings, invented)

    def settle_bars(self, candidates: Iterable[Candidate]) -> list[tuple[int, int]]:
        """Fix the bars to report on, and give their dimensions and indices.

        Where none is prominent, those that some candidate revealed take the place of the longest.
        """
        features = {bar for c in candidates for bar, fate in c.fates.items() if fate.is_feature}
        bars = []
        for dimension, barcode in sorted(self.barcodes.items()):
            intervals = core_of(barcode).bars
            revealed = sorted(index for k, index in features if k == dimension)
            if self.is_automatic and revealed and not len(barcode.prominent):
                self.positions[dimension] = intervals.position_of[revealed].tolist()
            bars += [(dimension, int(intervals.index_of[p])) for p in self.positions[dimension]]
        self.is_automatic = False
        return bars


def compare_embeddings(
    X: Any,
    embeddings: Mapping[Any, Any],
    *,
    labels: Any = None,
    y: Any = None,
    bars: Any = "auto",
    verbose: bool | int = False,
    **options: Any,
) -> EmbeddingsReport:
    """Say which clusters and loops of X each embedding kept, and what it did to the others.

    Each embedding gets a `~skanalogous.topology_preservation_score`, and a word such as "preserved"
    or "merged" for each cluster and loop. The embeddings may come from different methods, from one
    method's settings, or from a network's layers.

    Parameters
    ----------
    X : array-like or sparse matrix of shape (n_samples, n_features)
        The data.
    embeddings : dict
        Maps a name to an embedding: an array with a row for each row of X, or a reducer such as
        ``PCA(2)``. A reducer is cloned and fitted to X. Distances in an embedding are Euclidean,
        unless you give ``metric_y``.
    labels : array-like of shape (n_samples,), optional
        Your own groups, such as cell types. The report then also says what became of each group,
        and names each loop after the group that it runs through. A row whose label is missing, or
        is -1, is in no group. Labels do not change the scores.
    y : array-like of shape (n_samples,), optional
        The target that supervised reducers are fitted with.
    bars : {"auto", "all"}, int or array-like, default="auto"
        Which loops of X to report on. "auto" takes those that stand out from noise, and an int that
        many of the longest-lived. `~skanalogous.PersistentExtension` has the details. The choice
        does not change the scores.
    verbose : bool or int, default=False
        Show progress on standard error.
    **options
        Any option of `~skanalogous.metrics.topology_preservation_report`, such as ``metric`` or
        ``n_landmarks``. ``dimension=1`` judges loops alone. With landmarks, all embeddings are
        judged on the same rows.

    Returns
    -------
    EmbeddingsReport
        Print it for the table, and call its ``plot`` for the picture.

    Examples
    --------
    >>> from sklearn.decomposition import PCA
    >>> from skanalogous.datasets import make_circle
    >>> X = make_circle(200, n_features=10, random_state=0)
    >>> report = compare_embeddings(X, {"line": PCA(1), "plane": PCA(2)})
    >>> report.best, report.statuses
    ('plane', {'line': ['lost'], 'plane': ['preserved']})
    """
    if not isinstance(embeddings, Mapping):
        raise TypeError(
            f"embeddings is a {type(embeddings).__name__}. Give a dict of arrays or reducers by "
            'name, such as {"PCA": PCA(2), "UMAP": Y}.'
        )
    if not embeddings:
        raise ValueError('embeddings is empty. Give at least one, such as {"PCA": PCA(2)}.')
    by_dimension = checked_options(options, "compare_embeddings", "labels, y, bars, verbose")
    first = by_dimension[0]
    check_bars(bars)
    door = first.door
    x = door.read_x(Table(X, "X"))
    first.require_room([x.space])
    places, names = read_labels(x, labels)
    check_aligned(x.table, table_or_none(y, "y"))
    # What can be refused is refused before the first reducer runs.
    read: dict[Any, DataSet] = {}
    for name, given in embeddings.items():
        if not is_reducer(given):
            with _naming(name) as label:
                read[name] = door.read_view(x, Table(given, label), Role.EMBEDDING)

    arrays, candidates = dict(embeddings), {}
    with progress.shown(verbose):
        reference = Reference(x.space, by_dimension, bars, places)
        with progress.stage("embeddings", len(embeddings)) as bar:
            for number, (name, given) in enumerate(embeddings.items()):
                with progress.task(bar, number), _naming(name) as label:
                    if name not in read:
                        reducer, output = fit_reducer(given, x.table, y, label)
                        arrays[name], read[name] = (
                            output.native,
                            door.read_output(x, output, reducer),
                        )
                    candidates[name] = reference.judge(read[name])
        columns = reference.settle_bars(candidates.values())
        for name, candidate in candidates.items():
            # Only if another candidate revealed a bar that is not among the longest.
            if not candidate.fates.keys() >= set(columns):
                candidates[name] = reference.judge(read[name])

    reports = [candidate.report for candidate in candidates.values()]
    warn_if_nothing_to_keep(reports, core_of(reference.barcodes[min(reference.barcodes)]), ())
    return EmbeddingsReport(
        reference.barcodes,
        columns,
        reference.side,
        candidates,
        arrays,
        labels=None if places is None or names is None else (places, names),
        are_bars_given=not is_automatic(bars),
    )
