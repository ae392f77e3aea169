"""Any two arguments with indexes agree, and a column that is no coordinate is named."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy.spatial.distance import cdist
from sklearn.datasets import make_blobs
from sklearn.decomposition import PCA
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler

from skanalogous import (
    AnalogousBars,
    PersistentExtension,
    compare_clusters,
    compare_embeddings,
    match_clusters,
    topology_preservation_score,
)
from skanalogous._checks.alignment import marks_of

from ..users import follow, refusal, warning

X, GROUP = make_blobs([50, 40, 30], centers=[[0, 0, 0], [0, 30, 0], [30, 0, 0]], random_state=0)
IDS = pd.Index([f"row {row}" for row in range(len(X))])
LABELS = pd.Series(GROUP, IDS)
SHUFFLED = LABELS.sample(frac=1, random_state=0)
LINE = pd.DataFrame(X[:, :1], IDS)
WORDS = {0: "merged", 1: "merged", 2: "preserved"}


def test_an_embedding_and_labels():
    message = refusal(compare_clusters, X, LINE, labels=SHUFFLED)
    labels = follow(message, "labels.reindex(Y.index)", labels=SHUFFLED, Y=LINE)["_"]
    assert compare_clusters(X, LINE, labels=labels).label_statuses == WORDS
    message = refusal(compare_clusters, X, LINE[::-1], labels=LABELS)
    Y = follow(message, "Y.reindex(labels.index)", labels=LABELS, Y=LINE[::-1])["_"]
    assert compare_clusters(X, Y, labels=LABELS).label_statuses == WORDS


def test_two_embeddings():
    embeddings = {"a": LINE, "b": LINE[::-1]}
    message = refusal(compare_embeddings, X, embeddings)
    code = "embeddings['b'].reindex(embeddings['a'].index)"
    embeddings["b"] = follow(message, code, embeddings=embeddings)["_"]
    assert len({*compare_embeddings(X, embeddings).scores.values()}) == 1


LDA = LinearDiscriminantAnalysis()
CROSS = pd.DataFrame(cdist(X, X + 0.1), IDS, IDS)
CALLS = {
    "a clustering and labels": lambda y: compare_clusters(X, y, labels=LABELS),
    "a target and labels": lambda y: compare_embeddings(X, {"": LDA}, y=y, labels=LABELS),
    "a target and an embedding": lambda y: compare_embeddings(X, {"": LINE}, y=y),
    "an output and labels": lambda y: compare_clusters(
        X, FunctionTransformer(lambda _: LINE), labels=y
    ),
    "cross and labels": lambda y: match_clusters(X, X + 0.1, CROSS, labels=y),
    "cross and labels_y": lambda y: match_clusters(X, X + 0.1, CROSS, labels_y=y),
}


@pytest.mark.parametrize("name", CALLS)
def test_other_pairs(name):
    CALLS[name](LABELS)
    CALLS[name](SHUFFLED.to_numpy())
    assert "different orders" in refusal(CALLS[name], SHUFFLED)


def test_a_default_index_or_a_target_only_warns():
    """After a split, labels keep their index, and a frame of PCA's output has the default one."""
    labels = pd.Series(GROUP, np.random.default_rng(0).permutation(len(X)))
    with pytest.warns(UserWarning, match="different orders.*give arrays"):
        assert compare_clusters(X, pd.DataFrame(X[:, :1]), labels=labels).label_statuses == WORDS
    frame, fit = pd.DataFrame(X, IDS), PersistentExtension(reducer=LDA).fit
    target = follow(warning(fit, frame, SHUFFLED), "y.reindex(X.index)", y=SHUFFLED, X=frame)["_"]
    assert np.allclose(fit(frame, target).Y_, LDA.fit_transform(X, GROUP))


def test_the_remedy_for_cross():
    message = refusal(CALLS["cross and labels_y"], SHUFFLED)
    code = "labels_y.reindex(cross.columns)"
    assert follow(message, code, labels_y=SHUFFLED, cross=CROSS)["_"].equals(LABELS)


@pytest.mark.parametrize("output", ["table", "clusters"])
def test_a_new_x_beside_the_fitted_y(output):
    frame = pd.DataFrame(X, IDS)
    fitted = PersistentExtension(output=output).fit(X, 2 * frame)
    assert "of the fitted Y" in refusal(fitted.transform, 3 * frame[::-1])
    fitted.transform(3 * frame)


def test_a_pipelines_own_default_index_says_nothing():
    scaler = StandardScaler().set_output(transform="pandas")
    target = pd.Series(GROUP, np.random.default_rng(0).permutation(len(X)))
    make_pipeline(scaler, PersistentExtension(reducer=LDA)).fit(X, target)


class CheckedDates(pd.DatetimeIndex):
    """As under NumPy 2.5, where a cast that would wrap round raises."""

    def to_numpy(self, dtype=None, **options):
        if dtype == "M8[ns]":
            raise OverflowError
        return super().to_numpy(dtype=dtype, **options)


@pytest.mark.parametrize("start", ["1600-01", "2020-01", "9000-01"])
def test_dates_beyond_nanoseconds(start):
    seconds = (np.datetime64(start) + np.arange(len(X)).astype("m8[M]")).astype("M8[s]")
    seconds[3] = "NaT"
    # What pickles hold.
    expected = np.where(np.isnat(seconds), 1, 10**9) * seconds.view(np.int64)
    index, checked = pd.DatetimeIndex(seconds), pd.DatetimeIndex(seconds)
    checked.__class__ = CheckedDates
    for each in (index, checked, index.tz_localize("UTC"), index.as_unit("us")):
        assert np.array_equal(marks_of(each), expected)
    frame = pd.DataFrame(X, index)
    assert "different orders" in refusal(PersistentExtension().fit, frame, frame[::-1])


FRAME = pd.DataFrame(X).add_prefix("x")
ORDER = np.random.default_rng(0).permutation(len(X))
IDS_IN_X = {
    "number": np.arange(1, len(X) + 1),
    "ticket": 1000.0 + ORDER,
    "CustomerID": 7 * ORDER,
    "patient_id": ORDER // 4,
    "Unnamed: 0.1": 3 * ORDER,
}


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.UndefinedMetricWarning")
@pytest.mark.parametrize("name", IDS_IN_X)
@pytest.mark.parametrize("library", [pd.DataFrame, pl.from_pandas])
def test_an_id_column(name, library):
    frame = library(FRAME.assign(**{name: IDS_IN_X[name]}))
    for use in (
        lambda data: compare_clusters(data, X),
        lambda data: compare_embeddings(X, {"Y": data}),
        lambda data: AnalogousBars().fit(np.c_[X, X[:, 0]], data),
        lambda data: match_clusters(data, np.c_[X, X[:, 0]]),
    ):
        with pytest.warns(UserWarning) as caught:
            use(frame)
        assert repr(name) in str(caught[0].message)
        use(np.asarray(frame))
    assert "np.asarray(X)" in warning(compare_clusters, frame, X)


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.UndefinedMetricWarning")
def test_labels_in_an_embedding():
    Y = pd.DataFrame(PCA(2).fit_transform(X)).add_prefix("UMAP").assign(cluster=GROUP)
    wide = np.c_[X, X]
    for use in (compare_clusters, topology_preservation_score):
        assert "'cluster'" in warning(use, wide, Y)
        use(wide, np.asarray(Y))
    assert "'cluster'" in warning(compare_embeddings, X, {"UMAP": Y})


@pytest.mark.filterwarnings("error")
def test_columns_that_are_coordinates():
    counts = np.random.default_rng(0).poisson(20, len(X))
    frame = FRAME.assign(BID=counts, valid=counts, has_id=GROUP > 0, lipid=counts, grid=5 * ORDER)
    for data in (frame, FRAME.rank()):
        compare_clusters(data, data[data.columns[:3]])
    compare_clusters(frame, frame[["x0", "x1", "lipid"]])
