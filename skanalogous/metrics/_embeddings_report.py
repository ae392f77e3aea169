"""The result of `compare_embeddings`, as a table and as a picture."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from .._aspects.judging import Judgement, score_of
from .._checks.arguments import is_integer
from .._comparison.view import View
from .._drawing.canvas import pyplot
from .._drawing.choice import asks_for_phase, coloured_by
from .._drawing.clusters import Groups
from .._drawing.coordinates import flat_view
from .._drawing.embeddings import EmbeddingPanel, EmbeddingsDisplay
from .._loops.advice import feature_name, hints_on_bars, unusual_settings
from .._loops.few_rows import phase_that_fits
from .._pages.writing import FilePath, check_target, write_page
from .._phases.bars import NoIntegerLift
from .._phases.rows import phase_of_rows
from .._records.frames import Frame, Tabular
from .._records.names import plain_names, told_apart
from .._records.phrases import MOST_LISTED, captions, counts_of, notes_on, phrases, tally
from .._records.records import Remark, pairs_to_mark
from .._records.row_index import RowIndex
from .._reports.clusters import MEANINGS, ClusterReport
from .._reports.details import ClusterDetails
from .._reports.pages.embeddings import Embedding, embeddings_page
from .._reports.pages.loops import Loop
from .._reports.tables import usual_label
from .._runtime.facade import core_of
from .._runtime.storage import Stored
from .._runtime.text import Table, aligned, as_html, listed, one_line
from .._spaces.base import Space
from .._types import Floats, Ints
from ..homology import Barcode
from ._embeddings_frames import frames_of_clusters, loops_frame, scores_frame

# A terminal gets the loops in blocks of columns, and counts of those beyond the last block.
COLUMNS_IN_BLOCK, MOST_COLUMNS = 6, 24
MOST_REMARKS = 20


class EmbeddingsReport(Tabular, Stored):
    """What each embedding did to the clusters, loops and layout of X. It prints as a table.

    Attributes
    ----------
    scores : dict of float
        By name, the `~skanalogous.topology_preservation_score`.
    statuses : dict of list of str
        By name, a word such as "preserved" for each loop of X, in the order of the table's
        columns. `~skanalogous.Match.status` has the words. It is empty where X has no loop. Only
        where ``dimension`` is a number do its longest bars, which may be noise, then stand in.
    layout_statuses : dict of str
        By name, what became of the way that the rows lie within each cluster: "preserved"; "torn",
        where a part is pulled off its neighbours, or joined on elsewhere; "folded", where distant
        parts lie on each other; or "scrambled". It is empty where ``dimension`` is a number.
    invented : dict of list of int
        By name, the prominent bars of that embedding which X lacks, by their indices in its
        barcode. For several dimensions they are pairs (dimension, index).
    clusters : dict of ClusterReport
        By name, what became of the clusters and the labels. Unlike in
        `~skanalogous.compare_clusters`, the arcs of a loop that was kept are no clusters, and
        ``row_scores`` are also low at folds and tears. It is empty where ``dimension`` is a number.
    best
        The name with the highest score. Of equal ones, the first.
    embeddings : dict of array-like
        By name, the array that was given, or that the reducer made.

    Notes
    -----
    The tables of `to_frame` are "scores", with a row for each embedding; "clusters", "labels",
    "clusters_y" and "loops", with a row for each of those in each embedding; and "rows", likewise.
    """

    _is_loop_faint = _has_layout = _tells_of_layout = False
    # Each row's patch of X.
    _patches: Ints | None = None
    _index: RowIndex | None = None
    _labels: tuple[Ints, list[Any]] | None = None

    def __init__(
        self,
        x: View,
        bars: list[tuple[int, int]],
        judged: Mapping[Any, Judgement],
        spaces: dict[Any, Space],
        embeddings: Mapping[Any, Any],
        labels: tuple[Ints, list[Any]] | None,
        are_bars_given: bool,
        ring: Barcode | None,
        details: dict[Any, ClusterDetails],
        index: RowIndex | None,
    ) -> None:
        """`ring` is the barcode of a faint loop, which then has the only column."""
        assert x.side is not None
        loops = {name: found["loops"] for name, found in judged.items()}
        self.scores = {name: score_of(found) for name, found in judged.items()}
        self._fates = {name: [each.fates[bar] for bar in bars] for name, each in loops.items()}
        self.statuses = {name: [f.status for f in fates] for name, fates in self._fates.items()}
        self.best = max(self.scores, key=self.scores.__getitem__)
        self.embeddings = {name: embeddings[name] for name in judged}
        self._barcodes, self._side, self._spaces = x.barcodes, x.side, spaces
        if ring is not None:
            self._barcodes, self._is_loop_faint = {1: ring}, True
        # The dimension and the index of each column's bar.
        self._bars = bars
        # By aspect and by name, the remarks on each whole embedding.
        self._general: dict[str, dict[Any, tuple[Remark, ...]]] = {
            aspect: {name: found[aspect].remarks for name, found in judged.items()}
            for aspect in judged[self.best]
        }
        by_column = list(enumerate(zip(*self._fates.values(), strict=True)))
        self._features = [c for c, fates in by_column if any(f.is_feature for f in fates)]
        # The columns whose tears and pinches are told.
        self._loops = self._features or [
            column for column, fates in by_column if any(fate.is_plausible for fate in fates)
        ]

        self._names = None if labels is None else labels[1]
        clustered = {name: each["clusters"] for name, each in judged.items() if "clusters" in each}
        self.clusters = {name: ClusterReport(each, spaces[name]) for name, each in details.items()}
        self._details, self._index, self._labels = details, index, labels
        # By name and by aspect, the factors of the score.
        self._factors = {n: {a: f.score for a, f in found.items()} for n, found in judged.items()}
        layouts = {name: found["layout"] for name, found in judged.items() if "layout" in found}
        self.layout_statuses = {name: each.status for name, each in layouts.items()}
        if layouts:
            self._has_layout, self._patches = (
                layouts[self.best].has_layout,
                layouts[self.best].patches,
            )
            is_harmed = set(self.layout_statuses.values()) != {"preserved"}
            self._tells_of_layout = self._has_layout or is_harmed
        # Of data in one piece that stays so, clusters are not worth a word.
        has_clusters = any(each.n_clusters > 1 for each in clustered.values())
        is_told = has_clusters or self._names or any(each.score < 1 for each in clustered.values())
        self._findings = clustered if is_told else {}
        self._tells_of_bars = bool(bars) or are_bars_given or not layouts
        self.invented = {
            name: [bar if len(x.barcodes) > 1 else bar[1] for bar in each.invented]
            for name, each in loops.items()
        }
        self._loop_names = {} if labels is None else self._name_loops(*labels)

    def _name_loops(self, places: Ints, names: list[Any]) -> dict[int, str]:
        """By column, the label that most of the loop's rows have."""
        bars = {column: self._bars[column] for column in self._features}
        rows = {c: self._barcodes[k].cycle(bar).vertices for c, (k, bar) in bars.items()}
        return {column: usual_label(places[each], names) for column, each in rows.items()}

    def _frames(self) -> dict[str, Callable[[], Frame]]:
        return {
            "scores": lambda: scores_frame(self.scores, self._factors, self.layout_statuses),
            "loops": lambda: loops_frame(self._fates, self._bars),
            **frames_of_clusters(self._details),
        }

    def _totals(self) -> dict[str, Any]:
        return {"best": plain_names(list(self.scores))[list(self.scores).index(self.best)]}

    def plot(
        self,
        ax: Any = None,
        *,
        color_by: str | None = None,
        loop: int | None = None,
        n_columns: int | None = None,
        cmap: Any = None,
        legend: bool = True,
    ) -> EmbeddingsDisplay:
        """Draw each embedding, and mark its folds and tears, and the loops and clusters it changed.

        Where X has a loop, the colours are each row's place on it. Otherwise they are the labels,
        or else the clusters of X, or in data of one piece some patches of neighbouring rows. An
        embedding with more than two coordinates is projected, which can flatten a loop that it has
        kept, or lay clusters on each other.

        Parameters
        ----------
        ax : list of matplotlib Axes, optional
            One for each embedding. By default, a new figure.
        color_by : {"cluster", "label", "row_score", "phase"}, optional
            What the colours show, in place of the choice above. Titles and marks stay the same.
            A phase is a row's place on a loop.
        loop : int, optional
            The loop to show, as an index into the `statuses`. By default the first, with any
            others that lie on other rows.
        n_columns : int, optional
            The number of panels across a new figure.
        cmap : str or Colormap, optional
            For the row scores, or a cyclic one for the places on a loop.
        legend : bool, default=True

        Returns
        -------
        display
            With the attributes ``figure_``, ``legend_``, and ``axes_`` by name.
        """
        pyplot()
        is_plain = loop is None and not self._features
        has_groups = self._names or any(len(c.statuses) > 1 for c in self.clusters.values())
        patches = self._patches if is_plain and not has_groups else None
        by_group = (
            is_plain and not asks_for_phase(color_by) and (self._findings or patches is not None)
        )
        phases, shown = (None, []) if by_group else self._colours(loop)
        panels = {}
        for name, fates in self._fates.items():
            told = [fates[c] for c in self._features or shown] if loop is None else [fates[loop]]
            groups = self._groups(name)
            lines = {} if groups is None else {f"{groups.noun}s": tally(groups.grouping.fates)}
            lines |= {"layout": self.layout_statuses[name]} if self._tells_of_layout else {}
            lines |= {"loops": tally(told)} if told else {}
            # A lone word needs no heading.
            words = "\n".join(f"{h}: " * (len(lines) > 1) + word for h, word in lines.items())
            verdict = f"{words}; score {self.scores[name]:.2f}".removeprefix("; ")
            marked = [column for column in shown if column in self._loops]
            general = [remark for each in self._general.values() for remark in each[name]]
            placed = [place for column in marked for place in fates[column].places]
            marks = pairs_to_mark([*placed, *general])
            remarks = self._captions(name, marked) + captions(
                general, groups.names if groups else ()
            )
            view = flat_view(self._spaces[name], self._side.rows)
            panel = EmbeddingPanel(view, phases, verdict, remarks, marks, groups, patches)
            panels[name] = coloured_by(color_by, panel, self.clusters.get(name))
        return EmbeddingsDisplay(panels).plot(ax, n_columns, cmap, legend)

    def write_html(self, path: FilePath, *, X: Any = None, title: str | None = None) -> None:
        """Write the report as one page to explore and to send, which opens with no network.

        It has the ranked table, and a picture of each embedding. Dragging around rows in one, or
        clicking a cluster, a label or a remark, shows the same rows in all. A selected group shows
        what became of it, and the columns that set it apart. It needs Bokeh, the extra ``[html]``.

        The file has each row's index, groups, scores and places in the pictures, and the names of
        the telling columns. It has no row of X, though an embedding that is a copy of some columns
        shows those, without their units. It has all rows if they fit in 20 MB, and are at most
        200,000. Otherwise it has a sample, with the worst rows and some of each group, and says so.

        Parameters
        ----------
        path : str or Path
            A file that is there already is replaced, once the new one is whole.
        X : array-like or DataFrame of shape (n_samples, n_columns), optional
            Values to show on hovering, in up to 100 columns: those of X, or any others for the same
            rows, such as their text. Whoever has the file can read them all.
        title : str, optional
            The page's heading.
        """
        target = check_target(path)
        names = dict(zip(self.scores, told_apart([*map(one_line, self.scores)]), strict=True))
        embeddings = [
            Embedding(
                text,
                self.scores[name],
                flat_view(self._spaces[name], self._side.rows),
                self._details.get(name),
                self.layout_statuses[name] if self._tells_of_layout else None,
                [remark for each in self._general.values() for remark in each[name]],
            )
            for name, text in names.items()
        ]
        loops = [
            Loop(
                self._heading(column),
                feature_name(dimension),
                self._barcodes[dimension].cycle(bar).simplices,
                {text: self._fates[name][column] for name, text in names.items()},
                column in self._loops,
            )
            for column, (dimension, bar) in enumerate(self._bars[: self._n_columns])
        ]
        page = embeddings_page(
            embeddings,
            X,
            # The first names the best, as the page's own summary does.
            self._notes()[1:],
            kept="the clusters, loops and layout" if self.clusters else f"each {self._feature}",
            loops=loops,
            phases=self._colours(None)[0] if self._features or not self.clusters else None,
            patches=self._patches,
            index=self._index,
            labels=self._labels,
        )
        write_page(page, target, title)

    def _groups(self, name: Any) -> Groups | None:
        return Groups.of(self._findings[name], self._names) if name in self._findings else None

    def _captions(self, name: Any, columns: list[int]) -> list[str]:
        """Of several loops, the marks show the tears and pinches, and the rest is said once."""
        fates = self._fates[name]
        if len(columns) == 1:
            return captions(fates[columns[0]].remarks)
        lines = [
            f"{self._heading(column)}: " * bool(remark.groups) + caption
            for column in columns
            for remark in fates[column].remarks
            for caption in captions([remark])
            if remark.kind not in ("tear", "pinch")
        ]
        return [*dict.fromkeys(lines)]

    def _of_kind(self, kind: str) -> dict[Any, Remark]:
        """By name, the general remark of that kind on the loops."""
        return {n: r for n, each in self._general["loops"].items() for r in each if r.kind == kind}

    def _colours(self, loop: int | None) -> tuple[Floats, list[int]]:
        """An angle or NaN for each row, and the columns whose loops gave them."""
        if loop is not None and not (is_integer(loop) and 0 <= loop < len(self._bars)):
            raise ValueError(
                f"loop={loop!r} is out of range: the report has {len(self._bars)} loops. Give an "
                "index into the statuses, or None."
            )
        phases, shown = np.full(self._side.n_rows, np.nan), []
        by_default = self._loops or range(len(self._bars))[:1]
        for column in by_default if loop is None else [loop]:
            dimension, bar = self._bars[column]
            barcode = self._barcodes[dimension]
            if dimension != 1 or not np.isnan(phases[barcode.cycle(bar).vertices]).all():
                continue
            try:
                module = core_of(barcode)
                phase, _ = phase_that_fits(module, module.bars.locate(bar))
                phases = np.where(np.isnan(phases), phase_of_rows(module.complex, phase), phases)
            except NoIntegerLift:
                if loop is not None:
                    raise
                continue
            shown.append(column)
        return phases, shown

    def _heading(self, column: int) -> str:
        dimension, bar = self._bars[column]
        heading = f"{'faint ' * (column not in self._features)}{feature_name(dimension)} {bar}"
        return heading + (f" ({label})" if (label := self._loop_names.get(column)) else "")

    @property
    def _n_columns(self) -> int:
        """Of bars, in the table."""
        return len(self._bars) if self._tells_of_bars else 0

    def _title(self) -> str:
        coeff = next(iter(self._barcodes.values())).coeff
        return f"Embeddings of {self._side.n_rows:,} rows{unusual_settings(self._barcodes, coeff)}"

    @property
    def _feature(self) -> str:
        """What the table's bars stand for, such as "loop" or "loop or void"."""
        return " or ".join(dict.fromkeys(map(feature_name, sorted(self._barcodes))))

    def _cells(self, name: Any) -> dict[str, str]:
        """By their headings."""
        cells = {}
        if (findings := self._findings.get(name)) is not None:
            cells["clusters of X"] = tally(findings.clusters.fates)
            if findings.labels is not None and self._names:
                cells["labels"] = tally(findings.labels.fates)
        return cells | ({"layout": self.layout_statuses[name]} if self._tells_of_layout else {})

    def _table(self, columns: range, with_scores: bool = True) -> Table:
        """The header and a row for each embedding. A single loop has its remarks beside it."""
        is_single = self._n_columns == 1
        headings = [*self._cells(self.best)] * with_scores + [*map(self._heading, columns)]
        invented = {name: counts_of(r) for name, r in self._of_kind("invented bars").items()}
        has_invented = with_scores and bool(invented)
        rows = [
            ["", "score" * with_scores, *headings, *["invented"] * has_invented, *[""] * is_single]
        ]
        for name, fates in self._fates.items():
            cells = [*self._cells(name).values()] * with_scores
            cells += [fates[column].status for column in columns]
            cells += [invented.get(name, "-")] * has_invented
            if is_single:
                cells.append("; ".join(phrases(fates[0].remarks)) * len(self._loops))
            rows.append([one_line(name), f"{self.scores[name]:.2f}" * with_scores, *cells])
        return rows

    def _general_remarks(self) -> list[str]:
        lines = []
        for name in self.scores:
            for by_name in self._general.values():
                groups = self._groups(name)
                told = phrases(by_name[name], groups.names if groups else ())
                lines += [f"{one_line(name)}: {'; '.join(told)}."] * bool(told)
        return lines

    def _remarks(self, most_each: int | None = None) -> list[str]:
        """Up to that many for each embedding, so that a poor one does not crowd out the rest."""
        if self._n_columns <= 1:
            return []
        lines = []
        for name, fates in self._fates.items():
            own = [
                f"{one_line(name)}, {self._heading(column)}: {'; '.join(told)}."
                for column in self._loops
                if (told := phrases(fates[column].remarks))
            ]
            if most_each is not None and len(own) > most_each + 1:
                own[most_each:] = [
                    f"{one_line(name)}: {len(own) - most_each} more loops are damaged or blurred."
                ]
            lines += own
        return lines

    def _notes(self) -> list[str]:
        best = f"{self.scores[self.best]:.2f}"
        tied = [one_line(name) for name, score in self.scores.items() if f"{score:.2f}" == best]
        notes = [
            f"Tied for the best score: {listed(tied, MOST_LISTED)}."
            if len(tied) > 1
            else f"Best: {one_line(self.best)}."
        ]
        is_one_piece = self.clusters and all(len(c.statuses) == 1 for c in self.clusters.values())
        if is_one_piece and not (self._features or self._has_layout):
            lacking = "loop or layout" if self.layout_statuses else "loop"
            notes.append(f"X is one cluster with no clear {lacking}, so the scores say little.")
        if not self._features:
            notes += hints_on_bars({"X": core_of(next(iter(self._barcodes.values())))})
        words = {word for c in self.clusters.values() for word in c.label_statuses.values()}
        notes += [f"A label is mixed if {MEANINGS['mixed']}"] * ("mixed" in words)
        on_rows = self._side.notes("X")
        if self.layout_statuses and self._side.landmarks is not None:
            sought = f"Loops were sought among {self._side.n_used:,} landmarks."
            on_rows[0] = f"Clusters use all rows. {sought}"
        if not self._tells_of_bars:
            return notes + on_rows * (self._side.landmarks is not None)
        faint = [self._heading(c) for c in range(len(self._bars)) if c not in self._features]
        nothing_clear = f"No {self._feature} of X stands out from noise"
        if not self._features:
            notes.append(f"{nothing_clear}, and no embedding reveals one.")
        elif faint:
            notes.append(f"Not prominent, and perhaps noise: {listed(faint, MOST_LISTED)}.")
        if self._is_loop_faint:
            notes.append(
                "Noise blurs the loop of X. It was found in the graph of nearest neighbours."
            )
        elif self._features and not any(len(each.prominent) for each in self._barcodes.values()):
            notes.append(f"{nothing_clear}, but an embedding reveals one.")
        told = [fates[column] for fates in self._fates.values() for column in self._loops]
        notes += notes_on(remark for fate in told for remark in fate.remarks)
        return notes + on_rows

    def __repr__(self) -> str:
        n_shown = min(self._n_columns, MOST_COLUMNS)
        parts = [self._title()]
        in_block = COLUMNS_IN_BLOCK - self._tells_of_layout
        for start in range(0, n_shown or 1, in_block):
            columns = range(start, min(start + in_block, n_shown))
            parts.append(aligned(self._table(columns, with_scores=start == 0)))
        if n_shown < self._n_columns:
            rest = [[one_line(name), tally(fates[n_shown:])] for name, fates in self._fates.items()]
            parts.append(aligned([["", f"{len(self._bars) - n_shown} more"], *rest]))
        remarks = self._remarks()
        if len(remarks) > MOST_REMARKS:
            remarks = self._remarks(max(1, MOST_REMARKS // len(self._fates)))
        remarks = self._general_remarks() + remarks
        return "\n\n".join(filter(None, [*parts, "\n".join(remarks), "\n".join(self._notes())]))

    def __contains__(self, text: str) -> bool:
        return text in repr(self)

    def _repr_html_(self) -> str:
        notes = [*self._general_remarks(), *self._remarks(), *self._notes()]
        table = self._table(range(self._n_columns))
        return as_html(self._title(), [table], notes, list(self._fates).index(self.best))
