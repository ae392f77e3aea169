"""Several embeddings of one data set, judged in one call."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from copy import copy
from dataclasses import replace
from functools import partial
from typing import Any

from .._aspects.judging import Judgement, judge, report_of, warn_if_nothing_to_keep
from .._aspects.question import Question
from .._checks.alignment import check_aligned
from .._checks.arguments import check_bars, is_automatic
from .._checks.table import Table, table_or_none
from .._comparison.faint_loops import faint_loop_of
from .._comparison.options import options_of_score
from .._comparison.same_rows import link_to_view
from .._comparison.selection import select_bars
from .._comparison.sides import space_of
from .._comparison.view import View, find_barcodes, layout_of, view_of
from .._input.adapter import fit_reducer
from .._input.door import DataSet, Role
from .._input.wrappers import is_reducer
from .._records.row_index import first_index
from .._reports.details import ClusterDetails
from .._reports.making import distrusting, read_labels
from .._reports.profiles import Profiler
from .._runtime import progress
from .._runtime.facade import core_of
from .._runtime.parallel import count_threads, run_tasks
from .._spaces.base import Metric
from ..homology import Barcode
from ._embeddings_report import EmbeddingsReport


@contextmanager
def _naming(name: Any) -> Iterator[str]:
    label = f"embeddings[{name!r}]"
    try:
        yield label
    except Exception as error:
        error.add_note(f"This concerns {label}.")
        raise


def _judged(x: View, y: DataSet, question: Question) -> Judgement:
    """Only plain findings outlive this, so a long sweep holds the distances of few Y."""
    found = judge(link_to_view(question.options, x, y.space), question)
    if "clusters" in found:
        row_scores = found["clusters"].row_scores * found["layout"].row_scores
        found["clusters"] = distrusting(
            replace(found["clusters"], row_scores=row_scores), y.unplaced
        )
    return found


def _side_by_side(x: View, read: Mapping[Any, DataSet], question: Question) -> dict[Any, Judgement]:
    """As many at a time as there are threads and room for. Spare threads are shared out."""
    options, n_threads = copy(question.options), count_threads(question.options.n_jobs)
    assert x.side is not None and x.filtration is not None
    n_at_once, spaces = min(n_threads, len(read)), [y.space for y in read.values()]
    if n_at_once > 1:
        original = x.space or space_of(x.filtration)
        n_at_once = min(n_at_once, options.count_room(original, spaces, x.side.n_used))
    options.n_jobs = n_threads // n_at_once

    def judged(name: Any) -> Judgement:
        with _naming(name):
            return _judged(x, read[name], question._replace(options=options))

    tasks = [partial(judged, name) for name in read]
    return dict(zip(read, run_tasks(tasks, n_at_once, "embeddings"), strict=True))


def _columns(
    barcodes: Mapping[int, Barcode], bars: Any, judged: Collection[Judgement] = ()
) -> list[tuple[int, int]]:
    """The bars to report on, by their dimensions and indices.

    Where none is prominent, those that some embedding revealed take the place of the longest. The
    default score counts none of those, so there they get no column.
    """
    features = {
        b for found in judged for b, fate in found["loops"].fates.items() if fate.is_feature
    }
    if is_automatic(bars) and any("layout" in found for found in judged):
        return sorted(features)
    columns = []
    for k, barcode in sorted(barcodes.items()):
        revealed = sorted(bar for bar in features if bar[0] == k)
        if is_automatic(bars) and revealed and not len(barcode.prominent):
            columns += revealed
        else:
            indices = core_of(barcode).bars.index_of[select_bars(barcode, bars)]
            columns += [(k, index) for index in indices.tolist()]
    return columns


def compare_embeddings(
    X: Any,
    embeddings: Mapping[Any, Any],
    *,
    labels: Any = None,
    y: Any = None,
    bars: Any = "auto",
    verbose: bool | int = False,
    dimension: int | Sequence[int] | str = "auto",
    coeff: int = 2,
    metric: Metric = "euclidean",
    metric_y: Metric | None = None,
    metric_params: dict[str, Any] | None = None,
    metric_y_params: dict[str, Any] | None = None,
    max_edge_length: float | None = None,
    n_landmarks: int | str | None = "auto",
    landmarks: Any = "dense",
    max_memory: float | None = None,
    n_jobs: int | None = None,
    random_state: Any = None,
) -> EmbeddingsReport:
    """Say which clusters and loops of X each embedding kept, and where it folded or tore X.

    Each embedding gets a `~skanalogous.topology_preservation_score`, and a word such as "preserved"
    or "merged" for each cluster and loop, and for the layout. The embeddings may come from
    different methods, from one method's settings, or from a network's layers.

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
        and names loops, folds and tears after the groups in which they lie. A row whose label is
        missing, or is -1, is in no group. Labels do not change the scores.
    y : array-like of shape (n_samples,), optional
        The target that supervised reducers are fitted with.
    bars : {"auto", "all"}, int or array-like, default="auto"
        Which loops of X to report on. "auto" takes those that stand out from noise, and an int that
        many of the longest-lived. `~skanalogous.PersistentExtension` has the details. The choice
        does not change the scores.
    verbose : bool or int, default=False
        Show progress on standard error.
    dimension, coeff, metric, metric_y, metric_params, metric_y_params
        As for `~skanalogous.metrics.topology_preservation_report`. ``dimension=1`` judges loops
        alone.
    max_edge_length, n_landmarks, landmarks, max_memory, n_jobs, random_state
        As there too. With landmarks, all embeddings are judged on the same rows. Stating ``bars``
        keeps all rows up to 20,000. Threads judge several embeddings side by side, after the
        reducers have run one at a time.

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
    options = options_of_score(locals())
    if not isinstance(embeddings, Mapping):
        raise TypeError(
            f"embeddings is a {type(embeddings).__name__}. Give a dict of arrays or reducers by "
            'name, such as {"PCA": PCA(2), "UMAP": Y}.'
        )
    if not embeddings:
        raise ValueError('embeddings is empty. Give at least one, such as {"PCA": PCA(2)}.')
    check_bars(bars)
    door = options.door
    x = door.read_x(Table(X, "X"))
    options.require_room([x.space])
    # What can be refused is refused before the first reducer runs.
    read: dict[Any, DataSet] = {}
    for name, given in embeddings.items():
        if not is_reducer(given):
            with _naming(name) as label:
                read[name] = door.read_view(x, Table(given, label), Role.EMBEDDING)
                options.require_room([x.space, read[name].space])
    places, names, _ = read_labels(x, labels) or (None, None, False)
    check_aligned(x.table, table_or_none(y, "y"))

    arrays = dict(embeddings)
    with progress.shown(verbose):
        view = view_of(options, x.space)
        find_barcodes([view], options)
        if options.judges("clusters"):
            layout_of(view, options).complete()
        question = Question(options, wants_words=True, labels=places)
        if not is_automatic(bars):
            question = question._replace(bars=_columns(view.barcodes, bars))
        # A user's reducer may not be safe on two threads.
        reducers = [name for name in embeddings if name not in read]
        with progress.stage("reducers", len(reducers)) as bar:
            for number, name in enumerate(reducers):
                with progress.task(bar, number), _naming(name) as label:
                    reducer, output = fit_reducer(embeddings[name], x.table, y, label)
                    arrays[name] = output.native
                    read[name] = door.read_output(x, output, reducer)
        read = {name: read[name] for name in embeddings}
        judged = _side_by_side(view, read, question)
        # Copies, so that the report draws the points as they were judged.
        spaces = {name: each.space.subset(None) for name, each in read.items()}
        ring = faint_loop_of(view, options) if is_automatic(bars) else None
        columns = _columns(view.barcodes, bars, judged.values())
        for name, found in judged.items():
            # Only if another embedding revealed a bar that is not among the longest.
            if not found["loops"].fates.keys() >= set(columns):
                judged[name] = _judged(view, read[name], question._replace(bars=columns))
        indexes = x.table.row_labels, *(y.table.index for y in read.values())
        index, profiler = first_index(x.space.n, *indexes), Profiler(x.space, x.table.columns)
        details = {
            name: ClusterDetails(found["clusters"], names, None, index).note(profiler, read[name])
            for name, found in judged.items()
            if "clusters" in found
        }

    lowest = core_of(view.barcodes[options.dimensions[-1]])
    warn_if_nothing_to_keep([*map(report_of, judged.values())], lowest, ())
    return EmbeddingsReport(
        view,
        columns,
        judged,
        spaces,
        arrays,
        labels=None if places is None or names is None else (places, names),
        are_bars_given=not is_automatic(bars),
        ring=ring,
        details=details,
        index=index,
    )
