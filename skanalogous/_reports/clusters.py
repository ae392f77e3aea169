"""The result of `compare_clusters`, as a table and as a picture."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from .._clusters.findings import Grouping
from .._clusters.partition import NONE, majority_labels, rows_by_group
from .._drawing.canvas import pyplot
from .._drawing.choice import coloured_by
from .._drawing.clusters import Groups
from .._drawing.colours import ByGroup
from .._drawing.coordinates import flat_view
from .._drawing.embeddings import EmbeddingPanel, EmbeddingsDisplay
from .._pages.writing import FilePath, check_target, write_page
from .._records.frames import Frame, Tabular
from .._records.phrases import captions, phrases, tally
from .._runtime.storage import Stored
from .._runtime.text import Table, aligned, as_html, listed, one_line
from .._spaces.base import Space
from .details import ClusterDetails
from .pages.clusterings import clustering_page
from .pages.embeddings import Embedding, embeddings_page
from .tables import by_name, shortened_table, usual_label

MEANINGS = {
    "preserved": "Y keeps it whole, and as clear of the others as X does.",
    "merged": "in Y it mixes with another. A cluster of Y is merged if several of X meet in it.",
    "split": "Y cuts it where X has neither a gap nor a valley.",
    "weakened": "in Y it touches another.",
    "lost": "Y scatters its rows at random.",
    "mixed": "its rows lie among those of other labels in X, so there was nothing to keep.",
    "revealed": "a part of a cluster of X, which X sets apart faintly and Y clearly.",
    "invented": "a part of a cluster of X, which X does not set apart.",
    "unclear": "a few rows of a cluster of X, too few to say if X sets them apart.",
}
# Where Y is a clustering, these take their place.
OF_CLUSTERINGS = {
    "preserved": "X and Y both have it.",
    "merged": "Y puts it with another. A cluster of Y is merged if several of X meet in it.",
    "weakened": "Y keeps only a part of it together.",
    "lost": "Y has no cluster for it.",
    "revealed": "a part of a cluster of X, which X sets apart faintly.",
    "unclear": "the evidence is too thin to say if X sets it apart.",
}
TOUCHING = "touches: in X no gap parts them, but a valley, where there are fewer rows."
# The clusters that a cell names.
MOST_TOUCHED = 3


def _table(
    heading: str, grouping: Grouping, names: Sequence[str], partners: Sequence[str]
) -> Table:
    rows = [
        [name, f"{size:,}", fate.status, "; ".join(phrases(fate.remarks, partners))]
        for name, size, fate in zip(names, grouping.sizes.tolist(), grouping.fates, strict=True)
    ]
    return [[heading, "rows", "result", ""], *rows]


class ClusterReport(Tabular, Stored):
    """What Y did to the clusters of X. It prints as a table, also in a notebook.

    Attributes
    ----------
    score : float
        From 0 to 1. It does not depend on ``labels``.
    labels_x, labels_y : ndarray of shape (n_samples,)
        Each row's cluster on that side, largest first, and -1 for a stray row, which lies far from
        every cluster. Data in one piece is the cluster 0, and has no strays. For a clustering,
        `labels_y` has its own labels, with -1 for noise, or "-1" among text.
    statuses : dict of str
        By cluster of X: "preserved"; "weakened", where it now touches another; "split", where Y
        cuts it at a place where X has no gap or valley; "merged", where it mixes with another; or
        "lost", where its rows are scrambled, or called noise. Of several words, the last is given.
    statuses_y : dict of str
        By cluster of Y: "preserved"; "revealed", where X sets it apart faintly; "invented", where X
        has neither a gap nor a valley there; or "merged", where clusters of X touch or mix in it.
        It is "unclear" on thin evidence. A clustering's clusters go by their own names.
    touching : dict of list of int
        By cluster of X, those that it touches in X, where only a valley parts them. The list is
        empty for a cluster with a gap all around it.
    label_statuses : dict of str
        By the user's label, with the words of `statuses`. A label is not blamed for parts or
        overlaps that it has in X too. One that is no group in X is "mixed", as is one that lies
        among another there and is not harmed further. It is empty without ``labels``.
    row_scores : ndarray of shape (n_samples,)
        From 0 to 1, how far each row's place in Y can be trusted. It is low for a row among
        another cluster's rows, in a small invented cluster, or far from its neighbours of X.
        A stray row of X that Y puts in a cluster has at most 0.5. For a clustering, it is the share
        of the row's neighbours in X that have its label.

    Notes
    -----
    The tables of `to_frame` are "clusters", with a row for each cluster of X; "labels";
    "clusters_y", for the clusters of Y; and "rows". For a clustering the default is "clusters_y".
    """

    _hints: Sequence[str] = ()

    def __init__(self, details: ClusterDetails, y: Space, hints: Sequence[str] = ()) -> None:
        """For a clustering, `y` is the space of X."""
        findings, names, names_y = details.findings, details.names, details.names_y
        self._details = details
        self.score, self.row_scores = findings.score, findings.row_scores
        self.labels_x, self.labels_y = findings.clusters.groups.copy(), findings.clusters_y.copy()
        self.statuses = dict(enumerate(fate.status for fate in findings.clusters.fates))
        self.statuses_y = dict(enumerate(findings.statuses_y))
        if names_y is not None:
            self.statuses_y = dict(zip(names_y, findings.statuses_y, strict=True))
            self.labels_y = by_name(findings.clusters_y, names_y)
        fates = [] if findings.labels is None else findings.labels.fates
        self.label_statuses = {n: fate.status for n, fate in zip(names or [], fates, strict=True)}
        self._findings, self._names, self._y, self._hints = findings, names, y, hints

    @property
    def touching(self) -> dict[int, list[int]]:
        touched = self._findings.touching or [()] * len(self.statuses)
        return {cluster: [*map(int, others)] for cluster, others in enumerate(touched)}

    @property
    def _names_y(self) -> list[str]:
        return list(map(one_line, self.statuses_y))

    def _frames(self) -> dict[str, Callable[[], Frame]]:
        return self._details.frames()

    def _totals(self) -> dict[str, Any]:
        return {"score": float(self.score)}

    def columns_of(self, group: Any, *, of: str | None = None, n: int = 10) -> dict[Any, float]:
        """Give the columns of X that set a group apart from all other rows, most telling first.

        A column's *effect* is its correlation with being in the group, where the group and the
        other rows weigh the same. It is 1 or -1 if the column alone tells them apart, and positive
        if the group has the higher values. It does not depend on the column's unit.

        Parameters
        ----------
        group : label or int
            One of your labels, or the number of a cluster of X. For a clustering, one of your
            labels or one of its clusters.
        of : {"clusters", "labels", "clusters_y"}, optional
            Whether `group` is a cluster of X, a label, or a cluster of Y, such as an island of an
            embedding. It is needed if a label and a cluster have one name and different rows.
        n : int, default=10
            The number of columns, up to 100.

        Returns
        -------
        dict of float
            The effect, by the column's name if X has names, and else by its position. Columns with
            no effect are left out, so it is empty for a group that has all the rows.

        Raises
        ------
        ValueError
            If X is a matrix of distances or a graph, which has no columns.

        Examples
        --------
        >>> from sklearn.datasets import load_iris
        >>> from skanalogous import compare_clusters
        >>> X, target = load_iris(return_X_y=True)
        >>> report = compare_clusters(X, X[:, 2:], labels=target)
        >>> {c: round(e, 2) for c, e in report.columns_of(0, of="labels", n=2).items()}
        {2: -0.95, 3: -0.92}
        """
        return self._details.columns_of(group, of, n)

    def write_html(self, path: FilePath, *, X: Any = None, title: str | None = None) -> None:
        """Write the report as one page to explore and to send, which opens with no network.

        It is the page of `EmbeddingsReport.write_html`, for the one Y. For a clustering it draws X,
        projected and without units. That picture is blurred by 1% of its width, so that a reader
        sees roughly where each row lies, but not its values.

        Parameters
        ----------
        path : str or Path
        X : array-like or DataFrame of shape (n_samples, n_columns), optional
            Values to show on hovering, in up to 100 columns. Without it the file has none of X's.
        title : str, optional
            The page's heading.
        """
        target, found = check_target(path), self._findings
        if found.clustering is not None:
            page = clustering_page(self._details, self._y, X, self._rows_left_out())
        else:
            view = flat_view(self._y, None)
            y = Embedding("Y", self.score, view, self._details, None, found.remarks)
            page = embeddings_page([y], X, self._rows_left_out(), kept="the clusters")
        write_page(page, target, title)

    def plot(
        self, ax: Any = None, *, color_by: str | None = None, legend: bool = True
    ) -> EmbeddingsDisplay:
        """Draw Y, coloured by the clusters of X, with those marked that it merged or split.

        Where ``labels`` were given, they take the place of the clusters. A Y with more than two
        coordinates is projected, which can lay clusters on each other that it keeps apart. For a
        clustering it draws X, coloured by that, with the invented and merged clusters marked.

        Parameters
        ----------
        ax : matplotlib Axes, optional
            By default, a new figure.
        color_by : {"cluster", "cluster_y", "label", "row_score"}, optional
            What the colours show, in place of the choice above. Titles and marks stay the same.
            "cluster_y" numbers the islands of Y, as `columns_of` takes them.
        legend : bool, default=True

        Returns
        -------
        display
            With the attributes ``figure_``, ``ax_`` and ``legend_``.
        """
        pyplot()
        groups = Groups.of(self._findings, self._names)
        remarks, title = captions(self._findings.remarks, groups.names), "Y"
        if (clustering := self._findings.clustering) is not None:
            groups, remarks, title = Groups(clustering, self._names_y, "cluster"), [], "X"
        verdict = f"{tally(groups.grouping.fates)}; score {self.score:.2f}"
        panel = EmbeddingPanel(flat_view(self._y, None), None, verdict, remarks, {}, groups)
        islands = ByGroup(self._findings.clusters_y, self._names_y, "cluster of Y")
        panel = coloured_by(color_by, panel, self, Groups.of(self._findings, self._names), islands)
        return EmbeddingsDisplay({title: panel}, zoom=1.6).plot(ax, 1, None, legend)

    def _title(self) -> str:
        return (
            f"Clusters of {len(self.labels_x):,} rows: X has {len(self.statuses)}, and Y has "
            f"{len(self.statuses_y)}. Score: {self.score:.2f}"
        )

    def _tables(self) -> list[Table]:
        findings = self._findings
        names = list(map(str, range(len(findings.clusters.fates))))
        of_labels = []
        if findings.labels is not None and self._names:
            members, labels = rows_by_group(findings.clusters.groups), findings.labels.groups
            usual = [usual_label(labels[rows], self._names) for rows in members]
            names = [n + f" (label {u})" * bool(u) for n, u in zip(names, usual, strict=True)]
            texts = list(map(one_line, self._names))
            of_labels = [_table("label", findings.labels, texts, texts)]
        of_x = _table("cluster of X", findings.clusters, names, [f"cluster {n}" for n in names])
        if any(self.touching.values()):
            kinds = [
                "touches " + listed([*map(str, others)], MOST_TOUCHED) if others else "apart"
                for others in self.touching.values()
            ]
            for row, kind in zip(of_x, ["in X", *kinds], strict=True):
                row.insert(2, kind)
        if findings.clustering is None:
            tables = [of_x, self._table_of_y()]
        else:
            tables = [self._table_of_clustering(findings.clustering), of_x]
        return [shortened_table(table) for table in (*tables, *of_labels) if len(table) > 1]

    def _table_of_y(self) -> Table:
        findings = self._findings
        sizes = np.bincount(findings.clusters_y + 1)[1:]
        origins = majority_labels(findings.clusters_y, findings.clusters.groups)
        of_y = [["cluster of Y", "rows", "result", ""]]
        for cluster_y, word in enumerate(findings.statuses_y):
            is_part = word != "merged" and origins[cluster_y] != NONE
            if word != "preserved":
                origin = f"from cluster {origins[cluster_y]} of X" * bool(is_part)
                of_y.append([str(cluster_y), f"{sizes[cluster_y]:,}", word, origin])
        return of_y

    def _table_of_clustering(self, clustering: Grouping) -> Table:
        table, names_y = [["cluster of Y", "rows", "result", ""]], self._names_y
        origins = majority_labels(clustering.groups, self._findings.clusters.groups)
        for number, (fate, size) in enumerate(zip(clustering.fates, clustering.sizes, strict=True)):
            is_merged = fate.status == "merged"
            said = phrases(fate.remarks, [*map(str, self.statuses)] if is_merged else names_y)
            if not is_merged and origins[number] != NONE and len(self.statuses) > 1:
                said.insert(
                    0, f"{'in ' * (fate.status != 'preserved')}cluster {origins[number]} of X"
                )
            table.append([names_y[number], f"{size:,}", fate.status, "; ".join(said)])
        return table

    def _notes(self) -> list[str]:
        is_clustering = self._findings.clustering is not None
        used = {*self.statuses_y.values()} - ({"preserved"} if not is_clustering else set())
        used |= {*self.statuses.values(), *self.label_statuses.values()}
        meanings = MEANINGS | OF_CLUSTERINGS if is_clustering else MEANINGS
        notes = [f"{word}: {meaning}" for word, meaning in meanings.items() if word in used]
        notes += [TOUCHING] * any(self.touching.values()) + self._rows_left_out()
        return notes + [*self._hints] * ("lost" in used or len(self.statuses) == 1)

    def _rows_left_out(self) -> list[str]:
        is_clustering, notes = self._findings.clustering is not None, []
        if n_strays := np.count_nonzero(self._findings.clusters.groups == NONE):
            notes.append(f"Stray rows of X, which are in no cluster: {n_strays:,}.")
        if is_clustering and (n_noise := np.count_nonzero(self._findings.clusters_y == NONE)):
            notes.append(f"Rows that Y calls noise: {n_noise:,}.")
        return notes

    def __repr__(self) -> str:
        return "\n\n".join([self._title(), *map(aligned, self._tables()), "\n".join(self._notes())])

    def __contains__(self, text: str) -> bool:
        return text in repr(self)

    def _repr_html_(self) -> str:
        return as_html(self._title(), self._tables(), self._notes())
