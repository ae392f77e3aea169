"""What the two estimators share: fit, transform, score and summary."""

from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from typing import Any, ClassVar, Self

import numpy as np
from sklearn.base import BaseEstimator, OneToOneFeatureMixin, TransformerMixin
from sklearn.utils.validation import check_is_fitted

from .._aspects.judging import report_on
from .._aspects.question import Question
from .._checks.alignment import marks_of
from .._checks.arguments import check_bars, check_choice, check_psi, is_automatic
from .._checks.table import Table, table_or_none
from .._comparison.link import Link
from .._comparison.options import ComparisonOptions
from .._input.copying import REFUSALS, is_estimator, unfitted_copy
from .._input.door import DataSet
from .._input.folds import check_fold, is_in_cross_validation
from .._input.metrics import content_under, underlying_metric
from .._loops.advice import FOLD_CAUSES
from .._runtime import progress
from .._runtime.alerts import warn_user
from .._runtime.facade import core_of
from .._runtime.storage import State, stamped, upgraded
from ..homology import Filtration
from ..matching import Summary
from ._cluster_fits import COLUMN_NAMES, ClusterFit, Matched
from ._fitted import FittedMatching
from ._outputs import OUTPUTS, SampleOutput, require_room_for_output
from ._pairing import Arguments, Pairing
from ._samples import check_features, read_samples, read_with_fitted_features

TARGET_HINT = (
    "y was read as the second data set. If it is a pipeline's target, give the estimator a "
    "reducer or clusterer, or pass the second data set as Y=; then y is not read."
)
WITH_ITSELF = "No Y was given, so X is compared with itself. In a pipeline, call fit(X, X)."


class SetOutputBase(TransformerMixin, BaseEstimator):
    """The one method that `set_output` wraps.

    Its wrapper needs an X, and gives the result X's index. That suits only a result with a
    row per sample, so the estimators' own methods stay unwrapped and call this one.
    """

    def transform(self, X: Any, result: Any) -> Any:
        return result

    # scikit-learn offers set_output only to a class that has this method.
    get_feature_names_out = OneToOneFeatureMixin.get_feature_names_out

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """Get the parameters, and if ``deep``, those of a reducer or clusterer that lists them."""
        with suppress(*REFUSALS):
            return super().get_params(deep)
        return super().get_params(deep=False)

    def __sklearn_clone__(self) -> Self:
        """scikit-learn's own would drop the ``**kwargs`` of a reducer or clusterer."""
        makers = {
            name: maker
            for name in ("reducer", "clusterer")
            if is_estimator(maker := vars(self).get(name))
        }
        bare: Any = object.__new__(type(self))
        bare.__dict__ = vars(self) | dict.fromkeys(makers)
        fresh = BaseEstimator.__sklearn_clone__(bare)
        vars(fresh).update({name: unfitted_copy(maker) for name, maker in makers.items()})
        return fresh

    def __getstate__(self) -> State:
        if isinstance(fitted := vars(self).get("_fitted"), FittedMatching):
            fitted.find_cycles()
        return stamped(super().__getstate__())

    def __setstate__(self, state: State) -> None:
        super().__setstate__(upgraded(type(self), state))

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        tags.input_tags.pairwise = tags.input_tags.positive_only = _takes_square_input(self)
        tags.input_tags.allow_nan = _allows_nan(self)
        return tags


def _allows_nan(estimator: Any) -> bool:
    return underlying_metric(estimator.metric, estimator.metric_params) == "nan_euclidean"


def _takes_square_input(estimator: Any) -> bool:
    is_cross = getattr(estimator, "input", None) == "cluster_distances"
    return content_under(estimator.metric, estimator.metric_params) != "points" and not is_cross


def _is_of_clusters(output: Any) -> bool:
    return check_choice(output, "output", [*OUTPUTS, "clusters"]) == "clusters"


def _options(parameters: Mapping[str, Any], is_of_clusters: bool) -> ComparisonOptions:
    return ComparisonOptions(parameters, aspect="clusters" if is_of_clusters else "loops")


def fitted_matching(estimator: "Matcher") -> FittedMatching:
    """How the rest of the package reads a fitted estimator."""
    if not isinstance(estimator, Matcher):
        raise TypeError(
            f"estimator is a {type(estimator).__name__}. Give a fitted PersistentExtension or "
            "AnalogousBars; of a pipeline, pipeline[-1]; of a search, search.best_estimator_."
        )
    check_is_fitted(estimator)
    if isinstance(fitted := estimator._fitted, ClusterFit):  # noqa: SLF001
        raise ValueError(
            'The estimator was fitted with output="clusters", so it has no bars. Use its '
            "clusters_, as in clusters_.plot(), or fit it again with another output."
        )
    return fitted


def original_side(fitted: FittedMatching) -> str:
    """The side whose loops a score asks the other to keep."""
    return "Y" if fitted.source == "Y" else "X"


class Matcher:
    """The public methods. An estimator adds parameters, `_title`, `_plan` and `_cluster_fit`."""

    _title: ClassVar[str]
    _fitted: FittedMatching | ClusterFit
    # scikit-learn does not take an argument called Y for metadata unless it is named here.
    __metadata_request__fit: ClassVar = {"Y": True, "cross": True}
    __metadata_request__transform: ClassVar = {"Y": True, "cross": True}
    __metadata_request__score: ClassVar = {"Y": True, "cross": True, "sample_weight": None}

    metric: Any
    metric_y: Any
    bars: Any
    source: str
    psi: str | float
    output: str
    verbose: bool | int
    get_params: Any

    def _plan(self) -> tuple[Pairing[Any], Any, str]:
        """How to read the arguments, the reducer or clusterer, and the side to select bars in."""
        raise NotImplementedError

    def _cluster_fit(self) -> type[ClusterFit]:
        raise NotImplementedError

    def _fitted_clusters(self) -> ClusterFit | None:
        """None where bars were matched."""
        check_is_fitted(self)
        if not _is_of_clusters(self.output):
            return None
        if not isinstance(self._fitted, ClusterFit):
            raise ValueError('output has changed to "clusters" since fit. Call fit again.')
        return self._fitted

    def fit(self, X: Any, y: Any = None, cross: Any = None, *, Y: Any = None) -> Self:
        """Find the bars of both sides, and match the selected ones. Or match their clusters.

        A fit that fails or is interrupted leaves the estimator as it was.

        Parameters
        ----------
        X : array-like or sparse matrix of shape (n_samples, n_features)
            The first data set. With ``metric="precomputed"``, its distances, as a square,
            condensed or sparse matrix.
        y : array-like, optional
            The second data set, in the place that a pipeline fills. The table at the top of this
            class lists what it may be.
        cross : array-like or sparse matrix of shape (n_samples, n_samples_y), optional
            The cross-dissimilarity: how far each row of X is from each row of Y.
        Y : array-like, optional
            The second data set, by keyword. If it is given, ``y`` is ignored.

        Returns
        -------
        self
        """
        # The work is done on a copy without fitted attributes, which is adopted once it is whole.
        fresh = object.__new__(type(self))
        vars(fresh).update({name: value for name, value in vars(self).items() if name[-1] != "_"})
        with progress.shown(self.verbose):
            fresh._fit(X, y, cross, Y)
        self.__dict__ = vars(fresh)
        return self

    def transform(self, X: Any = None, y: Any = None, cross: Any = None, *, Y: Any = None) -> Any:
        """Return the matches, or features for each row, as ``output`` says.

        For "table", "matrix" and "clusters", give no data or the training data to get the fitted
        matches. A new X and Y are matched with each other. A new X alone is matched with the fitted
        Y, or for `PersistentExtension` with a Y made from it, if the fitted Y was made from X. For
        "samples" and "phases", the rows of X are placed on the fitted loops. The estimator does
        not change.

        Parameters
        ----------
        X, y, cross, Y : optional
            As for `fit`.

        Returns
        -------
        ndarray or sparse array
            - "table": a row for each match. It has the bar's index, birth and death on each side,
              and then the `Match.retention`. A side without a partner has -1, NaN, NaN.
            - "matrix": sparse, with a row for each bar of X and a column for each bar of Y. An
              entry is 1 if the two bars are part of one match.
            - "clusters": a row for each pair of clusters, and for each cluster with no partner. It
              has the cluster of X and of Y, their numbers of rows, and the pair's strength. A side
              without a partner has -1 and 0 rows, and the strength is then 0.
            - "samples": a row for each sample, and a column for each match. An entry is the
              distance to the nearest row on that match's cycle.
            - "phases": a row for each sample, and two columns for each match. They are the cosine
              and sine of the sample's *phase*, its angle around that loop.

            With the last two, ``bars=k`` always gives columns for k matches. An entry is 0 where
            there is no cycle or no phase.
        """
        if (of_clusters := self._fitted_clusters()) is not None:
            table = self._matched_for(of_clusters, X, y, cross, Y).table()
            return SetOutputBase.transform(self, None, table)  # type: ignore[arg-type]
        fitted, form = fitted_matching(self), OUTPUTS[self.output]
        parameters = self.get_params(deep=False)
        options = ComparisonOptions(parameters)
        if isinstance(form, SampleOutput):
            fitted.check_ready_for_data(parameters)
            result = form.make(fitted, options, read_samples(self, fitted, options.door, X))
            return SetOutputBase.transform(self, X, result)  # type: ignore[arg-type]
        with progress.shown(self.verbose):
            link = self._link_for(options, X, y, cross, Y)
            result = form.make(link, fitted.matches_for(link, options.n_jobs))
        return SetOutputBase.transform(self, None, result)  # type: ignore[arg-type]

    def fit_transform(self, X: Any, y: Any = None, cross: Any = None, *, Y: Any = None) -> Any:
        """Call `fit`, and return what `transform` gives for the same data."""
        self.fit(X, y, cross, Y=Y)
        return self.transform(X if isinstance(OUTPUTS.get(self.output), SampleOutput) else None)

    def score(
        self,
        X: Any = None,
        y: Any = None,
        cross: Any = None,
        *,
        Y: Any = None,
        sample_weight: None = None,
    ) -> float:
        """Score how well one side keeps the loops of the other, from 0 to 1.

        This is `topology_preservation_score` for the estimator's ``dimension``, so it does not
        judge clusters. The side ``source`` counts as the original data, and X does with
        ``method="similarity"``. ``bars`` and ``psi`` do not change the score.

        With ``output="clusters"``, it is the ``score`` of the clusters' report instead.

        Parameters
        ----------
        X, y, cross, Y : optional
            As for `transform`. With no data, the fitted sides are scored.
        sample_weight : None
            Must be None. It is here because pipelines pass it.

        Returns
        -------
        float
        """
        of_clusters = self._fitted_clusters()
        if sample_weight is not None:
            raise ValueError("sample_weight has no meaning for a barcode. Leave it out.")
        if of_clusters is not None:
            return self._matched_for(of_clusters, X, y, cross, Y).report.score
        fitted, options = fitted_matching(self), ComparisonOptions(self.get_params(deep=False))
        with progress.shown(self.verbose):
            link = self._link_for(options, X, y, cross, Y)
            causes = () if link is fitted.link else FOLD_CAUSES
            question = Question(options, original=original_side(fitted))
            return report_on(link, question, causes).score

    def summary(self) -> Any:
        """Say what became of each selected bar: preserved, merged, split, weakened or lost.

        Returns
        -------
        Summary
            It prints as a table. `Match.status` explains the five words. With
            ``output="clusters"``, it is ``clusters_`` instead, which prints as a table too.
        """
        if (of_clusters := self._fitted_clusters()) is not None:
            return of_clusters.matched.report
        fitted = fitted_matching(self)
        link, matches = fitted.link, [core_of(match) for match in self.matches_]
        described = link.modules, fitted.source, matches, fitted.invented
        notes = [WITH_ITSELF] * (link.filtrations["X"] is link.filtrations["Y"]) + link.notes()
        return Summary(self._title, *described, notes, is_automatic(fitted.parameters["bars"]))

    def get_feature_names_out(self, input_features: Any = None) -> Any:
        """Name the columns of `transform`'s result.

        Parameters
        ----------
        input_features : array-like of str, optional
            Only checked against the names seen in `fit`.

        Returns
        -------
        ndarray of str objects
        """
        of_clusters = self._fitted_clusters()
        if input_features is not None:
            # This raises scikit-learn's own errors for names that differ.
            OneToOneFeatureMixin.get_feature_names_out(self, input_features)
        if of_clusters is not None:
            return np.asarray(COLUMN_NAMES, dtype=object)
        names = OUTPUTS[self.output].column_names(
            fitted_matching(self), type(self).__name__.lower()
        )
        return np.asarray(names, dtype=object)

    def _fit(self, X: Any, y: Any, cross: Any, Y: Any) -> None:
        parameters = self.get_params(deep=False)
        is_of_clusters = _is_of_clusters(self.output)
        options = _options(parameters, is_of_clusters)
        pairing, maker, source = self._plan()
        check_psi(self.psi)
        check_bars(self.bars)
        first = Table(X, "X")
        if is_of_clusters and any(isinstance(each, Filtration) for each in (X, y, Y)):
            raise TypeError('output="clusters" needs points or distances, and takes no Filtration.')
        x = pairing.read_first(options.door, first)
        if isinstance(x, DataSet):
            options.require_room_to_read_y(x.space)
        check_features(self, first, reset=True)
        pairing.column_labels = marks_of(first.columns)
        pairing.had_metadata = Y is not None or cross is not None

        if is_of_clusters:
            given = Arguments(
                first, x, pairing.second_data_set(y, Y), table_or_none(cross, "cross")
            )
            self._fitted = self._cluster_fit()(options, pairing, parameters, given, maker, y)
            pairing.index = marks_of(first.row_labels)
            vars(self).update(
                self._fitted.matched.by_products, clusters_=self._fitted.matched.report
            )
            return

        reads_y = y is not None and Y is None and not pairing.has_maker
        may_be_target = isinstance(OUTPUTS[self.output], SampleOutput) and reads_y
        try:
            second = pairing.second_data_set(y, Y)
            given = Arguments(first, x, second, table_or_none(cross, "cross"))
            link = pairing.fit(options, given, maker, y)
        except (TypeError, ValueError) as error:
            if may_be_target:
                error.add_note(TARGET_HINT)
            raise
        fitted = FittedMatching.of(pairing, link, source, parameters, given, y)
        require_room_for_output(self.output, fitted, options)
        if may_be_target and not fitted.matches and len(link.barcodes["X"].prominent):
            warn_user(f"X has a prominent bar, but there is no match to measure. {TARGET_HINT}")
        elif reads_y and not may_be_target:
            pairing.warn_if_target(options.door, given)

        pairing.index = marks_of(first.row_labels)
        self._fitted = fitted
        self.matches_ = fitted.matches
        self.barcode_x_ = link.barcodes["X"]
        self.barcode_y_ = link.barcodes["Y"]
        if "cross" in link.barcodes:
            self.barcode_cross_ = link.barcodes["cross"]
        sides = link.sides.items()
        self.landmarks_ = {name: side.landmarks for name, side in sides if side.landmarks}
        vars(self).update(link.by_products)

    def _read_new(
        self, options: ComparisonOptions, X: Any, y: Any, cross: Any, Y: Any
    ) -> Arguments[Any] | None:
        """None where no data was given."""
        pairing = self._fitted.pairing
        second = pairing.second_data_set(y, Y)
        if X is None:
            if second is not None or cross is not None:
                raise ValueError("X is missing. Give it with Y or cross, or give no data at all.")
            return None
        self._fitted.check_ready_for_data(self.get_params(deep=False))
        first, read = Table(X, "X"), partial(pairing.read_first, options.door)
        if _takes_square_input(self):
            if is_in_cross_validation():
                check_fold(first, options.door.metric)
            # A new matrix may have any number of columns.
            x = read(first)
        else:
            x = read_with_fitted_features(self, pairing, first, read)
        return Arguments(first, x, second, table_or_none(cross, "cross"))

    def _link_for(self, options: ComparisonOptions, *data: Any) -> Link:
        fitted, given = fitted_matching(self), self._read_new(options, *data)
        return fitted.link if given is None else fitted.link_for(options, given)

    def _matched_for(self, fitted: ClusterFit, *data: Any) -> Matched:
        options = _options(self.get_params(deep=False), is_of_clusters=True)
        with progress.shown(self.verbose):
            given = self._read_new(options, *data)
            return fitted.matched if given is None else fitted.matched_for(options, given)
